"""Make a record of one schema.org work, by the tables of vocab/schema_org.toml."""

import re
from collections.abc import Iterator

from muniment.ingest.draft import Draft
from muniment.ingest.formats import object_types
from muniment.ingest.formats.agent_facts import life_dates, with_facts
from muniment.ingest.formats.building import RecordBuilder, relator_iri
from muniment.ingest.formats.media_links import URL
from muniment.ingest.formats.schema_org import links
from muniment.ingest.formats.schema_org.things import (
    TYPE,
    Things,
    first_text,
    is_a,
    literals,
    rules,
    work_types,
)
from muniment.kg import edm
from muniment.kg.model import Literal, Node, Value, text_of

_ROLES = ("Role", "OrganizationRole", "PerformanceRole")
_PLACES = ("Place", "City", "Country", "State", "AdministrativeArea")
_HOLDERS = ("holdingArchive", "sourceOrganization", "provider")
_WITHOUT_LANGUAGE = ("dc:identifier", "dcterms:created", "dcterms:issued", "dc:format")


def records(things: Things, works: list[Node], page: str = "") -> Iterator[Draft]:
    siblings = frozenset(work.id for work in works)
    for work in works:
        draft = _Mapper(things, work, siblings).record(page)
        draft.siblings = siblings
        yield draft


