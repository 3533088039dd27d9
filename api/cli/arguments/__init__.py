"""The commands and their flags. Nothing heavy is imported here, so that --help answers at once."""

from argparse import ArgumentParser

from muniment.api.cli.arguments import (
    accounts,
    annotating,
    exports,
    linking,
    peers,
    records,
    search,
)
from muniment.api.cli.arguments.commands import DATA_HELP, Commands


def parser() -> ArgumentParser:
    from importlib.metadata import version

    root = ArgumentParser(
        prog="muniment",
        description="A linked-data knowledge graph service for cultural heritage.",
        epilog="Start with: muniment demo",
        allow_abbrev=False,
    )
    root.add_argument("--version", action="version", version=f"muniment {version('muniment')}")
    root.add_argument("--data", metavar="DIR", help=DATA_HELP)
    commands = Commands(root, "command")
    for subject in (records, search, exports, linking, annotating, accounts, peers):
        subject.add(commands)
    return root
