"""Stop one of our processes at a random moment of a chosen piece of work."""

import json
import os
import random
import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import NamedTuple

import psutil

PATIENCE_SECONDS = 120


class Work(NamedTuple):
    name: str
    # How calls on the stack begin while it is going on, with spaces between them.
    place: str
    # Roughly the processor time that it takes. The moment is drawn from this span.
    milliseconds: int


class Catch(NamedTuple):
    # It is stopped.
    process: psutil.Process
    # The innermost call in Muniment.
    place: str


class Tripwire:
    def __init__(self, folder: Path, chance: random.Random) -> None:
        folder.mkdir()
        self._folder, self._chance = folder, chance
        hook = str(Path(__file__).with_name("hook"))
        self.environment = {
            "FAULT_TRIPWIRE": str(folder),
            "PYTHONPATH": os.pathsep.join(filter(None, (hook, os.environ.get("PYTHONPATH")))),
        }

    def set(self, work: Work, misses: int) -> None:
        """After each miss it springs sooner."""
        (self._folder / "sprung").unlink(missing_ok=True)
        seconds = self._chance.random() * work.milliseconds / 1000 / 3**misses
        (self._folder / "draft").write_text(json.dumps([work.place.split(), seconds]))
        (self._folder / "draft").rename(self._folder / "order")

    def wait(self, is_over: Callable[[], bool], *parents: psutil.Process) -> Catch | None:
        """None if the work ended first. What is caught is among `parents` or their children."""
        sprung = self._folder / "sprung"
        until(lambda: sprung.is_symlink() or is_over(), "the work to end")
        try:
            (self._folder / "order").unlink()
            return None
        except FileNotFoundError:
            # A command can end between taking the order and stopping.
            until(lambda: sprung.is_symlink() or not is_alive(parents[0]), "word of its place")
        if not sprung.is_symlink():
            return None
        number, place = str(sprung.readlink()).split()
        with suppress(psutil.NoSuchProcess):
            for process in (one for one in family(*parents) if one.pid == int(number)):
                until(partial(_has_stopped_or_ended, process), "the process to stop")
                return Catch(process, place) if is_alive(process) else None
        return None


def _has_stopped_or_ended(process: psutil.Process) -> bool:
    return process.status() in (psutil.STATUS_STOPPED, psutil.STATUS_ZOMBIE)


def family(*parents: psutil.Process) -> list[psutil.Process]:
    return [
        member
        for parent in parents
        if is_alive(parent)
        for member in (parent, *parent.children(recursive=True))
    ]


def is_alive(process: psutil.Process) -> bool:
    try:
        return bool(process.is_running() and process.status() != psutil.STATUS_ZOMBIE)
    except psutil.NoSuchProcess:
        return False


def until(condition: Callable[[], object], what: str) -> None:
    end = time.monotonic() + PATIENCE_SECONDS
    while not condition():
        assert time.monotonic() < end, f"Waited in vain for {what}."
        time.sleep(0.005)
