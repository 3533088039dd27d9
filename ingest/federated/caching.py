"""Keep a source's answers for a while, in this process's memory."""

import threading
import time
from collections import OrderedDict
from collections.abc import Hashable
from typing import Any

_MOST_ENTRIES = 300


class Cache:
    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._entries: OrderedDict[Hashable, tuple[float, Any]] = OrderedDict()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Any:
        """None if it is not there."""
        with self._lock:
            end, value = self._entries.get(key, (0.0, None))
            if end <= time.monotonic():
                return None
            self._entries.move_to_end(key)
            return value

    def put(self, key: Hashable, value: object) -> None:
        if self._seconds:
            with self._lock:
                self._entries[key] = (time.monotonic() + self._seconds, value)
                self._entries.move_to_end(key)
                if len(self._entries) > _MOST_ENTRIES:
                    self._entries.popitem(last=False)
