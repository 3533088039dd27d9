"""Write a query again from its tokens, so that an outside store reads what we have checked.

Stores differ over comments, escapes and prefixes, and each has extensions: Virtuoso runs SQL for
a function or a predicate named <bif:…>. So the store gets only SPARQL 1.1's keywords, whole IRIs
and plain strings, with a space between each two, and never the query's own FROM.
"""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice

from pyoxigraph import NamedNode, Store

from muniment.kg import quads
from muniment.kg.model import Literal
from muniment.kg.namespaces import PREFIXES
from muniment.kg.sparql.errors import MalformedQuery, QueryRefused
from muniment.kg.sparql.outside.portable import reworded
from muniment.kg.sparql.text import STRING, QueryText
from muniment.kg.store.outside import terms

# Given no graph at all, a store would take all that it has.
NO_GRAPH = "urn:muniment:no-graph"

_LETTER = r"\w\x80-\U0010ffff"
_PART = rf"(?>[{_LETTER}:%-]|\\.)"
_TOKEN = re.compile(
    rf"""(?P<gap>\s++|\#[^\r\n]*+)
    |(?P<string>{STRING})
    |(?P<iri><[^<>"{{}}|^`\x00-\x20]*+>)
    |(?P<variable>[?$][{_LETTER}]++)
    |(?P<blank>_:[{_LETTER}-]++(?>\.++[{_LETTER}-]++)*+)
    |(?P<tag>@[a-zA-Z]++(?>-[a-zA-Z0-9]++)*+)
    |(?P<number>[+-]?(?:(?:\d++\.\d*+|\.?\d++)[eE][+-]?\d++|\d*+\.\d++|\d++))
    |(?P<name>(?:[{_LETTER}][{_LETTER}.-]*+)?:(?:{_PART}++(?>\.++{_PART}++)*+)?)
    |(?P<word>\w++)
    |(?P<mark>\^\^|&&|\|\||[!<>]=|[\]\[{{}}(),;.*/+!^|?=<>-])
    |(?P<stray>.)""",
    re.VERBOSE | re.ASCII,
)
_KEYWORD = re.compile(
    """A|TRUE|FALSE|SELECT|ASK|CONSTRUCT|DESCRIBE|DISTINCT|REDUCED|AS|FROM|NAMED|WHERE|GROUP|BY
    |HAVING|ORDER|ASC|DESC|LIMIT|OFFSET|VALUES|UNDEF|OPTIONAL|GRAPH|BIND|MINUS|UNION|FILTER|IN|NOT
    |EXISTS|COUNT|SUM|MIN|MAX|AVG|SAMPLE|GROUP_CONCAT|SEPARATOR|STR|LANG|LANGMATCHES|DATATYPE|BOUND
    |IRI|URI|BNODE|RAND|ABS|CEIL|FLOOR|ROUND|CONCAT|SUBSTR|STRLEN|REPLACE|UCASE|LCASE|ENCODE_FOR_URI
    |CONTAINS|STRSTARTS|STRENDS|STRBEFORE|STRAFTER|YEAR|MONTH|DAY|HOURS|MINUTES|SECONDS|TIMEZONE|TZ
    |NOW|UUID|STRUUID|MD5|SHA1|SHA256|SHA384|SHA512|COALESCE|IF|STRLANG|STRDT|SAMETERM|ISIRI|ISURI
    |ISBLANK|ISLITERAL|ISNUMERIC|REGEX""",
    re.VERBOSE,
)
_IS_PLAIN = re.compile(r"""<[a-zA-Z][\w+.-]*:[^\\]*>|"[^"\\\x00-\x1f]*\"""")
_EXTENSION = re.compile(r"<(?:bif:|sql:|https?://www\.openlinksw\.com/schemas/(?:bif|sql)#)", re.I)
_CAST = re.compile(rf"<{re.escape(terms.XSD)}[a-zA-Z]+>")


@dataclass
class _Token:
    kind: str
    text: str


@dataclass(frozen=True)
class _Scope:
    """What is inside a pair of brackets."""

    has_patterns: bool = False
    is_expression: bool = False
    in_graph: bool = False


