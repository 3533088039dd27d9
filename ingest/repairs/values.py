"""Mend what a record's values say: text, links, rights, languages and codes."""

import re
from collections.abc import Callable
from functools import cached_property

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.repairs import languages, links, rights
from muniment.ingest.repairs.terms import rename_properties
from muniment.ingest.repairs.text import without_markup, without_mojibake
from muniment.kg import edm
from muniment.kg.findings import quoted
from muniment.kg.model import Literal, Node, Value, text_of

_WEB_ADDRESS = re.compile(r"(?:https?|ftp)://\S|(?:urn|info|ark|doi|hdl):\S+$", re.IGNORECASE)
_WITHOUT_SCHEME = re.compile(r"www\.[\w.-]+(?:/|$)|//[\w-]+\.[\w.-]+/")
_CODES = ("edm:type", "edm:ugc", "wgs84_pos:lat", "wgs84_pos:long", "wgs84_pos:alt")
# These take text on every class, and have no codes.
_PROSE = frozenset(
    {
        *("dc:title", "dc:creator", "dc:contributor", "dc:publisher", "dc:description", "dc:date"),
        *("dc:subject", "dc:type", "dc:format", "dc:identifier", "dc:rights", "skos:prefLabel"),
    }
)


def mend_values(draft: Draft) -> None:
    mender = _Mender(draft)
    for node in draft.nodes:
        rename_properties(node, draft.repairs)
        if node.kind == edm.WEB_RESOURCE:
            node.id = mender.web_address(node.id)
        for name, values in list(node.properties.items()):
            if name in _PROSE and values and all(map(_is_plain, values)):  # most are
                if len(values) > 1:
                    node.properties[name] = list(dict.fromkeys(values))
            else:
                node.set(name, mender.mend(node, name, values))
        for name in ("edm:rights", "odrl:inheritFrom"):
            if name in node.properties:
                mender.rights(node, name)
    if mender.empty:
        problem = f"These have empty values: {', '.join(mender.empty)}."
        draft.repairs.append(Repair("empty-value", problem, "They were left out."))


def _is_plain(value: Value) -> bool:
    if isinstance(value, str) or value.datatype:
        return False
    text = value.text
    return text.isascii() and "<" not in text and "&" not in text and text.strip() == text != ""


class _Mender:
    def __init__(self, draft: Draft) -> None:
        self._nodes, self._repairs = draft.nodes, draft.repairs
        self.empty: dict[str, None] = {}

    def mend(self, node: Node, name: str, values: list[Value]) -> list[Value]:
        rule = edm.ALL_CLASSES.get(node.kind, {}).get(name)
        takes = rule.takes if rule else None
        mended: list[Value] = []
        for value in values:
            if isinstance(value, Literal):
                value = self._literal(value, name, takes)
            elif takes == edm.Takes.TEXT or name in edm.STRING_PROPERTIES:
                value = self._as_text(value, name)
            if isinstance(value, str) and name in edm.MEDIA_LINKS:
                value = self.web_address(value)
            if text_of(value):
                mended.append(value)
            else:
                self.empty[name] = None
        if name == "dc:language":
            mended = [tag for value in mended for tag in self._languages(text_of(value))]
        elif name in _CODES:
            mended = [self._code(name, value) for value in mended]
        return list(dict.fromkeys(mended)) if len(mended) > 1 else mended

    def web_address(self, written: str) -> str:
        address = written.replace("&amp;", "&")
        if _WITHOUT_SCHEME.match(address):
            address = links.mended("http://" + address.removeprefix("//")) or address
        if address != written:
            self._note("iri", f"The link {quoted(written)} cannot work.", f"It became {address}.")
        return address

    def rights(self, node: Node, name: str) -> None:
        statements: list[Value] = []
        for value in node.get(name):
            written = text_of(value)
            named = rights.statements_in(written) if isinstance(value, Literal) else ()
            statement = rights.canonical(named[0] if len(named) == 1 else written)
            if statement and statement != value:
                problem = f"The rights statement {quoted(written)} is not in canonical form."
                self._note("rights-uri", problem, f"It became {statement}.")
            if statement or isinstance(value, str):
                statements.append(statement or value)
            else:
                problem = f"{name} is the text {quoted(written)}."
                self._note("value-kind", problem, "It was moved to dc:rights.")
                node.add("dc:rights", value)
        node.set(name, list(dict.fromkeys(statements)))

    def _literal(self, value: Literal, name: str, takes: edm.Takes | None) -> Value:
        text = value.text.strip()
        if takes == edm.Takes.LINK and _WEB_ADDRESS.match(text) and (iri := links.mended(text)):
            self._note("value-kind", f"{name} has {quoted(text)} as text.", "It became a link.")
            return iri
        if name in edm.MEDIA_LINKS and _WITHOUT_SCHEME.match(text):
            return text  # a link, once web_address has given it a scheme
        if not text.isascii():
            text = self._changed(text, without_mojibake, "encoding", f"{name} was wrongly decoded:")
        if "<" in text or "&" in text:
            text = self._changed(text, without_markup, "markup", f"{name} has markup:")
        if value.datatype and (takes == edm.Takes.EITHER or name in edm.STRING_PROPERTIES):
            self._note("datatype", f"{name} has the datatype {value.datatype}.", "It was removed.")
            return Literal(text)
        return value if text is value.text else Literal(text, value.language, value.datatype)

    @cached_property
    def _stated_values(self) -> dict[str, str]:
        return {node.id: text for node in self._nodes for text in node.texts("rdf:value")[:1]}

    def _as_text(self, link: str, name: str) -> Literal:
        text = self._stated_values.get(link, "" if link.startswith("_:") else link).strip()
        self._note("value-kind", f"{name} takes text, not a link.", f"It became {quoted(text)}.")
        return Literal(text)

    def _changed(self, text: str, mend: Callable[[str], str], rule: str, problem: str) -> str:
        better = mend(text)
        if better != text:
            self._note(rule, f"{problem} {quoted(text, 60)}.", f"It became {quoted(better, 60)}.")
        return better

    def _languages(self, written: str) -> list[Literal]:
        tags = languages.tags_for(written) or [written]
        if tags != [written]:
            problem = f"dc:language {quoted(written)} is not the shortest standard code."
            self._note("language", problem, f"It became {', '.join(tags)}.")
        return [Literal(tag) for tag in tags]

    def _code(self, name: str, value: Value) -> Value:
        if not isinstance(value, Literal):
            return value
        if name == "edm:type":
            better = Literal(value.text.upper()) if value.text.upper() in edm.TYPES else value
        elif name == "edm:ugc":
            better = Literal("true") if value.text.lower() == "true" else value
        else:
            better = Literal(re.sub(r"^(-?\d+),(\d+)$", r"\1.\2", value.text), "", value.datatype)
        if better != value:
            written = quoted(value.text) + (value.language and f"@{value.language}")
            self._note("code", f"{name} is {written}.", f"It became plain {quoted(better.text)}.")
        return better

    def _note(self, rule: str, problem: str, action: str) -> None:
        self._repairs.append(Repair(rule, problem, action))
