"""Answers that may be given again. A server has one such cache, for all its processes."""

import threading
import time
from collections import OrderedDict
from dataclasses import dataclass, field

from muniment.kg.sparql.evaluation import Question
from muniment.kg.sparql.formats import Answer

# Of processor time.
COSTLY_SECONDS = 0.05
_ANSWERS_IN_FULL_CACHE = 16
_BYTES_AN_ENTRY = 1024
_REMEMBERED_SECONDS = 24 * 3600


def largest_answer(capacity: int) -> int:
    return capacity // _ANSWERS_IN_FULL_CACHE


@dataclass
class _Entry:
    version: str
    answer: Answer
    seconds: float
    size: int
    times_asked: int = 1
    last_asked: float = field(default_factory=time.monotonic)


class _Shelf:
    """Drops what was used least recently."""

    def __init__(self, capacity: int) -> None:
        self.entries: OrderedDict[Question, _Entry] = OrderedDict()
        self._room = capacity

    def remove(self, question: Question) -> _Entry | None:
        if entry := self.entries.pop(question, None):
            self._room += entry.size
        return entry

    def add(self, question: Question, entry: _Entry) -> None:
        self.entries[question] = entry
        self._room -= entry.size
        while self._room < 0:
            self.remove(next(iter(self.entries)))


class AnswerCache:
    """A `version` names the data that an answer was made from. Any thread may call.

    Costly answers have half of the room to themselves, so that a run of look-ups leaves them be.
    """

    def __init__(self, capacity: int) -> None:
        self._cheap, self._costly = _Shelf(capacity // 2), _Shelf(capacity // 2)
        self._lock = threading.Lock()

    def get(self, question: Question, version: str) -> Answer | None:
        with self._lock:
            for shelf in (self._cheap, self._costly):
                if entry := shelf.entries.get(question):
                    shelf.entries.move_to_end(question)
                    entry.times_asked += 1
                    entry.last_asked = time.monotonic()
                    return entry.answer if entry.version == version else None
        return None

    def has(self, question: Question, version: str) -> bool:
        """Unlike `get`, this does not count as asking."""
        with self._lock:
            entry = self._cheap.entries.get(question) or self._costly.entries.get(question)
        return entry is not None and entry.version == version

    def put(self, question: Question, version: str, answer: Answer, seconds: float) -> None:
        texts = (question.query, *question.default_graphs, *question.named_graphs)
        size = len(answer.body) + sum(text.__sizeof__() for text in texts) + _BYTES_AN_ENTRY
        entry = _Entry(version, answer, seconds, size)
        with self._lock:
            if earlier := self._cheap.remove(question) or self._costly.remove(question):
                entry.times_asked, entry.last_asked = earlier.times_asked, earlier.last_asked
            (self._costly if seconds >= COSTLY_SECONDS else self._cheap).add(question, entry)

    def favourites(self, most: int) -> list[Question]:
        """Costly questions that keep being asked, those that would save the most time first."""
        since = time.monotonic() - _REMEMBERED_SECONDS
        with self._lock:
            savings = {
                question: entry.times_asked * entry.seconds
                for question, entry in self._costly.entries.items()
                if entry.times_asked > 1 and entry.last_asked > since
            }
        return sorted(savings, key=savings.__getitem__, reverse=True)[:most]
