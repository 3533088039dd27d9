"""Choose a metadata format, and explain a format or a set that the repository lacks."""

import difflib

from muniment.ingest.events import Notice
from muniment.ingest.sources.oai.repository import Repository
from muniment.kg.errors import SourceError
from muniment.kg.namespaces import PREFIXES

# Richest first. Qualified Dublin Core has no namespace of its own, so each platform made one up.
_PREFERRED = (
    PREFIXES["edm"],
    PREFIXES["ese"],
    PREFIXES["dcterms"],
    "http://worldcat.org/xmlschemas/qdc-1.0/",
    "http://www.bepress.com/OAI/2.0/qualified-dublin-core/",
    "http://epubs.cclrc.ac.uk/xmlns/qdc/",
    "http://www.openarchives.org/OAI/2.0/oai_dc/",
)


def choose_prefix(repository: Repository) -> tuple[str, Notice]:
    offered = repository.formats()
    if not offered:
        message = f"{repository.name} does not list its formats, so oai_dc is harvested."
        return "oai_dc", Notice(f"{message} Give --prefix for another.")
    usable = _usable(offered)
    if not usable:
        raise SourceError(
            f"{repository.name} offers no format known as EDM, ESE or Dublin Core "
            f"(it offers {', '.join(offered)}). Choose one with --prefix."
        )
    # A format is often offered for a part of the repository only.
    prefix = next((name for name in usable[:-1] if _may_have_records(repository, name)), usable[-1])
    message = f"{repository.name} offers {', '.join(offered)}; {prefix} is harvested."
    return prefix, Notice(f"{message} Give --prefix for another." if len(offered) > 1 else message)


def check_prefix(repository: Repository, prefix: str) -> None:
    offered = repository.formats()
    if offered and prefix not in offered:
        raise SourceError(
            f'{repository.name} does not offer the metadata prefix "{prefix}" '
            f"(it offers {', '.join(offered)}). Give one of those with --prefix."
        )


def check_set(repository: Repository, prefix: str) -> list[Notice]:
    """An unknown set is answered like an empty one, so an empty list needs a second look."""
    wanted = repository.endpoint.set
    if not wanted:
        return []
    specs = repository.sets()
    if specs and any(f"{spec}:".startswith(f"{wanted}:") for spec in specs):
        return []
    if repository.ask_if_able("ListIdentifiers", repository.selection(prefix)).entries:
        return []  # a set that works without being listed
    if specs is None:
        return [Notice(f'{repository.name} does not list its sets. Check that "{wanted}" exists.')]
    if not specs:
        raise SourceError(f'{repository.name} has no sets, so no "{wanted}". Leave out --set.')
    nearest = difflib.get_close_matches(wanted, specs, n=10, cutoff=0)
    more = f" and {len(specs) - len(nearest):,} more" if len(specs) > len(nearest) else ""
    raise SourceError(
        f'{repository.name} has no set "{wanted}" (it has {", ".join(nearest)}{more}). '
        "It may have been renamed or removed. Give another with --set."
    )


def _usable(offered: dict[str, str]) -> list[str]:
    order = [_plain(namespace) for namespace in _PREFERRED]
    ranks = {}
    for prefix, namespace in offered.items():
        if prefix == "oai_dc":
            ranks[prefix] = len(order) - 1.5
        elif _plain(namespace) in order:
            ranks[prefix] = order.index(_plain(namespace))
        elif _plain(namespace) == _plain(PREFIXES["rdf"]) and "edm" in prefix.lower():
            # The root of an EDM record is rdf:RDF, and many declare that namespace.
            ranks[prefix] = 0
    return sorted(ranks, key=ranks.__getitem__)


def _plain(namespace: str) -> str:
    return namespace.partition("://")[2].rstrip("/#").lower()


def _may_have_records(repository: Repository, prefix: str) -> bool:
    page = repository.ask_if_able("ListIdentifiers", repository.selection(prefix))
    return not page.errors.keys() & {"noRecordsMatch", "cannotDisseminateFormat"}
