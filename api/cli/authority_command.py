"""The `authority` command."""

import json
from argparse import Namespace
from typing import Any

from muniment.api.cli.terminal import say, show
from muniment.api.library import Muniment


def authority(arguments: Namespace) -> bool:
    result = Muniment(arguments.data).load_authorities(*arguments.files)
    for file in result["files"]:
        for problem in file["problems"]:
            say(problem)
        if file["error"]:
            say(file["error"])
    for dataset in result["datasets"]:
        for notice in dataset["notices"]:
            say(notice)
        if dataset["error"]:
            say(f"{dataset['dataset']} was not linked again: {dataset['error']}")
    show(json.dumps(result) if arguments.json else _in_words(result))
    return bool(result["complete"])


def _in_words(result: dict[str, Any]) -> str:
    lines = [
        "{file}: {format}, read {read:,}, skipped {skipped:,}, bad {bad:,}.".format_map(file)
        for file in result["files"]
    ]
    changed = result["changed"]
    lines.append(f"Entries new or changed: {changed:,}." if changed else "No entry changed.")
    lines += [
        "{dataset}: records linked again {read:,}, changed {updated:,}.".format_map(dataset)
        for dataset in result["datasets"]
        if dataset["read"]
    ]
    return "\n".join(lines)
