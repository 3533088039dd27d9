"""Ask the running node, from any thread or process of the installation.

It is asked on its own port, as if in an overlay whose invitation only this directory knows.
"""

import asyncio
import json
import time
from pathlib import Path
from typing import Any

from muniment.api.peers import NoNode, configuration, require_extra
from muniment.kg.files import try_lock, write_atomically

NAME = "control/"
STATUS, SETTLE = "status", "settle"
# A server may just have been started, or have yet to notice its first overlay.
_STARTING_SECONDS = 5


def advertise(data: Path, host: str, port: int, secret: str) -> None:
    write_atomically(_path(data), json.dumps([host, port, secret]), private=True)


def retract(data: Path) -> None:
    _path(data).unlink(missing_ok=True)


def status(data: Path, *, wait: bool = True) -> dict[str, Any]:
    return _ask(data, STATUS, 30, wait)


def settle(data: Path) -> bool:
    """Have the node act on a change now. False if none is running."""
    try:
        _ask(data, SETTLE, 30, False)
    except NoNode:
        return False
    return True


def search(
    data: Path, terms: list[str], *, seconds: float = 20, wait: bool = False, **options: Any
) -> dict[str, Any]:
    """`options` are those of `Node.search`."""
    return _ask(data, {"terms": terms, "seconds": seconds, **options}, seconds + 10, wait)


def _ask(data: Path, question: object, seconds: float, wait: bool) -> dict[str, Any]:
    require_extra()
    from muniment.api.peers import keys, wire

    if not configuration.load(data).overlays:
        raise NoNode("This node is in no overlay. Run `muniment peer join OVERLAY` first.")
    end = time.monotonic() + (_STARTING_SECONDS if wait else 0)
    while not _is_running(data):
        if time.monotonic() >= end:
            raise NoNode("The peer node is not running. `muniment serve` runs it.")
        time.sleep(0.1)
    try:
        host, port, secret = json.loads(_path(data).read_bytes())
        host, space = wire.EVERYWHERE.get(host, host), keys.KeySpace(NAME, secret)
        asking = wire.exchange(host, port, space, json.dumps(question).encode(), seconds)
        return dict(json.loads(asyncio.run(asking)))
    except wire.FAULTS as error:
        raise NoNode("The peer node did not answer. See the server's log.") from error


def _is_running(data: Path) -> bool:
    """A server that was killed leaves the file, but not the lock."""
    if not _path(data).exists():
        return False
    if lock := try_lock(configuration.folder_of(data) / "node.lock", shared=True):
        lock.close()
    return lock is None


def _path(data: Path) -> Path:
    # Backups leave out what ends in .tmp.
    return configuration.folder_of(data) / "control.tmp"
