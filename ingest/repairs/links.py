"""Make an IRI legal, changing as little as will do."""

import re
from urllib.parse import quote

from pyoxigraph import NamedNode

_SCHEME = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*:")
_AUTHORITY = re.compile(r"[^:]+:(?://[^/?#]*)?")
_ILLEGAL = re.compile(
    r"%(?![0-9A-Fa-f]{2})|\s"
    r"|[^\w%!#$&'()*+,./:;=?@~\u00a0-\ud7ff\uf900-\ufdcf\ufdf0-\uffef-]"
)


def is_absolute(reference: str) -> bool:
    return bool(_SCHEME.match(reference))


def is_legal(iri: str) -> bool:
    # The standard allows a no-break space, but common N-Triples parsers stop at it.
    if not iri.isascii() and re.search(r"\s", iri):
        return False
    try:
        NamedNode(iri)
    except ValueError:
        return False
    return True


def mended(iri: str) -> str | None:
    """An absolute IRI with its illegal characters escaped, or None if that does not help."""
    iri = "".join(part.strip() for part in re.split(r"[\r\n\t]", iri))
    start = _AUTHORITY.match(iri)
    assert start
    rest = _ILLEGAL.sub(lambda found: quote(found[0], errors="replace"), iri[start.end() :])
    address, mark, fragment = rest.partition("#")
    result = start[0] + address + mark + fragment.replace("#", "%23")
    return result if is_legal(result) else None
