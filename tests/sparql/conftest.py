import time
from contextlib import contextmanager
from dataclasses import replace

import httpx
import psutil
import pytest
from pyoxigraph import RdfFormat

from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store.follower import graph_writer
from support.serving import serving

WORKS = """
PREFIX dc: <http://purl.org/dc/elements/1.1/>
PREFIX svcs: <http://rdfs.org/sioc/services#>
<urn:g:paintings> {
    <urn:w:1> dc:title "Het melkmeisje"@nl ; svcs:has_service <urn:service:1> .
    <urn:w:2> dc:title "Impression, soleil levant"@fr .
    <urn:service:1> a svcs:Service .
}
<urn:g:prints> { <urn:w:3> dc:title "神奈川沖浪裏"@ja . }
"""


@pytest.fixture(scope="session")
def publish():
    def publish(settings, trig=WORKS):
        with Journal(settings.data) as journal, graph_writer(settings, journal) as writer:
            writer.store.load(trig, RdfFormat.TRIG)
            writer.publish()

    return publish


@pytest.fixture(scope="session")
def start(tmp_path_factory, publish):
    """Serve a graph with some settings changed, and give a client of that server."""

    @contextmanager
    def start(trig=WORKS, **changes):
        settings = replace(Settings(data=tmp_path_factory.mktemp("data")), **changes)
        publish(settings, trig)
        with (
            serving(settings, keep_base_url=True) as url,
            httpx.Client(base_url=url, timeout=60, trust_env=False) as client,
        ):
            yield client

    return start


@pytest.fixture(scope="module")
def client(start):
    with start() as client:
        yield client


@pytest.fixture(scope="session")
def eventually():
    def eventually(condition):
        deadline = time.monotonic() + 30
        while not (result := condition()):
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.02)
        return result

    return eventually


@pytest.fixture
def workers():
    """List the child processes that were started during the test and still exist."""
    before = set(psutil.Process().children())
    return lambda: [child for child in psutil.Process().children() if child not in before]
