"""An outside store that is down, refuses, loses the graph, or has other users."""

import base64
import shutil
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from uuid import uuid4

import httpx
import pytest

from muniment import Muniment
from muniment.kg.errors import Conflict, StorageError, UsageError
from muniment.kg.graphs.documents import Document
from muniment.kg.settings import load_settings
from muniment.kg.sparql import QueryPool, errors, updating
from muniment.kg.sparql.outside.rewriting import OutsideQuery
from muniment.kg.sparql.text import QueryText
from muniment.kg.sparql.update_evaluation import Update
from support.cli import Cli
from support.serving import serving
from support.works import files, fill

PASSWORD = "s3cret-wörd"
COUNT = "SELECT (COUNT(*) AS ?n) { ?s a edm:ProvidedCHO }"


class Gate(BaseHTTPRequestHandler):
    """Before a real store. It asks for a password, and does as its server's `fault` says."""

    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        expected = base64.b64encode(f"curator:{PASSWORD}".encode()).decode()
        if self.headers["Authorization"] != f"Basic {expected}":
            return self.answer(401, {"WWW-Authenticate": 'Basic realm="store"'}, b"")
        if fault := self.server.fault(self.path, body):
            return self.answer(*fault)
        headers = {name: self.headers[name] for name in ("Content-Type", "Accept")}
        real = self.server.behind.post(self.path, content=body, headers=headers)
        return self.answer(real.status_code, {}, real.content)

    def answer(self, status, headers, body):
        self.send_response(status)
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *_):
        pass


@contextmanager
def gate_to(store):
    with (
        ThreadingHTTPServer(("127.0.0.1", 0), Gate) as server,
        httpx.Client(base_url=store.query_url.removesuffix("/query"), trust_env=False) as behind,
    ):
        server.behind, server.fault = behind, lambda path, body: None
        url = f"http://127.0.0.1:{server.server_port}"
        server.settings = {"store_query_url": f"{url}/query", "store_update_url": f"{url}/update"}
        server.settings |= {"store_user": "curator", "store_password": PASSWORD}
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture
def gate(oxigraph):
    with gate_to(oxigraph) as server:
        yield server


