"""Add commands to a parser, each with the flags that all of them take."""

from argparse import SUPPRESS, ArgumentParser

DATA_HELP = "the data directory (default: MUNIMENT_DATA, else ./muniment-data)"


class Commands:
    def __init__(self, parent: ArgumentParser, level: str) -> None:
        self._choices = parent.add_subparsers(dest=level, required=True, metavar=level.upper())

    def __call__(
        self, name: str, summary: str, *, json: bool = False, module: str = ""
    ) -> ArgumentParser:
        """It is run by the function of its name in `module`, by default api/cli/commands.py."""
        sub = self._choices.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        sub.add_argument("--data", metavar="DIR", default=SUPPRESS, help=DATA_HELP)
        if json:
            sub.add_argument("--json", action="store_true", help="print the result as JSON")
        if module:
            sub.set_defaults(module=module)
        return sub

    def with_actions(self, name: str, summary: str, *, module: str) -> "Commands":
        """A command such as `links`, whose next word is in `arguments.action`."""
        return Commands(self(name, summary, module=module), "action")
