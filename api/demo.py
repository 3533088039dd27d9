"""Ingest the bundled sample and serve it."""

import json
import shlex
import sys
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
from muniment.kg.access.demo_user import demo_user, first_password_token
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
        welcome = _welcome(settings, address)
        server.serve(settings, listener, ready=lambda: print(welcome, flush=True))


def _welcome(settings: Settings, address: str) -> str:
    with Journal(settings.data) as journal:
        user, token, is_new = demo_user(journal)
        if is_new:
            demo_curating.curate(journal, settings, user)
        reset = first_password_token(journal, user)
        record = next(found for found in records.published(journal, "sample-museum") if found.valid)
    path = iris.item("sample-museum", record.id)
    item, note = address + path, demo_curating.note(settings.base_url + path, "Hello")
    way_in = f"{address}/reset-password#{reset}" if reset else f"{address}/sign-in"
    how = "Choose a password and sign in" if reset else "Sign in"
    whose = f"whose token is {token}" if token else "with a TOKEN from the page /me"
    return f"""
Muniment is serving the sample. Stop it with Ctrl-C.

  Datasets     {address}/
  A record     {item}
  As JSON-LD   {item}.jsonld
  SPARQL       {address}/sparql

{how} as {user.name}: {way_in}
To make an administrator: {_command(settings, "user", "add", "NAME", "--admin")}

Works by Albrecht Dürer in all the datasets, found through his Wikidata id:

  curl {address}/sparql -H 'Accept: text/csv' --data-urlencode 'query={QUERY}'

Annotate the record as the demo's user, {whose}:

  curl {address}/annotations/ -H 'Authorization: Bearer {token or "TOKEN"}' \
-H 'Content-Type: application/ld+json' -d '{json.dumps(note)}'
"""


def _command(settings: Settings, *arguments: str) -> str:
    """As this one was called, since `muniment` may not be on the PATH."""
    called = Path(sys.argv[0])
    program = [sys.executable, "-m", "muniment"] if called.suffix == ".py" else [str(called)]
    return shlex.join([*program, *arguments, "--data", str(settings.data)])
