"""Apply a dialect's table of rules, vocab/marc21.toml or vocab/unimarc.toml, to a record."""

import re
from dataclasses import dataclass
from typing import Any, TypeAlias

from muniment.ingest.draft import Draft
from muniment.ingest.formats import catalogue_text as catalogue
from muniment.ingest.formats.building import RecordBuilder, relator_iri
from muniment.ingest.formats.catalogue_links import add_link, kind_of_link
from muniment.ingest.formats.catalogue_text import in_scripts, trimmed
from muniment.ingest.formats.marc.record import Field, Record
from muniment.ingest.formats.stated_rights import is_about_the_record
from muniment.ingest.repairs.languages import tag_for
from muniment.kg.model import Literal

Rule: TypeAlias = dict[str, Any]
# A field, and after it the fields that say the same in other scripts.
Group: TypeAlias = list[Field]

_ENDS_IN_A_MARK = re.compile(r"[,:;=/(+-]$")
_NO_VALUE = re.compile(r"\W*(s\.\s?[lnd]|n\.\s?[dp]|o\.\s?[oj]|.* not identified)\W*", re.I)


@dataclass(frozen=True)
class Reading:
    """What a dialect makes of a record's coded data and of the links between its fields."""

    rules: str
    groups: list[Group]
    languages: list[str]
    cataloguing_language: str
    date: str
    # The code that narrows the type of record, such as that for a slide.
    form: str
    is_comarc: bool = False


