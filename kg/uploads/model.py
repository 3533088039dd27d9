"""An upload, and its addresses. These are relative to the base URL."""

import re
from dataclasses import dataclass

from muniment.kg import iris
from muniment.kg.access import Level, Thing
from muniment.kg.media.model import Measurement

KIND = "upload"
DATASET = "uploads"
PREFIX = "/api/uploads"
ID = re.compile("[0-9a-f]{32}")

_ADDRESS = re.compile(rf"(?:/item/{DATASET}|{PREFIX})/({ID.pattern})(?:/content|/thumbnail)?")
_EDM_TYPES = {"image": "IMAGE", "audio": "SOUND", "video": "VIDEO"}


@dataclass(frozen=True)
class Details:
    """What the owner says of a file."""

    title: str
    rights: str
    description: str = ""
    creator: str = ""
    date: str = ""
    language: str = ""


@dataclass(frozen=True)
class Upload:
    id: str
    owner: int
    public: bool
    created: int
    file_name: str
    # The hashes that the file and its thumbnail are stored under. The second may be empty.
    digest: str
    thumbnail: str
    details: Details
    measurement: Measurement
    # Why less was measured than usual.
    notice: str = ""

    @property
    def thing(self) -> Thing:
        # Not moderated: a moderator could grant themselves what outlasts its being public.
        return Thing(KIND, self.id, self.owner, Level.READ if self.public else Level.NONE)

    @property
    def title(self) -> str:
        return self.details.title

    @property
    def mime_type(self) -> str:
        return self.measurement.mime_type

    @property
    def edm_type(self) -> str:
        return _EDM_TYPES.get(self.mime_type.partition("/")[0], "TEXT")

    @property
    def iri(self) -> str:
        """Its record, which is as private as it is."""
        return iris.item(DATASET, self.id)

    @property
    def path(self) -> str:
        return f"{PREFIX}/{self.id}"

    @property
    def content_path(self) -> str:
        return f"{self.path}/content"

    @property
    def thumbnail_path(self) -> str:
        return f"{self.path}/thumbnail" if self.thumbnail else ""


def id_in(iri: str) -> str | None:
    """The upload that a relative IRI is the record, description, content or thumbnail of."""
    found = _ADDRESS.fullmatch(iri)
    return found[1] if found else None
