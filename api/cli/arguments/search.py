"""The commands for search."""

from muniment.api.cli.arguments.commands import Commands


def add(command: Commands) -> None:
    pass
