"""Read a query's answer for showing.

It comes as TSV or N-Triples. Both have a row to a line, so a large answer is counted without
being parsed, and no native parser in the server's process meets what a stranger's query made.
"""

import io
import re
from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

from muniment.kg.namespaces import shorten
from muniment.kg.sparql import Answer

SOLUTIONS_TYPE = "text/tab-separated-values"
GRAPH_TYPE = "application/n-triples"
MOST_ROWS = 500
_MOST_CELLS = 10_000

_AFTER_TEXT = re.compile(r"(?:@(.+)|\^\^<(.+)>)?")
_NUMBER = re.compile(r"[+-]?[\d.]+(?:[eE][+-]?\d+)?")
_ESCAPE = re.compile(r"\\(?:u(\w{4})|U(\w{8})|(.))")
_ESCAPED = {"t": "\t", "n": "\n", "r": "\r", "b": "\b", "f": "\f"}


class Cell(NamedTuple):
    kind: Literal["iri", "text", "number", "other"]
    value: str
    # A text's language or datatype.
    note: str = ""


class Table(NamedTuple):
    columns: list[str]
    rows: list[list[Cell]]
    total: int

    def is_numeric(self, column: int) -> bool:
        return {row[column].kind for row in self.rows if row[column].value} == {"number"}


def table(answer: Answer) -> Table:
    """The first rows of a SELECT or a graph."""
    names = columns(answer)
    shown = max(min(MOST_ROWS, _MOST_CELLS // max(len(names), 1)), 1)
    total = answer.body.count(b"\n") - (answer.form == "select")
    return Table(names, list(islice(rows(answer), shown)), total)


def columns(answer: Answer) -> list[str]:
    if answer.form == "graph":
        return ["subject", "predicate", "object"]
    return [name.removeprefix("?") for name in io.BytesIO(answer.body).readline().decode().split()]


def rows(answer: Answer) -> Iterator[list[Cell]]:
    is_graph = answer.form == "graph"
    for line in islice(io.BytesIO(answer.body), 0 if is_graph else 1, None):
        text = line.decode().removesuffix("\n")
        terms = text.removesuffix(" .").split(" ", 2) if is_graph else text.split("\t")
        yield [_cell(term) for term in terms]


def _cell(term: str) -> Cell:
    if term.startswith("<") and not term.startswith("<<"):
        return Cell("iri", term[1:-1])
    if term.startswith('"'):
        text, _, rest = term[1:].rpartition('"')
        after = _AFTER_TEXT.fullmatch(rest)
        language, datatype = after.groups("") if after else ("", "")
        note = f"@{language}" if language else shorten(datatype)
        return Cell("text", _ESCAPE.sub(_unescaped, text), note)
    return Cell("number" if _NUMBER.fullmatch(term) else "other", term)


def _unescaped(found: re.Match[str]) -> str:
    if found[3]:
        return _ESCAPED.get(found[3], found[3])
    return chr(int(found[1] or found[2], 16))
