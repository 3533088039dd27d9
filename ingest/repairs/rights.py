"""Recognise Creative Commons and RightsStatements.org statements, however they are written.

Only a statement that the provider named is recognised. "Public domain" or "All rights
reserved" name none, and a licence without its version is not one licence.
"""

import re
from functools import lru_cache

_CC = "http://creativecommons.org"
_SITE = r"(?:https?://)?(?:www\.)?"
_CC_URL = re.compile(
    _SITE + r"creativecommons\.org/(licen[sc]es/by(?:-n[cd]|-sa)*|publicdomain/(?:zero|mark))"
    r"/(\d\.\d)(?:/([a-z]{2}|igo|scotland)(?![a-z]))?(?:/(?:(?:deed|legalcode)(?:\.[\w-]+)?|rdf)?)?",
    re.IGNORECASE,
)
_STATEMENT_URL = re.compile(
    _SITE + r"rightsstatements\.org/(?:vocab|page|data)/([a-z-]+)/(1\.0)/?", re.IGNORECASE
)
_STATEMENTS = {
    name.lower(): name
    for name in (
        *("InC", "InC-OW-EU", "InC-EDU", "InC-NC", "InC-RUU"),
        *("NoC-CR", "NoC-NC", "NoC-OKLR", "NoC-US", "CNE", "UND", "NKC"),
    )
}
_LICENCE_NAME = re.compile(
    r"(?:creativecommons|cc)?(?:by|attribution)(?P<nc>nc|noncommercial)?"
    r"(?:(?P<sa>sa|sharealike)|(?P<nd>nd|noderiv(?:s|atives|ativeworks)))?(?P<version>[1-4]\.[05])"
    r"(?:international|unported|generic|(?P<port>igo|[a-z]{2}))?(?:public)?(?:licen[sc]e)?\.?"
)
_ZERO_NAME = re.compile(r"(?:creativecommons(?:zero|cc0)|cc0|cczero)(?:v?1\.0)?(?:universal)?")
# With such words around it, a link may cover only a part of the object, or may be denied.
_RESERVATION = re.compile(
    r"\b(?:all rights reserved|only|not (?:covered|licensed|under)|alle rechte vorbehalten|nur"
    r"|tous droits réservés|uniquement|alle rechten voorbehouden|tutti i diritti riservati"
    r"|todos los derechos reservados)\b",
    re.IGNORECASE,
)
_MARK_NAME = re.compile(r"(?:creativecommons|cc)?publicdomainmark(?:1\.0)?")


@lru_cache(maxsize=1024)
def canonical(written: str) -> str | None:
    """The one spelling that Europeana accepts, or None if this is no statement we know."""
    address = re.split(r"[?#]", written.strip())[0].rstrip("/")
    if match := _CC_URL.fullmatch(address):
        path, version, port = (part.lower() for part in match.groups(""))
        port = "" if version == "4.0" else port  # it has no ports, only translations
        return f"{_CC}/{path.replace('licences', 'licenses')}/{version}/{port}".rstrip("/") + "/"
    if (match := _STATEMENT_URL.fullmatch(address)) and match[1].lower() in _STATEMENTS:
        return f"http://rightsstatements.org/vocab/{_STATEMENTS[match[1].lower()]}/1.0/"
    return None


@lru_cache(maxsize=1024)
def statements_in(text: str) -> tuple[str, ...]:
    """The links to statements in a text, or else the link that the whole text is the name of."""
    links = [match[0] for pattern in (_CC_URL, _STATEMENT_URL) for match in pattern.finditer(text)]
    links = [link if "://" in link else f"http://{link}" for link in links if canonical(link)]
    if links:
        return () if _RESERVATION.search(text) else tuple(links)
    # A name may be followed by its short form: "Attribution 4.0 International (CC BY 4.0)".
    name, _, short = re.sub(r"[\s_-]+", "", text.lower()).removesuffix(")").partition("(")
    return _named(name) if not short or _named(short) == _named(name) else ()


def _named(name: str) -> tuple[str, ...]:
    if match := _LICENCE_NAME.fullmatch(name):
        port = f"{match['port']}/" if match["port"] and match["version"] != "4.0" else ""
        code = "-".join(["by", *(part for part in ("nc", "sa", "nd") if match[part])])
        return (f"{_CC}/licenses/{code}/{match['version']}/{port}",)
    if _ZERO_NAME.fullmatch(name):
        return (f"{_CC}/publicdomain/zero/1.0/",)
    return (f"{_CC}/publicdomain/mark/1.0/",) if _MARK_NAME.fullmatch(name) else ()
