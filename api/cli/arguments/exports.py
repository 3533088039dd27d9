"""The command that prints what is published."""

from muniment.api.cli.arguments.commands import Commands
from muniment.api.cli.arguments.records import SYNTAXES


def add(command: Commands) -> None:
    export = command("export", "print the published graphs")
    export.add_argument("name", metavar="NAME", nargs="?", help="one dataset (default: everything)")
    export.add_argument("--to", choices=SYNTAXES, default="nquads", help="default: nquads")
