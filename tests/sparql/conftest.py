import time
from contextlib import contextmanager
from dataclasses import replace

import httpx
import psutil
import pytest
from pyoxigraph import RdfFormat

from muniment import Muniment
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store.follower import graph_writer
from support.accounts import make_user
from support.records import edm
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


class Site:
    """A running server with one harvested record, and an administrator."""

    def __init__(self, settings, url, anybody, admin):
        self.settings, self.url = replace(settings, base_url=url), url
        self.anybody, self.admin = anybody, admin
        self.muniment = Muniment(settings.data, base_url=url)
        self.item, self.harvested = f"{url}/item/museum/one", f"{url}/graph/dataset/museum"

    def put(self, graph, body, media_type="text/turtle", method="PUT", **headers):
        headers = {"Content-Type": media_type, **headers}
        return self.admin.request(
            method, "/graph-store", params={"graph": graph}, content=body, headers=headers
        )

    def get(self, graph, accept="application/n-triples", **headers):
        headers = {"Accept": accept, **headers}
        return self.anybody.get("/graph-store", params={"graph": graph}, headers=headers)

    def triples(self, graph):
        return set(self.get(graph).raise_for_status().text.splitlines())

    def update(self, text, **parameters):
        return self.admin.post("/sparql", data={"update": text, **parameters})

    def ask(self, query, **parameters):
        answer = self.anybody.post("/sparql", data={"query": query, **parameters})
        return answer.raise_for_status().json()["boolean"]


@pytest.fixture(scope="session")
def open_site(tmp_path_factory):
    @contextmanager
    def open_site(**changes):
        folder = tmp_path_factory.mktemp("site")
        settings = replace(Settings(data=folder / "data"), **changes)
        (folder / "record.xml").write_text(edm(), "utf-8")
        Muniment(settings.data).ingest(folder / "record.xml", "museum")
        token = make_user(settings, "curator", admin=True).headers
        with (
            serving(settings) as url,
            httpx.Client(base_url=url, timeout=60, trust_env=False) as anybody,
            httpx.Client(base_url=url, timeout=60, trust_env=False, headers=token) as admin,
        ):
            yield Site(settings, url, anybody, admin)

    return open_site


@pytest.fixture(scope="module")
def shared_site(open_site):
    with open_site(graph_max_mb=1, result_max_mb=1) as site:
        yield site


@pytest.fixture
def site(shared_site):
    shared_site.update("DROP ALL").raise_for_status()
    return shared_site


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