@pytest.fixture(params=["oxigraph", "virtuoso"])
def store(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def base():
    return f"http://{uuid4().hex}.example"


@pytest.fixture
def opened(tmp_path, base):
    def opened(settings, name="data", **more):
        return Muniment(
            tmp_path / name, **{"base_url": base, "search_index": False} | settings | more
        )

    return opened


@pytest.fixture
def works(tmp_path):
    return fill(tmp_path / "works", files("a", "b"))


def test_what_a_store_could_not_take_is_sent_later(gate, opened, works, tmp_path, base, caplog):
    muniment = opened(gate.settings)
    gate.fault = lambda path, body: len(body) > 20_000 and (413, {}, b"Too large")
    muniment.ingest(works, "museum")
    gate.fault = lambda path, body: b"Work+c" in body and (500, {}, f"Full, {PASSWORD}".encode())
    with pytest.raises(StorageError, match=r"refused a request: Full.*INSERT .*Work c") as refused:
        muniment.ingest(fill(works, files("b", "c", "d")), "museum", allow_deletions=True)
    assert muniment.status()["pending_changes"] > 0
    gate.fault = lambda path, body: None
    with pytest.raises(StorageError, match=r"401\. Check store_user and store_password") as denied:
        opened(gate.settings, store_password=f"{PASSWORD}?").check()
    assert PASSWORD not in f"{refused.value} {denied.value} {caplog.text}"

    variables = {f"MUNIMENT_{name.upper()}": value for name, value in gate.settings.items()}
    cli = Cli(tmp_path / "data", MUNIMENT_BASE_URL=base, **variables)
    assert cli.select(COUNT) == [{"n": "3"}]
    assert muniment.check() == []
    gate.shutdown()
    gate.server_close()
    assert "(store_query_url) cannot be used" in cli.run("query", COUNT, expect=1).stderr
    assert "cannot be used" in muniment.status()["store_fault"]
    assert "cannot be used" in Muniment(tmp_path / "new", **gate.settings).status()["store_fault"]


def test_a_late_or_partial_answer_is_an_error(gate, opened, tmp_path, base):
    assert opened(gate.settings).check() == []
    settings = load_settings(tmp_path / "data", base_url=base, query_timeout=1, **gate.settings)
    over = threading.Event()
    with QueryPool(settings) as pool:
        gate.fault = lambda path, body: (200, {"X-SQL-State": "S1TAT"}, b'{"boolean": false}')
        with pytest.raises(errors.QueryTimedOut, match="only part of the answer"):
            pool.run("ASK {}")
        gate.fault = lambda path, body: (200, {}, b"<html>Welcome</html>")
        with pytest.raises(StorageError, match="its answer is not SPARQL's"):
            pool.run("ASK {}")
        gate.fault = lambda path, body: over.wait(30) and None
        with pytest.raises(errors.QueryTimedOut, match="query_timeout"):
            pool.run("ASK {}")
        over.set()


def test_damage_is_found_and_an_emptied_store_is_filled_again(store, opened, works, base):
    muniment = opened(store.settings, store_graphs_url="")
    muniment.ingest(works, "museum")
    graph, title = f"GRAPH <{base}/graph/dataset/museum>", "<http://purl.org/dc/elements/1.1/title>"
    store.update(f'DELETE DATA {{ {graph} {{ <{base}/item/museum/a> {title} "Work a" }} }}')
    store.update(f"INSERT DATA {{ {graph} {{ <urn:s> <urn:p> 1, 2 }} }}")
    lacking, extra = muniment.check()
    assert "lacks 1 quads" in lacking and "Work a" in lacking and "has 2 quads" in extra
    for name in store.graphs(base):
        store.update(f"DROP SILENT GRAPH <{name}>")
    assert [int(row.n) for row in muniment.query(COUNT)] == [2]
    assert muniment.check() == []


def test_a_store_that_is_emptied_during_a_load_is_not_taken_for_whole(
    gate, oxigraph, opened, works, base
):
    def empty_once(path, body):
        if b"Work+a" in body:
            gate.fault = lambda path, body: None
            for name in oxigraph.graphs(base):
                oxigraph.update(f"DROP GRAPH <{name}>")

    muniment, gate.fault = opened(gate.settings), empty_once
    with suppress(StorageError):  # unless the thread that follows the run met it
        muniment.ingest(works, "museum")
    assert muniment.check() == []


def test_a_server_starts_without_its_store_and_catches_up(gate, opened, works, tmp_path, base):
    opened(gate.settings).ingest(works, "museum")
    gate.fault = lambda path, body: (503, {}, b"")
    settings = load_settings(tmp_path / "data", base_url=base, **gate.settings)
    with (
        serving(settings, keep_base_url=True) as url,
        httpx.Client(base_url=url, trust_env=False, timeout=60) as client,
    ):
        assert client.get("/sparql", params={"query": COUNT}).status_code == 503
        assert client.get("/search?q=work&format=json").json()["total"] == 2
        with pytest.raises(StorageError, match="answered 503"):
            opened(gate.settings).remove("museum")
        gate.fault = lambda path, body: None
        assert opened(gate.settings).check() == []
        counted = client.get("/sparql", params={"query": COUNT}, headers={"Accept": "text/csv"})
        assert counted.text.split() == ["n", "0"]


def test_the_graph_moves_with_the_settings(oxigraph, virtuoso, opened, works, tmp_path, base):
    opened({}).ingest(works, "museum")
    assert opened(oxigraph.settings).check() == []
    assert not list((tmp_path / "data/graph").rglob("*.sst"))
    opened(virtuoso.settings).remove("museum")
    assert f"{base}/graph/dataset/museum" in oxigraph.graphs(base)
    assert opened(oxigraph.settings).check() == []
    assert f"{base}/graph/dataset/museum" not in oxigraph.graphs(base)
    assert opened(oxigraph.settings, base_url=f"{base}:81").check() == []
    assert not oxigraph.graphs(f"{base}/")
    assert opened({}).check() == []


def test_two_data_directories_do_not_write_over_each_other(oxigraph, opened, tmp_path):
    first = opened(oxigraph.settings)
    assert first.check() == []
    with pytest.raises(StorageError, match="another installation's graph"):
        opened(oxigraph.settings, "second").rebuild()
    shutil.rmtree(tmp_path / "data/graph")
    assert first.check() == []
    first.backup(tmp_path / "backup")
    opened(oxigraph.settings, "copy").restore(tmp_path / "backup")
    with pytest.raises(StorageError, match="taken over by a restored copy"):
        first.check()
    first.rebuild()
    assert first.check() == []


def test_what_only_an_outside_store_refuses(virtuoso, opened, tmp_path, base):
    store, theirs = virtuoso, f"urn:{uuid4().hex}"
    store.update(f"INSERT DATA {{ GRAPH <{theirs}> {{ <urn:s> <urn:p> 1 }} }}")
    assert opened(store.settings).check() == []
    settings = load_settings(tmp_path / "data", base_url=base, **store.settings)
    document = Document("notes", "text/turtle", b"<urn:s> <urn:p> 2 .", base)
    again = "INSERT DATA { <urn:s> <urn:p> 1 }; INSERT { ?s <urn:q> ?o } WHERE { ?s <urn:p> ?o }"
    with QueryPool(settings) as pool:
        with pytest.raises(Conflict, match="somebody else's"):
            updating.upload(pool, theirs, [document], lambda version: None, replace=True)
        with pytest.raises(errors.MalformedQuery, match="separate requests"):
            updating.update(pool, Update(again), dict)
        with pytest.raises(errors.QueryRefused, match="extension"):
            pool.run("SELECT * { ?s ?p ?o . ?o <bif:contains> 'word' }")


def test_code_cannot_hide_in_what_one_parser_takes_for_a_comment():
    hidden = 'ASK { FILTER (1<2)#>) FILTER ("\n#>\n}'
    for text in (hidden, "ASK { FILTER (1<2)#> FROM\n}"):
        query = QueryText(text, "http://localhost/sparql")
        assert not query.parse_error(text)
        with pytest.raises(errors.MalformedQuery, match="outside store"):
            OutsideQuery(query)


def test_half_the_settings_are_refused(opened, oxigraph):
    with pytest.raises(UsageError, match="needs both"):
        opened({"store_query_url": oxigraph.query_url}).check()
