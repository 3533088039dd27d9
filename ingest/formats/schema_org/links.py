"""A schema.org work's page, media files and rights."""

from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.formats.media_links import URL
from muniment.ingest.formats.schema_org.choosing import MEDIA
from muniment.ingest.formats.schema_org.things import Things, first_text, literals
from muniment.ingest.formats.stated_rights import statement_of
from muniment.kg import edm
from muniment.kg.model import Literal, Node, text_of

_RIGHTS = ("license", "usageInfo")
_FILES = ("contentUrl", "embedUrl")
PROPERTIES = (*MEDIA, *_RIGHTS, *_FILES, "url", "sameAs", "thumbnail", "thumbnailUrl")


def add_links(builder: RecordBuilder, things: Things, work: Node, page: str) -> None:
    addresses = _web([*work.texts("url"), page, *work.texts("mainEntityOfPage"), work.id])
    builder.link("edm:isShownAt", next(iter(addresses), ""))
    for address in _web(work.texts("url"))[1:]:
        builder.text("dc:identifier", address)
    for iri in _web(work.texts("sameAs")):
        builder.link("owl:sameAs", iri)
    files = _files(things, work, (*_FILES, *MEDIA))
    for position, (url, node) in enumerate(files.items()):
        builder.link("edm:hasView" if position else "edm:isShownBy", url)
        if node:
            _describe(builder.node(edm.WEB_RESOURCE, url), things, node)
    holders = [work, *filter(None, files.values())]
    small = [url for node in holders for url in _files(things, node, ("thumbnailUrl", "thumbnail"))]
    builder.link("edm:object", next(iter([*small, *_files(things, work, ("image",))]), ""))
    for said in _rights(things, work):
        builder.text("dc:rights", said.text, said.language)
    # edm:rights is about the digital copy, so what the main file says of itself comes first.
    main = next(iter(files.values()), None)
    if main:
        builder.link("edm:rights", statement_of(text.text for text in _rights(things, main)))


def _files(things: Things, owner: Node, names: tuple[str, ...]) -> dict[str, Node | None]:
    found: dict[str, Node | None] = {}
    for value in (value for name in names for value in owner.get(name)):
        node = things.described(value)
        addresses = _web([*(node.texts(*_FILES, "url") if node else ()), text_of(value)])
        if addresses and not found.get(addresses[0]):
            found[addresses[0]] = node
    return found


def _describe(resource: Node, things: Things, node: Node) -> None:
    resource.set("dc:description", [*literals(node, "name", "caption", "description")])
    resource.set("dc:format", [*literals(node, "encodingFormat", "fileFormat")])
    makers = [
        name for one in things.under(node, "creator", "author") for name in literals(one, "name")
    ]
    resource.set("dc:creator", [*literals(node, "creator", "author"), *makers])
    said = _rights(things, node)
    statement = statement_of(text.text for text in said)
    if statement:
        resource.set("edm:rights", [statement])
    others = [text for text in said if not (statement and URL.match(text.text))]
    resource.set("dc:rights", [*others, *literals(node, "copyrightNotice", "creditText")])
    for side in ("width", "height"):
        if (pixels := first_text(node, side).removesuffix("px").strip()).isdecimal():
            resource.set(f"ebucore:{side}", [Literal(pixels)])


def _rights(things: Things, owner: Node) -> list[Literal]:
    said = []
    for value in (value for name in _RIGHTS for value in owner.get(name)):
        if node := things.described(value):
            said += [*map(Literal, _web([node.id, *node.texts("url")])), *literals(node, "name")]
        else:
            text = text_of(value)
            said.append(
                value if isinstance(value, Literal) and not URL.match(text) else Literal(text)
            )
    return said


def _web(addresses: list[str]) -> list[str]:
    return list(filter(URL.match, addresses))
