"""Copy what cannot be made again out of a data directory, and back into an empty one."""

import hashlib
import json
import os
import shutil
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from datetime import UTC, datetime
from pathlib import Path, PurePosixPath

from muniment.kg.errors import MunimentError, StorageError, UsageError
from muniment.kg.journal import migrations
from muniment.kg.journal.database import JOURNAL_FILE, has_journal
from muniment.kg.uploads.files import path_of

CONTENTS = "backup.json"
# The journal gives the first two again. The third holds work in progress.
_LEFT_OUT = ("graph", "search", "tmp")
_PASSING_SUFFIXES = (".lock", ".tmp", "-wal", "-shm", "-journal")


def back_up(data: Path, target: Path) -> int:
    """Safe beside a server and a harvest. Returns the number of bytes."""
    if not has_journal(data):
        raise MunimentError(f"{data} has no journal to back up. Name the right one with --data.")
    if target.resolve().is_relative_to(data.resolve()):
        raise UsageError(f"{target} is inside the data directory. Choose a place outside it.")
    with _filling(target, "Give a new name: a backup is never overwritten.") as draft:
        # The others note how far the journal has followed them, so they must not be the newer.
        for name in filter(_is_database, _kept(data)):
            if name != JOURNAL_FILE:
                with _database(data / name) as database:
                    _copy_database(database, draft / name)
        with _database(data / JOURNAL_FILE) as journal:
            _copy_uploads(journal, data, draft)
            _copy_database(journal, draft / JOURNAL_FILE)
            version = journal.execute("PRAGMA user_version").fetchone()[0]
        # Listed only now, so that every other file is there that the journal's copy names.
        for name in _kept(data):
            if not _is_database(name):
                _copy_file(data / name, draft / name)
        files = {name: _checksum(draft / name) for name in _kept(draft)}
        made = datetime.now(UTC).isoformat(timespec="seconds")
        contents = {"format": version, "made": made, "sha256": files}
        (draft / CONTENTS).write_text(json.dumps(contents, indent=1), encoding="utf-8")
        return sum((draft / name).stat().st_size for name in files)


def restore(source: Path, data: Path) -> str:
    """Returns when the backup was made. After a fault, `data` is as it was."""
    made, files = _contents(source)
    with _filling(data, "Restore into a new one, with --data.") as draft:
        for name, checksum in files.items():
            if not (source / name).is_file():
                raise StorageError(f"{source / name} is missing. Use another backup.")
            shutil.copy2(source / name, _room_for(draft / name))
            if _checksum(draft / name) != checksum:
                raise StorageError(
                    f"{source / name} has changed or is damaged. Use another backup."
                )
    return made


def _contents(source: Path) -> tuple[str, dict[str, str]]:
    try:
        contents = json.loads((source / CONTENTS).read_bytes())
        version, made, files = int(contents["format"]), contents["made"], dict(contents["sha256"])
        paths = list(map(PurePosixPath, files))
        if JOURNAL_FILE not in files or any(p.is_absolute() or ".." in p.parts for p in paths):
            raise ValueError
    except (FileNotFoundError, NotADirectoryError) as error:
        raise UsageError(
            f"{source} has no {CONTENTS}. Give a folder that `muniment backup` made."
        ) from error
    except (ValueError, KeyError, TypeError) as error:
        raise StorageError(f"{source / CONTENTS} is damaged. Use another backup.") from error
    migrations.refuse_newer(version, source)
    return str(made), files


@contextmanager
def _filling(folder: Path, advice: str) -> Iterator[Path]:
    """A draft inside `folder`, which may be a mount point. Its files move up when all is well."""
    existed = folder.exists()
    if existed and (not folder.is_dir() or any(p.name != "lost+found" for p in folder.iterdir())):
        raise MunimentError(f"{folder} exists, and is not an empty folder. {advice}")
    folder.mkdir(0o700, parents=True, exist_ok=True)
    try:
        with tempfile.TemporaryDirectory(dir=folder, prefix="unfinished-") as name:
            draft = Path(name)
            yield draft
            for path in draft.rglob("*"):
                _sync(path)
            # Whichever of these two says that the folder is whole comes last.
            for path in sorted(
                draft.iterdir(), key=lambda p: (p.name == CONTENTS, p.name == JOURNAL_FILE)
            ):
                path.rename(folder / path.name)
        _sync(folder)
    except BaseException:
        if not existed:
            shutil.rmtree(folder, ignore_errors=True)
        raise


def _kept(data: Path) -> Iterator[str]:
    # Operators link a large folder, such as media, to another disk.
    for folder, inner, names in os.walk(data, followlinks=True):
        if Path(folder) == data:
            inner[:] = set(inner).difference(_LEFT_OUT)
            names[:] = set(names) - {CONTENTS}
        for path in (Path(folder, name) for name in sorted(names)):
            if not path.name.endswith(_PASSING_SUFFIXES) and path.is_file():
                yield path.relative_to(data).as_posix()


def _is_database(name: str) -> bool:
    """Ours, as opposed to one that somebody uploaded as a source."""
    path = PurePosixPath(name)
    return path.suffix == ".sqlite" and str(path.parent) in (".", "media", "peers")


@contextmanager
def _database(path: Path) -> Iterator[sqlite3.Connection]:
    # Never opened as a plain file: closing that would drop this process's locks on it.
    try:
        with closing(sqlite3.connect(path)) as database:
            yield database
    except sqlite3.Error as error:
        raise StorageError(
            f"{path} cannot be copied: {error}. Check the free space, and run `muniment check`."
        ) from error


def _copy_database(database: sqlite3.Connection, copy: Path) -> None:
    _room_for(copy).touch(0o600)
    with closing(sqlite3.connect(copy)) as written:
        database.backup(written)


def _copy_uploads(journal: sqlite3.Connection, data: Path, draft: Path) -> None:
    """Leave the journal in a view whose uploads are all in the draft.

    If one is deleted before it is copied, take a later view. One that is missing twice is lost.
    """
    tried: set[str] = set()
    while True:
        journal.execute("BEGIN")
        rows = journal.execute("SELECT digest, thumbnail FROM uploads")
        named = {digest for row in rows for digest in row if digest}
        for digest in tried - named:
            path_of(draft, digest).unlink(missing_ok=True)
        copied = [_copy_file(path_of(data, new), path_of(draft, new)) for new in named - tried]
        if all(copied):
            return
        tried = named
        journal.rollback()


def _copy_file(original: Path, copy: Path) -> bool:
    with suppress(FileNotFoundError):
        if not copy.exists():
            shutil.copy2(original, _room_for(copy))
    return copy.exists()


def _room_for(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _checksum(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
