"""Read annotations and their versions from the journal."""

import json
import re
import time
from dataclasses import dataclass, replace
from typing import Any, Literal, NamedTuple

from muniment.kg.errors import NotFound
from muniment.kg.journal.database import Journal
from muniment.kg.settings import MB

Json = dict[str, Any]
State = Literal["live", "hidden", "deleted", "erased"]

ROOT = "/annotations/"
# Of the annotations in one answer, unless a single one is larger.
MOST_BYTES = 8 * MB
_TIME_FORMAT = "%Y-%m-%dT%H:%M:%SZ"

# json.dumps never writes this escape, so it can stand for the base URL.
_OURS = '"\\/'
_NOT_IN_TEXT = "".join(
    f'(?<!"{key}":)' for key in ("value", "bodyValue", "exact", "prefix", "suffix", "label")
)


@dataclass(frozen=True)
class Annotation:
    id: int
    iri: str  # relative to the base URL
    container: str
    creator: int | None
    created: str
    modified: str
    version: int
    state: State
    packed: str

    @property
    def size(self) -> int:
        return len(self.packed.encode())

    def document(self, base_url: str) -> Json:
        """As it is served."""
        document: Json = json.loads(self.packed.replace(_OURS, f'"{base_url}/'))
        return document


class Edition(NamedTuple):
    version: int
    at: str
    editor: str | None


def now() -> str:
    return time.strftime(_TIME_FORMAT, time.gmtime())


def pack(document: Json, base_url: str) -> str:
    """Our own IRIs become relative. What people wrote or quoted stays as it is."""
    text = json.dumps(document, ensure_ascii=False, separators=(",", ":"))
    return re.sub(rf'(?<=[\[,:]){_NOT_IN_TEXT}"{re.escape(base_url)}/', lambda _: _OURS, text)


def select(journal: Journal, condition: str, *values: object) -> list[Annotation]:
    rows = journal.db.execute(
        "SELECT id, iri, container, creator, created, modified, annotations.version, state, "
        "coalesce(document, '{}') FROM annotations LEFT JOIN annotation_versions AS versions "
        "ON annotation = id AND versions.version = annotations.version "
        f"WHERE {condition} ORDER BY id",
        values,
    )
    return [Annotation(*row) for row in rows]


def get(journal: Journal, iri: str) -> Annotation | None:
    """In any state, and whoever asks. `permissions.readable` is for callers."""
    return next(iter(select(journal, "iri = ?", iri)), None)


def by_ids(journal: Journal, ids: list[int]) -> list[Annotation]:
    return select(journal, "id IN (SELECT value FROM json_each(?))", json.dumps(ids))


def portions(journal: Journal, ids: list[int]) -> list[list[int]]:
    """The ids in order, cut into runs of up to MOST_BYTES. No ids make one empty run."""
    sizes = journal.db.execute(
        "SELECT id, length(CAST(document AS BLOB)) FROM annotations "
        "JOIN annotation_versions AS versions "
        "ON annotation = id AND versions.version = annotations.version "
        "WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id",
        (json.dumps(ids),),
    )
    runs: list[list[int]] = [[]]
    filled = 0
    for id, size in sizes:
        if runs[-1] and filled + size > MOST_BYTES:
            runs.append([])
            filled = 0
        runs[-1].append(id)
        filled += size
    return runs


def history(journal: Journal, annotation: Annotation) -> list[Edition]:
    rows = journal.db.execute(
        "SELECT version, at, name FROM annotation_versions LEFT JOIN users ON users.id = editor "
        "WHERE annotation = ? ORDER BY version",
        (annotation.id,),
    )
    return [Edition(*row) for row in rows]


def as_of(journal: Journal, annotation: Annotation, version: int) -> Annotation:
    if not 1 <= version <= annotation.version:
        raise NotFound(f"The annotation has versions 1 to {annotation.version}.")
    at, packed = journal.db.execute(
        "SELECT at, document FROM annotation_versions WHERE annotation = ? AND version = ?",
        (annotation.id, version),
    ).fetchone()
    return replace(annotation, version=version, modified=at, packed=packed)
