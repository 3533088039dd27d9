"""One server for a module of tests, with an administrator."""

from contextlib import contextmanager
from dataclasses import dataclass
from itertools import count

import httpx

from muniment.kg.settings import Settings
from support.accounts import Account, make_user
from support.serving import serving

_NUMBERS = count(1)


@dataclass
class Site:
    settings: Settings
    client: httpx.Client
    admin: Account

    def newcomer(self, **roles):
        return make_user(self.settings, f"author-{next(_NUMBERS)}", **roles)

    def ask(self, account, method, url, status=200, **arguments):
        """`account` is None for a stranger."""
        headers = (account.headers if account else {}) | arguments.pop("headers", {})
        answer = self.client.request(method, url, headers=headers, **arguments)
        assert answer.status_code == status, answer.text
        return answer

    def select(self, query):
        answer = self.ask(None, "GET", "/sparql", params={"query": query}, headers=_RESULTS)
        rows = answer.json()["results"]["bindings"]
        return [{name: term["value"] for name, term in row.items()} for row in rows]


_RESULTS = {"Accept": "application/sparql-results+json"}


@contextmanager
def site_at(data, **changed):
    settings = Settings(data=data, query_workers=1, http_backoff=0.01, **changed)
    admin = make_user(settings, f"admin-{next(_NUMBERS)}", admin=True)
    with serving(settings) as url, httpx.Client(base_url=url, timeout=120) as client:
        yield Site(Settings(**vars(settings) | {"base_url": url}), client, admin)