class OutsideQuery:
    """Raises QueryError for a query that may not be sent."""

    def __init__(self, query: QueryText) -> None:
        if error := query.parse_error(query.text):
            raise query.explain(error)
        self._query = query
        self.default: list[str] = []
        self.named: list[str] = []
        # What follows GRAPH: IRIs, and None for a variable.
        self.graphs: set[str | None] = set()
        # It errs towards true.
        self.reads_default = False
        self.limit: int | None = None
        tokens = _tokens(query)
        # A stray quote, say, would turn the strings after it into code.
        has_stray = any(token.kind == "stray" for token in tokens)
        if has_stray or query.parse_error(" ".join(token.text for token in tokens)):
            raise MalformedQuery(
                "The query is not plain SPARQL 1.1, which an outside store needs. Put spaces "
                "around < and > and between words, and leave out the syntax of RDF 1.2."
            )
        self._tokens = list(self._walk(tokens))

    def text(self, hidden: Collection[str]) -> str:
        """Virtuoso miscounts for a GRAPH that the dataset lacks, so `hidden` ones are renamed."""
        words = [
            f"<{NO_GRAPH}>" if token.kind == "graph" and token.text[1:-1] in hidden else token.text
            for token in self._tokens
        ]
        if "IRI" in words or "URI" in words:
            words.insert(0, f"BASE <{self._query.resolve('<>')}>")
        return " ".join(reworded(words))

    def _walk(self, tokens: list[_Token]) -> Iterator[_Token]:
        scopes, previous = [_Scope()], _Token("", "")
        numbered = enumerate(tokens)
        for place, token in numbered:
            scope, ahead = scopes[-1], tokens[place + 1 : place + 3]
            if token.text == "FROM":
                is_named = ahead[0].text == "NAMED"
                *_, (_, name) = islice(numbered, 1 + is_named)
                (self.named if is_named else self.default).append(name.text[1:-1])
                continue
            _check(token, ahead[0].text if ahead else "")
            if (
                token.kind == "string"
                and ahead
                and (ahead[0].kind == "tag" or ahead[0].text == "^^")
            ):
                for _, part in islice(numbered, 1 if ahead[0].kind == "tag" else 2):
                    _check(part, "")
                    token.text += part.text
                if not scope.is_expression:
                    token.text = terms.outgoing_literal(token.text)
            elif previous.text == "GRAPH":
                self.graphs.add(token.text[1:-1] if token.kind == "iri" else None)
                token.kind = "graph"
            elif token.kind in ("variable", "iri") or token.text == "a":
                self.reads_default |= scope.has_patterns and not scope.in_graph
            elif token.text == "{":
                scopes.append(_Scope(True, False, scope.in_graph or previous.kind == "graph"))
            elif token.text in ("(", "["):
                is_call = previous.kind == "word" and previous.text not in ("a", "VALUES")
                opens_expression = token.text == "(" and (is_call or not scope.has_patterns)
                scopes.append(_Scope(False, True, scope.in_graph) if opens_expression else scope)
            elif token.text in ("}", ")", "]"):
                scopes.pop()
            elif previous.text == "LIMIT" and len(scopes) == 1 and token.text.isdecimal():
                self.limit = int(token.text)
            previous = token
            yield token


def _check(token: _Token, following: str) -> None:
    if token.text == "SERVICE":
        raise QueryRefused(
            "SERVICE is off, since the graph is in an outside store. Remove the clause."
        )
    if token.kind == "word" and not _KEYWORD.fullmatch(token.text.upper()):
        raise MalformedQuery(
            f"`{token.text[:60]}` is no keyword of SPARQL 1.1, which an outside store needs. "
            "Leave it out, or put a space between its words."
        )
    is_call = token.kind == "iri" and following == "(" and not _CAST.fullmatch(token.text)
    if is_call or _EXTENSION.match(token.text):
        raise QueryRefused(
            f"{token.text[:200]} would call an extension of the outside store. Use SPARQL's own "
            "functions and xsd: casts, and write a list with rdf:first and rdf:rest."
        )


def _tokens(query: QueryText) -> list[_Token]:
    matches = _TOKEN.finditer(query.text, len(query.prologue))
    tokens = [_Token(m.lastgroup or "", m[0]) for m in matches if m.lastgroup != "gap"]
    spelled = [t for t in tokens if t.kind in ("string", "iri", "name")]
    unclear = list({t.text for t in spelled if not _IS_PLAIN.fullmatch(t.text)})
    plain = dict(zip(unclear, _spell_out(query, unclear), strict=True))
    for token in tokens:
        if token.kind == "word":
            is_small = token.text.lower() in ("a", "true", "false")
            token.text = token.text.lower() if is_small else token.text.upper()
        token.kind = "iri" if token.kind == "name" else token.kind
        token.text = plain.get(token.text, token.text)
    return tokens


def _spell_out(query: QueryText, texts: list[str]) -> list[str]:
    rows = " ".join(f"({number} {text})" for number, text in enumerate(texts))
    question = f"{query.prologue}\nSELECT ?term {{ VALUES (?n ?term) {{ {rows} }} }} ORDER BY ?n"
    try:
        found = Store().query(question, base_iri=query.base_iri, prefixes=PREFIXES)
    except SyntaxError as error:
        raise MalformedQuery(
            "The query runs words together, which an outside store may read otherwise. Put spaces "
            "after its keywords, and around < and >."
        ) from error
    values = [row["term"] for row in found]  # type: ignore[union-attr]
    return [
        str(value) if isinstance(value, NamedNode) else quads.term(Literal(value.value))
        for value in values
    ]
