"""What the soak's visitors do, and the source that keeps changing under them."""

import csv
import io
import random
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any

import httpx
from PIL import Image

DATASET = "tate"
WORDS = ("river", "turner", "castle", "study", "landscape", "portrait", "mountain", "boat", "tree")
SUFFIXES = (".jsonld", ".ttl", ".rdf", ".nt")
TOKEN = re.compile(r"<resumptionToken[^>]*>([^<]+)<")
# Of the records, in each round. Only the last ones ever go, so the others can be asked for.
CHANGED, COMING_AND_GOING = 0.05, 0.02


def write_source(path: Path, works: list[dict[str, Any]], round: int) -> None:
    chance, staying = random.Random(round), len(lasting(works))
    with path.open("w", encoding="utf-8", newline="") as file:
        table = csv.writer(file)
        table.writerow(["id", "title", "creator", "date", "format", "description"])
        for place, work in enumerate(works):
            if place < staying or chance.random() < 0.5:
                note = f"Seen in round {round}" if chance.random() < CHANGED else "In store"
                said = (work.get(key) for key in ("title", "all_artists", "dateText", "medium"))
                table.writerow([work["acno"], *said, note])


def lasting(works: list[dict[str, Any]]) -> list[str]:
    return [work["acno"] for work in works[: round(len(works) * (1 - COMING_AND_GOING))]]


class Visitor:
    """Its client raises at any status from 400 up."""

    def __init__(self, client: httpx.Client, ids: list[str], seed: int) -> None:
        self._client, self._ids, self._chance = client, ids, random.Random(seed)
        self._weights: dict[Callable[[], None], int] = {
            self.record: 30,
            self.page: 10,
            self.search: 15,
            self.sparql: 15,
            self.oai: 3,
            self.annotation: 8,
            self.collection: 2,
            self.upload: 1,
            self.metrics: 1,
        }

    def next_errand(self) -> Callable[[], None]:
        return self._chance.choices(list(self._weights), list(self._weights.values()))[0]

    def record(self) -> None:
        self._client.get(self._item() + self._chance.choice(SUFFIXES))

    def page(self) -> None:
        pages = (
            self._item(),
            self._item(),
            "/",
            f"/dataset/{DATASET}",
            f"/search?q={self._word()}",
        )
        self._client.get(self._chance.choice(pages), headers={"Accept": "text/html"})

    def search(self) -> None:
        self._client.get("/search", params={"q": f"{self._word()} OR {self._word()}"})

    def sparql(self) -> None:
        queries = (
            f'SELECT * {{ ?item dc:identifier "{self._chance.choice(self._ids)}" ; ?p ?o }}',
            f'SELECT * {{ ?item dc:title ?t FILTER CONTAINS(?t, "{self._word()}") }} LIMIT 20',
            "SELECT ?medium (COUNT(*) AS ?n) { ?item dc:format ?medium } GROUP BY ?medium",
            "SELECT (COUNT(*) AS ?n) { ?note a oa:Annotation }",
        )
        self._client.get("/sparql", params={"query": self._chance.choice(queries)})

    def oai(self) -> None:
        prefix = self._chance.choice(("oai_dc", "edm", "ese"))
        page = self._client.get("/oai", params={"verb": "ListRecords", "metadataPrefix": prefix})
        if token := TOKEN.search(page.text):
            asked = {"verb": "ListRecords", "resumptionToken": token[1]}
            page = self._client.get("/oai", params=asked)
        assert "<error" not in page.text, page.text

    def annotation(self) -> None:
        target = str(self._client.base_url.join(self._item()))
        note = {"@context": "http://www.w3.org/ns/anno.jsonld", "type": "Annotation"}
        note |= {"bodyValue": f"A {self._word()}", "target": target}
        made = self._client.post("/annotations/", json=note)
        assert self._client.get("/annotations/", params={"target": target}).json()["items"]
        self._sometimes_delete(made)

    def collection(self) -> None:
        made = self._client.post("/api/collections", json={"title": self._word(), "public": True})
        for id in self._chance.sample(self._ids, 3):
            member = {"item": f"/item/{DATASET}/{id}"}
            self._client.post(f"{_path_of(made)}/members", json=member)
        self._client.get(_path_of(made))
        self._sometimes_delete(made)

    def upload(self) -> None:
        picture = io.BytesIO()
        Image.frombytes("RGB", (96, 96), self._chance.randbytes(96 * 96 * 3)).save(picture, "PNG")
        fields = {"title": self._word(), "rights": "CC0", "public": "true"}
        files = {"file": ("picture.png", picture.getvalue())}
        made = self._client.post("/api/uploads", data=fields, files=files)
        assert self._client.get(f"{_path_of(made)}/content").content == picture.getvalue()
        self._sometimes_delete(made)

    def metrics(self) -> None:
        self._client.get("/metrics")

    def _sometimes_delete(self, made: httpx.Response) -> None:
        if self._chance.random() < 0.5:
            self._client.delete(_path_of(made), headers={"If-Match": "*"})

    def _item(self) -> str:
        return f"/item/{DATASET}/{self._chance.choice(self._ids)}"

    def _word(self) -> str:
        return self._chance.choice(WORDS)


def _path_of(made: httpx.Response) -> str:
    return httpx.URL(made.headers["location"]).path
