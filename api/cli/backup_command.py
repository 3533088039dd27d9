"""The commands `backup` and `restore`."""

from argparse import Namespace

from muniment.api.cli.terminal import show
from muniment.api.library import Muniment


def backup(arguments: Namespace) -> bool:
    size = Muniment(arguments.data).backup(arguments.path)
    show(f"Backed up to {arguments.path} ({size / 1e6:,.1f} MB). It holds secrets: keep it safe.")
    return True


def restore(arguments: Namespace) -> bool:
    made = Muniment(arguments.data).restore(arguments.path)
    show(f"Restored the backup of {made}.")
    return True
