"""Items as the journal keeps them."""

import json
import threading
from pathlib import Path
from typing import Any

from muniment.ingest.events import Item, Linked
from muniment.kg.compression import compress
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal

_ABOUT = ("document", "key", "position", "encoding", "kind", "listed_links", "validators")


def about(item: Item) -> str:
    found = {name: value for name in _ABOUT if (value := getattr(item, name))}
    if item.linked:
        found["linked"] = [(link.url, len(link.data), link.encoding) for link in item.linked]
    return json.dumps(found)


def packed(item: Item) -> bytes:
    return compress(b"".join([item.data, *(link.data for link in item.linked)]))


def load(journal: Journal, source: int) -> Item:
    return unpacked(*records.source(journal, source))


def unpacked(data: bytes, found: dict[str, Any]) -> Item:
    """From what `packed` compressed, and what `about` wrote."""
    linked: list[Linked] = []
    end = len(data)
    for url, size, encoding in reversed(found.pop("linked", [])):
        linked.insert(0, Linked(url, data[end - size : end], encoding))
        end -= size
    found["listed_links"] = tuple(map(tuple, found.get("listed_links", ())))
    return Item(data[:end], found.pop("document", ""), linked=tuple(linked), **found)


class StoredItems:
    """Look a dataset's items up by key, from any thread."""

    def __init__(self, data: Path, dataset: str) -> None:
        self._journal, self._dataset = Journal(data, any_thread=True), dataset
        self._lock = threading.Lock()
        self._is_open = True

    def find(self, key: str) -> Item | None:
        with self._lock:
            if not self._is_open:
                return None
            with self._journal.reading():
                source = records.source_by_key(self._journal, self._dataset, key)
                return load(self._journal, source) if source else None

    def close(self) -> None:
        with self._lock:
            self._is_open = False
            self._journal.db.close()
