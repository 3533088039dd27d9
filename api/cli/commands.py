"""One function for each command. Each returns whether the work was done."""

import json
import sys
from argparse import Namespace
from dataclasses import fields
from typing import Any

from muniment.api.cli import wording
from muniment.api.cli.terminal import progress_bar, say, show
from muniment.api.library import Muniment
from muniment.ingest.definitions import Definition
from muniment.ingest.summary import Summary
from muniment.kg.errors import MunimentError, SourceError, UsageError
from muniment.kg.journal.database import has_journal
from muniment.kg.settings import load_settings
from muniment.kg.sparql import QueryPool
from muniment.kg.store.follower import catch_up

_SOLUTIONS_TYPES = {
    "table": "application/sparql-results+json",
    "json": "application/sparql-results+json",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
    "xml": "application/sparql-results+xml",
}
_GRAPH_TYPES = {
    "table": "text/turtle",
    "json": "application/ld+json",
    "xml": "application/rdf+xml",
    "turtle": "text/turtle",
    "jsonld": "application/ld+json",
    "rdfxml": "application/rdf+xml",
    "ntriples": "application/n-triples",
    "nquads": "application/n-quads",
    "trig": "application/trig",
}


def demo(arguments: Namespace) -> bool:
    from muniment.api import demo

    settings = load_settings(arguments.data, host=arguments.host, port=arguments.port)
    demo.run(settings, lambda summary: _tell(summary, as_json=False))
    return True


def ingest(arguments: Namespace) -> bool:
    with progress_bar(arguments.dataset) as progress:
        summary = Muniment(arguments.data).ingest(
            *(arguments.source, arguments.dataset),
            full=arguments.full,
            allow_deletions=arguments.allow_deletions,
            progress=progress,
            **_options(arguments),
        )
    return _tell(summary, arguments.json)


def harvest(arguments: Namespace) -> bool:
    installation = Muniment(arguments.data)
    names = arguments.names or installation.datasets()
    if not names:
        say("There are no datasets. Add one: muniment ingest SOURCE --dataset NAME")
    done = True
    for name in names:
        try:
            with progress_bar(name) as progress:
                summary = installation.harvest(
                    name,
                    full=arguments.full,
                    allow_deletions=arguments.allow_deletions,
                    progress=progress,
                )
        except MunimentError as error:
            if len(names) == 1:
                raise
            summary = Summary(name, error=str(error))  # the others are still to be harvested
        done &= _tell(summary, arguments.json)
    return done


def remap(arguments: Namespace) -> bool:
    with progress_bar(arguments.name) as progress:
        summary = Muniment(arguments.data).remap(arguments.name, progress=progress)
    return _tell(summary, arguments.json)


def mapping(arguments: Namespace) -> bool:
    draft = Muniment(arguments.data).suggest_mapping(arguments.source, **_options(arguments))
    sys.stdout.write(draft)
    return True


def convert(arguments: Namespace) -> bool:
    pieces = Muniment(arguments.data).convert(
        arguments.source, arguments.to, dataset=arguments.dataset, **_options(arguments)
    )
    sys.stdout.writelines(pieces)
    return True


def validate(arguments: Namespace) -> bool:
    installation = Muniment(arguments.data)
    options = {"profile": arguments.profile, "repair": arguments.repair} | _options(arguments)
    total = valid = 0
    all_read = True
    for source in arguments.sources:
        try:
            for judgement in installation.validate(source, **options):
                if arguments.json:
                    print("," if total else "[", json.dumps(judgement.to_json()))
                else:
                    show(wording.judgement(judgement))
                total, valid = total + 1, valid + judgement.valid
        except SourceError as error:
            say(str(error))
            all_read = False
    if arguments.json:
        print("]" if total else "[]")
    else:
        show(f"{wording.records(total)}: {valid:,} valid, {total - valid:,} invalid")
    return all_read and valid == total


def probe(arguments: Namespace) -> bool:
    from muniment.api.cli.probe_wording import in_words

    installation = Muniment(arguments.data)
    found = installation.probe(arguments.source, sample=arguments.sample, **_options(arguments))
    show(json.dumps(found) if arguments.json else in_words(found))
    return not found["error"]


def query(arguments: Namespace) -> bool:
    settings, wanted = load_settings(arguments.data), arguments.format
    sparql = sys.stdin.read().lstrip("\ufeff") if arguments.sparql == "-" else arguments.sparql
    catch_up(settings, wait=False)
    with QueryPool(settings) as pool:
        answer = pool.run(
            sparql,
            solutions_type=_SOLUTIONS_TYPES.get(wanted, _SOLUTIONS_TYPES["json"]),
            graph_type=_GRAPH_TYPES.get(wanted, _GRAPH_TYPES["turtle"]),
        )
    fitting = _GRAPH_TYPES if answer.form == "graph" else _SOLUTIONS_TYPES
    if wanted not in fitting:
        raise UsageError(f"--format {wanted} does not fit this query. Use {', '.join(fitting)}.")
    if wanted == "table" and answer.form != "graph":
        show(wording.solutions(answer.body))
    else:
        sys.stdout.buffer.write(answer.body + (b"" if answer.body.endswith(b"\n") else b"\n"))
    return True


def serve(arguments: Namespace) -> bool:
    flags = ("host", "port", "tls_certificate", "tls_key", "serve_processes")
    Muniment(arguments.data, **{name: getattr(arguments, name) for name in flags}).serve()
    return True


def status(arguments: Namespace) -> bool:
    state = Muniment(arguments.data).status()
    show(json.dumps(state) if arguments.json else wording.status(state))
    return True


def source(arguments: Namespace) -> bool:
    sys.stdout.buffer.write(Muniment(arguments.data).source(arguments.name, arguments.id))
    return True


def remove(arguments: Namespace) -> bool:
    count = Muniment(arguments.data).remove(arguments.name)
    show(f"{arguments.name}: removed, with its {wording.records(count)}")
    return True


def rebuild(arguments: Namespace) -> bool:
    Muniment(arguments.data).rebuild()
    show("The graph and the search index were rebuilt from the journal.")
    return True


def check(arguments: Namespace) -> bool:
    # No fault: a new installation, or an ingest that was killed as it began, leaves the same.
    if not has_journal(data := load_settings(arguments.data).data):
        say(f"{data} has no journal yet, and so no records. If it should have, look at --data.")
    problems = Muniment(arguments.data).check()
    show("\n".join(problems) or "The journal, the graph and the search index agree.")
    return not problems


def _options(arguments: Namespace) -> dict[str, Any]:
    keys = [field.name for field in fields(Definition) if field.name != "source"]
    return {key: value for key in keys if (value := getattr(arguments, key, None)) is not None}


def _tell(summary: Summary, as_json: bool) -> bool:
    for notice in summary.notices:
        say(f"{summary.dataset}: {notice}")
    if as_json:
        show(json.dumps(summary.to_json()))
    elif summary.complete or summary.read or summary.deleted or summary.filtered:
        show(wording.summary(summary))
    if summary.error:
        cause = summary.findings[0].message if summary.failed == summary.read > 0 else ""
        say(f"{summary.dataset}: {summary.error} {cause}".rstrip())
    return summary.complete