class Crosswalk:
    def __init__(self, record: Record, reading: Reading) -> None:
        self._record, self._reading = record, reading
        self._table = catalogue.table(reading.rules)
        self._builder = RecordBuilder(record.id)
        self._language = next(iter(reading.languages), "")
        self._holders: set[str] = set()
        self._links: list[tuple[bool, str, str]] = []

    def draft(self, key: str) -> Draft:
        builder, record = self._builder, self._record
        for group in self._reading.groups:
            for rule in self._rules_for(group[0]):
                self._apply(rule, group)
        self._add_coded_data()
        # The catalogue's page for the record comes after a page that shows the object.
        for _, kind, url in sorted(self._links, key=lambda link: link[0]):
            add_link(builder, kind, url)
        builder.not_mapped(self._unread())
        draft = builder.finish(key)
        # Shelf marks and links may be shared, so only a system's number can stand in for 001.
        draft.source_id = record.id or record.raw("035", "a").strip()
        return draft

    def _apply(self, rule: Rule, group: Group) -> None:
        ways = {
            "agent": self._add_agent,
            "entity": self._add_entity,
            "holder": self._add_holder,
            "identifier": self._add_identifier,
            "link": self._add_link,
            "place": self._add_place,
            "text": self._add_text,
        }
        ways[rule.get("as", "text")](rule, group)

    def _rules_for(self, field: Field) -> list[Rule]:
        rules = self._table["fields"]
        found = rules.get(
            field.tag, rules.get(f"{field.tag[:2]}X", rules.get(f"{field.tag[:1]}XX"))
        )
        if self._reading.is_comarc:
            found = self._table["comarc"].get(field.tag, found)
        return [
            rule
            for rule in ([found] if isinstance(found, dict) else found or [])
            if re.match(rule.get("indicators", ""), field.indicators)
            and all(re.match(form, field.first(code)) for code, form in rule.get("if", {}).items())
        ]

    def _add_coded_data(self) -> None:
        builder, reading = self._builder, self._reading
        for language in reading.languages:
            builder.text("dc:language", language)
        if not any(re.fullmatch(r"\d{4}(-\d{4})?", text) for text in self._dates()):
            is_unpublished = self._record.type in self._table["manuscripts"]
            builder.text("dcterms:created" if is_unpublished else "dcterms:issued", reading.date)
        if kind := self._table["types"].get(self._record.type):
            builder.text("dc:type", kind[0], "en")
            forms = self._table["forms"]
            builder.text("edm:type", forms.get(self._record.type + reading.form, kind[1]))
        if len(self._holders) == 1:
            builder.text("edm:dataProvider", *self._holders)

    def _dates(self) -> list[str]:
        return self._builder.cho.texts("dcterms:issued") + self._builder.cho.texts(
            "dcterms:created"
        )

    def _unread(self) -> list[str]:
        names = []
        for field in self._record.fields:
            codes = [code for code, text in field.subfields if text.strip()]
            if field.tag in self._table["coded"] or not codes:
                continue
            if not field.read.intersection(codes) - {"6"}:
                names.append(field.tag)
            else:
                known = field.read | set(self._table["control_subfields"])
                names += (f"{field.tag}${code}" for code in codes if code not in known)
        return sorted(names)

    def _joined(self, rule: Rule, field: Field) -> str:
        """`marks` go before a subfield unless the cataloguer wrote one."""
        marks = self._table["marks"].get(rule.get("marks"), {})
        text = ""
        for code, part in field.parts(rule["take"] + rule.get("skip", "")):
            mark = marks.get(code, " ")
            if code in rule.get("skip", ""):  # its closing mark belongs to the next subfield
                text += closing[0] if (closing := re.search(r" [:=;]$", part)) else ""
            elif not text:
                text = part
            elif mark == "--":
                text = f"{trimmed(text)}--{part}"
            elif part[0] in ",:;=" or _ENDS_IN_A_MARK.search(text):
                text += part if part[0] == "," else f" {part}"
            else:
                text += (mark.removeprefix(".") if text.endswith(".") else mark) + part
        return text if rule.get("prose") else trimmed(text)

    def _values(self, rule: Rule, group: Group) -> list[list[Literal]]:
        """Each value in all its scripts."""
        if "each" in rule:
            columns = [[trimmed(text) for text in field.all(rule["each"])] for field in group]
        else:
            columns = [[self._joined(rule, field)] for field in group]
        rows = [
            [one[n] for one in columns if n < len(one) and not _NO_VALUE.fullmatch(one[n])]
            for n in range(max(map(len, columns)))
        ]
        language = rule.get("language", "")
        if language == "cataloguing":
            language = tag_for(self._reading.cataloguing_language) or ""
        elif language == "$2":  # a vocabulary in several languages, such as yso/fin
            language = tag_for(group[0].first("2").partition("/")[2]) or ""
        elif language.startswith("$"):
            language = tag_for(group[0].first(language[1])) or ""
        values = (in_scripts(row, self._language) for row in rows)
        return [[Literal(one.text, one.language or language) for one in row] for row in values]

    def _authorities(self, group: Group) -> list[str]:
        written = (
            (text, field.first("2"))
            for field in group
            for text in field.all(self._table["authority_subfields"])
        )
        iris = []
        for text, source in written:
            if iri := catalogue.authority_iri(text, source):
                iris.append(iri)
            else:  # a local number, which is to be named with what is not mapped
                for field in group:
                    field.read -= {code for code, one in field.subfields if one.strip() == text}
        # The same authority often comes both as a number and as a link.
        return list({iri.partition("://")[2]: iri for iri in reversed(iris)}.values())[::-1]

    def _add_text(self, rule: Rule, group: Group) -> None:
        said = (text for _, text in group[0].subfields)
        if rule["to"] == "dc:rights" and any(map(is_about_the_record, said)):
            return
        label = rule.get("label", "")
        for forms in self._values(rule, group):
            for form in forms:
                self._builder.text(rule["to"], label + form.text, "" if label else form.language)

    def _add_entity(self, rule: Rule, group: Group) -> None:
        values, iris = self._values(rule, group), self._authorities(group)
        # Beside a subdivided heading, several links are its parts' and so not the same thing.
        is_compound = len(iris) > 1 and any("--" in form.text for one in values for form in one)
        apart = len(values) != 1 or is_compound
        for forms in values:
            kind = rule.get("class", "skos:Concept")
            self._builder.entity(rule["to"], kind, forms, () if apart else iris)
        for iri in iris if apart else ():
            self._builder.link(rule["to"], iri)

    def _add_place(self, rule: Rule, group: Group) -> None:
        """The link beside a subdivided heading is the heading's, not the place's."""
        subject = rule["subdivided"]
        if group[0].all(subject["take"].replace(rule["take"], "")):
            self._add_text(rule, group)
            self._add_entity(subject, group)
        else:
            self._add_entity({**rule, "class": "edm:Place"}, group)

    def _add_agent(self, rule: Rule, group: Group) -> None:
        if any(code in rule.get("unless", "") for code, _ in group[0].subfields if code):
            self._apply(rule["otherwise"], group)
            return
        dates = next((one for field in group for one in field.all(rule.get("dates", ""))), "")
        birth, death = catalogue.life_span(dates)
        labels = in_scripts((self._joined(rule, field) for field in group), self._language)
        if trimmed(dates) and not (birth or death):  # such dates still tell namesakes apart
            labels = [one._replace(text=f"{one.text}, {trimmed(dates)}") for one in labels]
        codes = [self._role(code) for field in group for code in field.all("4")]
        words = [trimmed(word) for field in group for word in field.all(rule.get("role", ""))]
        roles = catalogue.roles_of(codes, words)
        is_subject = rule["to"] == "dc:subject"
        self._builder.agent(
            labels,
            name=rule["to"] if is_subject else "",
            default=rule["to"],
            roles=() if is_subject else roles,
            birth=birth,
            death=death,
            authorities=self._authorities(group),
        )

    def _role(self, code: str) -> str:
        code = self._table.get("relators", {}).get(code, code)
        return relator_iri(code) if re.fullmatch(r"[a-zA-Z]{3}\.?", code) else code

    def _add_link(self, rule: Rule, group: Group) -> None:
        for field in group:
            label = " ".join(field.all(rule.get("labels", "")))
            whole = [text for code, text in field.subfields if not code and "://" in text]
            for url in field.all("u") + whole:
                kind = kind_of_link(url, label, field.first("q"))
                if rule.get("related") and kind != "thumbnail":
                    kind = "related"
                self._links.append((field.tag == "003", kind, url))

    def _add_holder(self, rule: Rule, group: Group) -> None:
        name = trimmed(group[0].first(rule["take"]))
        if catalogue.is_a_name(name):
            self._holders.add(name)
            self._builder.text("dc:source", name)
        else:
            group[0].read -= set(rule["take"])

    def _add_identifier(self, rule: Rule, group: Group) -> None:
        for text in group[0].all(rule["each"]):
            scheme = group[0].first("2").upper() if "label" not in rule else ""
            if number := re.match(r"[\dXx-]{8,}", text) if rule.get("number") else None:
                text = number[0]
            label = {"DOI": "doi:", "HDL": "hdl:", "URN": "", "URI": "", "": ""}.get(scheme)
            label = rule.get("label", f"{scheme} " if label is None else label)
            is_whole = "://" in text or text.lower().startswith(label.lower())
            self._builder.text("dc:identifier", text if is_whole else label + text)
