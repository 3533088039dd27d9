"""Write what follows a record's header. Workers start with this module, so it imports little."""

import json
import logging
import zlib
from collections.abc import Callable
from typing import NamedTuple, TypeAlias

from muniment.api.oai import provenance
from muniment.kg.errors import FormatError
from muniment.kg.journal import parts
from muniment.kg.journal.database import Journal
from muniment.kg.serialise import xml_text
from muniment.kg.serialise.crosswalks import CROSSWALKS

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
    # How the lines begin that `write` has no use for.
    ignored: tuple[str, ...]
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
    """Remembers of each part the lines that its format uses."""

    def __init__(self, journal: Journal, form: Format) -> None:
        self._journal, self._form = journal, form

    def __missing__(self, digest: str) -> list[str]:
        if len(self) >= _MOST_PARTS:
            self.clear()
        lines = parts.lines_of(self._journal, f"#{digest}")
        self[digest] = [line for line in lines if not line.startswith(self._form.ignored)]
        return self[digest]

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
            "SELECT changes.seq, quads, at, json_extract(about, '$.document'), records.key, data "
            "FROM json_each(?) CROSS JOIN changes ON changes.seq = value AND quads NOT NULL "
            "LEFT JOIN oai_items AS item ON item.seq = changes.seq "
            "AND +item.dataset IN (SELECT value FROM json_each(?)) "
            "LEFT JOIN records ON records.dataset = item.dataset AND records.id = item.id "
            "LEFT JOIN sources ON sources.id = source",
            (versions, json.dumps(harvested)),
        ).fetchall()
        # Step by step, not record by record: each step's code and tables then stay in the
        # processor's cache.
        abouts = [
            provenance.about(row[3], row[4], row[5], row[2]) if row[5] else "" for row in rows
        ]
        texts = [zlib.decompress(row[1]).decode() for row in rows]
        bodies = {}
        for row, text, about in zip(rows, texts, abouts, strict=True):
            lines = self._lines(text)
            try:
                bodies[row[0]] = f"<metadata>{form.write(lines)}</metadata>{about}".encode()
            except FormatError as error:
                item = lines[0].partition(" ")[0]
                log.warning("oai_formats.%s: %s is not served. %s", form.prefix, item[1:-1], error)
                bodies[row[0]] = b""
        return bodies

    def _lines(self, text: str) -> list[str]:
        # References to parts stand last.
        own, *digests = text.split("\n#")
        lines = own.split("\n")
        if not any(map(self.__getitem__, digests)):
            return lines
        for digest in digests:
            lines += self[digest]
        return list(dict.fromkeys(lines))
