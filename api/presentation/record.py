"""A published record, read for showing: its names, values, rights and links."""

import re
from collections.abc import Iterable, Iterator
from urllib.parse import quote

from muniment.ingest.repairs import rights
from muniment.kg import iris, quads
from muniment.kg.model import Literal, Node, Value, text_of
from muniment.kg.namespaces import PREFIXES

_WEB = r"(?i:https?)://(?:[^/?#@>]*@)?(?:[\w.-]+|\[[0-9A-Fa-f:.]+\])(?::\d{0,5})?(?:[/?#][^>]*)?"
_WEB_ADDRESS = re.compile(_WEB)
# No literal can match, since none holds "</".
_MEDIA_LINK = re.compile(
    f"{iris.AGGREGATION}> <{re.escape(PREFIXES['edm'])}(isShownBy|hasView|object)> "
    f"<({_WEB})> </graph/"
)
_NAMES = ("skos:prefLabel", "foaf:name", "dc:title", "rdfs:label", "skos:altLabel")
_LONGEST_STAND_IN = 100


def media_links(lines: Iterable[str]) -> Iterator[tuple[str, str]]:
    """Each file on the web, with its property's local name. A record with one has a manifest."""
    return ((link[1], link[2]) for link in _MEDIA_LINK.finditer("\n".join(lines)))


def is_on_web(value: Value) -> bool:
    return isinstance(value, str) and bool(_WEB_ADDRESS.fullmatch(value))


def as_uri(address: str) -> str:
    """IIIF and sitemaps want URIs, where RDF allows any letter."""
    scheme, _, rest = address.partition("://")
    host, path = re.split(r"(?=[/?#])|$", rest, maxsplit=1)
    try:
        host = host if host.isascii() else host.encode("idna").decode()
    except UnicodeError:
        host = quote(host, safe=":@")
    return f"{scheme.lower()}://{host}{quote(path, safe='%/?#:@!$&()*+,;=' + chr(39))}"


class Record:
    """`lines` are a record's, from the journal."""

    def __init__(self, lines: list[str], base_url: str) -> None:
        nodes = quads.to_nodes(lines, base_url)
        self.base_url, self.cho = base_url, nodes[0]
        self.item = self.cho.id.removeprefix(base_url)
        self.dataset = self.item.split("/")[2]
        self.media_links = list(media_links(lines))
        self._nodes = {node.id: node for node in nodes}
        self.aggregation = self.node(self.cho.id + iris.AGGREGATION)

    def node(self, value: Value) -> Node:
        """What the record says of a value, which may be nothing."""
        return (isinstance(value, str) and self._nodes.get(value)) or Node(text_of(value))

    def stated(self, node: Node, *names: str) -> list[Value]:
        """The provider's values, without the entities that we linked them to."""
        ours = self.base_url + iris.ENTITIES
        values = (value for name in names for value in node.get(name))
        return [v for v in values if not (isinstance(v, str) and v.startswith(ours))]

    def entity(self, value: Value, name: str) -> Node | None:
        """What we linked a value of the object's property `name` to, if that is one thing."""
        terms = f"{self.base_url}{iris.TERMS}#"
        found = {
            iri
            for link in self._nodes.values()
            if value in link.get(f"{terms}written")
            for iri in link.links(f"{terms}entity")
            if iri in self.cho.get(name)
        }
        return self.node(found.pop()) if len(found) == 1 else None

    def names(self, value: Value) -> list[Literal]:
        """A value in words. Nothing for an IRI that the record gives no label."""
        if isinstance(value, Literal):
            return [value] if value.text.strip() else []
        node = self.node(value)
        labels = ([v for v in node.get(name) if isinstance(v, Literal)] for name in _NAMES)
        return next(filter(None, labels), [])

    def words(self, node: Node, *names: str) -> list[Literal]:
        found = (text for value in self.stated(node, *names) for text in self.names(value))
        return list(dict.fromkeys(found))

    def is_outside(self, value: Value) -> bool:
        """Whether it is a web address, and not one that we made of an id within the record."""
        return is_on_web(value) and not text_of(value).startswith(self.cho.id + "#")

    def titles(self) -> list[Literal]:
        """Never empty."""
        if titles := self.words(self.cho, "dc:title") or self.words(
            self.cho, "dcterms:alternative"
        ):
            return titles
        for text in self.words(self.cho, "dc:description", "dc:identifier"):
            is_long = len(text.text) > _LONGEST_STAND_IN
            return [text._replace(text=text.text[:_LONGEST_STAND_IN] + "…") if is_long else text]
        return [Literal(self.item.rpartition("/")[2])]

    def rights(self, node: Node) -> str:
        """The node's Creative Commons or RightsStatements.org URI, if it has exactly one."""
        stated = node.links("edm:rights")
        inherited = [iri for own in stated for iri in self.node(own).links("odrl:inheritFrom")]
        known = set(filter(None, map(rights.canonical, stated + inherited)))
        return known.pop() if len(known) == 1 else ""

    def pages(self) -> list[str]:
        """The provider's web pages for it."""
        links = self.aggregation.links("edm:isShownAt")
        return [as_uri(link) for link in links if self.is_outside(link)]
