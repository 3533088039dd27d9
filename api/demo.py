"""Ingest the bundled sample and serve it."""

import json
import tomllib
from collections.abc import Callable
from dataclasses import replace
from importlib.resources import files
from pathlib import Path

from muniment.api import demo_curating
from muniment.api.http import server
from muniment.api.library import Muniment
from muniment.ingest.definitions import is_address
from muniment.ingest.summary import Summary
from muniment.kg import iris
from muniment.kg.access.demo_user import demo_user
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings, chosen_settings

# Each dataset writes Dürer's name in its own way. The links bring his works together.
QUERY = (
    "SELECT ?work (SAMPLE(?name) AS ?title) WHERE { ?work dc:title ?name ; "
    "dc:creator/owl:sameAs <http://www.wikidata.org/entity/Q5580> } GROUP BY ?work ORDER BY ?work"
)


def run(settings: Settings, show: Callable[[Summary], object]) -> None:
    with server.listen(settings) as listener:  # first, so that a taken port is told at once
        address = server.address(listener)
        if "base_url" not in chosen_settings(settings.data):
            settings = replace(settings, base_url=address)
        sample = Path(str(files("muniment.sample")))
        installation = Muniment(settings.data, base_url=settings.base_url)
        installation.load_authorities(*sorted((sample / "authorities").iterdir()))
        for name, options in tomllib.loads((sample / "datasets.toml").read_text("utf-8")).items():
            place = options.pop("source", name)
            source = place if is_address(place) else sample / place
            show(installation.ingest(source, f"sample-{name}", allow_deletions=True, **options))
        welcome = _welcome(settings, address, _demo_token(settings))
        server.serve(settings, listener, ready=lambda: print(welcome, flush=True))


def _demo_token(settings: Settings) -> str:
    with Journal(settings.data) as journal:
        user, token, is_new = demo_user(journal)
        if is_new:
            demo_curating.curate(journal, settings, user)
    return token


def _welcome(settings: Settings, address: str, token: str) -> str:
    with Journal(settings.data) as journal:
        record = next(found for found in records.published(journal, "sample-museum") if found.valid)
    path = iris.item("sample-museum", record.id)
    item, note = address + path, demo_curating.note(settings.base_url + path, "Hello")
    return f"""
Muniment is serving the sample. Stop it with Ctrl-C.

  Datasets     {address}/
  A record     {item}
  As JSON-LD   {item}.jsonld
  SPARQL       {address}/sparql

Works by Albrecht Dürer in all the datasets, found through his Wikidata id:

  curl {address}/sparql -H 'Accept: text/csv' --data-urlencode 'query={QUERY}'

Annotate the record as the demo's user, whose token is {token}:

  curl {address}/annotations/ -H 'Authorization: Bearer {token}' \
-H 'Content-Type: application/ld+json' -d '{json.dumps(note)}'
"""
