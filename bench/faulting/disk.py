"""A disk that can be made full: a tmpfs that only we see, or else a limit on the size of files."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

_INSIDE = "FAULT_OWN_MOUNTS"
_UNSHARE = ["unshare", "--user", "--map-root-user", "--mount"]
_ROOM = "size=2g"


def get_own_mounts() -> None:
    """Where that is allowed, start again in a namespace, whose mounts end with the process."""
    if _INSIDE not in os.environ and shutil.which("unshare"):
        trial = [*_UNSHARE, "mount", "-t", "tmpfs", "tmpfs", str(Path(__file__).parent)]
        if subprocess.run(trial, capture_output=True).returncode == 0:
            os.environ[_INSIDE] = "1"
            os.execvp("unshare", [*_UNSHARE, sys.executable, *sys.argv])


class Disk:
    def __init__(self, path: Path) -> None:
        self.path, self._is_mounted = path, _INSIDE in os.environ
        self.kind = "a tmpfs" if self._is_mounted else "a limit on the size of files"
        path.mkdir()
        if self._is_mounted:
            subprocess.run(["mount", "-t", "tmpfs", "-o", _ROOM, "tmpfs", path], check=True)

    def close(self) -> None:
        if self._is_mounted:
            subprocess.run(["umount", "--lazy", self.path], check=True)

    @contextmanager
    def full(self, spare_bytes: int, writers: list[psutil.Process]) -> Iterator[None]:
        if self._is_mounted:
            # It is refused if another process has just written more than that.
            while not self._remount(f"size={shutil.disk_usage(self.path).used + spare_bytes}"):
                pass
        else:
            _limit(writers, spare_bytes)
        try:
            yield
        finally:
            if self._is_mounted:
                assert self._remount(_ROOM)
            else:
                _limit(writers, psutil.RLIM_INFINITY)

    def _remount(self, size: str) -> bool:
        command = ["mount", "--options-mode=ignore", "-o", f"remount,{size}", "tmpfs", self.path]
        done = subprocess.run(command, capture_output=True, text=True)
        assert not done.returncode or "bad option" in done.stderr, done.stderr
        return not done.returncode


def _limit(writers: list[psutil.Process], size: int) -> None:
    for parent in writers:
        with suppress(psutil.NoSuchProcess):
            for process in (parent, *parent.children(recursive=True)):
                process.rlimit(psutil.RLIMIT_FSIZE, (size, psutil.RLIM_INFINITY))
