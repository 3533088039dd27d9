"""The `report` command."""

import json
from argparse import Namespace

from muniment.api.cli.report.page import as_html
from muniment.api.cli.report.spreadsheet import as_csv
from muniment.api.cli.report.text import as_text
from muniment.api.cli.terminal import show
from muniment.api.library import Muniment
from muniment.kg.errors import UsageError


def report(arguments: Namespace) -> bool:
    name = arguments.format or ("json" if arguments.json else "text")
    if arguments.json and name != "json":
        raise UsageError(f"--json and --format {name} ask for different things. Give only one.")
    found = Muniment(arguments.data).report(arguments.name, arguments.rule)
    if name == "json":
        show(json.dumps(found))
    else:
        show({"text": as_text, "csv": as_csv, "html": as_html}[name](found))
    return True
