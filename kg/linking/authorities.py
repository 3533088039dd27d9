"""An installation's authority index, filed under the keys of the present linkers."""

from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from muniment.kg.linking import agents, concepts, places
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import AGENT, PLACE, Authority

# Where sources disagree, an authority's own full data wins over an extract.
OWN_DATA, EXTRACT = 1, 0
FILE_NAME = "authorities.sqlite"


def open_index(data: Path, *, create: bool = False) -> AuthorityIndex:
    index = AuthorityIndex(data / FILE_NAME)
    filing = f"{agents.KEYS_VERSION} {places.KEYS_VERSION} {concepts.KEYS_VERSION}"
    if (create or index.path.exists()) and index.about("keys") != filing:
        index.refile(keys, filing)
    return index


def version(data: Path) -> str:
    """Changes with each load that changed something. Answers of live services leave it alone."""
    with closing(AuthorityIndex(data / FILE_NAME)) as index:
        return index.about("version")


def keys(authority: Authority) -> Iterable[str]:
    if authority.kind == AGENT:
        return agents.keys(authority)
    return places.keys(authority) if authority.kind == PLACE else concepts.keys(authority)
