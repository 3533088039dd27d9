"""The metadata formats: our own crosswalks, and users' stylesheets."""

import threading
from dataclasses import replace
from functools import partial

from lxml import etree

from muniment.api.oai import clock
from muniment.api.oai.bodies import Format, by_crosswalk
from muniment.api.oai.configuration import fingerprint, named_tables
from muniment.api.oai.responses import NAMESPACE, is_uri
from muniment.ingest.mapping.options import Options
from muniment.ingest.mapping.xslt import Stylesheet
from muniment.kg.errors import FormatError
from muniment.kg.journal.database import Journal
from muniment.kg.serialise.crosswalks import CROSSWALKS
from muniment.kg.settings import Settings

_SCHEMA_LOCATION = "{http://www.w3.org/2001/XMLSchema-instance}schemaLocation"
_STYLESHEET_KEYS = ("file", "parameters")


def formats_of(settings: Settings) -> dict[str, Format]:
    """Raises UsageError for a mistake in the settings."""
    base = settings.base_url
    found = {}
    for prefix, ours in CROSSWALKS.items():
        write = partial(by_crosswalk, prefix, base)
        found[prefix] = Format(
            prefix,
            ours.namespace,
            ours.schema,
            write,
            fingerprint(base),
            has_entities=prefix == "edm",
        )
    for prefix, table in named_tables(settings, "oai_formats"):
        if prefix in CROSSWALKS:
            raise table.mistake("", "this format is built in. Choose another prefix.")
        sheet = _OutputStylesheet(table, base)
        found[prefix] = Format(
            prefix,
            sheet.namespace,
            sheet.schema,
            sheet.write,
            sheet.definition,
            has_entities=True,
            can_fail=True,
        )
    return found


def changed_at(journal: Journal, formats: dict[str, Format]) -> dict[str, int]:
    """Note the formats' definitions, and say when each last changed: 0 if it never did."""
    with journal.writing():
        known = {row[0]: row for row in journal.db.execute("SELECT * FROM oai_formats")}
        since = dict.fromkeys(formats, 0)
        for prefix, one in formats.items():
            if row := known.get(prefix):
                is_same = row["definition"] == one.definition
                since[prefix] = row["since"] if is_same else clock.tick(journal)
            journal.db.execute(
                "INSERT OR REPLACE INTO oai_formats VALUES (?, ?, ?)",
                (prefix, one.definition, since[prefix]),
            )
    return since


class _OutputStylesheet(Stylesheet):
    def __init__(self, table: Options, base_url: str) -> None:
        table.allow((*_STYLESHEET_KEYS, "namespace", "schema", "input"))
        for key in ("namespace", "schema"):
            table.require(key)
            if not is_uri(table.text(key)) or table.text(key) == NAMESPACE:
                raise table.mistake(
                    key, "give the format's own URI, such as https://example.org/x."
                )
        self.namespace, self.schema = table.text("namespace"), table.text("schema")
        self._input = CROSSWALKS[table.choice("input", CROSSWALKS) if "input" in table else "edm"]
        self._base_url = base_url
        self._running = threading.Lock()
        own = {key: table.values[key] for key in _STYLESHEET_KEYS if key in table}
        super().__init__(replace(table, values=own))
        self.definition = fingerprint(
            base_url, sorted(table.values.items()), *self._modules.values()
        )

    def write(self, lines: list[str]) -> str:
        try:
            record = _parsed(self._input.write(lines, self._base_url))
            with self._running:
                root = _parsed(self._run(record))
        except (etree.XMLSyntaxError, ValueError, LookupError) as error:
            raise FormatError(f"{self._name} did not make one XML element: {error}.") from error
        if etree.QName(root).namespace != self.namespace:
            raise FormatError(f"{self._name} made {root.tag!s}, which is not in {self.namespace}.")
        if not root.get(_SCHEMA_LOCATION):
            root.set(_SCHEMA_LOCATION, f"{self.namespace} {self.schema}")
        text = etree.tostring(root, encoding="unicode")
        # Elements without a namespace would otherwise fall into the envelope's.
        return text if None in root.nsmap else text.replace(" ", ' xmlns="" ', 1)


def _parsed(text: str) -> etree._Element:
    parser = etree.XMLParser(encoding="utf-8", resolve_entities="internal", no_network=True)
    return etree.fromstring(text.encode(), parser)
