"""One spelling for each IRI of a well-known authority: the one that the authority itself uses."""

import re
from urllib.parse import unquote

from muniment.kg.linking.caching import remembered

_GETTY = "aat|ulan|tgn|ia|cona"
_GND = r"\d{1,10}-?[\dx]"
_LOC = (
    "authorities/(?:names|subjects|genreForms|childrensSubjects|demographicTerms"
    "|performanceMediums)|vocabulary/(?:graphicMaterials|countries|geographicAreas"
    "|ethnographicTerms|resourceTypes|genreFormSchemes/marcgt)"
)
_FOUR = r"(\d{4})[ +-]?" * 3 + r"(\d{3}[\dx])"
_MORE = r"(?:/[^?#]*)?"
_WIKIDATA = "http://www.wikidata.org/entity/{0}"
_GEONAMES = "https://sws.geonames.org/{0}/"

# By host: the rest of the address, and what to make of its groups.
_SPELLINGS: dict[str, list[tuple[str, str]]] = {
    "wikidata.org": [(r"(?:entity|wiki|wiki/Special:Entity(?:Data|Page))/(q[1-9]\d*)", _WIKIDATA)],
    "geonames.org": [(rf"([1-9]\d*){_MORE}", _GEONAMES)],
    "viaf.org": [(rf"(?:[a-z]{{2}}/)?(?:viaf/)?([1-9]\d*){_MORE}", "http://viaf.org/viaf/{0}")],
    "vocab.getty.edu": [
        (rf"(?:page/)?({_GETTY})/(\d+)(?:-agent|-place)?", "http://vocab.getty.edu/{0}/{1}")
    ],
    "getty.edu": [
        (
            r"vow/(aat|ulan|tgn)FullDisplay\?(?:.*&)?subjectid=(\d+)(?:&.*)?",
            "http://vocab.getty.edu/{0}/{1}",
        )
    ],
    "d-nb.info": [(rf"gnd/({_GND})(?:/about{_MORE})?", "https://d-nb.info/gnd/{0}")],
    "lobid.org": [(rf"gnd/({_GND})", "https://d-nb.info/gnd/{0}")],
    "explore.gnd.network": [(rf"(?:[a-z]{{2}}/)?gnd/({_GND})", "https://d-nb.info/gnd/{0}")],
    "id.loc.gov": [
        (rf"(?-i:({_LOC})/([a-z]+[\d-]*[a-z]*(?:-+[a-z]*)*))", "http://id.loc.gov/{0}/{1}"),
        (r"(?:rwo/agents|authorities)/(n[a-z]?\d+)", "http://id.loc.gov/authorities/names/{0}"),
        (r"authorities/(sh\d+)", "http://id.loc.gov/authorities/subjects/{0}"),
    ],
    "lccn.loc.gov": [
        (r"(n[a-z]?\d+)", "http://id.loc.gov/authorities/names/{0}"),
        (r"(sh\d+)", "http://id.loc.gov/authorities/subjects/{0}"),
    ],
    "isni.org": [(rf"(?:isni/)?{_FOUR}(?:/about)?", "https://isni.org/isni/{0}{1}{2}{3}")],
    "orcid.org": [(_FOUR, "https://orcid.org/{0}-{1}-{2}-{3}")],
    "ror.org": [(r"(?-i:(0[a-z\d]{6}\d\d))", "https://ror.org/{0}")],
    "idref.fr": [(r"(\d{8}[\dx])(?:/id)?", "http://www.idref.fr/{0}/id")],
    "data.bnf.fr": [
        (r"(?:[a-z]{2}/)?ark:/12148/(cb\d{8}\w)", "http://data.bnf.fr/ark:/12148/{0}"),
    ],
    "id.worldcat.org": [(r"fast/(?:fst)?0*([1-9]\d*)", "http://id.worldcat.org/fast/{0}")],
    "rkd.nl": [
        (r"(?:[a-z]{2}/)?(?:explore/)?artists/(\d+)", "https://data.rkd.nl/artists/{0}"),
    ],
    "pleiades.stoa.org": [(r"places/(\d+)", "https://pleiades.stoa.org/places/{0}")],
    "iconclass.org": [
        (r"(?:[a-z]{2}/|rkd/)?(\d[^/?#.]*(?:\.\.\.[^/?#.]*)*)", "https://iconclass.org/{0}")
    ],
    "data.europeana.eu": [
        (
            r"(agent|place|concept|timespan|organization)/(?:base/)?(\d+)",
            "http://data.europeana.eu/{0}/{1}",
        )
    ],
}
_SPELLINGS["data.rkd.nl"] = _SPELLINGS["rkd.nl"]
_ADDRESS = re.compile(r"(?:(?:https?:)?//)?(?:www\.|sws\.|m\.)?([\w.-]+)(?::80|:443)?/+(.+)", re.I)
# A format's suffix, a slash, a query or a fragment: none changes what is meant.
_ENDING = r"(?:(?:\.\w+)?\.(?:html?|json|jsonld|rdf|ttl|nt|n3|xml))?/*(?:[?#].*)?"


@remembered
def canonical(written: str) -> str | None:
    """None unless this is the address of one entry of an authority that we know."""
    address = _ADDRESS.fullmatch(written.strip().strip("<>"))
    if not address or not address[0].isascii():
        return None
    host = address[1].lower()
    for pattern, template in _SPELLINGS.get(host, ()):
        if host == "iconclass.org":  # its notations hold brackets and spaces, which stay escaped
            found = re.fullmatch(pattern + _ENDING, address[2])
            return template.format(found[1].replace(" ", "%20")) if found else None
        if found := re.fullmatch(pattern + _ENDING, unquote(address[2]), re.I | re.A):
            return template.format(*map(_cased, found.groups()))
    return None


def _cased(part: str) -> str:
    if re.fullmatch(r"q\d+|[\d-]+x", part):
        return part.upper()
    return part.lower() if re.fullmatch(_GETTY, part, re.I) else part
