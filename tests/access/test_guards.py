import json

import httpx
import pytest
from hypothesis import given
from hypothesis import strategies as st

from muniment.api.http.bodies import parse_json
from muniment.kg.errors import FormatError
from muniment.kg.json_nesting import MAX_NESTING
from muniment.kg.settings import Settings
from support.accounts import make_user
from support.serving import serving

JSON = {"Content-Type": "application/json"}
ORIGIN = {"Origin": "https://viewer.example"}
SIGN_IN = {"name": "curator", "password": "a long enough password"}


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    settings = Settings(tmp_path_factory.mktemp("guards"), request_max_kb=4)
    with serving(settings) as url, httpx.Client(base_url=url) as client:
        yield client


def listed(answer, header):
    return set(answer.headers[f"access-control-{header}"].lower().split(", "))


@pytest.mark.parametrize("chunked", [False, True])
@pytest.mark.parametrize(("size", "status"), [(4096, 401), (4097, 413), (3_000_000, 413)])
def test_the_limit_on_a_bodys_size(client, chunked, size, status):
    body = json.dumps(SIGN_IN).ljust(size).encode()
    content = (body[at : at + 1000] for at in range(0, size, 1000)) if chunked else body
    assert client.post("/api/session", content=content, headers=JSON).status_code == status


def test_a_route_may_state_a_larger_limit(client):
    assert client.post("/sparql", data={"query": "ASK {}".ljust(20_000)}).status_code == 200


def test_deep_json_is_refused_before_it_is_parsed(client):
    answer = client.post("/api/session", content="[" * 4000, headers=JSON)
    assert answer.status_code == 400 and "nested" in answer.json()["detail"]


def test_a_body_that_is_not_json_is_explained(client):
    assert "character 1" in client.post("/api/session", content="{", headers=JSON).text
    assert "Content-Type: application/json" in client.post("/api/session", data=SIGN_IN).text


@given(st.text('[]{}"\\é\n', max_size=100), st.integers(MAX_NESTING - 2, MAX_NESTING + 2))
def test_only_real_nesting_counts(text, depth):
    document = text
    for level in range(depth):
        document = {text: document} if level % 2 else [text, document]
    if depth <= MAX_NESTING:
        assert parse_json(json.dumps(document).encode()) == document
    else:
        with pytest.raises(FormatError, match="nested"):
            parse_json(json.dumps(document).encode())


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (b"", "not JSON"),
        (b'{"a":\n}', "line 2"),
        (b'"caf\xe9"', "UTF-8"),
        ('{"a": 1}'.encode("utf-16"), "UTF-8"),
        (rb'{"\uD800": 1}', "half of a character"),
        (b"[NaN]", "number"),
        (b"[1e999]", "number"),
        (b"9" * 5000, "number"),
    ],
    ids=lambda value: repr(value)[:20],
)
def test_json_that_could_not_be_served_again_is_refused(body, cause):
    with pytest.raises(FormatError, match=cause):
        parse_json(body)


def test_a_byte_order_mark_and_a_surrogate_pair_are_fine():
    assert parse_json(b'\xef\xbb\xbf["\\ud83c\\udfa8"]') == ["🎨"]


def test_a_preflight_allows_what_annotation_clients_send(client):
    asking = {"Access-Control-Request-Method": "PUT", "Access-Control-Request-Headers": "x-own"}
    answer = client.options("/annotations/1", headers=ORIGIN | asking)
    assert answer.status_code == 200
    headers = {"content-type", "prefer", "if-match", "slug", "authorization", "x-own"}
    assert listed(answer, "allow-headers") >= headers
    assert listed(answer, "allow-methods") >= {"get", "head", "options", "post", "put", "delete"}


def test_any_other_options_request_reaches_the_routes(client):
    answer = client.options("/api/session", headers=ORIGIN)
    assert (answer.status_code, answer.headers["allow"]) == (405, "DELETE, GET, POST")


@pytest.mark.parametrize(
    ("path", "headers", "status"),
    [("/", {}, 200), ("/nowhere", {}, 404), ("/", {"Authorization": "Bearer wrong"}, 401)],
)
def test_pages_of_any_origin_can_read_answers_but_not_with_cookies(client, path, headers, status):
    answer = client.get(path, headers=ORIGIN | headers | {"Cookie": "a=b"})
    assert (answer.status_code, listed(answer, "allow-origin")) == (status, {"*"})
    exposed = "etag allow vary link content-type location content-location prefer retry-after"
    assert listed(answer, "expose-headers") >= set(exposed.split())
    assert "access-control-allow-credentials" not in answer.headers


def test_writes_are_counted_for_each_user_and_reading_is_not(client_of, settings):
    client = client_of(writes_per_minute=2, base_url="http://localhost/heritage")
    busy, calm = make_user(settings, "busy").headers, make_user(settings, "calm").headers
    answers = [client.post("/api/me/tokens", headers=busy) for _ in range(3)]
    assert [answer.status_code for answer in answers] == [201, 201, 429]
    assert 0 < int(answers[-1].headers["retry-after"]) <= 30
    assert listed(answers[-1], "allow-origin") == {"*"}
    assert client.post("/api/me/tokens", headers=calm).status_code == 201
    assert len(client.get("/api/me/tokens", headers=busy).json()["items"]) == 1 + 2
    for path in ("/sparql", "/heritage/sparql"):
        assert client.post(path, data={"query": "ASK {}"}, headers=busy).status_code == 200


def test_strangers_get_fewer_writes(client_of):
    client = client_of(writes_per_minute=100)
    assert {client.post("/api/me/tokens").status_code for _ in range(12)} == {401}
    statuses = [client.post("/api/users", json=SIGN_IN).status_code for _ in range(12)]
    assert statuses[:10] == [403] * 10 and 429 in statuses[10:]


def test_too_many_wrong_passwords_get_a_time_to_wait(client_of):
    client = client_of(login_attempts=2)
    answers = [client.post("/api/session", json=SIGN_IN) for _ in range(3)]
    assert [answer.status_code for answer in answers] == [401, 401, 429]
    assert 0 < int(answers[-1].headers["retry-after"]) <= 150


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, {"Path=/"}),
        ({"tls": True}, {"Path=/", "Secure"}),
        ({"base_url": "https://data.example/heritage"}, {"Path=/heritage", "Secure"}),
    ],
)
def test_the_cookie_is_kept_from_scripts_other_sites_and_plain_http(client_of, options, flags):
    client = client_of(open_registration=True, **options)
    client.post("/api/users", json=SIGN_IN).raise_for_status()
    cookie = client.post("/api/session", json=SIGN_IN).headers["set-cookie"]
    assert set(cookie.split("; ")[1:]) == flags | {"HttpOnly", "SameSite=lax", "Max-Age=1209600"}
