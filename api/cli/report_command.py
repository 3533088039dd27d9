"""The `report` command."""

import json
from argparse import Namespace

from muniment.api.cli import wording
from muniment.api.cli.terminal import show
from muniment.api.library import Muniment


def report(arguments: Namespace) -> bool:
    found = Muniment(arguments.data).report(arguments.name, arguments.rule)
    show(
        json.dumps(found)
        if arguments.json
        else wording.report(found, everything=bool(arguments.rule))
    )
    return True
