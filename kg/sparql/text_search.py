"""Text search inside SPARQL.

The pattern `?item <urn:muniment:matches> "words"` is replaced by a VALUES block of the records that
the index finds, since Oxigraph has no property functions.
"""

import re

from pyoxigraph import Store

from muniment.kg.errors import NotFound, TooLarge, UsageError
from muniment.kg.settings import Settings
from muniment.kg.sparql.errors import MalformedQuery, QueryRefused, QueryTooCostly
from muniment.kg.sparql.text import NAME, NOT_CODE, QueryText

NAMESPACE = "urn:muniment:"
MATCHES = f"{NAMESPACE}matches"
# In one query, all searches together.
MAX_MATCHES = 100_000
MAX_SEARCHES = 20

_TOKEN = re.compile(rf"{NOT_CODE.pattern}|[?$]\w++|(?!\.){NAME}|\S")
# The first characters of four tokens: a variable, our predicate, a string, and what follows it.
_PATTERN = re.compile(r"""[?$].["'][^,@^]""")
_USAGE = (
    f'Write text search as a pattern of its own: ?item <{MATCHES}> "words" . It takes a variable '
    "and one plain string, and may come before a `;` but not after one."
)


def with_matches(written: str, settings: Settings) -> str:
    if NAMESPACE not in written:
        return written
    query = QueryText(written, f"{settings.base_url}/sparql")
    tokens = [t for t in _TOKEN.finditer(query.text, len(query.prologue)) if t[0][0] != "#"]
    names = {token[0] for token in tokens if _may_be_ours(token[0])}
    ours = {name for name in names if query.resolve(name) == MATCHES}
    places = [n for n, token in enumerate(tokens) if token[0] in ours]
    if not places:
        return written
    # Faults are told now, while lines and columns are still the author's.
    query.form()
    query.check_depth()
    if error := query.parse_error(query.text):
        raise query.explain(error)
    if len(places) > MAX_SEARCHES:
        raise QueryTooCostly(f"The query has over {MAX_SEARCHES} text searches. Join them with OR.")
    pieces, done, room = [], 0, MAX_MATCHES
    for place in places:
        variable, string = _pattern(tokens[place - 1 : place + 3])
        found = _matches(settings, _value(string[0]), room)
        room -= len(found)
        listed = " ".join(f"<{settings.base_url}{iri}>" for iri in found)
        pieces += [query.text[done : variable.start()], f"VALUES {variable[0]} {{ {listed} }}"]
        done = string.end()
        if tokens[place + 2][0] == ";":  # what follows has lost its subject
            following = next(token for token in tokens[place + 3 :] if token[0] != ";")
            pieces.append(" " if following[0] in ".}" else f" {variable[0]} ")
            done = following.start()
    text = "".join([*pieces, query.text[done:]])
    if query.parse_error(text):  # as when the pattern is in a CONSTRUCT template
        raise MalformedQuery(_USAGE)
    return text


def _may_be_ours(token: str) -> bool:
    return token.endswith(("matches>", ":matches")) and token[0] not in "\"'"


def _pattern(around: list[re.Match[str]]) -> tuple[re.Match[str], re.Match[str]]:
    """The variable before our predicate, and the string after it."""
    if not _PATTERN.fullmatch("".join(token[0][0] for token in around)):
        raise MalformedQuery(_USAGE)
    return around[0], around[2]


def _value(string: str) -> str:
    rows = Store().query(f"SELECT ({string} AS ?text) {{}}")
    return str(next(rows)["text"].value)  # type: ignore[arg-type]


def _matches(settings: Settings, words: str, most: int) -> list[str]:
    from muniment.kg import search  # most workers never need it

    try:
        return search.all_matches(settings, search.Search(words), most)
    except TooLarge as error:
        raise QueryTooCostly(
            f"The text searches find over {MAX_MATCHES:,} records. Add words, or a field such as "
            "dataset:NAME."
        ) from error
    except UsageError as error:
        raise MalformedQuery(f"In the text search: {error}") from error
    except NotFound as error:
        raise QueryRefused(str(error)) from error
