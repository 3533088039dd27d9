"""What one request does to a graph, before the journal has it."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from muniment.kg import quads


@dataclass
class Edit:
    """Lines count by their key, the form in which the store sees them: 1.50 is 1.5."""

    exists: bool = True
    cleared: bool = False
    removed: set[str] = field(default_factory=set)
    added: dict[str, str] = field(default_factory=dict)

    def add(self, lines: Iterable[str]) -> None:
        self.exists = True
        for line in lines:
            self.added.setdefault(quads.as_stored(line), line)

    def remove(self, lines: Iterable[str]) -> None:
        for key in map(quads.as_stored, lines):
            self.added.pop(key, None)
            self.removed.add(key)

    def clear(self, *, exists: bool = True) -> None:
        self.exists, self.cleared, self.removed, self.added = exists, True, set(), {}

    def applied_to(self, lines: Iterable[str]) -> dict[str, str]:
        kept = {} if self.cleared else {quads.as_stored(line): line for line in lines}
        return self.added | {key: line for key, line in kept.items() if key not in self.removed}
