"""A BibTeX entry's fields as EDM. The plain rules are in vocab/bibtex.toml."""

import re

from muniment.ingest.draft import Draft
from muniment.ingest.formats.bibtex.latex import plain
from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.formats.catalogue_links import add_link, kind_of_link
from muniment.ingest.formats.catalogue_text import table
from muniment.kg.model import Literal


def draft_of(kind: str, key: str, fields: dict[str, str]) -> Draft:
    rules, builder = table("bibtex"), RecordBuilder(key)
    left = {name: value for name, value in fields.items() if value.strip()}

    def take(*names: str) -> list[str]:
        return [plain(left.pop(name)) for name in names if name in left]

    builder.text("dc:title", " : ".join(take("title", "subtitle")))
    for name, role in rules["roles"].items():
        for person in _names(left.pop(name, "")):
            builder.agent([Literal(person)], roles=[role])
    builder.text("dcterms:issued", next(iter(take("date")), "") or _date(left))
    if hosts := take("journal", "journaltitle", "booktitle"):
        place = (f"{word} {text}" for name, word in rules["place"].items() for text in take(name))
        builder.text("dcterms:isPartOf", hosts[0])
        builder.text("dc:source", ", ".join([*hosts, *place]))
    # Plain BibTeX has no url field, so writers put the link here.
    if "url" not in left and re.fullmatch(r"https?://\S+", _verbatim(left.get("howpublished", ""))):
        left["url"] = left.pop("howpublished")
    for name, (target, label) in rules["fields"].items():
        for text in take(name):
            builder.text(target, label + text)
    for words in take("keywords", "keyword"):
        for word in words.split(";" if ";" in words else ","):
            builder.text("dc:subject", word)
    if doi := _verbatim(left.pop("doi", "")):
        builder.text("dc:identifier", f"doi:{doi}" if doi.startswith("10.") else doi)
    for url in _verbatim(left.pop("url", "")).split():
        add_link(builder, kind_of_link(url), url)
    label, edm_type = rules["types"].get(kind, [kind.title(), "TEXT"])
    builder.text("dc:type", label, "en")
    builder.text("edm:type", edm_type)
    builder.not_mapped(left)
    draft = builder.finish()
    draft.source_id = key or doi
    return draft


def _verbatim(link: str) -> str:
    """In a link, ~ and % are themselves, though some writers escape them."""
    return re.sub(r"\\url\b|\\(?=[_%&#~])|[{}]", "", link).strip()


def _date(left: dict[str, str]) -> str:
    year, month = plain(left.pop("year", "")), plain(left.get("month", "")).lower()
    months = table("bibtex")["months"]
    if month.rstrip(".").isalpha() and month[:3] in months:
        month = str(months.index(month[:3]) + 1)
    if re.fullmatch(r"\d{4}", year) and re.fullmatch(r"0?[1-9]|1[0-2]", month):
        del left["month"]
        return f"{year}-{month:0>2}"
    return year


def _names(written: str) -> list[str]:
    from bibtexparser.middlewares import names

    # Split at a tie, the accent in Nu\~nez would part the name.
    written = re.sub(r"\\~(\w)", r"{\\~\1}", " ".join(written.split()))
    found = []
    for name in names.split_multiple_persons_names(written):
        if name != "others":
            parts = names.parse_single_name_into_parts(name, strict=False)
            groups = (parts.von + parts.last, parts.first, parts.jr)
            found.append(", ".join(plain(" ".join(words)) for words in groups if words))
    return found
