"""Modifiers change an EDM record, whatever format it came in."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TypeAlias

from muniment.ingest.mapping import properties
from muniment.ingest.mapping.filters import TESTS, text_test
from muniment.ingest.mapping.options import Options
from muniment.ingest.mapping.rules import language_in
from muniment.ingest.mapping.values import (
    ORIGINS,
    STEPS,
    Step,
    Values,
    lookup_step,
    pattern_step,
    split_step,
)
from muniment.kg import edm
from muniment.kg.model import Literal, Node, Value, text_of

# Changes a record's nodes in place. The ProvidedCHO is the first.
Change: TypeAlias = Callable[[list[Node]], None]


@dataclass(frozen=True)
class Modifier:
    """An `action` of [[modify]], registered under the entry point group `muniment.modifiers`."""

    # The keys that it takes besides `action` and `when`.
    keys: tuple[str, ...]
    # Called before any record is read, so this is the place to refuse wrong options.
    prepare: Callable[[Options], Change]


def _property(options: Options, key: str = "field") -> str:
    options.require(key)
    return properties.resolve(options.text(key), options, key)


def _put(nodes: list[Node], name: str, values: list[Value]) -> None:
    for node in properties.holders(nodes, name)[:1]:
        node.set(name, list(dict.fromkeys(node.get(name) + values)))


def _taker(options: Options) -> Callable[[list[Node]], list[Value]]:
    """Takes out of a record the values of `field` that pass the tests."""
    name, passes = _property(options), text_test(options)

    def take(nodes: list[Node]) -> list[Value]:
        values = properties.values(nodes, name)
        taken = [value for value in values if any(map(passes, properties.wordings(nodes, value)))]
        for node in properties.holders(nodes, name):
            node.set(name, [value for value in node.get(name) if value not in taken])
        return taken

    return take


def _forget(nodes: list[Node], removed: list[Value]) -> None:
    """What was removed must not live on as a role, or as a resource that nothing leads to."""
    cho = nodes[0]
    roles = [name for name in cho.properties if name.startswith("marcrel:")]
    used = {v for node in nodes for n, vs in node.properties.items() if n not in roles for v in vs}
    gone = set(removed) - used
    for role in roles:
        cho.set(role, [value for value in cho.get(role) if value not in gone])
    nodes[:] = [node for node in nodes if node.kind in edm.OWN_CLASSES or node.id not in gone]


def _writing(options: Options, *, replaces: bool) -> Change:
    name, language, take = _property(options), language_in(options), _taker(options)
    options.require(*ORIGINS)
    values = Values(
        options, lambda field: properties.resolve(field, options), link=properties.takes_link(name)
    )

    def change(nodes: list[Node]) -> None:
        def fields(field: str) -> list[Literal]:
            tags = (getattr(value, "language", "") for value in properties.values(nodes, field))
            return list(map(Literal, properties.texts(nodes, field), tags))

        new = [properties.value_for(name, v.text, language or v.language) for v in values(fields)]
        old = take(nodes) if replaces and new else []
        _put(nodes, name, new)
        _forget(nodes, old)

    return change


def _remove(options: Options) -> Change:
    take = _taker(options)
    return lambda nodes: _forget(nodes, take(nodes))


def _move(options: Options) -> Change:
    take, target = _taker(options), _property(options, "to")
    return lambda nodes: _put(nodes, target, take(nodes))


def _rewriting(options: Options, step: Step) -> Change:
    name = _property(options)

    def rewritten(nodes: list[Node], value: Value) -> list[Value]:
        for wording in properties.wordings(nodes, value):
            if (texts := step(wording)) != [wording]:
                language = value.language if isinstance(value, Literal) else ""
                return [properties.value_for(name, t.strip(), language) for t in texts if t.strip()]
        return [value]

    def change(nodes: list[Node]) -> None:
        old = properties.values(nodes, name)
        for node in properties.holders(nodes, name):
            node.set(name, [new for value in node.get(name) for new in rewritten(nodes, value)])
        _forget(nodes, old)

    return change


def _replace(options: Options) -> Change:
    options.require("pattern")
    options.require("with")
    return _rewriting(options, pattern_step(options, "with"))


def _lookup(options: Options) -> Change:
    options.require("lookup")
    return _rewriting(options, lookup_step(options))


def _split(options: Options) -> Change:
    name, step = _property(options), split_step(options, "at")

    def parts(value: Value) -> list[Value]:
        if isinstance(value, str):
            return [value]
        return [value._replace(text=text.strip()) for text in step(value.text) if text.strip()]

    def change(nodes: list[Node]) -> None:
        for node in properties.holders(nodes, name):
            node.set(name, [part for value in node.get(name) for part in parts(value)])

    return change


def _language(options: Options) -> Change:
    options.require("lang")
    name, language, passes = _property(options), language_in(options), text_test(options)
    overwrite = options.flag("overwrite")

    def tagged(value: Value) -> Value:
        if isinstance(value, str) or (value.language and not overwrite):
            return value
        return Literal(value.text, language) if passes(text_of(value)) else value

    def change(nodes: list[Node]) -> None:
        for node in properties.holders(nodes, name):
            node.set(name, list(map(tagged, node.get(name))))

    return change


_WRITING = ("field", "lang", *ORIGINS, *STEPS)
SET = Modifier(_WRITING, lambda options: _writing(options, replaces=True))
ADD = Modifier(_WRITING, lambda options: _writing(options, replaces=False))
REMOVE = Modifier(("field", *TESTS), _remove)
MOVE = Modifier(("field", "to", *TESTS), _move)
REPLACE = Modifier(("field", "pattern", "with"), _replace)
LOOKUP = Modifier(("field", "lookup", "otherwise"), _lookup)
SPLIT = Modifier(("field", "at"), _split)
LANGUAGE = Modifier(("field", "lang", "overwrite", *TESTS), _language)
