"""`muniment links`: review what the linkers were unsure of, or got wrong."""

import json
from argparse import Namespace
from typing import Any

from muniment.api.cli import wording
from muniment.api.cli.terminal import say, show
from muniment.api.library import Muniment


def links(arguments: Namespace) -> bool:
    installation = Muniment(arguments.data)
    if arguments.action == "list":
        found = installation.links(arguments.name, status=arguments.status, search=arguments.search)
        if arguments.json:
            show(json.dumps(found))
        elif found:
            show("\n\n".join(map(_in_words, found)))
            say("\nTo decide: muniment links accept ID [IRI], or muniment links reject ID [IRI]")
        else:
            say("Nothing to list. --status all shows every name.")
        return True
    if arguments.action == "undo":
        entry = installation.undo_link(arguments.id)
    elif arguments.action == "accept":
        entry = installation.accept_link(arguments.id, arguments.iri)
    else:
        entry = installation.reject_link(arguments.id, arguments.iri)
    for notice in entry["notices"]:
        say(notice)
    updated = f"{wording.records(entry['updated'])} updated"
    show(json.dumps(entry) if arguments.json else f"{_in_words(entry)}\n{updated}")
    return True


def _in_words(entry: dict[str, Any]) -> str:
    where = f" in {', '.join(entry['datasets'])}" if entry["datasets"] else ""
    lines = [
        f"{entry['id']}  {entry['kind']}  {' '.join(entry['name'].split())}  "
        f"({entry['status']}; {wording.records(entry['records'])}{where})"
    ]
    lines += [f"  link       {_match(match)}" for match in entry["links"]]
    lines += [f"  candidate  {_match(match)}" for match in entry["candidates"]]
    lines += [f"  rejected   {iri}" for iri in entry["rejected"]]
    return "\n".join(lines)


def _match(match: dict[str, Any]) -> str:
    facts = (
        f"{name} {' or '.join(map(str, value)) if isinstance(value, list) else value}"
        for name, value in match["facts"].items()
    )
    about = ", ".join(filter(None, [match["label"], *facts]))
    return f"{match['iri']}  {match['confidence']:.2f} {match['method']}  {about}".rstrip()
