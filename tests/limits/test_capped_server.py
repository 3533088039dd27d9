"""Requests past a limit, sent to `muniment serve` with too little memory to hold them."""

import json
import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import chain, repeat

import httpx
import pytest

from muniment.kg.settings import MB, Settings
from support.accounts import make_user
from support.annotating import note
from support.cli import Cli
from support.processes import server_process
from support.records import described, rdf
from support.web_server import Answer, WebServer

JSON, JSON_LD = "application/json", "application/ld+json"
QUERY, FORM = "application/sparql-query", "application/x-www-form-urlencoded"
MULTIPART = "multipart/form-data; boundary=b"
GRAPH = "/graph-store?graph=http://example.org/g"
LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
RDF = 'xmlns="urn:x:" xmlns:r="http://www.w3.org/1999/02/22-rdf-syntax-ns#"'
ENTITIES = f"<!DOCTYPE r:RDF [{LAUGHS}]><r:RDF {RDF}><A><p>&e10;</p></A></r:RDF>"


@pytest.fixture(scope="module")
def partner():
    def slowly(_):
        time.sleep(0.03)
        return Answer(b'{"total": 0, "items": []}')

    with WebServer(slowly) as server:
        yield server


@pytest.fixture(scope="module")
def site(tmp_path_factory, capped, partner):
    settings = Settings(tmp_path_factory.mktemp("capped"))
    admin = make_user(settings, "operator", admin=True)
    source = '[search_sources.{}]\nkind = "muniment"\nurl = "{}"\n'
    sources = "".join(source.format(name, partner.origin) for name in "abc")
    (settings.data / "settings.toml").write_text(sources)
    small = {"UPLOAD_MAX_MB": "1", "GRAPH_MAX_MB": "1", "WRITES_PER_MINUTE": "200"}
    small |= {"LOGIN_ATTEMPTS": "2", "QUERY_WORKERS": "1", "QUERY_MEMORY_MB": "200"}
    cli = Cli(settings.data, **{f"MUNIMENT_{name}": value for name, value in small.items()})
    cli.start = partial(cli.start, **capped)
    with server_process(cli) as (_, url), httpx.Client(base_url=url, timeout=120) as client:
        yield client, admin.headers
        assert client.get("/sparql", params={"query": "ASK {}"}).status_code == 200


def long(start=b""):
    """With no length declared, so that the limit must hold while it is read."""
    return chain([start], repeat(b" " * MB, 24))


def part(disposition):
    return long(f"--b\r\nContent-Disposition: form-data; {disposition}\r\n\r\n".encode())


def deep_note():
    return json.dumps(note(body="HERE")).replace('"HERE"', '{"items":' * 55 + "{}" + "}" * 55)


@pytest.mark.parametrize(
    ("address", "kind", "body", "status", "message"),
    [
        ("/api/collections", JSON, long, 413, "1024 kB"),
        ("/api/collections", JSON, lambda: "[" * MB, 400, "more than 64 deep"),
        ("/annotations/", JSON_LD, lambda: '{"a":' * 100_000, 400, "more than 64 deep"),
        ("/annotations/", JSON_LD, deep_note, 413, "more than 48 deep"),
        ("/api/annotations/import", JSON_LD, long, 413, "16384 kB"),
        ("/api/annotations/import", JSON_LD, lambda: "[[[[]]]]," * 1_800_000, 413, "1,000,000"),
        ("/api/annotations/import", JSON_LD, lambda: "[" * 65 + '"' * 15 * MB, 400, "64 deep"),
        ("/oai", FORM, long, 413, "1024 kB"),
        ("/reconcile", FORM, lambda: "queries=" + "[" * 100_000, 400, "deep"),
        ("/sparql", QUERY, long, 413, "256"),
        ("/sparql", FORM, long, 413, "256"),
        ("/sparql", QUERY, lambda: "ASK " + "{" * 200_000, 400, "128 brackets"),
        (GRAPH, "text/turtle", long, 413, "graph_max_mb"),
        (GRAPH, "application/rdf+xml", lambda: ENTITIES, 400, "entit"),
        (GRAPH, JSON_LD, lambda: '{"urn:a":' * 50_000 + "1" + "}" * 50_000, 400, "deep"),
        ("/api/uploads", MULTIPART, lambda: part('name="file"; filename="a"'), 413, "1 MB"),
        ("/api/uploads", MULTIPART, lambda: part('name="title"'), 413, "64 kB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_body_past_a_limit(site, address, kind, body, status, message):
    client, signed_in = site
    answer = client.post(address, content=body(), headers=signed_in | {"Content-Type": kind})
    assert answer.status_code == status and message in answer.json()["detail"], answer.text


@pytest.mark.parametrize(
    ("q", "message"), [("a" * 2001, "2,000 characters"), ("a " * 101, "100 words")], ids=["", ""]
)
def test_a_search_past_a_limit(site, q, message):
    answer = site[0].get("/search", params={"q": q})
    assert answer.status_code == 400 and message in answer.text


def test_a_record_is_validated_under_a_cap_lower_than_the_checks_own(site):
    answer = site[0].post("/api/validate", content=rdf(described()), headers=site[1])
    assert answer.json().get("valid") == 1, answer.text


def test_a_file_name_that_is_too_long(site):
    answer = site[0].put(f"/api/datasets/d/files/{'a' * 201}", content="a", headers=site[1])
    assert answer.status_code == 400 and "200 bytes" in answer.text


def test_a_query_that_needs_too_much_memory(site):
    numbers = " ".join(map(str, range(300)))
    values = " ".join(f"VALUES ?{name} {{ {numbers} }}" for name in "abcd")
    answer = site[0].post("/sparql", data={"query": f"SELECT * {{ {values} }} ORDER BY ?d"})
    assert answer.status_code == 422 and "memory" in answer.json()["detail"]


def test_more_queries_at_once_than_there_is_memory_for_threads(site):
    def status(number):
        query = f"SELECT * {{ VALUES ?n {{ {number} }} }}"
        return site[0].post("/sparql", data={"query": query}).status_code

    with ThreadPoolExecutor(100) as threads:
        assert {200} <= set(threads.map(status, range(100))) <= {200, 503}


def test_more_federated_searches_at_once_than_there_is_memory_for_threads(site):
    def ask(number):
        return site[0].get("/api/federated/search", params={"q": f"word{number}"}).json()

    with ThreadPoolExecutor(40) as threads:
        for page in threads.map(ask, range(40)):
            assert page.get("complete"), page


def test_wrong_passwords_and_then_a_strangers_writes_run_out(site):
    def first_refusal(address, body):
        answers = (site[0].post(address, json=body) for _ in range(100))
        answer = next(answer for answer in answers if answer.status_code == 429)
        assert int(answer.headers["retry-after"]) > 0
        return answer.json()["detail"]

    assert "password" in first_refusal("/api/session", {"name": "operator", "password": "wrong"})
    assert "10 times a minute" in first_refusal("/api/session", {})
