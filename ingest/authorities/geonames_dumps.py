"""GeoNames' dump files. They refer to each other, so their rows are kept and then joined.

That is what lets them come in any order, in one load or in several.
"""

import json
import re
import sqlite3
from collections.abc import Callable, Iterable, Iterator
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from muniment.ingest.authorities.geonames import Name, is_wanted, place
from muniment.kg.linking.model import Authority

Row: TypeAlias = tuple[Any, ...]

_BATCH = 5000
_COUNTRIES = {"PCL", "PCLI", "PCLD", "PCLF", "PCLS", "PCLIX"}
# A place is stale from a change in any of its rows until its entry is in the index.
_SCHEMA = """
CREATE TABLE IF NOT EXISTS geonames_places (
    id INTEGER, detail INTEGER, code TEXT, own_code TEXT, row TEXT, UNIQUE (id, detail));
CREATE INDEX IF NOT EXISTS geonames_areas ON geonames_places (own_code) WHERE own_code IS NOT NULL;
CREATE INDEX IF NOT EXISTS geonames_codes ON geonames_places (code);
CREATE TABLE IF NOT EXISTS geonames_names (
    place INTEGER, id INTEGER, language TEXT, name TEXT, standing INTEGER,
    PRIMARY KEY (place, id)) WITHOUT ROWID;
CREATE TABLE IF NOT EXISTS geonames_stale (id INTEGER PRIMARY KEY);
CREATE TABLE IF NOT EXISTS geonames_stale_areas (code TEXT PRIMARY KEY);
""" + "".join(
    f"""
CREATE TRIGGER IF NOT EXISTS geonames_place_{event} AFTER {event} ON geonames_places BEGIN
    INSERT INTO geonames_stale VALUES (new.id) ON CONFLICT DO NOTHING;
    INSERT INTO geonames_stale_areas SELECT new.own_code WHERE new.own_code IS NOT NULL
    ON CONFLICT DO NOTHING;
END;
CREATE TRIGGER IF NOT EXISTS geonames_name_{event} AFTER {event} ON geonames_names BEGIN
    INSERT INTO geonames_stale SELECT id FROM geonames_places WHERE id = new.place
    ON CONFLICT DO NOTHING;
END;"""
    for event in ("insert", "update")
)
_PUT_PLACE = """INSERT INTO geonames_places VALUES (?, ?, ?, ?, ?) ON CONFLICT (id, detail)
    DO UPDATE SET code = excluded.code, own_code = excluded.own_code, row = excluded.row
    WHERE (code, row) != (excluded.code, excluded.row)"""
_PUT_NAME = """INSERT INTO geonames_names VALUES (?, ?, ?, ?, ?) ON CONFLICT (place, id)
    DO UPDATE SET language = excluded.language, name = excluded.name, standing = excluded.standing
    WHERE (language, name, standing) != (excluded.language, excluded.name, excluded.standing)"""


def _cells(line: str, least: int) -> list[str]:
    cells = [cell.strip() for cell in line.split("\t")]
    if len(cells) < least:
        raise ValueError(f"it has {len(cells)} of {least} columns, which tabs must separate.")
    return cells


def _id(cell: str) -> int:
    if not re.fullmatch(r"[1-9][0-9]{0,11}", cell):
        raise ValueError(f"{cell!r} is not a GeoNames id.")
    return int(cell)


def _row(
    number: str, detail: int, codes: list[str], own: int, names: list[str], **facts: Any
) -> Row:
    """`codes` are those of the country and the areas within it; the first `own` name this area."""
    if not names[0]:
        raise ValueError("it has no name.")
    own_code = ".".join(codes[:own]) if own else None
    text = json.dumps([names, facts], ensure_ascii=False)
    return _id(number), detail, ".".join(codes) + ".", own_code, text


def _place(line: str) -> Row:
    cells = _cells(line, 19)
    latitude, longitude, feature = float(cells[4]), float(cells[5]), cells[7]
    if not (abs(latitude) <= 90 and abs(longitude) <= 180):
        raise ValueError(f"{cells[4]}, {cells[5]} is not a latitude and a longitude.")
    return _row(
        cells[0],
        1,
        [cells[8], cells[10], cells[11]],
        1 if feature in _COUNTRIES else {"ADM1": 2, "ADM2": 3}.get(feature, 0),
        [cells[1], cells[2], *cells[3].split(",")],
        lat=latitude,
        long=longitude,
        population=int(cells[14] or 0),
        country=cells[8],
        admin1=cells[10],
        feature=f"{cells[6]}.{feature}" if feature else "",
    )


