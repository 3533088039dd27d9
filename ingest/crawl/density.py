"""Limits on the number of things in a document, each of which takes a hundred bytes or more."""

from muniment.kg.errors import FormatError

# Ten times what the sitemap protocol allows.
MAX_ENTRIES = 500_000
# Marks are tags, attributes and references. Of a sitemap, only one entry is held at a time.
MAX_SITEMAP_MARKS, MAX_HELD_MARKS = 5_000_000, 500_000
MAX_JSON_VALUES = 3_000_000


class TooDense(FormatError):
    pass


def marks_in(markup: bytes) -> int:
    return sum(map(markup.count, (b"<", b"=", b"&")))


def refuse_over(most: int, count: int, things: str) -> None:
    if count > most:
        raise TooDense(f"It has over {most:,} {things}. Ask the provider to split it.")
