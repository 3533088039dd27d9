"""Tell which of a manifest's seeAlso links may lead to a structured record."""

import re

from muniment.ingest.formats.iiif.resources import Resource, id_of, is_web_address, objects, strings

# Richest first.
_STANDARDS = [
    re.compile(rf"(?<![a-z])(?:{names})(?![a-z])")
    for names in (
        "edm",
        "lido",
        "mods",
        "marc|marcxml|marcxchange|unimarc|mrc",
        "ead",
        r"schema\.org",
        "dc|dcterms|dublincore|ese",
        "bibtex",
    )
]
_SYNTAXES = ("xml", "rdf", "turtle", "ttl", "triples", "json")
_NO_RECORD_FORMAT = re.compile(r"html|pdf|epub|zip|msword|vtt|^(?:image|audio|video|model)/")
_NO_RECORD = re.compile(
    r"(?<![a-z])(?:alto|h?ocr|tei|pagexml|primaresearch|fulltext|mets|iiif\.io/api)(?![a-z])"
)
_NO_RECORD_FILE = re.compile(r"\.(?:html?|pdf|txt|epub|zip|jpe?g|png|tiff?|vtt|mp[34])$")


def see_also(manifest: Resource) -> list[str]:
    """The links worth fetching, best first: by profile, then by format, then by address."""
    links = objects(manifest.get("seeAlso"))
    ranked = [(rank, id_of(link)) for link in links if (rank := _rank(link))]
    ranked.sort(key=lambda pair: pair[0])
    return list(dict.fromkeys(url for _, url in ranked if url != id_of(manifest)))


def _rank(link: Resource) -> tuple[int, int, int] | None:
    url = id_of(link)
    profile = strings(link.get("profile"))
    media_type = strings(link.get("format") or link.get("dcterms:format"))
    # The end of the path and the query, where an address names its format.
    path, _, query = url.lower().partition("?")
    ending = f"{path.rstrip('/').rpartition('/')[2]} {query}" if path.count("/") > 2 else query
    if (
        not is_web_address(url)
        or _NO_RECORD_FORMAT.search(media_type)
        or _NO_RECORD.search(f"{profile} {media_type}")
    ):
        return None
    syntax = next(
        (n for n, name in enumerate(_SYNTAXES) if name in (media_type or ending)), len(_SYNTAXES)
    )
    for evidence, text in enumerate((profile, media_type, ending)):
        if text is ending and (_NO_RECORD_FILE.search(path) or _NO_RECORD.search(ending)):
            return None
        for richness, standard in enumerate(_STANDARDS):
            if standard.search(text):
                return evidence, richness, syntax
    return None if media_type.startswith("text/plain") else (3, 0, syntax)
