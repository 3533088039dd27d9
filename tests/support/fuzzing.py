"""Texts put together from a parser's own words, which reach more rules than random letters do."""

import os

from hypothesis import settings
from hypothesis import strategies as st

thorough = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", "200")))
quick = settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", "100")))


def texts_of(*lists):
    """Each list is drawn from equally often, however long it is."""
    piece = st.one_of(*map(st.sampled_from, lists), st.text(max_size=2))
    spaced = st.tuples(piece, st.sampled_from(["", " "])).map("".join)
    return st.lists(spaced, min_size=1, max_size=8).map("".join)
