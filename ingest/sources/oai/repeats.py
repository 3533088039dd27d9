"""Know records that came before, when a list is started over or goes round in circles.

An identifier alone does not prove a repeat: some repositories give all their records the same.
Only hashes are kept, so that millions of records fit in memory.
"""

from muniment.ingest.events import Deletion, Item
from muniment.ingest.sources.oai.pages import Entry, Page


class Repeats:
    def __init__(self) -> None:
        # Of this pass through the list, and of the passes that were given up.
        self._records: set[int] = set()
        self._keys: set[int] = set()
        self._pages: set[int] = set()
        self._earlier_records: set[int] = set()
        self._earlier_keys: set[int] = set()
        self._shared_keys = {""}

    def start_over(self) -> None:
        self._earlier_records |= self._records
        self._earlier_keys |= self._keys
        self._records, self._keys, self._pages = set(), set(), set()

    def has_key(self, key: str) -> bool:
        return hash(key) in self._keys or hash(key) in self._earlier_keys

    def is_repeated(self, page: Page) -> bool:
        """Whether this pass has already had everything on the page."""
        if not page.entries:
            return False
        # Records may carry the time of the request, so identifiers count too where they differ.
        keys = tuple(entry.key for entry in page.entries)
        outline = hash(keys if len(keys) > 1 else (keys, page.token))
        if outline in self._pages and len(set(keys)) == len(keys) and all(keys):
            return True
        self._pages.add(outline)
        return all(_fingerprint(entry) in self._records for entry in page.entries)

    def fresh(self, entries: list[Entry]) -> list[Entry]:
        """Note the entries, and return those that no earlier pass delivered."""
        for entry in entries:
            fingerprint = _fingerprint(entry)
            if isinstance(entry, Item):
                if hash(entry.key) in self._keys and fingerprint not in self._records:
                    self._shared_keys.add(entry.key)
                self._keys.add(hash(entry.key))
            self._records.add(fingerprint)
        return [entry for entry in entries if not self._came_earlier(entry)]

    def _came_earlier(self, entry: Entry) -> bool:
        if _fingerprint(entry) in self._earlier_records:
            return True
        # A record that changed between the passes is left to the next run, whose dates cover it.
        by_key = isinstance(entry, Item) and entry.key not in self._shared_keys
        return by_key and hash(entry.key) in self._earlier_keys


def _fingerprint(entry: Entry) -> int:
    return hash((entry.key, None if isinstance(entry, Deletion) else entry.data))
