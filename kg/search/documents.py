"""The index's schema, and the documents in it: records, entities and tags."""

import hashlib
import re
import zlib
from functools import cache, lru_cache
from typing import Any

from tantivy import (
    Document,
    Filter,
    Index,
    Schema,
    SchemaBuilder,
    TextAnalyzerBuilder,
    Tokenizer,
)

from muniment.kg.search import fields, folding
from muniment.kg.search.reading import Reading
from muniment.kg.search.surroundings import Thing

# An index of another format is made again. Raise it when a record would be indexed differently.
FORMAT = 2
LONGEST_WORD = 100
# A word that folding never gives, so that no phrase runs from one value into the next.
_BETWEEN = " þ "
# Sorts after every word.
_UNTITLED = "\U0010fffd"
_HASH_BITS = 43
_EXACT = {name: fields.exact(name) for name in fields.TEXT_FACETS}
_LONGEST_ADDRESS = 2000
_CITED_IN_PART = re.compile(r"/(?:10\.\d|handle/|hdl\.|ark:|urn:|URN:)")


@cache
def schema() -> Schema:
    """Nothing is stored: `seq` leads to the version in the journal."""
    builder = SchemaBuilder()
    for name in (*fields.WEIGHTS, fields.TAG, "name"):
        builder.add_text_field(name, tokenizer_name="folded")
    for name in ("iri", "title_order", "kind", "point", *_EXACT.values()):
        builder.add_text_field(name, fast=True, tokenizer_name="raw", index_option="basic")
    builder.add_text_field("entity", tokenizer_name="raw", index_option="basic")
    for name in ("seq", "year", "last_year", "oldest_order", "newest_order"):
        builder.add_integer_field(name, fast=True)
    for name in ("key", "target"):
        builder.add_integer_field(name, indexed=True, fast=True)
    builder.add_float_field("weight", fast=True)
    return builder.build()


def prepared(index: Index) -> Index:
    words = TextAnalyzerBuilder(Tokenizer.simple()).filter(Filter.remove_long(LONGEST_WORD))
    index.register_tokenizer("folded", words.build())
    index.config_reader("manual")
    return index


def key_of(iri: str) -> int:
    digest = hashlib.blake2b(iri.encode(errors="replace"), digest_size=8).digest()
    return int.from_bytes(digest) >> 1


def of_record(record: Reading, seq: int) -> Document:
    values: dict[str, Any] = {_EXACT[name]: found for name, found in record.facets.items()}
    for name, texts in record.texts.items():
        values[name] = _folded(list(map(as_word, texts)) if name == "identifier" else texts)
    for name, things in record.things.items():
        names = [values.get(name, "")]
        for thing in things:
            names += thing.spellings
        values[name] = _BETWEEN.join(names)
    key, title = key_of(record.iri), folding.words(record.title[:200])
    scatter = key >> (63 - _HASH_BITS)
    # Each order is total, so that a cursor can name a place in it. The undated come last.
    oldest = newest = 2 * fields.FURTHEST_YEAR + 1
    if record.years:
        values["year"], values["last_year"] = record.years
        oldest = fields.FURTHEST_YEAR + record.years[0]
        newest = fields.FURTHEST_YEAR - record.years[0]
    values["oldest_order"] = oldest << _HASH_BITS | scatter
    values["newest_order"] = newest << _HASH_BITS | scatter
    values["title_order"] = f"{'.'.join(title)[:60] or _UNTITLED}..{key:x}"
    values["key"], values["seq"], values["kind"] = key, seq, "record"
    values["entity"] = [iri for iri in set(record.addresses) if len(iri) < _LONGEST_ADDRESS]
    if record.points:
        values["point"] = record.points
    # A short title is a closer match. The hash all but rules out equal scores.
    values["weight"] = _as_weight(1 + 0.3 / (len(title) or 50) + scatter / 2**_HASH_BITS / 500)
    return Document.from_dict(values, schema())


def of_entity(entity: Thing, uses: int) -> Document:
    closeness = 0.2 / (len(folding.words(entity.label)) or 50) + 0.2 * uses / (uses + 10)
    values = {
        "iri": entity.iri,
        "key": key_of(entity.iri),
        "kind": entity.iri.split("/")[2],
        "name": _BETWEEN.join(["", *entity.spellings, ""]),
        "entity": [iri for iri in entity.same_as if len(iri) < _LONGEST_ADDRESS],
        "weight": _as_weight(1 + closeness),
    }
    return Document.from_dict(values, schema())


def of_tags(iri: str, seq: int, items: set[str], tags: list[str]) -> list[Document]:
    """One for each record that the annotation tags."""
    values = {"key": key_of(iri), "seq": seq, fields.TAG: _folded(tags)}
    return [
        Document.from_dict(values | {"target": key_of(item)}, schema()) for item in sorted(items)
    ]


def as_word(identifier: str) -> str:
    """A web address becomes one word, or `art` and `images` would find a whole museum."""
    if not identifier.startswith(("http://", "https://")) or _CITED_IN_PART.search(identifier):
        return identifier
    return f"http{zlib.crc32(identifier.partition(':')[2].encode(errors='replace')):x}"


def whole_name(words: list[str]) -> list[str]:
    """The phrase that matches an entity's name from end to end."""
    return [_BETWEEN.strip(), *words, _BETWEEN.strip()]


def _folded(texts: list[str]) -> str:
    joined = "\x00".join(texts)
    if joined.isascii():
        return folding.of_ascii(joined).replace("\x00", _BETWEEN)
    return _BETWEEN.join([(_remembered if len(text) < 200 else _spelt)(text) for text in texts])


def _spelt(text: str) -> str:
    return _BETWEEN.join(folding.spellings(text))


_remembered = lru_cache(maxsize=4096)(_spelt)


def _as_weight(factor: float) -> float:
    """tantivy multiplies a score by log2(2 + weight)."""
    return float(2**factor - 2)
