"""What one crawl tells the next, about addresses that have no stored record to tell it."""

import hashlib
import time
from dataclasses import dataclass, field
from typing import Any

from muniment.ingest.crawl.listing import Target

# The mark is written with every batch, so it must stay small.
MOST_PASSED = 100_000


@dataclass
class Memory:
    # When dates were last set aside, and every address asked for.
    checked: float = field(default_factory=time.time)
    # The time of a stream's newest activity.
    since: str = ""
    # Manifests that a stream will not name again, and that are still to be got. With their stamps.
    retry: dict[str, str] = field(default_factory=dict)
    # Addresses that are still listed although their records were deleted.
    gone: dict[str, bool] = field(default_factory=dict)
    # Addresses that were listed as records and turned out to be lists.
    lists: dict[str, bool] = field(default_factory=dict)
    # By `version_of`, pages without a record of their own: "" or the record that they share.
    passed: dict[str, str] = field(default_factory=dict)

    @classmethod
    def of(cls, mark: dict[str, Any]) -> "Memory":
        return cls(**mark.get("crawl", {}))

    def as_mark(self) -> dict[str, Any]:
        return {"crawl": vars(self)}

    def note_passed(self, target: Target, shared_record: str) -> None:
        if target.stamp and len(self.passed) < MOST_PASSED:
            self.passed[version_of(target)] = shared_record


def version_of(target: Target) -> str:
    text = f"{target.url} {target.stamp}".encode(errors="replace")
    return hashlib.blake2b(text, digest_size=7).hexdigest()
