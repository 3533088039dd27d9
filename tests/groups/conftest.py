import itertools
from dataclasses import replace

import httpx
import pytest

from muniment.kg.access import level_of
from muniment.kg.annotations import containers
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from support.accounts import make_user
from support.serving import serving


class User:
    """Calls the server as one account, or as a stranger, and checks the status."""

    def __init__(self, site, account=None):
        self.site, self.account = site, account
        self.name = account.name if account else ""

    def send(self, method, url, body=None):
        headers = self.account.headers if self.account else {}
        return self.site.client.request(method, url, json=body, headers=headers)

    def __call__(self, method, url, body=None, *, status=None):
        answer = self.send(method, url, body)
        assert answer.status_code == status if status else answer.is_success, answer.text
        return answer.json() if answer.content else None

    def items(self, url):
        return self("GET", url)["items"]

    def group(self, *members, **fields):
        name = self("POST", "/api/groups", {"name": self.site.unique("group")} | fields)["name"]
        for member in members:
            self("PUT", f"/api/groups/{name}/invitations/{member.name}")
            member("POST", f"/api/groups/{name}/join")
        return name

    def container(self, public=False):
        with self.site.journal() as journal:
            return containers.create(journal, self.account.actor, "Notes", public=public).name

    def heard(self):
        return [
            (each["event"], each["about"]["id"]) for each in self.items("/api/me/notifications")
        ]


class Site:
    def __init__(self, settings, client):
        self.settings, self.client = settings, client
        self.stranger = User(self)
        self._numbers = itertools.count(1)

    def unique(self, stem):
        return f"{stem}-{next(self._numbers)}"

    def users(self, *stems):
        return [User(self, make_user(self.settings, self.unique(stem))) for stem in stems]

    def journal(self):
        return Journal(self.settings.data)

    def level(self, user, container):
        with self.journal() as journal:
            return level_of(journal, user.account.actor, containers.thing(journal, container)).name


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    settings = Settings(data=tmp_path_factory.mktemp("groups") / "data", query_workers=1)
    with serving(settings) as url, httpx.Client(base_url=url, timeout=60) as client:
        yield Site(replace(settings, base_url=url), client)
