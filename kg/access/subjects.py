"""Find a thing by its kind and id, for the parts that serve every kind alike."""

from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from muniment.kg.access.deciding import allows
from muniment.kg.access.model import Actor, Thing
from muniment.kg.errors import Gone, NotFound
from muniment.kg.journal.database import Journal


class Titled(NamedTuple):
    thing: Thing
    title: str
    # Where it is served, relative to the base URL.
    path: str


# Given any text as an id, it answers None or raises NotFound or Gone if there is no such thing.
# It runs inside its caller's transaction, and checks no access.
Finder: TypeAlias = Callable[[Journal, str], Titled | None]

_FINDERS: dict[str, Finder] = {}


def register(kind: str, finder: Finder) -> None:
    _FINDERS[kind] = finder


def find(journal: Journal, kind: str, id: str) -> Titled | None:
    try:
        return _FINDERS[kind](journal, id) if kind in _FINDERS else None
    except (NotFound, Gone):
        return None


def readable(journal: Journal, actor: Actor, kind: str, id: str) -> Titled | None:
    found = find(journal, kind, id)
    return found if found and allows(journal, actor, found.thing) else None
