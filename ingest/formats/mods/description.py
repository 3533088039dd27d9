"""One MODS record as EDM. The plain rules are in vocab/mods.toml."""

import re
from collections.abc import Iterator

from muniment.ingest.draft import Draft
from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.formats.catalogue_links import add_link, kind_of_link
from muniment.ingest.formats.catalogue_text import is_a_name, table, trimmed
from muniment.ingest.formats.mods import headings
from muniment.ingest.formats.mods.headings import authorities_of, literal
from muniment.ingest.formats.source_tree import SourceTree, plain_text
from muniment.ingest.formats.stated_rights import is_about_the_record
from muniment.ingest.xml_parsing import Element
from muniment.kg.errors import FormatError


class Description:
    def __init__(self, mods: Element, tree: SourceTree, source_id: str = "") -> None:
        if not len(mods):
            raise FormatError("The MODS record is empty. Ask the provider for it.")
        self._mods, self._tree, self._rules = mods, tree, table("mods")
        self._id = source_id or self._own_id()
        self.builder = RecordBuilder(self._id)
        self._language = self._add_languages()
        self._add_titles()
        for group in headings.parallels(mods.iterfind("name")):
            headings.add_agent(self.builder, tree, group, self._language)
        for subject in mods.iterfind("subject"):
            headings.add_subject(self.builder, tree, subject)
        for origin in mods.iterfind("originInfo"):
            self._add_origin(origin)
        self._add_plain_fields()
        self._add_identifiers()
        self._add_rights()
        self._add_relations()
        self._add_links()

    def finish(self, key: str) -> Draft:
        self._add_holder()
        self.builder.not_mapped(self._tree.unread(self._rules["ignored"]))
        draft = self.builder.finish(key)
        draft.source_id = self._id  # other identifiers, such as shelf marks, may be shared
        return draft

    def _own_id(self) -> str:
        found = (
            (element.text or "").strip()
            for path in self._rules["ids"]
            for element in self._mods.iterfind(path)
            if element.get("invalid") != "yes"
        )
        return next(filter(None, found), "")

    def _add(self, name: str, element: Element, label: str = "") -> None:
        text = self._tree.take(element).text
        if element.tag in ("publisher", "placeTerm", "edition"):
            text = trimmed(text)
        if text:
            value = literal(f"{label.rstrip(': ')}: {text}" if label else text, element)
            self.builder.text(name, value.text, value.language)

    def _add_languages(self) -> str:
        for language in self._mods.iterfind("language"):
            if language.get("objectPart", "").lower() in self._rules["other_languages"]:
                continue
            paths = ("languageTerm[@type='code']", "languageTerm")
            text = self._tree.text(language, *paths) or (language.text or "")
            self.builder.text("dc:language", "" if text == "und" else text)
        return next(iter(self.builder.cho.texts("dc:language")), "")

    def _add_titles(self) -> None:
        groups = headings.parallels(self._mods.iterfind("titleInfo"))
        groups.sort(key=lambda one: (one[0].get("usage") != "primary", "type" in one[0].attrib))
        taken: set[str] = set()
        for group in groups:
            titles = [headings.title_of(self._tree, info) for info in group]
            is_main = not taken or group[0].get("type") in (None, "translated")
            for title in headings.forms([one for one in titles if one.text], self._language):
                # EDM wants one title a language.
                is_title = is_main and title.language not in taken
                is_title &= not taken or bool(title.language)
                name = "dc:title" if is_title else "dcterms:alternative"
                self.builder.text(name, title.text, title.language)
                taken.add(title.language)
        if not taken:  # an issue or a volume goes by its host and its number
            self.builder.text("dc:title", self._host_and_part())

    def _host_and_part(self) -> str:
        host = self._mods.find("relatedItem[@type='host']/titleInfo")
        numbers = self._tree.texts(self._mods, "part/detail/number", "part/date")
        if host is None or not numbers:
            return ""
        return ", ".join([headings.title_of(self._tree, host).text, *numbers])

    def _add_origin(self, origin: Element) -> None:
        edition = origin.findtext("edition") or ""
        if origin.get("eventType", "").startswith("digiti") or edition == "[Electronic ed.]":
            return  # about the copy, so its publisher and date are not the object's
        for path, name in self._rules["dates"].items():
            for date in self._dates(origin.findall(path)):
                self.builder.text(name, date)
        for one in origin.xpath("publisher | agent/namePart"):
            if origin.get("eventType", "").lower() in ("manufacture", "distribution"):
                self._add("dc:description", one, origin.get("eventType", "").title())
            else:
                self._add("dc:publisher", one)
        is_published = origin.xpath("publisher | dateIssued")
        for place in origin.xpath("place/placeTerm[not(@type='code')]"):
            self._add("dc:description", place, "Place of publication" if is_published else "Place")
        for one in origin.iterchildren("edition", "frequency"):
            self._add("dc:description", one, str(one.tag).title())

    def _dates(self, elements: list[Element]) -> Iterator[str]:
        start = ""
        for element in elements:
            text, point = trimmed(self._tree.take(element).text), element.get("point")
            if re.fullmatch(r"\d{4}(-\d\d){0,2}", text):
                text += self._rules["qualifiers"].get(element.get("qualifier"), "")
            if point == "end" and text:
                yield start if start == text else f"{start or '..'}/{text.replace('9999', '..')}"
                start = ""
            elif point == "start":
                yield start
                start = text
            else:
                yield text
        yield start

    def _add_plain_fields(self) -> None:
        for path, name in self._rules["texts"].items():
            for element in self._mods.xpath(path):
                is_note = name == "dc:description" and element.tag != "abstract"
                if element.get("shareable") != "no":
                    self._add(name, element, element.get("displayLabel", "") if is_note else "")
        for path, name in self._rules["concepts"].items():
            for element in self._mods.xpath(path):
                label = literal(self._tree.take(element).text, element)
                self.builder.entity(name, "skos:Concept", [label], authorities_of(element))
        for element in self._mods.iterfind("classification"):
            scheme = element.get("authority", "").upper()
            if text := self._tree.take(element).text:
                self.builder.text("dc:subject", f"{scheme} {text}")
        kinds = (self._rules["types"].get(one.lower()) for one in self.builder.cho.texts("dc:type"))
        self.builder.text("edm:type", next(filter(None, kinds), ""))

    def _add_identifiers(self) -> None:
        for element in self._mods.iterfind("identifier"):
            if element.get("invalid") == "yes" or not (text := self._tree.take(element).text):
                continue
            kind = element.get("type", "").lower()
            if "manifest" in kind or "iiif" in kind:
                add_link(self.builder, "related", text)
                continue
            label = self._rules["identifiers"].get(kind, "")
            is_plain = "://" not in text and not text.lower().startswith(kind)
            self.builder.text("dc:identifier", label + text if is_plain else text)

    def _add_rights(self) -> None:
        for element in self._mods.iterfind("accessCondition"):
            label = element.get("type", "") + element.get("displayLabel", "")
            if "metadata" not in label.lower() and not is_about_the_record(plain_text(element)):
                self._add("dc:rights", element)
                self.builder.text("dc:rights", element.get("href") or element.get("valueURI"))

    def _add_relations(self) -> None:
        for item in self._mods.iterfind("relatedItem"):
            name = self._rules["relations"].get(item.get("type"), "dc:relation")
            titles = [headings.title_of(self._tree, info) for info in item.iterfind("titleInfo")]
            numbers = self._tree.texts(item, "part/detail/number", "part/text")
            for title in titles:
                self.builder.text(name, ", ".join([title.text, *numbers]), title.language)
            for url in [item.get("href", ""), *self._tree.texts(item, "location/url")]:
                # A bare link under dc:relation could be taken for the object's own file.
                if "://" in url:
                    self.builder.link("edm:isRelatedTo" if name == "dc:relation" else name, url)

    def _add_links(self) -> None:
        urls = self._mods.findall("location/url")
        for element in sorted(urls, key=lambda one: not one.get("usage", "").startswith("primary")):
            url = self._tree.take(element).text
            label = f"{element.get('displayLabel', '')} {element.get('note', '')}".strip()
            kind = self._rules["access"].get(element.get("access")) or kind_of_link(url, label)
            if url:
                add_link(self.builder, kind, url)

    def _add_holder(self) -> None:
        # Whoever holds a collection holds the items in it.
        of_host = ".//relatedItem[@type='host']/location/physicalLocation[@type='repository']"
        places = [
            place
            for place in self._mods.xpath(f"location/physicalLocation | {of_host}")
            if place.get("type", "").lower() in ("", "repository", "current")
            and is_a_name(place.text or "")
            and not re.search(r"\d", place.text or "")
        ]
        for place in places:
            self._add("dc:source", place)
        language = places[0].get("lang") if places else None
        names = {self._tree.take(one).text for one in places if one.get("lang") == language}
        if len(names) == 1 and not self.builder.cho.get("edm:dataProvider"):
            self._add("edm:dataProvider", places[0])