class _Mapper:
    def __init__(self, things: Things, work: Node, siblings: frozenset[str]) -> None:
        self._things, self._work, self._siblings = things, work, siblings
        # "#work" names a thing only within its own file.
        is_local = work.id.startswith("_:") or (work.id.startswith("#") and len(siblings) == 1)
        self._builder = RecordBuilder("" if is_local else work.id)
        self._left: list[str] = []

    def record(self, page: str) -> Draft:
        builder, work = self._builder, self._work
        for name, values in sorted(work.properties.items(), key=lambda pair: pair[0] != "name"):
            for value in dict.fromkeys(values):
                for inner, roles in self._out_of_role(name, value):
                    self._add(name, inner, roles)
        holders = (label for name in _HOLDERS for v in work.get(name) for label in self._labels(v))
        if holder := next(holders, None):
            builder.text("edm:dataProvider", holder.text, holder.language)
        links.add_links(builder, self._things, work, page)
        self._add_types()
        builder.not_mapped(self._left)
        return builder.finish()

    def _out_of_role(self, name: str, value: Value) -> list[tuple[Value, list[str]]]:
        role = self._things.described(value)
        if role and is_a(role, _ROLES) and role.get(name):
            return [(inner, role.texts("roleName")) for inner in role.get(name)]
        return [(value, [])]

    def _add(self, name: str, value: Value, roles: list[str]) -> None:
        table, builder = rules(), self._builder
        if name in (TYPE, *_HOLDERS, *links.PROPERTIES, *table["ignored"].split()):
            return
        if name in table["text"]:
            self._text(table["text"][name], value)
        elif name in table["labelled"]:
            self._labelled(name, value)
        elif name in table["agents"]:
            target, *codes = table["agents"][name].split()
            self._agent(target, value, roles or [*map(relator_iri, codes)])
        elif name in table["places"]:
            self._place(table["places"][name], value)
        elif name in table["concepts"]:
            self._concept(name, value)
        elif name in table["relations"]:
            self._relation(table["relations"][name], value)
        elif name == "inLanguage":
            node = self._things.described(value)
            code = first_text(node, "alternateName", "name") if node else text_of(value)
            builder.text("dc:language", code)
        elif name in edm.CLASSES[edm.CHO] and not text_of(value).startswith("_:"):
            builder.cho.add(name, value)
        else:
            self._left.append(name)

    def _labels(self, value: Value) -> list[Literal]:
        node = self._things.described(value)
        if not node:
            return [value] if isinstance(value, Literal) and not URL.match(value.text) else []
        parts = " ".join(node.texts("givenName", "additionalName", "familyName"))
        names = literals(node, "name", "headline", "legalName", "skos:prefLabel", "rdfs:label")
        return names or ([Literal(parts)] if parts else literals(node, "text", "termCode"))

    def _iris(self, value: Value) -> list[str]:
        node = self._things.described(value)
        # An id with a fragment is mostly a site's own anchor, and no authority.
        names = sorted([text_of(value), *(node.texts("sameAs") if node else ())], key=_has_fragment)
        return [name for name in names if URL.match(name)]

    def _text(self, target: str, value: Value) -> None:
        node, cho = self._things.described(value), self._builder.cho
        if node:
            texts = literals(node, "value") or self._labels(value)
        else:
            texts = [value if isinstance(value, Literal) else Literal(value)]
        if not texts:
            self._left.append(f"a {target} without text")
        for text in texts:
            name = target
            if name == "dc:title" and text in cho.get(name):
                continue
            if name == "dc:title" and any(t.language == text.language for t in literals(cho, name)):
                name = "dcterms:alternative"
            self._builder.text(name, text.text, "" if name in _WITHOUT_LANGUAGE else text.language)

    def _labelled(self, name: str, value: Value) -> None:
        label, text = _words(name), text_of(value)
        if node := self._things.described(value):
            amount = [*node.texts("value"), first_text(node, "unitText", "unitCode")]
            text = " ".join(amount).strip() or first_text(node, "name")
            if node.get("value"):
                label = first_text(node, "name", "propertyID") or label
        self._builder.text(rules()["labelled"][name], text and f"{label}: {text}")

    def _agent(self, target: str, value: Value, roles: list[str]) -> None:
        node = self._things.described(value) or Node("")
        labels = self._labels(value)
        is_person = labels and not is_a(node, ["Organization"])
        birth, death = life_dates(labels[0].text if is_person else "")
        agent = self._builder.agent(
            [*labels, *literals(node, "alternateName")],
            name=target,
            roles=roles,
            birth=first_text(node, "birthDate") or birth,
            death=first_text(node, "deathDate") or death,
            authorities=self._iris(value),
        )
        facts = {
            "rdaGr2:biographicalInformation": literals(node, "description"),
            "rdaGr2:gender": literals(node, "gender")[:1],
            "rdaGr2:professionOrOccupation": literals(node, "jobTitle"),
        }
        with_facts(self._builder, agent, facts)

    def _place(self, target: str, value: Value) -> None:
        node = self._things.described(value) or Node("")
        point = next(iter(self._things.under(node, "geo")), node)
        facts = {
            "wgs84_pos:lat": first_text(point, "latitude"),
            "wgs84_pos:long": first_text(point, "longitude"),
        }
        parts = ("streetAddress", "addressLocality", "addressRegion", "addressCountry")
        addresses = [
            Literal(", ".join(part.text for part in literals(address, *parts)))
            for address in (node, *self._things.under(node, "address"))
        ]
        labels = self._labels(value) or literals(node, "address") or addresses
        if target == "edm:currentLocation" and self._builder.cho.get(target):
            self._left.append("a further itemLocation")
        else:
            self._builder.entity(target, "edm:Place", labels, self._iris(value), facts)

    def _concept(self, name: str, value: Value) -> None:
        target = rules()["concepts"][name]
        node = self._things.described(value)
        if node and is_a(node, _PLACES):
            self._place("dcterms:spatial", value)
        elif name == "keywords" and isinstance(value, Literal) and len(self._work.get(name)) == 1:
            is_one_subject = value.text in self._builder.cho.texts(target)
            for word in [] if is_one_subject else re.split("[,;]", value.text):
                self._builder.text(target, word, value.language)
        elif value in self._siblings:
            self._relation(target, value)
        else:
            self._builder.entity(target, "skos:Concept", self._labels(value), self._iris(value))

    def _relation(self, target: str, value: Value) -> None:
        node = self._things.described(value)
        if node and is_a(node, ["WebSite", "WebPage", "ItemPage"]):
            return
        addresses = [text_of(value), *(node.texts("url") if node else ())]
        if value in self._siblings and not addresses[0].startswith("_:"):
            self._builder.link(target, addresses[0])
            return
        self._builder.link(target, next(filter(URL.match, addresses), ""))
        for label in self._labels(value):
            self._builder.text(target, label.text, label.language)

    def _add_types(self) -> None:
        cho, kinds = self._builder.cho, self._work.links(TYPE)
        implied = next(filter(None, map(work_types().get, kinds)), "")
        for kind in kinds:
            if kind in work_types() and kind not in ("CreativeWork", "Thing", "MediaObject"):
                self._builder.text("dc:type", _words(kind), "en")
        media = cho.texts("edm:isShownBy", "edm:object")
        kind = implied or object_types.work_out(cho, media)
        self._builder.text("edm:type", kind or ("IMAGE" if self._work.get("image") else ""))


def _words(name: str) -> str:
    return re.sub(r"(?<=[a-zD])(?=[A-Z])", " ", name).capitalize().replace("3d", "3D")


def _has_fragment(iri: str) -> bool:
    return "#" in iri
