"""The command that prints what is published."""

from muniment.api.cli.arguments.commands import Commands
from muniment.kg.dumps.forms import FORMS


def add(command: Commands) -> None:
    export = command("export", "print or save what is published", module="export_command")
    export.add_argument("name", metavar="NAME", nargs="?", help="one dataset (default: everything)")
    export.add_argument(
        "--to",
        choices=FORMS,
        metavar="FORM",
        help=f"{', '.join(FORMS)} (default: by the name of --output, else nquads)",
    )
    export.add_argument("--output", metavar="FILE", help="write here, not to standard output")
