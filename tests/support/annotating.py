"""An annotation server over HTTPS, with a record and some users."""

import itertools
from contextlib import contextmanager
from dataclasses import replace

import httpx

from muniment import Muniment
from muniment.kg.settings import Settings
from support.accounts import make_user
from support.records import edm
from support.serving import serving, trusting

CONTEXT = "http://www.w3.org/ns/anno.jsonld"
ANNO = f'application/ld+json; profile="{CONTEXT}"'
LDP, OA = "http://www.w3.org/ns/ldp#", "http://www.w3.org/ns/oa#"


def note(target="https://example.org/page", text="A note", **more):
    body = {"type": "TextualBody", "value": text}
    return {"@context": CONTEXT, "type": "Annotation", "body": body, "target": target} | more


class Site:
    def __init__(self, settings, client):
        self.settings, self.client, self.url = settings, client, settings.base_url
        self.author, self.reader = make_user(settings, "author"), make_user(settings, "reader")
        self.curator = make_user(settings, "curator", moderator=True)
        self.root, self._numbers = f"{self.url}/annotations/", itertools.count(1)

    def ingest_record(self):
        source = self.settings.data.parent / "record.xml"
        source.write_text(edm(), "utf-8")
        Muniment(self.settings.data, base_url=self.url).ingest(source, "museum")
        return f"{self.url}/item/museum/one"

    def new_target(self):
        return f"https://example.org/page/{next(self._numbers)}"

    def send(self, method, url, json=None, by=None, **headers):
        """`by` is an account, or None for a stranger. If_Match stands for If-Match."""
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        headers = {"Content-Type": "application/ld+json"} | (by.headers if by else {}) | headers
        return self.client.request(method, url, json=json, headers=headers)

    def get(self, url, by=None, **headers):
        return self.send("GET", url, by=by, **headers)

    def post(self, document, to=None, by=None, **headers):
        answer = self.send("POST", to or self.root, document, by or self.author, **headers)
        assert answer.status_code == 201, answer.text
        return answer.json()

    def container(self, **settings):
        made = self.send("POST", "/api/containers", {"label": "Notes"} | settings, self.author)
        assert made.headers["Location"] == made.json()["id"]
        return made.json()["id"], f"/api/containers/{made.json()['name']}"

    def found(self, within=None, by=None, **filters):
        headers = by.headers if by else {}
        page = self.client.get(within or self.root, params=filters, headers=headers)
        return [item["id"] for item in page.raise_for_status().json()["items"]]

    def ask(self, pattern):
        answer = self.client.get("/sparql", params={"query": f"ASK {{ {pattern} }}"})
        return answer.raise_for_status().json()["boolean"]


@contextmanager
def annotation_site(folder, **changed):
    settings = Settings(data=folder / "data", query_workers=1, **changed)
    with (
        serving(settings, tls=True) as url,
        httpx.Client(base_url=url, verify=trusting(), timeout=60) as client,
    ):
        yield Site(replace(settings, base_url=url), client)
