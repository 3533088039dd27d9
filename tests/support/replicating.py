"""A primary with something of every kind on it, and ways to watch a replica follow it."""

import base64
import json
import time
import zlib
from contextlib import contextmanager
from dataclasses import replace

import httpx

from muniment import Muniment
from muniment.api.replicas.following import Follower
from muniment.api.replicas.page import PATH, Position
from muniment.ingest.http.client import HttpClient
from muniment.kg.journal.database import Journal
from support.accounts import make_user
from support.annotating import Site
from support.processes import wait_for
from support.records import described, rdf
from support.serving import serving


class Primary(Site):
    def __init__(self, settings, client):
        super().__init__(settings, client)
        self.admin = make_user(settings, "admin", admin=True)
        self.muniment = Muniment(settings.data, base_url=settings.base_url, workers=1)

    def ingest(self, dataset, records, **options):
        """`records` gives each id what its object says beyond the usual."""
        source = self.settings.data.parent / f"{dataset}.xml"
        source.write_text(rdf(*(described(cho, id=id) for id, cho in records.items())), "utf-8")
        return self.muniment.ingest(source, dataset, allow_deletions=True, **options)

    def update(self, sparql):
        sent = self.client.post("/sparql", data={"update": sparql}, headers=self.admin.headers)
        sent.raise_for_status()

    def replica_settings(self, folder):
        return replace(self.settings, data=folder, primary_url=str(self.client.base_url))

    def feed(self):
        """The pages that a new replica would get."""
        position, pages = Position(), []
        while not pages or pages[-1]["complete_at"] is None:
            pages.append(self.client.get(PATH, params=position._asdict()).raise_for_status().json())
            position = Position(*pages[-1]["position"])
        return pages

    def feed_text(self):
        """With the quads unpacked."""
        pages = self.feed()
        packed = [change[-1] for page in pages for change in page["changes"] if change[-1]]
        quads = [zlib.decompress(base64.urlsafe_b64decode(one)).decode() for one in packed]
        return "\n".join([json.dumps(pages, ensure_ascii=False), *quads])


@contextmanager
def client_of(settings):
    with (
        serving(settings, keep_base_url=True) as url,
        httpx.Client(base_url=url, timeout=60) as client,
    ):
        yield client


def await_step(replica):
    """Until the replica's journal has all that the primary has now."""
    since = time.time()

    def is_in_step():
        asked_at, health = time.time(), replica.get("/healthz").json()["replica"]
        return health["serving"] and asked_at - health["lag_seconds"] > since + 0.05

    wait_for(is_in_step, 60)


@contextmanager
def stepping(settings):
    """Yield a function that fetches and applies one page, and says whether it was the last."""
    with (
        Journal(settings.data) as journal,
        HttpClient(replace(settings, http_retries=0), settings.primary_url) as client,
    ):
        follower = Follower(settings, client)
        yield lambda: follower.step(journal)
