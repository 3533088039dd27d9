"""An index on disk, with the state file that says what it was made from.

Any process may read it. Whichever holds its lock may bring it up to date.
"""

import json
import shutil
import struct
import zlib
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import lru_cache
from pathlib import Path

from tantivy import Index, Searcher

from muniment.kg.files import write_atomically
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.search import documents


@dataclass(frozen=True)
class IndexState:
    format: int
    # The last change that is in, and what tells it from that of any other journal.
    applied: int
    mark: str
    # The folder with tantivy's files. A rebuild fills a new one, while readers keep the old.
    generation: str


def mark_of(journal: Journal, seq: int) -> str:
    """A journal that was restored from a backup has the same identity, and other changes."""
    change = journal.value("SELECT at || ' ' || iri FROM changes WHERE seq = ?", seq)
    return f"{journal.identity} {zlib.crc32((change or '').encode())}"


def is_tantivy_fault(error: BaseException) -> bool:
    """It reports damage as ValueError, or with a panic, which is no Exception."""
    return isinstance(error, ValueError) or type(error).__name__ == "PanicException"


class IndexFolder:
    def __init__(self, data: Path, name: str) -> None:
        self.path = data / "search" / name
        self.lock = data / f"search-{name}.lock"
        self._state = self.path / "state.json"

    def state(self, journal: Journal) -> IndexState | None:
        """None unless further changes are all that the index needs."""
        try:
            state = IndexState(**json.loads(self._state.read_bytes()))
            if (state.format, state.mark) == (documents.FORMAT, mark_of(journal, state.applied)):
                # Tags are read from annotations, whose versions are never reclaimed.
                if self.path.name != "tags" and state.applied < changes.reclaimed(journal):
                    return None
                self.searcher(state)
                return state
        except BaseException as error:
            if not (is_tantivy_fault(error) or isinstance(error, OSError | TypeError)):
                raise
        return None

    def open(self, generation: str) -> Index:
        return documents.prepared(Index.open(str(self.path / generation)))

    def create(self, generation: str) -> Index:
        if not self.path.is_dir():
            self.path.unlink(missing_ok=True)
        (self.path / generation).mkdir(parents=True)
        return documents.prepared(Index(documents.schema(), str(self.path / generation)))

    def searcher(self, state: IndexState) -> Searcher:
        folder = self.path / state.generation
        return _searcher(folder, state, (folder / "meta.json").stat().st_mtime_ns)

    def announce(self, state: IndexState) -> None:
        write_atomically(self._state, json.dumps(asdict(state)))
        for path in self.path.iterdir():
            if path.is_dir() and path.name != state.generation:
                shutil.rmtree(path, ignore_errors=True)

    def damaged_files(self, state: IndexState) -> list[str]:
        """Those of the current segments that differ from the checksum that tantivy gave them."""
        folder = self.path / state.generation
        segments = json.loads((folder / "meta.json").read_bytes())["segments"]
        names = [segment["segment_id"].replace("-", "") for segment in segments]
        return [path.name for n in names for path in folder.glob(f"{n}.*") if not _is_sound(path)]


@lru_cache(maxsize=4)
def _searcher(folder: Path, state: IndexState, written: int) -> Searcher:
    return documents.prepared(Index.open(str(folder))).searcher()


def _is_sound(path: Path) -> bool:
    """A file ends with a JSON footer, the footer's length and a magic number."""
    with suppress(OSError, ValueError, KeyError, TypeError, struct.error), path.open("rb") as file:
        end = file.seek(-8, 2)
        length = struct.unpack("<I", file.read(4))[0]
        left, checksum = file.seek(end - length), 0
        expected = json.loads(file.read(length))["crc"]
        file.seek(0)
        while left and (block := file.read(min(left, 1 << 20))):
            left, checksum = left - len(block), zlib.crc32(block, checksum)
        return bool(checksum == expected)
    return False
