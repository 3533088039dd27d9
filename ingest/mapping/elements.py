"""Read XPaths in an XML record, and remember what was read."""

import re
from collections.abc import Iterator
from typing import Any

from lxml import etree

from muniment.ingest.xml_parsing import XML_LANG, Element, local_name, loose_text, text_content
from muniment.kg.errors import FormatError
from muniment.kg.model import Literal
from muniment.kg.namespaces import PREFIXES

_QUOTED = re.compile(r"'[^']*'|\"[^\"]*\"")
_PREFIX = re.compile(r"([^\W\d][\w.-]*):(?=[\w*])")
_NAME = re.compile(r"[^\W\d][\w.-]*+(?!\s*[(:])")
_OPERATORS = ("and", "or", "div", "mod")
_NOT_CONTENT = ("{http://www.w3.org/2001/XMLSchema-instance}", XML_LANG)


class Elements:
    """A name without a prefix fits any namespace for which the mapping uses no prefix."""

    def __init__(self, root: Element, prefixes: set[str], declared: dict[str, str]) -> None:
        own = {p: uri for e in root.iter() for p, uri in e.nsmap.items() if p} if prefixes else {}
        known = PREFIXES | own | declared
        # A prefix that this record has no use for matches nothing.
        self._namespaces = {prefix: known.get(prefix, "urn:unused") for prefix in prefixes}
        for element in root.iter(etree.Element):
            if etree.QName(element).namespace not in self._namespaces.values():
                element.tag = local_name(element)
        self.root = root
        self._read: set[Element | tuple[Element, str]] = set()
        # An XPath that computes a text does not show which elements it came from.
        self._mentioned: set[str] = set()

    def select(self, scope: Any, path: str) -> list[Any]:
        if not etree.iselement(scope):
            if path == ".":
                return [scope]
            scope = scope.getparent() if hasattr(scope, "getparent") else None
            scope = self.root if scope is None else scope
        try:
            found = scope.xpath(path, namespaces=self._namespaces)
        except (etree.XPathError, ValueError) as error:
            # What stands in a condition is looked at only when an element gets that far.
            raise FormatError(
                f"The mapping's path {path!r} is no XPath 1.0 ({error}). Correct it."
            ) from error
        if isinstance(found, list):
            self._mentioned.update(names_in(" ".join(re.findall(r"\[(.*)\]", path))))
            return found
        self._mentioned.update(names_in(path))
        if isinstance(found, float):
            return [] if found != found else [f"{found:.15g}"]
        return [str(found).lower() if isinstance(found, bool) else found]

    def texts(self, scope: Any, path: str) -> list[Literal]:
        found = map(self._text, self.select(scope, path))
        return [value for value in found if value.text]

    def unread(self) -> Iterator[str]:
        return self._unread(self.root, "")

    def names(self) -> set[str]:
        elements = list(self.root.iter(etree.Element))
        return {*map(local_name, elements), *(_local(key) for e in elements for key in e.attrib)}

    def _text(self, found: Any) -> Literal:
        if etree.iselement(found):
            self._read.update(found.iter())
            only_parts = len(found) and not loose_text(found)
            parts = " ".join(filter(None, (str(part).strip() for part in found.itertext())))
            return Literal(parts if only_parts else text_content(found).strip(), _language(found))
        parent = found.getparent() if hasattr(found, "getparent") else None
        if parent is not None and found.is_attribute:
            self._read.add((parent, found.attrname))
        elif parent is not None:
            self._read.add(parent.getparent() if found.is_tail else parent)
            return Literal(str(found).strip(), _language(parent))
        return Literal(str(found).strip())

    def _unread(self, element: Element, path: str) -> Iterator[str]:
        has_text = loose_text(element) and local_name(element) not in self._mentioned
        if has_text and element not in self._read:
            yield path or "."
        for key, value in element.items():
            is_read = (element, key) in self._read or _local(key) in self._mentioned
            if value.strip() and not is_read and not key.startswith(_NOT_CONTENT):
                yield f"{path}/@{_local(key)}".lstrip("/")
        for child in element.iterchildren(etree.Element):
            yield from self._unread(child, f"{path}/{local_name(child)}".lstrip("/"))


def prefixes_in(path: str) -> set[str]:
    return set(_PREFIX.findall(_QUOTED.sub("", path))) - {"xml"}


def names_in(path: str) -> list[str]:
    return [name for name in _NAME.findall(_QUOTED.sub("", path)) if name not in _OPERATORS]


def fault_in(path: str) -> str:
    """Why this is no XPath, or "" if it is one."""
    try:
        etree.Element("record").xpath(path, namespaces=dict.fromkeys(prefixes_in(path), "urn:x"))
    except (etree.XPathError, ValueError) as error:
        return str(error)
    return ""


def _local(name: object) -> str:
    return str(name).rpartition("}")[2]


def _language(element: Element) -> str:
    holders = (element, *element.iterancestors())
    return next((e.get(XML_LANG, "") for e in holders if XML_LANG in e.attrib), "")
