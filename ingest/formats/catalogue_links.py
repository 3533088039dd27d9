"""Sort a catalogue record's links into its page, its files, its thumbnail and the rest."""

import re

from muniment.ingest.formats import media_links, object_types
from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.formats.catalogue_text import table

_FILE_TYPE = re.compile(r"(image|audio|video|model)/|(application/)?pdf", re.IGNORECASE)


def kind_of_link(url: str, label: str = "", media_type: str = "") -> str:
    """One of "thumbnail", "related", "file" and "page"."""
    words = table("catalogues")["links"]
    is_file = bool(object_types.of_file(url) or _FILE_TYPE.match(media_type))
    if re.search(words["thumbnail"], label, re.IGNORECASE) or (is_file and "thumb" in url.lower()):
        return "thumbnail"
    if re.search(words["related"], label, re.IGNORECASE):
        return "related"
    return "file" if is_file else "page"


def add_link(builder: RecordBuilder, kind: str, url: str) -> None:
    """The first of each kind takes the place that EDM has for only one."""
    first, further = {
        "page": ("edm:isShownAt", "edm:isRelatedTo"),
        "file": ("edm:isShownBy", "edm:hasView"),
        "thumbnail": ("edm:object", "edm:isRelatedTo"),
        "related": ("edm:isRelatedTo", "edm:isRelatedTo"),
    }[kind]
    url = url.strip()
    if not media_links.URL.match(url):
        builder.text("dc:relation" if kind == "related" else "dc:identifier", url)
    elif url not in builder.cho.get(first):
        builder.link(further if builder.cho.get(first) else first, url)
