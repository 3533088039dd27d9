"""The command line. Results go to standard output, and everything else to standard error."""

import io
import logging
import os
import sqlite3
import sys
from importlib import import_module

from muniment.api.cli.arguments import parser
from muniment.api.cli.terminal import MessageHandler, say
from muniment.kg import memory_cap
from muniment.kg.errors import MunimentError, UsageError

# Those that need more than what is public, and do not all pass the Python API's own refusal.
_PRIMARYS_COMMANDS = ("demo", "harvest", "annotations", "user", "token", "peer")


def main(argv: list[str] | None = None) -> int:
    """Returns 0 if done, 1 if not done or not valid, and 2 for a wrong call."""
    arguments = parser().parse_args(argv)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    log = logging.getLogger("muniment")
    log.handlers, log.propagate = [MessageHandler()], False
    log.setLevel(logging.INFO)
    try:
        if arguments.command in _PRIMARYS_COMMANDS:
            _refuse_on_replica(arguments.data)
        if memory_cap.is_tight():
            memory_cap.give_memory_back()
        # Only now, so that --help answers at once.
        commands = import_module(f"{__name__}.{getattr(arguments, 'module', 'commands')}")
        if arguments.command in ("ingest", "harvest", "rebuild"):
            from muniment.kg.worker import collect_seldom

            collect_seldom()
        done: bool = getattr(commands, arguments.command)(arguments)
        sys.stdout.flush()
    except MunimentError as error:
        say(str(error))
        return 2 if isinstance(error, UsageError) else 1
    except KeyboardInterrupt:
        if arguments.command in ("serve", "demo"):
            return 0
        say("Interrupted. What was stored is safe; run the command again to go on.")
        return 1
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except OSError as error:
        say(f"{error.filename or 'The system refused'}: {error.strerror or error}.")
        return 1
    except sqlite3.DatabaseError as error:
        say(f"The journal cannot be read: {error}. Run `muniment check`.")
        return 1
    return 0 if done else 1


def _refuse_on_replica(data: str | None) -> None:
    from muniment.kg import replicas, settings

    replicas.refuse(settings.load_settings(data))
