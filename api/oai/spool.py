"""Pages that wait for their harvester, as files, since any server process may get its request.

A file is empty while its page is wanted, locked while it is written, and holds no records once it
is taken. Any file may be lost at any time: its request then writes the page.
"""

import fcntl
import marshal
import os
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from muniment.api.oai.bodies import Bodies

MOST_FILES = 64
_TAKEN = marshal.dumps({})


def want(file: Path) -> bool:
    """False if somebody has asked for it already, or if the disk has no room."""
    try:
        file.parent.mkdir(parents=True, exist_ok=True)
        file.touch(0o600, exist_ok=False)
    except OSError:
        return False
    return True


def fill(file: Path, write: Callable[[], Bodies]) -> None:
    with suppress(OSError), file.open("r+b") as page:
        fcntl.flock(page, fcntl.LOCK_EX | fcntl.LOCK_NB)
        if not page.read(1):
            page.write(marshal.dumps(write()))


def take(file: Path) -> Bodies:
    """Waits for a page that is being written. One that is not begun never will be."""
    try:
        with file.open("r+b", buffering=0) as page:
            fcntl.flock(page, fcntl.LOCK_EX)
            written = page.readall()
            # Not cut to nothing, which makes ext4 send what follows to the disk.
            page.seek(0)
            page.write(_TAKEN)
            page.truncate()
        bodies: Bodies = marshal.loads(written)
    except (OSError, EOFError, ValueError):
        return {}
    return bodies


def sweep(folder: Path, seconds: float) -> None:
    """Leave only the newest files, and none that is older than this."""
    with suppress(OSError):
        files = sorted((file.stat().st_mtime, file.name) for file in os.scandir(folder))
        for place, (changed, name) in enumerate(reversed(files)):
            if place >= MOST_FILES or changed <= time.time() - seconds:
                (folder / name).unlink(missing_ok=True)
