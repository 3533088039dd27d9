"""Mapping files made of the mapping language's own words, applied to real kinds of record."""

import json
from contextlib import suppress

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from muniment.ingest.events import Item
from muniment.ingest.formats.document import Document
from muniment.ingest.mapping import checking
from muniment.ingest.mapping.file import Mapping, snapshot
from muniment.kg.errors import FormatError, UsageError
from support.fuzzing import quick, texts_of

RECORDS = [
    b'{"a": "One; two", "b": [{"a": "x", "name": true}, null, [1.10]], "c": {"b": {}}}',
    b'<r xmlns:x="urn:x" id="7"><a xml:lang="de">One; two</a>tail<b><a n="1"/><x:c>3</x:c></b></r>',
]
PATHS = ["a", "b", "b.a", "b[0]", "**", "*", ".", "/", "..", "@id", "b/a/@n", "x:c", "a/text()"]
PATHS += ["count(a)", "a = 1", "namespace::*", "a[f()]", "a[$v]", "a[count(1)]", "1 div 0", "/*"]
SIGNS = ["{a}", "{b}", "{", "}}", "(", ")", "(.)", "\\1", "\\g<n>", "[", "|", ";", "\0", "http://"]
TEXT = st.sampled_from(PATHS) | texts_of(PATHS, SIGNS)
FIELD = st.sampled_from(["title", "creator", "image", "place", "edm:type", "licence", "date"])
ANYTHING = st.recursive(
    TEXT | st.booleans() | st.integers(),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(FIELD, inner, max_size=1),
    max_leaves=2,
)


def tables(required, **optional):
    """Mostly right, so that the later checks and the rules themselves are reached."""
    extra = st.sampled_from(sorted(optional)).flatmap(
        lambda key: st.tuples(st.just(key), st.one_of(*[optional[key]] * 2, ANYTHING))
    )
    parts = (st.fixed_dictionaries(required), st.lists(extra, max_size=2))
    return st.builds(lambda given, more: given | dict(more), *parts)


def texts(keys):
    return dict.fromkeys(keys.split(), TEXT)


STEPS = texts("split skip pattern replace join default otherwise")
STEPS |= {"lookup": st.dictionaries(TEXT, TEXT, max_size=2), "first": st.booleans()}
DETAILS = texts("each lang lang_from role birth latitude begin authority other_names kind")
RULE = st.sampled_from(["from", "value", "template"]).flatmap(
    lambda origin: tables(
        {origin: TEXT},
        when=tables({"field": TEXT, "exists": st.booleans()}, matches=TEXT),
        link=st.booleans(),
        **STEPS | DETAILS,
    )
)
CONDITION = tables({"field": FIELD, "matches": TEXT}, **texts("equals contains not or"))
ACTIONS = {"set": "value", "add": "template", "replace": "pattern with", "split": "at"}
ACTIONS |= {"remove": "matches", "lookup": "lookup", "language": "lang", "move": "to"}
MODIFIER = st.sampled_from(sorted(ACTIONS)).flatmap(
    lambda action: tables(
        {"action": st.just(action), "field": FIELD} | texts(ACTIONS[action]), when=CONDITION
    )
)
MAPPING = tables(
    {"fields": st.dictionaries(FIELD | st.just("agent"), RULE, min_size=1, max_size=1)},
    modify=MODIFIER,
    filter=CONDITION,
    source=tables({}, **texts("records header_row encoding namespaces")),
    join=tables(texts("name key file"), sheet=TEXT),
    duplicates=st.fixed_dictionaries({"key": FIELD}),
    **texts("id ignore xslt lookups lang"),
)


def toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{toml(key)} = {toml(v)}" for key, v in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(toml, value))}]"
    return json.dumps(value, ensure_ascii=False)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzzed") / "mapping.toml"


def use(path, text):
    path.write_text(text, encoding="utf-8")
    try:
        saved = snapshot(str(path))
    except UsageError as error:
        assert str(path.parent) in str(error)
        return
    mapping = Mapping(saved.path, saved.text, dict(saved.files).__getitem__)
    for data in RECORDS if mapping.crosswalk else ():
        with suppress(UsageError, FormatError):
            checking.check(mapping, [item := Item(data, "record")])
            draft = mapping.crosswalk.draft(mapping.crosswalk.reader(Document(item)))
            mapping.modify(draft.nodes)
            mapping.accepts(draft.nodes)
            mapping.duplicate_key(draft.nodes)


@quick
@given(MAPPING)
@example({"title": "a[f()]"})
@example({"id": "a[$v]", "title": "a"})
@example({"title": {"each": "namespace::*", "when": {"field": ".", "exists": True}}})
@example({"title": {"from": "a", "lookup": "\0.csv"}})
@example({"xslt": "\0"})
def test_any_mapping_works_or_is_refused_by_its_name(path, mapping):
    use(path, "\n".join(f"{key} = {toml(value)}" for key, value in mapping.items()))


@quick
@given(texts_of(["title", "[source]", "[[modify]]", "=", "\n", "\r", '"a"', "'", "\\", "{", "["]))
def test_any_text_is_a_mapping_or_is_refused_by_its_name(path, text):
    use(path, text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("title = " + "[" * 5000, "nested more than 64"),
        ("[filter" + ".not" * 100 + "]", "nested more than 64"),
        ("filter" + ".not" * 50_000 + " = 1", "nested more than 64"),
        ("title = " + "1" * 5000, "number that is too long"),
        ("title = { from = 'a', pattern = 'a{99999999999}' }", "no regular expression"),
        ("title = { from = 'a', pattern = '" + "(" * 5000 + "' }", "no regular expression"),
        ("source.header_row = '" + "1" * 5000 + "'", "the number of a row"),
    ],
    ids=lambda value: value[:20],
)
def test_extremes_are_refused_with_the_reason(path, text, message):
    path.write_text(text)
    with pytest.raises(UsageError, match=message):
        snapshot(str(path))
