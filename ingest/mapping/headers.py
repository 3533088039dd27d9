"""The format of a row that has no mapping: columns are known by their headers."""

import re
import tomllib
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from muniment.ingest.draft import Draft
from muniment.ingest.events import ROW
from muniment.ingest.formats.document import Document, Format, UnknownLayout
from muniment.ingest.mapping import properties
from muniment.ingest.mapping.crosswalk import Crosswalk, rules_in
from muniment.ingest.mapping.options import Options, plain
from muniment.ingest.mapping.rows import Row, row_of
from muniment.ingest.repairs import languages
from muniment.kg import edm
from muniment.kg.errors import FormatError

_WITH_LANGUAGE = re.compile(r"(.+?)[\s_.@(\[-]+([a-z]{2}(?:[_-][a-z]{2})?)[)\]]?", re.IGNORECASE)
# As repositories export them: dc.date.issued, dc.contributor.author.
_QUALIFIED = re.compile(r"(?:dc|dcterms)[.:_](\w+)(?:\.(\w+))?(?:\[\])?", re.IGNORECASE)
_NUMBERED = re.compile(r"(.+?)[\s_.(-]*\d{1,2}\)?")
_ADDRESS = re.compile(r"//|www\.", re.IGNORECASE)
_LISTS = ("dc:subject", "dc:creator", "dc:contributor", "dc:language", "edm:isShownBy")


def rules_for(columns: Iterable[str]) -> dict[str, list[dict[str, Any]]]:
    """The rules that these headers suggest, as a mapping file would have them."""
    columns = list(columns)
    ranks = {word: rank for rank, word in enumerate(_words()["id"])}
    ids = sorted((c for c in columns if plain(c) in ranks), key=lambda c: ranks[plain(c)])
    rules: dict[str, list[dict[str, Any]]] = {"id": [{"from": ids[0]}]} if ids else {}
    for column in columns:
        name, language = meaning(column)
        if name:
            rule: dict[str, Any] = {"from": column} | ({"lang": language} if language else {})
            if name in _LISTS:
                rule["split"] = ["|"] if properties.takes_link(name) else [";", "|"]
            elif _QUALIFIED.match(column):
                rule["split"] = ["||"]
            rules.setdefault(name, []).append(rule)
    names = [column for column in columns if plain(column) in _words()["title_if_none"]]
    if "dc:title" not in rules and names:
        rules["dc:title"] = [{"from": names[0]}]
    return rules


@lru_cache(maxsize=4096)
def meaning(column: str) -> tuple[str, str]:
    """The property that a header names, and the language that it adds."""
    if name := _named(column):
        return name, ""
    match = _WITH_LANGUAGE.fullmatch(column.strip())
    # "Creator ID" is not in Indonesian, nor "Object no" in Norwegian.
    if match and match[2].lower() not in ("id", "no", "nr", "to", "by", "of", "in", "on", "or"):
        name, language = _named(match[1]), languages.tag_for(match[2])
        if name and language:
            return name, language
    match = _NUMBERED.fullmatch(column.strip())
    return (_named(match[1]) if match else ""), ""


def is_false_link(column: str, value: object) -> bool:
    """A column "Image" often holds a file name or "yes", which leads nowhere."""
    is_text = isinstance(value, str) and value.strip() and not _ADDRESS.search(value)
    return bool(is_text) and meaning(column)[0] in edm.MEDIA_LINKS


def _is_tree(value: object) -> bool:
    """The name at the root of a tree of subjects is no subject."""
    return isinstance(value, dict) and "children" in value


def _named(column: str) -> str:
    if match := _QUALIFIED.fullmatch(column.strip()):
        if (match[2] or "").lower() == "author":
            return "dc:creator"
        return properties.find(f"dcterms:{match[2]}") or properties.find(match[1])
    return _properties().get(plain(column)) or (properties.find(column) if ":" in column else "")


@cache
def _words() -> dict[str, list[str]]:
    table = tomllib.loads(files("muniment.vocab").joinpath("columns.toml").read_text("utf-8"))
    return {name: [plain(word) for word in words.split(",")] for name, words in table.items()}


@cache
def _properties() -> dict[str, str]:
    known = {word: name for name, words in _words().items() if ":" in name for word in words}
    return dict.fromkeys(_words()["id"], "dc:identifier") | known


@lru_cache(maxsize=256)
def _crosswalk(columns: tuple[str, ...]) -> Crosswalk | None:
    rules = rules_for(columns)
    if set(rules) <= {"id", "dc:identifier"}:
        return None
    return Crosswalk(rules_in(Options(dict(rules), "columns.toml")))


def _read(document: Document) -> Iterator[Draft]:
    row = row_of(document)
    plain_ones = (k for k, value in row.items() if not (is_false_link(k, value) or _is_tree(value)))
    crosswalk = _crosswalk(tuple(plain_ones))
    if row and all(meaning(key)[0] == "dc:identifier" for key in row):
        raise FormatError("This row has nothing but its number. Fill it in, or delete it.")
    if crosswalk is None:
        raise UnknownLayout(
            f"No header says plainly what its column holds ({', '.join(list(row)[:12])}). Draft a "
            "mapping with `muniment mapping suggest FILE > mapping.toml`, and add --mapping "
            "mapping.toml."
        )
    yield crosswalk.draft(Row(row), document.item.key)


def _recognises(document: Document) -> bool:
    return document.item.kind == ROW and b'"@context"' not in document.item.data


FORMAT = Format("tables with plain headers", 5, _recognises, _read)
