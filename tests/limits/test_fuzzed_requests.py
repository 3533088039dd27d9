"""Headers, search syntax and SPARQL text, generated and sent to a real server."""

import http.client
from contextlib import suppress

import httpx
import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from muniment import Muniment
from muniment.api.http.negotiation import best_match
from muniment.ingest.crawl.page_links import record_links
from muniment.ingest.http.replies import Reply
from muniment.ingest.http.waiting import retry_after
from muniment.kg.errors import QueryError
from muniment.kg.settings import Settings
from muniment.kg.sparql.text import QueryText
from support.accounts import make_user
from support.annotating import note
from support.fuzzing import quick, texts_of
from support.records import described, rdf
from support.serving import serving
from support.uploading import upload

SIGNS = [*',;="*/-\\<>', "W/", "0", "1", "9" * 30, "9" * 5000, "²", "é", "%00"]
WORDS = {
    "Accept": ["text/html", "text/turtle", "application/ld+json", "*/*", ";q=", "0.5", "nan"],
    "Accept-Language": ["en", "de-AT", ";q=", "1.", "x-"],
    "Accept-Encoding": ["gzip", ";q=0", "identity"],
    "Prefer": ["return=representation", ";include=", "http://www.w3.org/ns/oa#PreferContainedIRIs"],
    "Range": ["bytes=", "bytes=0-", "bytes=-", "bytes=1-2,", "5-3"],
    "If-Range": ['"a"', "Mon, 01 Jan 2024 00:00:00 GMT"],
    "If-Match": ['"a-1"', '"a-'],
    "If-None-Match": ['"a-1"', '"a-'],
    "Content-Type": ["application/json", "multipart/form-data", ";boundary=", ";charset=", "*=a''"],
    "Authorization": ["Bearer ", "Basic ", "bearer"],
    "Cookie": ["muniment_session=", "muniment_annotations=", "\\073", "$Path="],
    "Slug": ["..", "%2F", "a"],
    "Origin": ["http://", "[", "null"],
    "Cache-Control": ["no-cache", "max-age="],
}


def values(words):
    """As HTTP can carry them: bytes, with no control character and no space at the ends."""
    texts = st.tuples(st.sampled_from(["", *words]), texts_of(words, SIGNS)).map("".join)
    return texts.map(lambda t: bytes(b for b in t.encode() if b >= 32 and b != 127).strip())


HEADER = st.sampled_from(sorted(WORDS)).flatmap(lambda n: st.tuples(st.just(n), values(WORDS[n])))


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fuzzed")
    (folder / "one.xml").write_text(rdf(described()))
    Muniment(folder / "data").ingest(folder / "one.xml", "art")
    settings = Settings(folder / "data", query_workers=1, writes_per_minute=10**6)
    author = make_user(settings, "author")
    with serving(settings) as url, httpx.Client(base_url=url, timeout=120) as client:
        client.headers.update(author.headers)
        file = upload(client, author)["url"]
        annotation = client.post("/annotations/", json=note()).headers["location"]
        collection = client.post("/api/collections", json={"title": "A"}).headers["location"]
        reads = ["/item/art/one", "/annotations/", annotation, f"{file}/content", "/search?q=dusk"]
        requests = [("GET", address, {}) for address in (*reads, "/dump/art.nq")]
        requests += [
            ("POST", "/sparql", {"data": {"query": "ASK {}"}}),
            ("POST", "/annotations/", {"json": note()}),
            ("PUT", annotation, {"json": note(id=annotation)}),
            ("PATCH", collection, {"json": {"title": "B"}, "headers": {"If-Match": "*"}}),
        ]
        for method, address, more in requests:
            assert client.request(method, address, **more).is_success, address
        yield client, [*requests, ("POST", "/api/uploads", {"files": {"file": b"a"}})]


@quick
@given(st.integers(0, 10), st.lists(HEADER, min_size=2, max_size=4))
@example(3, [("Range", b"bytes=0-" + b"9" * 5000)])
@example(10, [("Content-Type", b"multipart/form-data; boundary=" + b"9" * 5000)])
@example(10, [("Content-Type", b"multipart/form-data; boundary*=a''%ff; a*0=1; a*=2")])
def test_no_header_is_a_server_error(site, number, headers):
    client, requests = site
    method, address, more = requests[number]
    sent = more | {"headers": more.get("headers", {}) | dict(headers)}
    assert client.request(method, address, **sent).status_code < 500


