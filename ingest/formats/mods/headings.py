"""MODS titles, names and subjects, wherever in a record they stand."""

import re
import unicodedata
from collections.abc import Iterable

from muniment.ingest.formats import catalogue_text as catalogue
from muniment.ingest.formats.building import RecordBuilder, relator_iri
from muniment.ingest.formats.catalogue_text import trimmed
from muniment.ingest.formats.source_tree import SourceTree, language_of
from muniment.ingest.repairs.languages import tag_for
from muniment.ingest.xml_parsing import Element
from muniment.kg.model import Literal

_DATES_AT_END = re.compile(r"(.+?)(?:[,\u060c]\s*|\s*\()(\d{4}\s*[-\u2013]\s*(?:\d{4})?)\)?\.?")
_POINT = re.compile(r"(-?\d{1,2}\.\d+),\s*(-?\d{1,3}\.\d+)")
_SUBJECTS = {
    "geographic": ("dcterms:spatial", "edm:Place"),
    "hierarchicalGeographic": ("dcterms:spatial", "edm:Place"),
    "temporal": ("dcterms:temporal", "edm:TimeSpan"),
}


def literal(text: str, element: Element) -> Literal:
    language = language_of(element)
    tag, script = tag_for(language) or language, element.get("script", "").title()
    # Latin letters are worth a mention only in a transliteration.
    is_telling = script != "Latn" or "transliteration" in element.attrib
    if tag and "-" not in tag and re.fullmatch("[A-Za-z]{4}", script) and is_telling:
        tag = f"{tag}-{script}"
    return Literal(unicodedata.normalize("NFC", text), tag)


def parallels(elements: Iterable[Element]) -> list[list[Element]]:
    """Elements with the same altRepGroup say one thing in several scripts or languages."""
    groups: dict[object, list[Element]] = {}
    for element in elements:
        number = element.get("altRepGroup", "").lstrip("0")  # "00" means that there is no other
        groups.setdefault(number or element, []).append(element)
    return list(groups.values())


def forms(texts: list[Literal], language: str) -> list[Literal]:
    if any(text.language for text in texts):
        return texts
    return catalogue.in_scripts((text.text for text in texts), language)


def title_of(tree: SourceTree, info: Element) -> Literal:
    start = tree.text(info, "nonSort")
    is_joined = start.endswith(("'", "\u2019", "-")) or catalogue.script_of(start) in (
        "Arab",
        "Hebr",
    )
    text = start + ("" if is_joined else " ")
    text += " ; ".join(tree.texts(info, "title")) if len(info) else tree.take(info).text
    for part in info.iterchildren("subTitle", "partNumber", "partName"):
        if more := tree.take(part).text:
            mark = " : " if part.tag == "subTitle" else ". "
            text = text.rstrip() + (" " if text.rstrip().endswith(tuple(".,:;=")) else mark) + more
    title = info.find("title")
    is_tagged = title is not None and title.get("lang")
    return literal(text.strip(" /:;,="), title if title is not None and is_tagged else info)


def name_of(tree: SourceTree, name: Element) -> tuple[Literal, str]:
    """The name and its dates."""
    parts: dict[str, list[str]] = {}
    for part in name.iterfind("namePart"):
        if text := tree.take(part).text.strip(" ,"):
            parts.setdefault(part.get("type", ""), []).append(text)
    dates = " ".join(parts.pop("date", []))
    address = parts.pop("termsOfAddress", [])
    inverted = [" ".join(parts.pop(kind)) for kind in ("family", "given") if kind in parts]
    whole = [text for texts in parts.values() for text in texts]
    mark = ". " if name.get("type") == "corporate" else ", "
    shown = tree.text(name, "displayForm") if len(name) else tree.take(name).text
    text = mark.join(whole).replace(".. ", ". ") or ", ".join(inverted)
    text = ", ".join([text, *address]) if text else shown
    if name.get("type") in (None, "personal") and (match := _DATES_AT_END.fullmatch(text)):
        text, dates = match[1], dates or match[2]
    if dates and not any(catalogue.life_span(dates)):
        text = f"{text}, {dates}"
    return literal(trimmed(text), name), dates