def _country(line: str) -> Row | None:
    cells = _cells(line, 17)
    if cells[16] in ("", "0", "geonameid"):  # former countries have no id in some editions
        return None
    facts = {"country": cells[0], "population": int(cells[7] or 0), "feature": "A.PCLI"}
    return _row(cells[16], 0, cells[:1], 1, [cells[4]], **facts)


def _area(line: str) -> Row:
    cells = _cells(line, 4)
    codes = cells[0].split(".")
    facts = {"country": codes[0], "admin1": codes[1], "feature": f"A.ADM{len(codes) - 1}"}
    return _row(cells[3], 0, codes, len(codes), cells[1:3], **facts)


def _name(line: str) -> Row | None:
    # Editors strip empty cells from the end of a line, but a last line that lacks them was cut.
    cells = _cells(line, 4 if line.endswith("\n") else 8) + [""] * 4
    preferred, short, colloquial, historic = (cell == "1" for cell in cells[4:8])
    standing = -1 if colloquial or historic else 2 * preferred + short
    row = _id(cells[1]), _id(cells[0]), cells[2].lower(), cells[3], standing
    return row if cells[3] and is_wanted(cells[2]) else None


class Layout(NamedTuple):
    title: str
    first_cells: str
    parse: Callable[[str], Row | None]
    put: str


LAYOUTS = (
    Layout("GeoNames places", r"\d+(\t[^\t\n]*){3}(\t-?[\d.]+){2}\t[A-Z]?\t", _place, _PUT_PLACE),
    Layout("GeoNames countries", r"[A-Z]{2}\t[A-Z]{3}\t\d+\t", _country, _PUT_PLACE),
    Layout("GeoNames areas", r"[A-Z]{2}(\.\w+){1,2}(\t[^\t\n]*){2}\t\d+", _area, _PUT_PLACE),
    Layout("GeoNames names", r"\d+\t\d+\t[\w-]*\t[^\t\n]+(\t1?){4}(\t|$)", _name, _PUT_NAME),
)


class Rows:
    """They share the index's file, so that neither can be deleted without the other."""

    def __init__(self, path: Path) -> None:
        self._db = sqlite3.connect(path, timeout=600)
        self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    def keep(self, layout: Layout, rows: Iterable[Row]) -> None:
        remaining = iter(rows)
        while batch := list(islice(remaining, _BATCH)):
            with self._db:
                self._db.executemany(layout.put, batch)

    def stale_places(self) -> Iterator[list[Authority]]:
        """A batch counts as done when the next is asked for."""
        with self._db as db:
            db.execute(
                "INSERT OR IGNORE INTO geonames_stale SELECT id FROM geonames_stale_areas AS area "
                "CROSS JOIN geonames_places AS place "
                "ON place.code >= area.code || '.' AND place.code < area.code || '/'"
            )
            db.execute("DELETE FROM geonames_stale_areas")
        area = lru_cache(maxsize=_BATCH)(self._area)
        stale = f"SELECT id FROM geonames_stale ORDER BY id LIMIT {_BATCH}"
        while numbers := [number for (number,) in db.execute(stale)]:
            yield [self._joined(number, area) for number in numbers]
            with db:
                db.execute("DELETE FROM geonames_stale WHERE id <= ?", (numbers[-1],))

    def _area(self, code: str) -> int:
        sql = "SELECT id FROM geonames_places WHERE own_code = ? ORDER BY detail, id"
        found = self._db.execute(sql, (code,)).fetchone()
        return int(found[0]) if found else 0

    def _joined(self, number: int, area: Callable[[str], int]) -> Authority:
        sql = "SELECT code, row FROM geonames_places WHERE id = ? ORDER BY detail"
        rows = self._db.execute(sql, (number,)).fetchall()
        texts: list[str] = []
        facts: dict[str, Any] = {}
        # The lists of countries and areas have the everyday name, and the full rows the facts.
        for _, row in rows:
            more_texts, more_facts = json.loads(row)
            texts += more_texts
            facts |= more_facts
        sql = "SELECT language, name, standing FROM geonames_names WHERE place = ?"
        names = [Name(*row) for row in self._db.execute(sql, (number,))]
        tagged = {name.text for name in names}
        names += [Name("", text) for text in texts[1:] if text not in tagged]
        codes = rows[-1][0].split(".")[:-1]
        areas = (area(".".join(codes[:length])) for length in range(len(codes), 0, -1))
        return place(number, texts[0], names, filter(None, areas), facts)
