"""An XML record that remembers what was read from it, so that the rest can be named."""

from collections.abc import Container, Iterator

from muniment.ingest.xml_parsing import Element, local_name
from muniment.kg.model import Literal


def drop_namespaces(root: Element) -> None:
    """Providers give LIDO and EAD with the right namespace, a wrong one or none."""
    for element in root.iter("*"):
        element.tag = local_name(element)
        for name, value in element.items():
            if name.startswith("{"):
                del element.attrib[name]
                element.set(name.rpartition("}")[2], value)


def language_of(element: Element, default: str = "") -> str:
    tags = (one.get("lang", "").strip() for one in (element, *element.iterancestors()))
    return next(filter(None, tags), default)


def plain_text(element: Element) -> str:
    return " ".join("".join(map(str, element.itertext())).split())


class SourceTree:
    def __init__(self, root: Element) -> None:
        self.root = root
        self._read: set[Element] = set()

    def mark(self, *elements: Element) -> None:
        self._read.update(elements)

    def take(self, element: Element) -> Literal:
        self._read.add(element)
        return Literal(plain_text(element), language_of(element))

    def literals(self, parent: Element, *paths: str) -> list[Literal]:
        found = (self.take(element) for path in paths for element in parent.iterfind(path))
        return list(dict.fromkeys(literal for literal in found if literal.text))

    def texts(self, parent: Element, *paths: str) -> list[str]:
        return list(dict.fromkeys(literal.text for literal in self.literals(parent, *paths)))

    def text(self, parent: Element, *paths: str) -> str:
        """The first. Any others are taken for other forms of it."""
        return next(iter(self.texts(parent, *paths)), "")

    def unread(self, ignored: Container[str]) -> Iterator[str]:
        """The outermost elements that have text, and of which nothing was read."""
        entered = {above for element in self._read for above in element.iterancestors()}
        waiting = list(reversed(self.root))
        while waiting:
            element = waiting.pop()
            if element in self._read or element.tag in ignored:
                continue
            if element in entered:
                waiting += reversed(element)
            elif plain_text(element):
                yield local_name(element)
