"""A mapping's rules together: they make a row, a JSON object or an XML element into a record."""

from fnmatch import fnmatchcase
from functools import lru_cache

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.events import ROW
from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.formats.document import Document
from muniment.ingest.mapping import properties
from muniment.ingest.mapping.elements import Elements, prefixes_in
from muniment.ingest.mapping.options import Options, plain
from muniment.ingest.mapping.rows import Row, row_of
from muniment.ingest.mapping.rules import AGENT, ID, Reader, Rule
from muniment.ingest.sniffing import Syntax
from muniment.kg.errors import FormatError


def rules_in(fields: Options, language: str = "", others: tuple[str, ...] = ()) -> list[Rule]:
    """`others` are the keys of this table that are no rules."""
    rules = []
    for key in fields.values:
        name = key if key in (ID, AGENT) else properties.resolve(key, fields, "", (ID, *others))
        rules += [Rule(name, table, language) for table in fields.tables(key, shorthand="from")]
    return rules


class Crosswalk:
    def __init__(
        self,
        rules: list[Rule],
        ignored: tuple[str, ...] = (),
        namespaces: dict[str, str] | None = None,
    ) -> None:
        self.paths = [path for rule in rules for path in rule.paths]
        self.ignored = ignored
        self.id_rules = [rule for rule in rules if rule.name == ID]
        self._rules = [rule for rule in rules if rule.name != ID]
        self._prefixes = {prefix for path in self.paths for prefix in prefixes_in(path.text)}
        self._namespaces = namespaces or {}

    def reader(self, document: Document) -> Reader:
        if document.item.kind == ROW or document.syntax == Syntax.JSON:
            return Row(row_of(document))
        if document.xml is None:
            raise FormatError(
                f"This is {document.syntax.value}, and a mapping's rules read tables, JSON and "
                "XML. For other formats, keep only [filter] and [[modify]] in the mapping."
            )
        return Elements(document.xml, self._prefixes, self._namespaces)

    def draft(self, reader: Reader, key: str = "") -> Draft:
        record = RecordBuilder()
        ids = [text for rule in self.id_rules for text in rule.texts(reader)]
        for rule in self._rules:
            rule.apply(reader, record)
        if not record.cho.properties:
            raise FormatError("None of the fields that are mapped has a value. Fill one in.")
        if self.id_rules and not ids:
            problem, action = "The field for the id is empty.", "Another id was used."
            record.draft.repairs.append(Repair("no-id", problem, action, "Fill it.", lossy=True))
        record.draft.source_id = ids[0] if ids else ""
        for values in record.cho.properties.values():
            values[:] = dict.fromkeys(values)
        media = record.cho.get("edm:isShownBy")
        record.cho.set("edm:isShownBy", media[:1])
        record.cho.set("edm:hasView", [*media[1:], *record.cho.get("edm:hasView")])
        record.not_mapped(name for name in reader.unread() if not is_ignored(name, self.ignored))
        return record.finish(key)


@lru_cache(maxsize=4096)
def is_ignored(name: str, ignored: tuple[str, ...]) -> bool:
    """A name also covers everything under it, and * stands for any text."""
    cuts = [name[:end] for end, letter in enumerate(name) if letter in "./"]
    return any(
        fnmatchcase(part.lower(), wanted.lower()) if "*" in wanted else plain(part) == plain(wanted)
        for wanted in ignored
        for part in (name, *cuts)
    )