def authorities_of(element: Element) -> list[str]:
    written = (element.get(name, "") for name in ("valueURI", "href"))
    source = element.get("authority", "")
    return [iri for text in written if (iri := catalogue.authority_iri(text, source))]


def add_agent(
    builder: RecordBuilder, tree: SourceTree, group: list[Element], language: str, to: str = ""
) -> None:
    names = [name_of(tree, name) for name in group]
    birth, death = catalogue.life_span(next((dates for _, dates in names if dates), ""))
    iris = [iri for name in group for iri in authorities_of(name)]
    codes, words = [], []
    for name in group:
        for one in name.iterfind("nameIdentifier"):
            if iri := catalogue.authority_iri(one.text or "", one.get("type", "")):
                tree.mark(one)
                iris.append(iri)
        for term in name.iterfind("role/roleTerm"):
            text = tree.take(term).text
            if "/relators/" in term.get("valueURI", "") and not re.fullmatch("[a-z]{3}", text):
                codes.append(relator_iri(term.get("valueURI", "").rpartition("/")[2]))
            elif term.get("type") == "code" and re.fullmatch("[a-z]{3}", text):
                codes.append(relator_iri(text))
            elif text:
                words.append(trimmed(text))
    roles = [] if to else catalogue.roles_of(codes, words)
    is_main = not roles or any(name.get("usage") == "primary" for name in group)
    builder.agent(
        forms([label for label, _ in names], language),
        name=to,
        default="dc:creator" if is_main else "dc:contributor",
        roles=roles,
        birth=birth,
        death=death,
        authorities=iris,
    )


def add_subject(builder: RecordBuilder, tree: SourceTree, subject: Element) -> None:
    """Several terms make one heading. Its places, times and linked terms are also given alone."""
    terms = [one for one in subject if one.tag not in ("cartographics", "geographicCode")]
    labels = [_label(tree, term) for term in terms]
    is_period = all(term.tag == "temporal" and term.get("point") for term in terms)
    if len(terms) == 2 and is_period:
        builder.text("dcterms:temporal", "/".join(label.text for label in labels))
        return
    is_heading = len(terms) > 1 and bool(subject.get("authority") or authorities_of(subject))
    if is_heading or not len(subject):
        text = "--".join(one.text for one in labels if one.text) or tree.take(subject).text
        builder.entity(
            "dc:subject", "skos:Concept", [literal(text, subject)], authorities_of(subject)
        )
    for term, label in zip(terms, labels, strict=True):
        iris = authorities_of(term) or (authorities_of(subject) if len(terms) == 1 else [])
        name, kind = _SUBJECTS.get(str(term.tag), ("dc:subject", "skos:Concept"))
        if term.tag == "name":
            term.set("valueURI", next(iter(iris), ""))
            add_agent(builder, tree, [term], "", "dc:subject")
        elif iris or not is_heading or name != "dc:subject":
            is_the_place = kind == "edm:Place" and len(terms) == 1
            builder.entity(name, kind, [label], iris, _point(tree, subject) if is_the_place else {})
    for text in tree.texts(subject, "cartographics/scale", "cartographics/projection"):
        builder.text("dc:description", text)


def _label(tree: SourceTree, term: Element) -> Literal:
    if term.tag == "name":
        return name_of(tree, term)[0]
    if term.tag == "titleInfo":
        return title_of(tree, term)
    text = "--".join(tree.texts(term, "*")) if len(term) else tree.take(term).text
    return literal(trimmed(text), term)


def _point(tree: SourceTree, subject: Element) -> dict[str, str]:
    for element in subject.iterfind("cartographics/coordinates"):
        if match := _POINT.fullmatch((element.text or "").strip()):
            tree.mark(element)
            return {"wgs84_pos:lat": match[1], "wgs84_pos:long": match[2]}
    return {}
