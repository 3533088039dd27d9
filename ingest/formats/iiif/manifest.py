"""One manifest is one record: its seeAlso record or its own fields, and its media."""

import re
from collections.abc import Iterator
from contextlib import suppress

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.events import Item
from muniment.ingest.formats.document import Document, Format
from muniment.ingest.formats.iiif.canvases import Media, media_of
from muniment.ingest.formats.iiif.description import described
from muniment.ingest.formats.iiif.linked_record import check_subject, record_in
from muniment.ingest.formats.iiif.parsing import parsed
from muniment.ingest.formats.iiif.record_links import see_also
from muniment.ingest.formats.iiif.resources import Resource, id_of, is_web_address, objects, strings
from muniment.ingest.formats.iiif.web_resources import add_media
from muniment.ingest.repairs import rights
from muniment.kg.errors import FormatError
from muniment.kg.model import Literal

# The rule of the finding on every record that has no structured metadata behind it.
DISPLAY_METADATA = "display-metadata"

# The manifest fills these only where the record has nothing of the same group.
_GAPS = (
    ("dc:title",),
    ("dc:description",),
    ("dc:language",),
    ("dcterms:isPartOf",),
    ("dc:type", "dc:subject", "dcterms:spatial", "dcterms:temporal"),
)
_AGGREGATION_GAPS = ("edm:rights", "edm:isShownAt", "edm:dataProvider")
_OUR_MANIFEST = re.compile(r"(.+)/iiif(/item/[^/]+/[^/]+)/manifest")
_NOT_MAPPED = ("navDate", "navPlace", "structures", "annotations", "otherContent")


def _read(document: Document) -> Iterator[Draft]:
    kind, manifest = parsed(document)
    if kind == "collection":
        raise FormatError(
            "This is a IIIF collection, which only links to its manifests. "
            "Give its URL as the source, or the file with --follow-links."
        )
    item = document.item
    addresses = [url for url in (id_of(manifest), item.key) if is_web_address(url)]
    media = media_of(manifest)
    if whole := _made_from(manifest, item):
        yield whole
        return
    draft = _described(manifest, item, media, addresses)
    draft.source_id, draft.siblings = id_of(manifest), frozenset()
    add_media(draft, media, next(iter(addresses), ""))
    if addresses and not media.sequence:
        draft.cho.add("dcterms:isReferencedBy", addresses[0])
    draft.repairs += _left_out(manifest, media)
    yield draft


def _made_from(manifest: Resource, item: Item) -> Draft | None:
    """The record that another Muniment made this manifest from.

    The manifest adds nothing to it but stand-ins, such as the size of an unmeasured image.
    """
    ours = _OUR_MANIFEST.fullmatch(id_of(manifest))
    for link in item.linked if ours else ():
        with suppress(FormatError):  # it is reported when the link is tried as any other
            record = record_in(link)
            if ours and record.cho.id == ours[1] + ours[2]:
                record.source_id, record.siblings = id_of(manifest), frozenset()
                return record
    return None


def _described(manifest: Resource, item: Item, media: Media, addresses: list[str]) -> Draft:
    own = described(manifest)
    _unlink(own, addresses)
    _settle_type(own, manifest, media)
    known = {*addresses, *(medium.url for medium in media.sequence)}
    known |= {medium.service.id for medium in media.sequence if medium.service}
    refusals = []
    for link in item.linked:
        try:
            record = record_in(link)
            check_subject(record, own, known)
        except FormatError as error:
            problem = f"The seeAlso {link.url} cannot be used. {error}"
            advice = "Link to one record of this object, in a format such as EDM, MODS or LIDO."
            refusals.append(Repair("see-also", problem, "It was passed over.", advice, lossy=True))
            continue
        _unlink(record, addresses)
        _fill_gaps(record, own)
        problem = "The description is the record behind seeAlso."
        action = "The manifest's display fields only fill its gaps."
        record.repairs.append(Repair("see-also", problem, action))
        return record
    if item.linked:
        problem = "No record behind seeAlso could be used."
    elif see_also(manifest):
        problem = "The record behind seeAlso was not fetched."
    else:
        problem = "The manifest links to no structured record."
    own.repairs += [*refusals, Repair(DISPLAY_METADATA, problem, "Its display fields were used.")]
    return own


def _unlink(draft: Draft, addresses: list[str]) -> None:
    """A manifest is neither a web page nor a media file."""
    aggregation = draft.nodes[1]
    for name in ("edm:isShownAt", "edm:isShownBy", "edm:hasView"):
        aggregation.set(name, [link for link in aggregation.get(name) if link not in addresses])


def _settle_type(own: Draft, manifest: Resource, media: Media) -> None:
    """Pictures may be of a text, so only for them do the manifest's words decide."""
    kinds = [medium.kind for medium in media.sequence or media.others if medium.kind]
    kind = next((kind for kind in ("3D", "VIDEO", "SOUND") if kind in kinds), "")
    if not kind and kinds and not own.cho.get("edm:type"):
        holders = [manifest, *objects(manifest.get("sequences"))[:1]]
        hints = " ".join(strings(one.get("behavior") or one.get("viewingHint")) for one in holders)
        is_book = "paged" in hints.split() and len(kinds) > 1 and own.cho.get("dc:language")
        kind = "TEXT" if is_book else kinds[0]
    if kind:
        own.cho.set("edm:type", [Literal(kind)])


def _fill_gaps(record: Draft, own: Draft) -> None:
    cho, aggregation = record.nodes[:2]
    for names in (*_GAPS, ("edm:type",)):
        if not any(text.strip() for text in cho.texts(*names)):
            for name in names:
                cho.set(name, own.cho.get(name))
    for name in _AGGREGATION_GAPS:
        if not any(text.strip() for text in aggregation.texts(name)):
            aggregation.set(name, own.nodes[1].get(name))
    # Whoever shows the media must show the manifest's attribution.
    credits = [value for value in own.cho.get("dc:rights") if value not in cho.get("dc:rights")]
    stated = {rights.canonical(text) for text in aggregation.texts("edm:rights")}
    for other in own.nodes[1].texts("edm:rights"):
        if rights.canonical(other) not in stated:
            credits.append(other)
            problem = f"The manifest's rights statement, {other}, is not its record's."
            action = "The record's is edm:rights, and the manifest's dc:rights."
            record.repairs.append(Repair("rights", problem, action, "Make them agree.", lossy=True))
    aggregation.set("dc:rights", aggregation.get("dc:rights") + credits)


def _left_out(manifest: Resource, media: Media) -> Iterator[Repair]:
    names = [name for name in _NOT_MAPPED if manifest.get(name)]
    if len(objects(manifest.get("sequences"))) > 1:
        names.append("sequences after the first")
    if names:
        problem = f"These are not mapped: {', '.join(names)}."
        yield Repair("not-mapped", problem, "They are kept only in the source.")
    if media.empty_canvases:
        problem = (
            f"{media.empty_canvases:,} of {media.canvases:,} canvases show no file "
            "that has a web address."
        )
        yield Repair("empty-canvas", problem, "They were left out.")


# Early, because a manifest may name other vocabularies, such as schema.org, in its context.
FORMAT = Format("IIIF manifests", 8, lambda document: bool(parsed(document)[0]), _read)
