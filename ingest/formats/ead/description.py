"""Make a record of one unit of a finding aid, by the tables of vocab/ead.toml."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import Any

from muniment.ingest.formats.agent_facts import life_dates
from muniment.ingest.formats.building import RecordBuilder, relator, relator_iri
from muniment.ingest.formats.ead.prose import heading, prose
from muniment.ingest.formats.ead.units import COMPONENTS
from muniment.ingest.formats.media_links import URL
from muniment.ingest.formats.source_tree import language_of
from muniment.ingest.xml_parsing import Element, local_name
from muniment.kg.model import Literal

_NAMES = ("persname", "corpname", "famname", "name")
_LEVELS = {"recordgrp": "record group", "subgrp": "subgroup", "": "archival material"}
_GROUPS = ("did", "descgrp", "controlaccess", "physdescset", "admininfo", "add")
# Headings for display, and what is read elsewhere.
_PASSED = frozenset({"head", "thead", "runner", "dao", "daogrp", "daoset", *COMPONENTS})


class Description:
    def __init__(self, builder: RecordBuilder, language: str) -> None:
        """`language` is the one that the finding aid is written in."""
        self._builder, self._language = builder, language
        self.not_mapped: list[str] = []

    def add(self, unit: Element) -> None:
        readers = {
            "unittitle": self._title,
            "unitid": lambda one: self._builder.text("dc:identifier", prose(one)),
            "unitdate": self._date,
            "unitdatestructured": self._structured_date,
            "origination": self._origination,
            "physdesc": self._extent,
            "physdescstructured": self._extent,
            "langmaterial": self._languages,
            "repository": self._repository,
        }
        for element in _fields(unit):
            tag = local_name(element)
            if tag in readers:
                readers[tag](element)
            elif tag in _rules()["notes"]:
                name, _, label = _rules()["notes"][tag].partition(" ")
                self._note(name, element, label)
            elif tag in _rules()["headings"]:
                self._heading(_rules()["headings"][tag], element)
            elif tag not in ("container", "dsc") and prose(element):
                self.not_mapped.append(tag)
        self.not_mapped += (f"dsc/{local_name(e)}" for e in _fields_of_list(unit))
        boxes = (
            f"{box.get('type') or box.get('localtype') or ''} {text}".strip()
            for box in unit.iterfind("did/container")
            if (text := prose(box))
        )
        if shelf := ", ".join(boxes):
            self._builder.text("dc:description", f"Container: {shelf}")
        level = unit.get("level", "")
        level = unit.get("otherlevel", "") if level == "otherlevel" else level
        self._builder.text("dc:type", _LEVELS.get(level, level))

    def _literal(self, element: Element, text: str) -> Literal:
        return Literal(text, language_of(element, self._language))

    def _text(self, name: str, element: Element, text: str) -> None:
        self._builder.text(name, text, language_of(element, self._language))

    def _note(self, name: str, element: Element, label: str) -> None:
        if text := prose(element):
            label = label and (element.findtext("head", "").strip(": \n\t") or label)
            self._text(name, element, f"{' '.join(label.split())}: {text}" if label else text)

    def _title(self, element: Element) -> None:
        title = self._literal(element, prose(element))
        taken = [v.language for v in self._builder.cho.get("dc:title") if isinstance(v, Literal)]
        self._text(
            "dcterms:alternative" if title.language in taken else "dc:title", element, title.text
        )
        for date in element.iterfind("unitdate"):
            self._date(date)

    def _date(self, element: Element) -> None:
        normal = element.get("normal", "").strip()
        normal = "" if re.fullmatch("0+/9999", normal) else normal  # written for "undated"
        begin, _, end = normal.partition("/")
        self._span(element, prose(element) or normal, begin, end or begin)

    def _structured_date(self, element: Element) -> None:
        for date in element.iter("datesingle", "daterange"):
            ends = [date] if date.tag == "datesingle" else [*date]
            normal = {one.tag: one.get("standarddate", "") for one in ends}
            texts = {one.tag: prose(one) or normal[one.tag] for one in ends}
            if date.tag == "datesingle":
                self._span(element, texts[date.tag], normal[date.tag], normal[date.tag])
            else:
                text = f"{texts.get('fromdate', '')}-{texts.get('todate', '')}".removeprefix("-")
                self._span(element, text, normal.get("fromdate", ""), normal.get("todate", ""))

    def _span(self, element: Element, text: str, begin: str, end: str) -> None:
        if text in (f"{begin}-{end}", f"{begin}/{end}") or text == begin == end:
            begin = end = ""
        if text and "bulk" in (element.get("type"), element.get("unitdatetype")):
            text = text if "bulk" in text.lower() else f"{text} (bulk)"
        facts = {"edm:begin": _iso(begin), "edm:end": _iso(end)}
        self._builder.entity("dcterms:created", "edm:TimeSpan", [Literal(text)], (), facts)

    def _origination(self, element: Element) -> None:
        # ArchivesSpace lists donors here too, with the label "source".
        name = {"source": "dc:contributor"}.get(element.get("label", "").lower(), "dc:creator")
        for one in [child for child in element if child.tag in _NAMES] or [element]:
            self._agent(one, name)

    def _agent(self, element: Element, name: str) -> None:
        text = heading(element)
        birth, death = life_dates(text if element.tag == "persname" else "")
        self._builder.agent(
            [Literal(text)],
            name=name,
            roles=[_role(element)],
            birth=birth,
            death=death,
            authorities=_authorities(element),
        )

    def _heading(self, name: str, element: Element) -> None:
        text, iris = heading(element), _authorities(element)
        if element.tag not in _NAMES:
            kind = "edm:Place" if name == "dcterms:spatial" else "skos:Concept"
            self._builder.entity(name, kind, [self._literal(element, text)], iris)
        elif relator(_role(element)) not in ("", "dpc"):
            self._agent(element, "")
        else:
            self._builder.text(name, text)
            if iris:  # Europeana expects a concept under dc:subject, and agents here
                self._agent(element, "edm:hasMet")

    def _extent(self, element: Element) -> None:
        for genre in element.iterfind("genreform"):
            self._heading("dc:type", genre)
        for facet in element.iterfind("physfacet"):
            self._text("dc:format", facet, prose(facet))
        self._text("dcterms:extent", element, prose(element, ("head", "genreform", "physfacet")))

    def _languages(self, element: Element) -> None:
        named = [one.get("langcode") or prose(one) for one in element.iter("language")]
        text = prose(element)
        for name in named or [text]:
            is_sentence = len(name.split()) > 4
            self._builder.text("dc:description" if is_sentence else "dc:language", name)
        if named and len(prose(element, ("language", "script")).split()) > len(named):
            note = next(map(prose, element.iter("descriptivenote")), text)
            self._text("dc:description", element, note)

    def _repository(self, element: Element) -> None:
        names = [heading(child) for child in element if child.tag in _NAMES]
        name = ", ".join(names) or prose(element, ("address", "extref"))
        if not self._builder.cho.get("edm:dataProvider"):
            self._builder.text("edm:dataProvider", name or prose(element, ("address",)))


def _fields(parent: Element) -> Iterator[Element]:
    for child in parent:
        if child.tag in _GROUPS:
            yield from _fields(child)
        elif child.tag not in _PASSED:
            yield child


def _fields_of_list(unit: Element) -> Iterator[Element]:
    return (e for dsc in unit.iterfind("dsc") for e in _fields(dsc) if e.tag != "dsc" and prose(e))


def _role(element: Element) -> str:
    role = (element.get("relator") or element.get("role") or "").strip()
    is_code = re.fullmatch("[a-z]{3}", role) and not relator(role)
    return relator_iri(role) if is_code else role


def _authorities(element: Element) -> list[str]:
    number = (element.get("identifier") or element.get("authfilenumber") or "").strip()
    if URL.match(number):
        return [number]
    start = _rules()["authorities"].get(element.get("source", "").lower())
    number = number.replace(" ", "")
    return [start + number] if start and re.fullmatch(r"[A-Za-z]{0,2}\d[\dX-]*", number) else []


def _iso(date: str) -> str:
    return re.sub(r"^(\d{4})(\d\d)(\d\d)$", r"\1-\2-\3", date)


@cache
def _rules() -> dict[str, Any]:
    return tomllib.loads(files("muniment.vocab").joinpath("ead.toml").read_text("utf-8"))
