"""Count records under headings, and keep a few of each as examples."""

from collections import Counter
from collections.abc import Hashable
from typing import Any, Generic, TypeVar

MOST_EXAMPLES = 5
Key = TypeVar("Key", bound=Hashable)


class Examples(Generic[Key]):
    def __init__(self) -> None:
        self.counts: Counter[Key] = Counter()
        self._ids: dict[Key, list[str]] = {}

    def add(self, key: Key, source_id: str) -> None:
        self.counts[key] += 1
        if self.counts[key] <= MOST_EXAMPLES:
            self._ids.setdefault(key, []).append(source_id)

    def of(self, key: Key) -> dict[str, Any]:
        return {"records": self.counts[key], "examples": self._ids.get(key, [])}
