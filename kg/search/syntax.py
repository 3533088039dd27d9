"""Read a query into a tree. Whatever is not well-formed syntax is read as words."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from muniment.kg.errors import UsageError
from muniment.kg.search import fields, folding

MAX_CHARACTERS = 2000
MAX_TERMS = 100
# Deeper brackets are ignored.
MAX_DEPTH = 16


@dataclass(frozen=True)
class Words:
    """Words that stand together, or the value of a field such as `type`, as they were typed."""

    text: str
    field: str = ""
    # The last word is only begun.
    is_prefix: bool = False


@dataclass(frozen=True)
class And:
    parts: tuple["Tree", ...]


@dataclass(frozen=True)
class Or:
    parts: tuple["Tree", ...]


@dataclass(frozen=True)
class Not:
    part: "Tree"


Tree = Words | And | Or | Not
WORD_FIELDS = (*fields.WEIGHTS, fields.TAG)
_FIELDS = "|".join({*WORD_FIELDS, *fields.FACETS, "entity"})
_QUOTES = '"“”„«»'
_TOKEN = re.compile(
    rf"""(?P<minus>(?<![^\s(])-(?=[^\W\d]|[({_QUOTES}]))
    |(?P<close>\))
    |(?:(?P<field>(?i:{_FIELDS})):(?=[^\s)]))?
     (?:(?P<open>\()
       |[{_QUOTES}](?P<phrase>[^{_QUOTES}]*)[{_QUOTES}]
       |(?P<range>(?<=:)\[[-*\d]+\ TO\ [-*\d]+\])
       |(?P<word>[^\s(),;、，。{_QUOTES}]+))""",
    re.VERBOSE | re.ASCII,
)
_OPERATORS = ("AND", "OR", "NOT")


@dataclass(frozen=True)
class _Sign:
    """An operator or a bracket. An opening one may name a field for all inside it."""

    text: str
    field: str = ""


def parse(query: str) -> Tree | None:
    """None if the query has no word."""
    if len(query) > MAX_CHARACTERS:
        raise UsageError(f"The query has over {MAX_CHARACTERS:,} characters. Shorten it.")
    tokens = list(_tokens(" ".join(query.split())))
    terms = sum(isinstance(token, Words) for token in tokens)
    if terms > MAX_TERMS:
        raise UsageError(f"The query has over {MAX_TERMS} words and phrases. Use fewer.")
    if not terms:  # operators with nothing to work on are words
        return _joined(And, [Words(word) for word in _OPERATORS if _Sign(word) in tokens])
    return _group(iter(tokens), "")


def wanted(tree: Tree | None) -> Iterator[Words]:
    """The terms that are not under a NOT."""
    if isinstance(tree, Words):
        yield tree
    elif isinstance(tree, And | Or):
        for part in tree.parts:
            yield from wanted(part)


def _tokens(query: str) -> Iterator[Words | _Sign]:
    depth, negated = 0, False
    for found in _TOKEN.finditer(query):
        field, word = (found["field"] or "").lower(), found["word"] or ""
        text = found["phrase"] or found["range"] or word
        if found["open"]:
            depth += 1
            if depth <= MAX_DEPTH:
                yield from [_Sign("-")] * negated
                yield _Sign("(", field)
        elif found["close"] and depth:
            if depth <= MAX_DEPTH:
                yield _Sign(")")
            depth -= 1
        elif word in _OPERATORS and not field:
            yield _Sign(word)
        elif folding.words(text):
            yield from [_Sign("-")] * negated
            yield Words(text.rstrip("*") if word else text, field, word.endswith("*"))
        negated = bool(found["minus"])


def _group(tokens: Iterator[Words | _Sign], field: str) -> Tree | None:
    """Up to the closing bracket. NOT binds tightest, and OR loosest."""
    choices: list[list[Tree]] = [[]]
    negated = False
    for token in tokens:
        part: Tree | None = None
        if isinstance(token, Words):
            part = Words(token.text, token.field or field, token.is_prefix)
        elif token.text == ")":
            break
        elif token.text == "(":
            part = _group(tokens, token.field or field)
        elif token.text in ("NOT", "-"):
            negated = not negated
            continue
        elif token.text == "OR":
            choices.append([])
        if part:
            choices[-1].append(Not(part) if negated else part)
        negated = False
    return _joined(Or, [tree for parts in choices if (tree := _joined(And, parts))])


def _joined(kind: type[And] | type[Or], parts: list[Tree]) -> Tree | None:
    return kind(tuple(parts)) if len(parts) > 1 else next(iter(parts), None)
