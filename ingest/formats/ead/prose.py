"""The text of EAD's mixed content."""

from collections.abc import Container, Iterator

from muniment.ingest.xml_parsing import Element

_INLINE = frozenset(
    [
        "emph",
        "abbr",
        "expan",
        "title",
        "persname",
        "corpname",
        "famname",
        "name",
        "geogname",
        "subject",
        "genreform",
        "date",
        "num",
        "ref",
        "extref",
        "unitdate",
        "foreign",
        "quote",
        "occupation",
        "function",
        "language",
        "archref",
    ]
)


def prose(element: Element, without: Container[str] = ("head",)) -> str:
    """On one line, with a space between paragraphs and an outside link after its words."""
    return " ".join("".join(_pieces(element, without)).split())


def heading(element: Element) -> str:
    """EAD3 gives a name or subject in parts."""
    parts = [prose(part) for part in element.iterfind("part")]
    separator = " -- " if element.tag in ("subject", "geogname", "genreform") else ", "
    text = separator.join(part.rstrip(",") for part in parts if part)
    return text or prose(element) or element.get("normal", "").strip()


def _pieces(element: Element, without: Container[str]) -> Iterator[str]:
    yield element.text or ""
    for child in element:
        gap = "" if child.tag in _INLINE else " "
        if child.tag not in without:
            text = "".join(_pieces(child, without))
            link = child.get("href", "")
            yield gap + text + (f" ({link})" if "://" in link and link not in text else "")
        yield gap + (child.tail or "")
