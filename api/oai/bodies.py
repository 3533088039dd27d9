"""Write what follows a record's header. Workers start with this module, so it imports little."""

import json
import logging
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from muniment.api.oai import provenance
from muniment.kg import replicas
from muniment.kg.errors import FormatError
from muniment.kg.journal import changes, parts
from muniment.kg.journal.database import Journal
from muniment.kg.serialise import xml_text
from muniment.kg.serialise.crosswalks import CROSSWALKS
from muniment.kg.serialise.crosswalks.reading import OUR_NOTES

log = logging.getLogger(__name__)

# By version, in UTF-8. Empty if the format failed on it, and absent if the journal reclaimed it.
Bodies: TypeAlias = dict[int, bytes]

_MOST_PARTS = 20_000


class Format(NamedTuple):
    prefix: str
    namespace: str
    schema: str
    # From a record's lines to one element.
    write: Callable[[list[str]], str]
    # When this changes, every record in the format has changed.
    definition: str
    # Whether `write` uses the entities that we linked, which are the only parts that any does.
    has_entities: bool
    # Whether `write` is a user's stylesheet, which may raise FormatError.
    can_fail: bool = False


def by_crosswalk(prefix: str, base_url: str, lines: list[str]) -> str:
    crosswalk = CROSSWALKS[prefix]
    text = crosswalk.write(lines, base_url)
    if prefix != "edm":
        return text
    # The protocol demands it even of EDM, which is otherwise written without.
    return text.replace(">", f"{xml_text.schema_location(*crosswalk[:2])}>", 1)


class Writer(dict[str, list[str]]):
    """For one thread. It remembers of each part the lines that a format may use."""

    def __init__(self, journal: Journal, form: Format) -> None:
        self._journal, self._form = journal, form

    def __missing__(self, reference: str) -> list[str]:
        if len(self) >= _MOST_PARTS:
            self.clear()
        lines = parts.lines_of(self._journal, reference)
        self[reference] = [line for line in lines if not line.startswith(OUR_NOTES)]
        return self[reference]

    def write(self, versions: list[int]) -> Bodies:
        # One view, so that no part is reclaimed between its version and itself.
        with self._journal.reading():
            return self._write(json.dumps(versions))

    def _write(self, versions: str) -> Bodies:
        journal, form = self._journal, self._form
        names = journal.db.execute(
            "SELECT DISTINCT dataset FROM json_each(?) CROSS JOIN oai_items ON seq = value",
            (versions,),
        ).fetchall()
        harvested = [name for (name,) in names if provenance.is_harvested_by_oai(journal, name)]
        rows = journal.db.execute(
            "SELECT changes.seq, quads, json_extract(about, '$.document'), records.key, data, at "
            "FROM json_each(?) CROSS JOIN changes ON changes.seq = value AND quads NOT NULL "
            "LEFT JOIN oai_items AS item ON item.seq = changes.seq "
            "AND +item.dataset IN (SELECT value FROM json_each(?)) "
            "LEFT JOIN records ON records.dataset = item.dataset AND records.id = item.id "
            "LEFT JOIN sources ON sources.id = source",
            (versions, json.dumps(harvested)),
        ).fetchall()
        if replicas.is_replica(journal.path.parent):
            abouts = [replicas.provenance(journal, row[0]) for row in rows]
        else:
            abouts = [provenance.about(*row[2:]) if row["data"] else "" for row in rows]
        bodies = {}
        for row, about in zip(rows, abouts, strict=True):
            lines = self._lines(row[1])
            try:
                bodies[row[0]] = f"<metadata>{form.write(lines)}</metadata>{about}".encode()
            except FormatError as error:
                item = lines[0].partition(" ")[0]
                log.warning("oai_formats.%s: %s is not served. %s", form.prefix, item[1:-1], error)
                bodies[row[0]] = b""
        return bodies

    def _lines(self, packed: bytes) -> list[str]:
        own = changes.unpack(packed)
        added: list[str] = []
        while parts.is_reference(own[-1]):  # references stand last
            reference = own.pop()
            if self._form.has_entities:
                added[:0] = self[reference]
        return list(dict.fromkeys(own + added)) if added else own
