import time
from dataclasses import replace
from itertools import count

import httpx
import pytest

from muniment import Muniment
from muniment.kg.settings import Settings
from support.accounts import make_user
from support.oai_client import OaiClient
from support.serving import serving
from support.works import rdf, work


class Site:
    """A server with the records a to d in the dataset `art`."""

    def __init__(self, settings, client):
        self.settings, self.client, self.url = settings, client, settings.base_url
        self.muniment = Muniment(settings.data, base_url=self.url)
        self.oai, self._numbers = OaiClient(self.url, client), count()
        maker = "<dc:creator>Dürer, Albrecht (1471-1528)</dc:creator>"
        self.publish("art", work("a", more=maker), *map(work, "bcd"))

    def publish(self, dataset, *works):
        (file := self.settings.data.parent / f"{dataset}.xml").write_bytes(rdf(*works))
        self.muniment.ingest(file, dataset, allow_deletions=True)

    def user(self, stem, **roles):
        return User(self, make_user(self.settings, f"{stem}-{next(self._numbers)}", **roles))

    def select(self, query):
        answer = self.client.get(
            "/sparql", params={"query": query}, headers={"Accept": "application/json"}
        )
        rows = answer.raise_for_status().json()["results"]["bindings"]
        return [tuple(row[name]["value"] for name in sorted(row)) for row in rows]


class User:
    def __init__(self, site, account):
        self.site, self.account, self.name = site, account, account.name

    def send(self, method, url, expect=None, *, tag="*", headers=None, **arguments):
        """`expect=None` takes any success."""
        headers = self.account.headers | ({"If-Match": tag} if tag else {}) | (headers or {})
        answer = self.site.client.request(method, url, headers=headers, **arguments)
        assert answer.status_code == expect if expect else answer.is_success, answer.text
        return answer

    def read(self, url, **parameters):
        return self.send("GET", url, params=parameters or None).json()

    def change(self, thing, expect=None, **fields):
        return self.send("PATCH", thing["url"], expect, json=fields).json()

    def add(self, collection, item, expect=201, **fields):
        url = collection["url"] + "/members"
        return self.send("POST", url, expect, json={"item": item, **fields}).json()

    def create(self, *ids, title="Prints", **fields):
        made = self.send("POST", "/api/collections", 201, json={"title": title, **fields}).json()
        for id in ids:
            self.add(made, f"/item/art/{id}")
        return self.read(made["url"])

    def titles(self, collection):
        return [member["title"] for member in self.read(collection["url"])["members"]]

    def share(self, collection, user, level):
        self.send("PUT", f"{collection['url']}/grants/users/{user.name}", json={"level": level})


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    settings = Settings(data=tmp_path_factory.mktemp("collections") / "data", query_workers=1)
    with serving(settings) as url, httpx.Client(base_url=url, timeout=60) as client:
        yield Site(replace(settings, base_url=url), client)


@pytest.fixture
def curator(site):
    return site.user("curator")


@pytest.fixture
def reader(site):
    return site.user("reader")


@pytest.fixture
def later(monkeypatch):
    """Move the clock on by some seconds, for the server too."""

    def move(seconds):
        before = time.time
        monkeypatch.setattr(time, "time", lambda: before() + seconds)

    return move
