"""The links of a unit: dao, and the groups daogrp and daoset."""

import re
from collections.abc import Iterator

from muniment.ingest.formats import object_types
from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.formats.ead.prose import prose
from muniment.ingest.formats.ead.units import COMPONENTS
from muniment.ingest.formats.media_links import URL
from muniment.ingest.xml_parsing import Element
from muniment.kg import edm
from muniment.kg.model import Literal

_MEDIA_ROLE = re.compile(r"^(image|audio|video)\b|application/pdf")


def add_digital_objects(builder: RecordBuilder, unit: Element) -> list[str]:
    """Returns what could not be mapped."""
    left = []
    for element in _links(unit):
        url = element.get("href", "").strip()
        if not URL.match(url):
            left.append(f"{element.tag!s} without a web address")
            continue
        role = " ".join(element.get(key, "") for key in ("role", "linkrole", "label", "localtype"))
        role = role.strip().lower()
        if "thumb" in role:
            name = "edm:object"
        elif object_types.of_file(url) or _MEDIA_ROLE.search(role):
            name = "edm:isShownBy"
        else:
            name = "edm:isShownAt"
        builder.link("edm:hasView" if builder.cho.get(name) else name, url)
        if text := prose(element) or element.get("title") or element.get("linktitle"):
            builder.node(edm.WEB_RESOURCE, url).set("dc:description", [Literal(text)])
    return left


def _links(parent: Element) -> Iterator[Element]:
    for child in parent:
        if child.tag in ("dao", "daoloc"):
            yield child
        elif child.tag not in COMPONENTS:
            yield from _links(child)
