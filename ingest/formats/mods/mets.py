"""A METS document is one object: its main MODS record, with its files as media."""

from muniment.ingest.draft import Draft
from muniment.ingest.formats import media_links, object_types
from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.formats.catalogue_links import add_link
from muniment.ingest.formats.catalogue_text import table
from muniment.ingest.formats.mods.description import Description
from muniment.ingest.formats.source_tree import SourceTree
from muniment.ingest.xml_parsing import Element
from muniment.kg.errors import FormatError
from muniment.kg.model import Literal


def read_mets(mets: Element, key: str) -> Draft:
    described = {
        section.get("ID", ""): mods
        for section in mets.iterfind("dmdSec")
        if (mods := section.find(".//mods")) is not None
    }
    if not described:
        kinds = ", ".join(sorted(set(mets.xpath("dmdSec/*/@MDTYPE")))) or "none"
        raise FormatError(
            f"The METS document has no MODS record in it (its descriptions: {kinds}). "
            "Harvest another format, or give a mapping."
        )
    # A division with an mptr stands for another document, such as the journal of this volume.
    divisions = [
        (division, described[name])
        for structure in sorted(mets.iterfind("structMap"), key=_is_physical)
        for division in structure.iter("div")
        for name in division.get("DMDID", "").split()
        if name in described and division.find("mptr") is None
    ]
    top, main = divisions[0] if divisions else (None, next(iter(described.values())))
    tree = SourceTree(mets)
    description = Description(main, tree)
    builder = description.builder
    if top is not None:
        if not builder.cho.get("dc:title"):
            builder.text("dc:title", top.get("LABEL") or top.get("ORDERLABEL"))
        if not builder.cho.get("edm:type") and top.get("TYPE", "").lower() in _rules()["texts"]:
            builder.text("edm:type", "TEXT")
        parts = (part.get("LABEL", "").strip() for part in top.iterdescendants("div"))
        if not _is_physical(next(top.iterancestors("structMap"))):
            builder.text("dcterms:tableOfContents", " -- ".join(filter(None, parts)))
    builder.text("edm:dataProvider", tree.text(mets, "amdSec/rightsMD//rights/owner"))
    for text in tree.texts(mets, "amdSec/rightsMD//rights/license"):
        builder.text("dc:rights", text)
    for url in tree.texts(mets, "amdSec/digiprovMD//links/presentation"):
        if "://" in url:
            add_link(builder, "page", url)
    _add_files(builder, mets, tree.text(mets, "amdSec/digiprovMD//links/iiif"))
    draft = description.finish(key)
    draft.source_id = draft.source_id or mets.get("OBJID", "").strip()
    return draft


def _rules() -> dict[str, list[str]]:
    return dict(table("mods")["mets"])


def _is_physical(structure: Element) -> bool:
    return structure.get("TYPE", "").upper() == "PHYSICAL"


def _add_files(builder: RecordBuilder, mets: Element, manifest: str) -> None:
    rules, groups = _rules(), _file_groups(mets)
    thumbnails = next((groups[use] for use in rules["thumbnails"] if use in groups), [])
    others = [use for use in groups if use not in rules["thumbnails"] + rules["not_views"]]
    views = next((groups[use] for use in [*rules["views"], *others] if use in groups), [])
    previous = ""
    for url, media_type in views:
        add_link(builder, "file", url)
        resource = builder.node("edm:WebResource", url)
        resource.set("dc:format", [Literal(media_type)] if media_type else [])
        resource.set("edm:isNextInSequence", [previous] if previous else [])
        resource.set("dcterms:isReferencedBy", [manifest] if manifest else [])
        previous = url
    if len(downloads := groups.get("DOWNLOAD", [])) == 1:  # the whole work, not a file a page
        add_link(builder, "file", downloads[0][0])
    for url, _ in thumbnails[:1]:
        add_link(builder, "thumbnail", url)


def _file_groups(mets: Element) -> dict[str, list[tuple[str, str]]]:
    """By their USE, the media files that are on the web, in the order of the pages."""
    pages = [
        division
        for structure in sorted(mets.iterfind("structMap"), key=_is_physical, reverse=True)[:1]
        for division in structure.iter("div")
    ]
    pages.sort(key=lambda one: int(order) if (order := one.get("ORDER", "")).isdecimal() else 0)
    names = (name for page in pages for name in page.xpath("fptr/descendant-or-self::*/@FILEID"))
    places = {name: place for place, name in enumerate(dict.fromkeys(names))}
    groups: dict[str, dict[str, str]] = {}
    for file in sorted(mets.iter("file"), key=lambda one: places.get(one.get("ID"), len(places))):
        use = "".join(file.xpath("ancestor-or-self::*[@USE][1]/@USE")).upper()
        media_type = file.get("MIMETYPE", "")
        for url in map(str.strip, file.xpath("FLocat/@href")):
            if media_links.URL.match(url) and (
                object_types.of_words(media_type) or object_types.of_file(url)
            ):
                groups.setdefault(use, {})[url] = media_type
                break
    return {use: list(files.items()) for use, files in groups.items()}