@pytest.mark.parametrize("path", ["/sparql", "/api/collections", "/api/uploads"])
def test_a_length_with_thousands_of_zeros_before_it_is_no_server_error(site, path):
    client, _ = site
    kind = "application/sparql-query" if path == "/sparql" else "multipart/form-data; boundary=a"
    headers = {"Content-Length": "0" * 5000 + "6", "Content-Type": kind}
    headers["Authorization"] = client.headers["authorization"]
    connection = http.client.HTTPConnection("127.0.0.1", client.base_url.port)
    connection.request("POST", path, b"ASK {}", headers)
    assert connection.getresponse().status < 500
    connection.close()


@quick
@given(
    texts_of(
        ["harbour", "dusk", "h*", "*", "AND", "OR", "NOT", "-", "(", ")", "(" * 20, '"', "“", "ﷺ"],
        ["title:", "year:", "type:", "entity:", "tag:", "[1 TO *]", "[- TO 9-]", "9" * 30, "\0"],
    )
)
def test_any_search_is_answered_or_refused(site, q):
    client, _ = site
    answer = client.get("/search", params={"q": q}, headers={"Accept": "application/json"})
    assert answer.status_code in (200, 400), answer.text
    assert answer.status_code == 400 or answer.json()["total"] == len(answer.json()["items"])


SPARQL = texts_of(
    ["ASK {}", "SELECT * ", "PREFIX a:", "BASE", "FROM", "SERVICE", "<a:b>", "?s ?p ?o", "a:b"],
    [*"{}()<>#\n\r\\'\"", '"""', "\\u0046", "\\uD800", "\\U000FFFFF", "<<", "ß", "İ"],
)


@quick
@given(st.sampled_from(["", "ASK ", "SELECT * { ?s ?p "]), SPARQL)
def test_any_query_text_is_accepted_or_its_fault_is_explained(start, rest):
    query = QueryText(start + rest, "http://localhost/")
    with suppress(QueryError):
        query.check_depth()
        query.form()
        if error := query.parse_error(query.text):
            assert str(query.explain(error)).startswith("Syntax error")


@quick
@given(SPARQL, st.booleans())
def test_only_the_keyword_from_names_a_dataset(text, named):
    escaped = text.translate({92: "\\\\", 34: '\\"', 10: "\\n", 13: "\\r"})
    body = f'{{ ?from <a:from> "FROM {escaped}" }} # FROM <a:b>'
    query = QueryText(f"ASK {'FROM <a:g>' if named else ''} {body}", "http://localhost/")
    assert query.names_dataset() == named


@given(st.lists(st.integers(0, 1000), min_size=3, max_size=3), st.sampled_from([",", " , "]))
def test_the_type_with_the_highest_weight_is_chosen(weights, comma):
    offered = ["text/turtle", "text/html", "application/json"]
    accept = comma.join(f"{t};q={w / 1000}" for t, w in zip(offered, weights, strict=True))
    best = offered[weights.index(max(weights))] if any(weights) else None
    assert best_match(accept, offered) == best


DATE = ["Mon, 01 Jan ", "31 Dec 9999 ", "0001", "23:59:59 ", "24:60", "GMT", "-2359", "+9999", "."]


@quick
@given(values(DATE), values(DATE))
@example(b"31 Dec 9999 23:59:59 -2359", b"01 Jan 0001 00:00:00 +2359")
def test_any_retry_after_is_a_wait_or_none(wait, date):
    headers = httpx.Headers([(b"retry-after", wait), (b"date", date)])
    seconds = retry_after(Reply(503, headers, "http://localhost/"))
    assert seconds is None or 0 <= seconds < 10**9


@quick
@given(
    texts_of(["<a>", "<http://[>", "<//a:b>", "; rel=", "describedby", "; type=", "iiif"], SIGNS)
)
def test_a_link_header_gives_only_web_addresses(rest):
    found = record_links(b"", f"</r>; rel=describedby; type=text/turtle, {rest}", "http://a/", "")
    assert "http://a/r" in found and all(url.startswith("http") for url in found)
