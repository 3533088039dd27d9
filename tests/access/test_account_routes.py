import itertools
import json
import time
from types import SimpleNamespace

import httpx
import pytest
from rdflib import FOAF, Graph, Literal, URIRef

from muniment.kg.access import credentials
from muniment.kg.settings import Settings
from support.accounts import journal_bytes, make_user
from support.serving import serving

PASSWORD, NEW_PASSWORD = "a long enough pássword", "quite another password"
NAMES = (f"reader{number}" for number in itertools.count())


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    settings = Settings(tmp_path_factory.mktemp("accounts"), open_registration=True)
    with serving(settings) as url, httpx.Client(base_url=url) as client:
        admin = make_user(settings, "admin", admin=True)
        yield SimpleNamespace(settings=settings, url=url, client=client, admin=admin.headers)


def sign_in(site, name, password=PASSWORD, **headers):
    answer = site.client.post(
        "/api/session", json={"name": name, "password": password}, headers=headers
    )
    site.client.cookies.clear()
    return answer


def browser(site, name):
    """The headers of a signed-in page."""
    answer = sign_in(site, name).raise_for_status()
    cookie = answer.headers["set-cookie"].partition(";")[0]
    return {"Cookie": cookie, "X-CSRF-Token": answer.json()["csrf_token"]}


def status_of_me(site, headers):
    return site.client.get("/api/me", headers=headers).status_code


@pytest.fixture
def name(site):
    name = next(NAMES)
    site.client.post("/api/users", json={"name": name, "password": PASSWORD}).raise_for_status()
    return name


def test_names_that_differ_by_case_are_one(site, name):
    again = site.client.post("/api/users", json={"name": name.upper(), "password": PASSWORD})
    assert again.status_code == 409
    assert sign_in(site, name.upper()).json()["user"]["name"] == name


@pytest.mark.parametrize(
    ("changed", "status"),
    [
        *(({"name": name}, 400) for name in ("", "a b", "a/b", "а", "a\n", "a\0", "\ud800", "..")),
        ({"name": "curator.json"}, 400),
        ({"name": "a" * 65}, 400),
        ({"name": 10**400}, 400),
        ({"password": "short"}, 400),
        ({"password": None}, 400),
        ({"\ud800": 1}, 400),
        ({"admin": True}, 401),
        ({"moderator": True}, 401),
    ],
)
def test_a_wrong_registration_is_refused(site, changed, status):
    body = json.dumps({"name": "unwelcome", "password": PASSWORD} | changed)
    answer = site.client.post(
        "/api/users", content=body, headers={"Content-Type": "application/json"}
    )
    assert answer.status_code == status
    assert answer.headers["content-type"] == "application/problem+json"
    assert site.client.get("/user/unwelcome").status_code == 404


def test_wrong_names_wrong_passwords_and_no_password_look_alike(site, name):
    tries = [(name, "wrong"), ("nobody", PASSWORD), ("admin", ""), ("admin", "admin"), ("\0", "\0")]
    answers = {(got.status_code, got.text) for got in (sign_in(site, *pair) for pair in tries)}
    assert [status for status, _ in answers] == [401]


def test_an_accent_may_be_typed_either_way(site, name):
    assert sign_in(site, name, PASSWORD.replace("á", "a\u0301")).status_code == 200


def test_a_cookie_writes_only_with_its_own_csrf_token(site, name):
    page, other_page = browser(site, name), browser(site, name)
    cookie = {"Cookie": page["Cookie"]}
    session = site.client.get("/api/session", headers=cookie)
    assert session.json()["csrf_token"] == page["X-CSRF-Token"]
    assert session.headers["cache-control"] == "no-store"
    for headers, status in [(cookie, 403), (other_page | cookie, 403), (page, 201)]:
        assert site.client.post("/api/me/tokens", headers=headers).status_code == status
    assert site.client.post("/sparql", data={"query": "ASK {}"}, headers=cookie).status_code == 200
    assert sign_in(site, name, **cookie).status_code == 200


@pytest.mark.parametrize("files", [None, {"upload": b"x" * 200_000}])
def test_a_form_carries_the_csrf_token_as_a_field(site, name, files):
    page = browser(site, name)
    token = page.pop("X-CSRF-Token")
    for field, status in [("0" * 64, 403), (token, 204), (token, 401)]:
        form = {"data": {"csrf_token": field}, "files": files}
        assert (
            site.client.request("DELETE", "/api/session", headers=page, **form).status_code
            == status
        )


def test_another_site_cannot_sign_a_browser_in(site, name):
    assert sign_in(site, name, Origin="https://elsewhere.example").status_code == 403
    assert sign_in(site, name, **{"Sec-Fetch-Site": "same-site"}).status_code == 403
    assert sign_in(site, name, Origin=site.url).status_code == 200


