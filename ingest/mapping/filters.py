"""Conditions: and, or, not; equals, contains, matches, exists."""

import unicodedata
from collections.abc import Callable
from typing import TypeAlias

from muniment.ingest.mapping import properties
from muniment.ingest.mapping.options import Options
from muniment.kg.model import Node

# Is given a way to get the texts of a field.
Condition: TypeAlias = Callable[[Callable[[str], list[str]]], bool]
Filter: TypeAlias = Callable[[list[Node]], bool]

TESTS = ("equals", "contains", "matches")


def record_filter(tables: list[Options]) -> Filter:
    """Whether an EDM record meets all these conditions. A link also goes by its labels."""
    holds = condition(tables, lambda table: properties.resolve(table.text("field"), table, "field"))

    def accepts(nodes: list[Node]) -> bool:
        return holds(
            lambda name: [
                text
                for value in properties.values(nodes, name)
                for text in properties.wordings(nodes, value)
            ]
        )

    return accepts


def condition(tables: list[Options], field_of: Callable[[Options], str]) -> Condition:
    parts = [part for table in tables for part in _parts(table, field_of)]
    return lambda texts: all(part(texts) for part in parts)


def text_test(table: Options) -> Callable[[str], bool]:
    """Whether one text passes the table's equals, contains and matches."""
    equal = {comparable(text) for text in table.texts("equals")}
    pieces = [comparable(text) for text in table.texts("contains")]
    pattern = table.pattern("matches")
    return lambda text: (
        ("equals" not in table or comparable(text) in equal)
        and ("contains" not in table or any(piece in comparable(text) for piece in pieces))
        and bool(pattern.search(text))
    )


def comparable(text: str) -> str:
    return " ".join(unicodedata.normalize("NFC", text.casefold()).split())


def _parts(table: Options, field_of: Callable[[Options], str]) -> list[Condition]:
    table.allow(("field", *TESTS, "exists", "and", "or", "not"))
    table.require("field", "and", "or", "not")
    parts = [condition(table.tables("and"), field_of)] if "and" in table else []
    if "or" in table:
        choices = [condition([choice], field_of) for choice in table.tables("or")]
        parts.append(lambda texts: any(choice(texts) for choice in choices))
    if "not" in table:
        refused = [condition([choice], field_of) for choice in table.tables("not")]
        parts.append(lambda texts: not any(choice(texts) for choice in refused))
    if any(key in table for key in ("field", *TESTS, "exists")):
        table.require("field")
        table.require(*TESTS, "exists")
        name, passes = field_of(table), text_test(table)
        wanted = table.flag("exists") or "exists" not in table
        parts.append(lambda texts: any(passes(t) for t in texts(name) if t.strip()) == wanted)
    return parts
