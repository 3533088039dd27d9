"""Answer counts over the whole graph from tables of counts, as the store would read every triple.

A query qualifies if it has one triple pattern and asks only how many triples there are, or which
graphs, properties and classes. Its pattern is replaced by the rows of a table, each of which stands
for many triples, and its COUNT by a SUM. The store still does the grouping, sorting and writing.
"""

import re
from typing import NamedTuple

from muniment.kg.namespaces import expand
from muniment.kg.sparql.evaluation import Question
from muniment.kg.sparql.text import FLAGS, NOT_CODE, QueryText

_LONGEST_QUERY, _LONGEST_BODY = 8000, 500
_VARIABLE = r"\?\w++"
_TERM = rf"""(?:{_VARIABLE}|<[^<>"{{}}\s\\]*+>|[\w-]*+:[\w-]*+)"""
_SHAPE = re.compile(
    rf"(?P<head>SELECT[\w\s?()*]++)\{{\s*+(?:GRAPH\s++(?P<graph>{_TERM})\s*+\{{\s*+)?"
    rf"(?P<subject>{_VARIABLE})\s++(?P<property>{_TERM}|a)\s++(?P<object>{_TERM})[\s.]*+"
    r"(?(graph)\}[\s.]*+)\}(?P<tail>[\w\s?()*<>=!]*+)",
    FLAGS,
)
_COUNT = re.compile(rf"(?<![\w?])COUNT\s*+\(\s*+(\*|{_VARIABLE})\s*+\)", FLAGS)
_WORD = re.compile(rf"{_VARIABLE}|\w++|\*", FLAGS)
# With these alone, and COUNT(DISTINCT), it makes no difference how often a row comes.
_HARMLESS = re.compile(
    rf"{_VARIABLE}|\d+|SELECT|DISTINCT|COUNT|AS|WHERE|GROUP|ORDER|BY|HAVING|ASC|DESC|LIMIT|OFFSET",
    FLAGS,
)
# The shape admits only ASCII names, so the query cannot have these.
_WEIGHT, _FIXED = "?n·", "?fixed·"


def _table(*, by_graph: bool, by_class: bool) -> Question:
    pattern = "?s a ?key" if by_class else "?s ?key ?o"
    keys, pattern = ("?g ?key", f"GRAPH ?g {{ {pattern} }}") if by_graph else ("?key", pattern)
    query = f"SELECT {keys} (COUNT(*) AS ?n) {{ {pattern} }} GROUP BY {keys}"
    # This format writes terms as SPARQL does.
    return Question(query, "text/tab-separated-values", None, (), ())


TABLES = [_table(by_graph=g, by_class=c) for c in (True, False) for g in (False, True)]


class Rewriting(NamedTuple):
    table: Question
    before_rows: str
    after_rows: str

    def query(self, table_body: bytes) -> str:
        rows = table_body.decode().split("\n")[1:]
        return self.before_rows + "".join(f"({row})" for row in rows if row) + self.after_rows


def rewriting(question: Question, base_iri: str) -> Rewriting | None:
    """None unless a table gives the same answer as the store."""
    if question.default_graphs or question.named_graphs or len(question.query) > _LONGEST_QUERY:
        return None
    query = QueryText(question.query, base_iri)
    body = query.text[len(query.prologue) :]
    # Short enough to be parsed outside a worker.
    if len(body) > _LONGEST_BODY:
        return None
    shape = _SHAPE.fullmatch(NOT_CODE.sub(lambda m: " " if m[0][0] == "#" else m[0], body))
    if not shape or query.parse_error(query.text):
        return None
    graph, subject, prop, value = shape.group("graph", "subject", "property", "object")
    variables = [term for term in (graph, subject, prop, value) if term and term[0] == "?"]
    by_class = prop == "a" or query.resolve(prop) == expand("rdf:type")
    lost = {subject} if by_class else {subject, value}
    if len(set(variables)) < len(variables) or not lost <= set(variables):
        return None

    def weighted(count: re.Match[str]) -> str:
        return f"SUM({_WEIGHT})" if count[1] in ("*", *variables) else count[0]

    around = f"{shape['head']} {shape['tail']}"
    words = _WORD.findall(_COUNT.sub(lambda m: "COUNT " if weighted(m) != m[0] else m[0], around))
    if lost & set(words) or not all(map(_HARMLESS.fullmatch, words)):
        return None
    if not {"COUNT", "DISTINCT", "GROUP"} & {word.upper() for word in words}:
        return None
    keys = [*filter(None, [graph]), value if by_class else prop]
    columns = [key if key[0] == "?" else f"{_FIXED}{n}" for n, key in enumerate(keys)]
    pairs = zip(columns, keys, strict=True)
    filters = "".join(f"FILTER sameTerm({name}, {key}) " for name, key in pairs if name != key)
    head, tail = (_COUNT.sub(weighted, part) for part in shape.group("head", "tail"))
    return Rewriting(
        _table(by_graph=bool(graph), by_class=by_class),
        f"{query.prologue}{head}{{ VALUES ({' '.join(columns)} {_WEIGHT}) {{",
        f"}} {filters}}}{tail}",
    )
