"""Users' own files: who may see them, and where they are kept. docs/uploads.md has the rules."""

from muniment.kg.uploads.loans import lend, readable
from muniment.kg.uploads.model import Upload, id_in
from muniment.kg.uploads.stored import find, watchers

__all__ = ["Upload", "find", "id_in", "lend", "readable", "watchers"]
