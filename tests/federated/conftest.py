from dataclasses import replace

import pytest

from support.search_apis import stand_ins, tables


@pytest.fixture
def apis(corpus):
    with stand_ins(corpus) as started:
        yield started


@pytest.fixture
def using(settings, apis):
    """Settings with these stand-ins turned on, and further keys in the tables of some."""

    def configured(*names, **changed):
        chosen = {name: apis[name] for name in (*names, *changed)}
        return replace(settings, search_sources=tables(chosen, **changed))

    return configured
