"""The bytes of uploads, each stored once under its SHA-256."""

import hashlib
import os
import shutil
import tempfile
import time
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from muniment.kg.errors import StorageError
from muniment.kg.journal.database import Journal

_WORK = "upload-"
_ABANDONED_AFTER_SECONDS = 86400


class Staged(NamedTuple):
    """On the store's own disk, so that keeping it is a rename."""

    path: Path
    digest: str


def path_of(data: Path, digest: str) -> Path:
    return _store(data) / digest[:2] / digest


@contextmanager
def workspace(data: Path) -> Iterator[Path]:
    """A folder for files on their way in."""
    with writing_to(data / "tmp"):
        folder = Path(tempfile.mkdtemp(prefix=_WORK, dir=data / "tmp"))
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def writing_to(folder: Path) -> Iterator[None]:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        yield
    except OSError as error:
        raise StorageError(
            f"{folder} cannot be written: {error.strerror}. Check the disk's free space."
        ) from error


@contextmanager
def staged(data: Path, content: BinaryIO) -> Iterator[Staged]:
    """It is gone after the block, unless `keep` took it."""
    draft, digest = _store(data) / f"{_WORK}{uuid.uuid4().hex}.tmp", hashlib.sha256()
    try:
        with writing_to(draft.parent), draft.open("wb") as file:
            draft.chmod(0o600)
            while chunk := content.read(2**20):
                digest.update(chunk)
                file.write(chunk)
            file.flush()
            os.fsync(file.fileno())
        yield Staged(draft, digest.hexdigest())
    finally:
        draft.unlink(missing_ok=True)


def keep(data: Path, file: Staged) -> None:
    """In the transaction that names the file, so that `release` cannot come between."""
    path = path_of(data, file.digest)
    with writing_to(path.parent):
        file.path.replace(path)


def release(journal: Journal, *digests: str) -> None:
    """Delete those that no upload has any more."""
    with journal.writing():
        for digest in filter(None, digests):
            if not journal.value("SELECT 1 FROM uploads WHERE digest=?1 OR thumbnail=?1", digest):
                path_of(journal.path.parent, digest).unlink(missing_ok=True)


def clear_abandoned(data: Path) -> None:
    """What a killed process left half done."""
    for path in (*(data / "tmp").glob(f"{_WORK}*"), *_store(data).glob(f"{_WORK}*")):
        with suppress(OSError):
            if time.time() - path.stat().st_mtime > _ABANDONED_AFTER_SECONDS:
                shutil.rmtree(path) if path.is_dir() else path.unlink()


def _store(data: Path) -> Path:
    return data / "media" / "uploads"
