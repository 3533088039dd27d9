"""The command that ingests a source as it was probed."""

import re
import shlex
from dataclasses import fields
from pathlib import PurePath
from urllib.parse import urlsplit

from muniment.ingest.definitions import Definition, is_address
from muniment.ingest.folding import fold
from muniment.ingest.probing.report import Report


def ingest_command(definition: Definition, report: Report) -> str:
    words = ["muniment", "ingest", report.source, "--dataset", _dataset_name(report)]
    for field in fields(Definition):
        value = getattr(definition, field.name)
        flag = f"--{field.name.replace('_', '-')}"
        if field.name == "prefix":
            value = value or report.prefix
        if field.default is True:
            words += [] if value else [f"--no-{flag[2:]}"]
            continue
        if field.name == "source" or not value:
            continue
        if value is True:
            words.append(flag)
            continue
        for text in map(str, value if isinstance(value, tuple) else [value]):
            # On its own, a value that begins with a hyphen would be taken for an option.
            words += [f"{flag}={text}"] if text.startswith("-") else [flag, text]
    return shlex.join(words)


def _dataset_name(report: Report) -> str:
    if is_address(report.source):
        url = urlsplit(report.source)
        place = (url.hostname or PurePath(url.path).stem).removeprefix("www.")
    else:
        place = PurePath(report.source).name.partition(".")[0]
    names = ("-".join(re.findall("[a-z0-9]+", fold(text))) for text in (report.label, place))
    return next((name[:40].rstrip("-") for name in names if name), "records")
