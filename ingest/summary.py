"""What a run did."""

from dataclasses import asdict, dataclass, field
from typing import Any

from muniment.kg.findings import SEVERITIES, Finding

_MOST_NOTICES = 20


@dataclass
class Cause:
    """One kind of finding, and how many records have it."""

    severity: str
    rule: str
    records: int
    # The first such record, and its finding in full.
    example: str
    message: str


class Tally:
    def __init__(self) -> None:
        self._causes: dict[tuple[str, str], Cause] = {}

    def add(self, source_id: str, findings: list[Finding]) -> None:
        for kind, finding in {found[:2]: found for found in reversed(findings)}.items():
            if kind in self._causes:
                self._causes[kind].records += 1
            else:
                self._causes[kind] = Cause(*kind, 1, source_id, finding.message)

    def causes(self) -> list[Cause]:
        """The gravest first, and among those the commonest."""
        return sorted(
            self._causes.values(),
            key=lambda cause: (SEVERITIES.index(cause.severity), -cause.records, cause.rule),
        )


@dataclass
class Summary:
    """`read` is the sum of the five counts after it. `valid` counts published records."""

    dataset: str
    complete: bool = False
    read: int = 0
    created: int = 0
    updated: int = 0
    unchanged: int = 0
    held_back: int = 0
    failed: int = 0
    deleted: int = 0
    valid: int = 0
    # Left out by the mapping's filter, or as duplicates. These are not part of `read`.
    filtered: int = 0
    seconds: float = 0.0
    # Why the run is not complete.
    error: str | None = None
    notices: list[str] = field(default_factory=list)
    findings: list[Cause] = field(default_factory=list)

    def count(self, outcome: str, *, valid: bool) -> None:
        self.read += 1
        setattr(self, outcome, getattr(self, outcome) + 1)
        self.valid += valid

    def to_json(self) -> dict[str, Any]:
        return asdict(self)


def abridged(notices: list[str]) -> list[str]:
    """The first few and the last few, since a source draws its conclusions at the end."""
    half, left_out = _MOST_NOTICES // 2, len(notices) - _MOST_NOTICES
    if left_out < 2:
        return notices
    return [*notices[:half], f"{left_out:,} more notices are not shown.", *notices[-half:]]
