from dataclasses import replace

import pytest

from muniment import Muniment
from muniment.ingest.events import Request
from support.web_site import WebSite


@pytest.fixture
def site():
    with WebSite() as site:
        yield site


@pytest.fixture
def muniment(settings):
    return Muniment(settings.data, http_retries=0)


@pytest.fixture
def crawl(muniment, site):
    return lambda path, **options: muniment.ingest(site.origin + path, "crawled", **options)


@pytest.fixture
def request_for(settings, site):
    return lambda path, **changes: Request(
        site.origin + path, replace(settings, http_retries=0, **changes)
    )


@pytest.fixture
def titles(muniment):
    query = (
        "SELECT ?title { ?work a <http://www.europeana.eu/schemas/edm/ProvidedCHO> ; "
        "<http://purl.org/dc/elements/1.1/title> ?title }"
    )
    return lambda: sorted(str(row["title"]) for row in muniment.query(query))
