"""A mapping file, checked and ready to use. docs/mappings.md describes it."""

import errno
import hashlib
import json
import os
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from muniment.ingest import plugins
from muniment.ingest.decoding import codec_name
from muniment.ingest.events import Join, Reading
from muniment.ingest.mapping import properties
from muniment.ingest.mapping.crosswalk import Crosswalk, rules_in
from muniment.ingest.mapping.filters import Filter, comparable, record_filter
from muniment.ingest.mapping.modifiers import Change
from muniment.ingest.mapping.options import Options, plain
from muniment.ingest.mapping.rules import ID, Rule, language_in
from muniment.ingest.mapping.toml_text import parsed
from muniment.ingest.mapping.values import ORIGINS
from muniment.ingest.mapping.xslt import Stylesheet
from muniment.kg.model import Node
from muniment.kg.settings import read_config_text

_SECTIONS = (
    *("fields", "source", "join", "lookups", "lang", "ignore"),
    *("xslt", "filter", "modify", "duplicates"),
)
_SOURCE_TEXTS = ("records", "sheet", "delimiter", "query", "table", "encoding")


@dataclass(frozen=True)
class Snapshot:
    """A mapping and the files it uses, as a run found them. This is what workers are sent."""

    path: str
    text: str
    files: tuple[tuple[str, bytes], ...]


def snapshot(path: str) -> Snapshot:
    """Raises UsageError if the mapping has a mistake."""
    files: dict[str, bytes] = {}

    def read(name: str) -> bytes:
        if "\0" in name:
            raise FileNotFoundError(errno.ENOENT, os.strerror(errno.ENOENT))
        return files.setdefault(name, (Path(path).parent / name).read_bytes())

    text = read_config_text(Path(path))
    Mapping(path, text, read)
    return Snapshot(path, text, tuple(files.items()))


@lru_cache(maxsize=4)
def mapping_in(saved: Snapshot) -> "Mapping":
    return Mapping(saved.path, saved.text, dict(saved.files).__getitem__)


class Mapping:
    def __init__(self, path: str, text: str, read: Callable[[str], bytes]) -> None:
        top = Options(parsed(path, text), path, read=read)
        top = replace(top, lookups=top.table("lookups").values)
        loose = {key: value for key, value in top.values.items() if _is_rule(key, value)}
        sections = replace(top, values={k: v for k, v in top.values.items() if k not in loose})
        language = language_in(top)
        rules = rules_in(replace(top, values=loose), language, _SECTIONS)
        rules += rules_in(top.table("fields"), language)
        _refuse_idle_keys(top, rules)
        self.reading = _reading(sections)
        self.crosswalk = None
        if rules:
            ignored = tuple(top.texts("ignore"))
            keys = tuple(f"{join.name}.{join.child_key}" for join in self.reading.joins)
            self.crosswalk = Crosswalk(rules, ignored + keys, dict(self.reading.namespaces))
            self.reading = replace(self.reading, fields=_columns(self.crosswalk, self.reading))
        self.stylesheet = Stylesheet(top.table("xslt", shorthand="file")) if "xslt" in top else None
        self.accepts = record_filter(top.tables("filter"))
        self.changes = [_change(table) for table in top.tables("modify")]
        self.leaves_out = "filter" in top or "duplicates" in top
        duplicates = top.table("duplicates")
        duplicates.allow(("key",))
        if "duplicates" in top:
            duplicates.require("key")
        self._key = [properties.resolve(key, duplicates, "key") for key in duplicates.texts("key")]

    def modify(self, nodes: list[Node]) -> None:
        for applies, change in self.changes:
            if applies(nodes):
                change(nodes)

    def duplicate_key(self, nodes: list[Node]) -> str:
        """The same for records that count as one. Empty if all fields of the key are."""
        said = {n: sorted(set(map(comparable, properties.texts(nodes, n)))) for n in self._key}
        if not any(said.values()):
            return ""
        return hashlib.blake2b(json.dumps(said).encode(), digest_size=16).hexdigest()


def _is_rule(key: str, value: object) -> bool:
    if key == "source":  # also the short name of dc:source
        return not isinstance(value, dict) or any(origin in value for origin in ORIGINS)
    return key not in _SECTIONS


def _refuse_idle_keys(top: Options, rules: list[Rule]) -> None:
    if rules and all(rule.name == ID for rule in rules):
        problem = (
            "with this rule alone, nothing would be published. Add a rule for each field "
            "(`muniment mapping suggest` drafts them), or use --id-from in its place."
        )
        raise top.mistake(ID, problem)
    if "lang" in top and not rules:
        problem = 'this acts on rules, and there are none. Use [[modify]] with action = "language".'
        raise top.mistake("lang", problem)


def _change(table: Options) -> tuple[Filter, Change]:
    table.require("action")
    known = plugins.modifiers()
    action = table.text("action")
    if action not in known and (fault := plugins.faults.get((plugins.MODIFIERS, action))):
        raise table.mistake("action", fault)
    modifier = known[table.choice("action", known)]
    table.allow(("action", "when", *modifier.keys))
    return record_filter(table.tables("when")), modifier.prepare(table)


def _reading(top: Options) -> Reading:
    source = top.table("source")
    for key in source.values:
        if properties.find(key) or key == "id":
            problem = "a line below [source] belongs to it. Move this one up, or under [fields]."
            raise source.mistake(key, problem)
    source.allow((*_SOURCE_TEXTS, "header_row", "namespaces"))
    row = source.text("header_row") or "0"
    if not re.fullmatch(r"\d{1,9}", row):
        raise source.mistake("header_row", "give the number of a row, counted from 1.")
    if "encoding" in source and not codec_name(source.text("encoding")):
        raise source.mistake("encoding", "name a character set, such as windows-1250.")
    namespaces = source.table("namespaces")
    reading = Reading(
        namespaces=tuple((prefix, namespaces.text(prefix)) for prefix in namespaces.values),
        header_row=int(row),
        joins=tuple(map(_join, top.tables("join"))),
    )
    return replace(reading, **{key: source.text(key) for key in _SOURCE_TEXTS})  # type: ignore[arg-type]


def _join(table: Options) -> Join:
    table.allow(Join._fields)
    for keys in (["name"], ["key"], ["file", "sheet", "table", "query"]):
        table.require(*keys)
    join = Join(*map(table.text, Join._fields))
    file = join.file and os.path.normpath(Path(table.file).parent / join.file)
    return join._replace(child_key=join.child_key or join.key, file=file)


def _columns(crosswalk: Crosswalk, reading: Reading) -> tuple[str, ...]:
    joined = {plain(join.name) for join in reading.joins}
    paths = (path.text.removeprefix("/") for path in crosswalk.paths if path.from_top)
    own = [path for path in paths if plain(path.partition(".")[0]) not in joined]
    return tuple(dict.fromkeys([*own, *(join.key for join in reading.joins)]))
