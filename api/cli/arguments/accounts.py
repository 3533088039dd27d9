"""The commands for accounts."""

from muniment.api.cli.arguments.commands import Commands


def add(command: Commands) -> None:
    pass
