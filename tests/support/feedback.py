"""A running server with people who annotate its records."""

import itertools
from dataclasses import replace

from muniment import Muniment
from support.accounts import make_user
from support.records import described, rdf


def proposal(field, value, **more):
    body = {"type": "TextualBody", "purpose": "editing", "field": field, "value": value} | more
    return {"motivation": "editing", "body": body}


class Site:
    def __init__(self, settings, client):
        self.client, self.url = client, str(client.base_url).rstrip("/")
        self.settings = replace(settings, base_url=self.url)
        self.muniment = Muniment(settings.data, base_url=self.url)
        self.author, self.reader = make_user(settings, "author"), make_user(settings, "reader")
        self.curator = make_user(settings, "curator", moderator=True)
        self._numbers = itertools.count(1)

    def record(self, cho=""):
        """The IRI of a new record, in a dataset of its own."""
        item = f"{self.url}/item/set{next(self._numbers)}/one"
        self.harvest(item, cho)
        return item

    def harvest(self, item, cho="", ids=("one", "two")):
        dataset = item.split("/")[-2]
        source = self.settings.data.parent / f"{dataset}.xml"
        source.write_text(rdf(*(described(cho, id=id) for id in ids)), "utf-8")
        return self.muniment.ingest(source, dataset)

    def post(self, target, by=None, container="/annotations/", **said):
        document = {"type": "Annotation", "target": target} | said
        reply = self.client.post(container, json=document, headers=(by or self.author).headers)
        assert reply.status_code == 201, reply.text
        return reply.headers["location"]

    def call(self, user, method, path, annotation=None, **body):
        return self.client.request(
            method,
            f"/api/{path}",
            params={"annotation": annotation} if annotation else None,
            headers=user.headers,
            json=body or None,
        )

    def judge(self, annotation, verdict="accepted", version=1):
        said = {"verdict": verdict, "version": version}
        return self.call(self.curator, "PUT", "moderation/verdict", annotation, **said)

    def queue(self, name):
        items = self.call(self.curator, "GET", f"moderation/{name}").json()["items"]
        return {item["annotation"]["id"]: item for item in items}

    def values(self, pattern):
        """Each value of ?x, with its repeats."""
        query = f"PREFIX own: <{self.url}/vocab#> SELECT ?x {{ {pattern} }} ORDER BY ?x"
        reply = self.client.get("/sparql", params={"query": query}).raise_for_status()
        return [row["x"]["value"] for row in reply.json()["results"]["bindings"]]
