"""Tell the works in a document from its site, its pages, its publisher and its logo."""

from muniment.ingest.formats.schema_org.things import Things, is_a, rules, work_types
from muniment.kg.model import Node

MEDIA = ("associatedMedia", "encoding", "video", "audio", "image", "distribution")
_ACCESSORIES = (*MEDIA, "logo", "thumbnail", "primaryImageOfPage", "license", "usageInfo")
_MEMBERS = ("itemListElement", "dataFeedElement", "item", "dataset")
# A part with no more than a type, a name and an address is only mentioned.
_MENTION = 3


def works_of_file(things: Things) -> list[Node]:
    reached = dict.fromkeys([*things.top, *_main_entities(things)])
    waiting = list(reached)
    for node in waiting:  # grows as we go
        parts = [part for part in things.under(node, "hasPart") if _stands_alone(part)]
        for member in (*things.under(node, *_MEMBERS), *parts):
            if member not in reached:
                reached[member] = None
                waiting.append(member)
    return _works_among(list(reached), things)


def work_of_page(things: Things, address: str) -> list[Node]:
    """The one that the page says it is about, else the one at its address, else the fullest."""
    main = _main_entities(things)
    works = _works_among(list(dict.fromkeys([*main, *things.top])), things)

    def likelihood(node: Node) -> tuple[bool, bool, int]:
        places = map(_page, (node.id, *node.texts("url")))
        is_main = node in main or bool(node.get("mainEntityOfPage"))
        return is_main, _page(address) in places, len(node.properties)

    return [max(works, key=likelihood)] if works else []


def _main_entities(things: Things) -> list[Node]:
    pages = [node for node in things.nodes.values() if is_a(node, rules()["pages"].split())]
    subjects = [node for page in pages for node in things.under(page, "about")]
    # A page may be about a topic, which is a bare Thing.
    named = [node for node in subjects if not is_a(node, ["Thing"])]
    return [node for page in pages for node in things.under(page, "mainEntity")] or named


def _works_among(nodes: list[Node], things: Things) -> list[Node]:
    accessories = {
        inner
        for node in things.nodes.values()
        for inner in things.under(node, *_ACCESSORIES)
        if inner is not node and not inner.get("mainEntityOfPage")
    }.difference(_main_entities(things))
    works = [
        node
        for node in nodes
        if is_a(node, work_types()) and _is_described(node) and node not in accessories
    ]
    proper = work_types().keys() - rules()["last_resort"].split()
    return [node for node in works if is_a(node, proper)] or works


def _is_described(node: Node) -> bool:
    """A picture with no words to it is a page's decoration. Any other work counts, named or not."""
    if is_a(node, ["ImageObject", "Thing"]):
        return bool(node.texts("name", "headline", "description", "caption"))
    return len(node.properties) > 1


def _stands_alone(part: Node) -> bool:
    return len(part.properties) > _MENTION and (part.id[:2] != "_:" or bool(part.get("url")))


def _page(address: str) -> str:
    return address.partition("#")[0].partition("://")[2].rstrip("/") or address
