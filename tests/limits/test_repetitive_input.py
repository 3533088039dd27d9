"""Texts that make a careless pattern quadratic. At this length it would run for many minutes."""

import subprocess
import sys
from contextlib import suppress
from itertools import product

import pytest

from muniment.ingest.repairs import languages, text
from muniment.ingest.xml_splitting import Splitter
from muniment.kg.errors import QueryError
from muniment.kg.sparql.text import QueryText

LENGTH = 1_500_000


def repeated(unit):
    return unit * (LENGTH // len(unit))


def split(document):
    return sum(1 for _ in Splitter(document.encode()))


def read_them_all():
    assert split(repeated("<?")) == split(repeated("<!DOCTYPE")) == 0
    assert split(f"<r {repeated('xmlns:')}><dc:a/></r>") == 1
    assert split(f"<!-- {repeated('<!DOCTYPE[')} --><r><dc:a/></r>") == 1
    assert split(f"<a><dc:a/>{' ' * 100}</a>" * 15_000) == 15_000
    unended = "".join(f"<w{n}><x{n}><dc:a/></w{n}>" for n in range(2000))
    assert split(f"<r>{unended}</r>") == 101
    assert languages.tags_for(repeated("http://a/language/")) == []
    assert languages.tags_for(f"a{repeated(' ')}b") == []
    assert text.without_markup("</b><a " + repeated("href='http://a' ")).startswith("<a")
    with suppress(QueryError):
        raise QueryText(repeated("PREFIX"), "urn:x").explain(SyntaxError("error at 1:1: x"))


def test_none_uses_up_the_processor_time_of_a_capped_process(capped):
    assert subprocess.run([sys.executable, __file__], **capped).returncode == 0


def test_a_query_that_has_every_misspelling_of_from_is_refused():
    words = " ".join("f" + "".join(rest) for rest in product("bcdfghjklmnpqrstvwxz", repeat=3))
    with pytest.raises(QueryError, match="too many different words"):
        QueryText(f"ASK FROM <a:b> {{}} # {words}", "urn:x").names_dataset()


if __name__ == "__main__":
    read_them_all()