def test_changing_the_password_ends_the_other_sessions(site, name):
    here, there = browser(site, name), browser(site, name)
    for current, status in [("", 403), ("wrong", 403), (PASSWORD, 204)]:
        change = {"current_password": current, "password": NEW_PASSWORD}
        assert site.client.put("/api/me/password", json=change, headers=here).status_code == status
    assert (status_of_me(site, here), status_of_me(site, there)) == (200, 401)
    assert site.client.get("/", headers=there).status_code == 200
    assert sign_in(site, name).status_code == 401
    assert sign_in(site, name, NEW_PASSWORD).status_code == 200


def test_only_the_latest_reset_token_works_and_only_once(site, name):
    page = browser(site, name)
    issue = f"/api/users/{name}/reset-token"
    old, new = (site.client.post(issue, headers=site.admin).json()["token"] for _ in range(2))
    assert status_of_me(site, {"Authorization": f"Bearer {new}"}) == 401
    for token, status in [(old, 400), (new, 204), (new, 400)]:
        reset = {"token": token, "password": NEW_PASSWORD}
        assert site.client.post("/api/password-reset", json=reset).status_code == status
    assert status_of_me(site, page) == 401
    assert sign_in(site, name, NEW_PASSWORD).status_code == 200


def test_sessions_tokens_and_reset_tokens_expire(site, name, monkeypatch):
    page = browser(site, name)
    token = site.client.post("/api/me/tokens", json={"days": 2}, headers=page).json()["token"]
    bearer = {"Authorization": f"Bearer {token}"}
    issued = site.client.post(f"/api/users/{name}/reset-token", headers=site.admin).json()
    reset = {"token": issued["token"], "password": NEW_PASSWORD}
    for days, statuses in [(1.1, [200, 200]), (2.1, [401, 200]), (14.1, [401, 401])]:
        later = SimpleNamespace(time=lambda days=days: time.time() + days * 86400)
        monkeypatch.setattr(credentials, "time", later)
        assert [status_of_me(site, bearer), status_of_me(site, page)] == statuses
        assert site.client.post("/api/password-reset", json=reset).status_code == 400


def test_a_revoked_token_is_refused_even_where_a_stranger_is_not(site, name):
    page = browser(site, name)
    issued = site.client.post("/api/me/tokens", json={"label": "viewer"}, headers=page).json()
    bearer = {"Authorization": f"bearer {issued.pop('token')}"}
    assert site.client.get("/api/me/tokens", headers=bearer).json() == {"items": [issued]}
    assert site.client.get("/", headers=bearer).headers["cache-control"].startswith("private")
    site.client.delete(f"/api/me/tokens/{issued['id']}", headers=page).raise_for_status()
    for wrong in (bearer, bearer | page, {"Authorization": "Bearer"}, {"Authorization": "mun_x"}):
        answer = site.client.get("/", headers=wrong)
        assert (answer.status_code, answer.headers["www-authenticate"]) == (401, "Bearer")


def test_no_secret_is_stored_or_exported(site, name):
    page = browser(site, name)
    token = site.client.post("/api/me/tokens", headers=page).json()["token"]
    exported = site.client.get("/api/me/export", headers=page)
    files = list(site.settings.data.glob("journal.sqlite*"))
    stored = journal_bytes(site.settings)
    assert b"$argon2id$" in stored and "argon2" not in exported.text
    assert [len(exported.json()[key]) for key in ("tokens", "sessions")] == [1, 1]
    for secret in (PASSWORD, token, page["Cookie"].partition("=")[2]):
        assert secret.encode() not in stored + exported.content
    assert {path.stat().st_mode & 0o777 for path in files} == {0o600}


def test_a_users_iri_resolves_to_the_name_until_they_leave(site, name):
    page = browser(site, name)
    iri = site.client.get("/api/me", headers=page).json()["iri"]
    graph = Graph().parse(data=site.client.get(iri + ".ttl").text, format="turtle")
    assert graph.value(URIRef(iri), FOAF.nick) == Literal(name)
    assert set(graph.objects()) == {Literal(name), FOAF.Person}
    assert name in site.client.get(iri, headers={"Accept": "text/html"}).text
    site.client.delete("/api/me", headers=page).raise_for_status()
    assert (site.client.get(iri).status_code, status_of_me(site, page)) == (410, 401)
    assert sign_in(site, name).status_code == 401


def test_the_last_administrator_stays(site, name):
    def appoint(who, admin):
        return site.client.patch(f"/api/users/{who}", json={"admin": admin}, headers=site.admin)

    assert appoint(name, True).json()["admin"] is True
    assert appoint(name, False).json()["moderator"] is False
    assert appoint("admin", False).status_code == 409
    for route in ("/api/me", "/api/users/ADMIN"):
        assert site.client.delete(route, headers=site.admin).status_code == 409
    assert status_of_me(site, site.admin) == 200


def test_the_list_of_users_comes_in_pages(site):
    made = {make_user(site.settings, f"Many{number}").name for number in range(101)}
    first = site.client.get("/api/users", headers=site.admin).json()
    second = site.client.get(first["next"], headers=site.admin).json()
    names = [user["name"] for user in first["items"] + second["items"]]
    assert made < set(names) and len(names) == len(set(names)) and second["next"] is None
