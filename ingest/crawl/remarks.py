"""Things that happen to many addresses in a crawl, and are told once."""

from collections import Counter
from collections.abc import Iterator
from enum import Enum

from muniment.ingest.events import Notice


class Remark(Enum):
    NO_RECORD = "Pages that hold no record were passed over"
    SHARED = "Pages whose record is also reached by another address were passed over"
    DISALLOWED = "Addresses that robots.txt disallows were not fetched, and their records stay"
    STILL_GONE = "Addresses whose records were deleted earlier are still listed"
    SEE_ALSO = (
        "Manifests whose seeAlso could not be fetched have the copy of an earlier run, another "
        "seeAlso, or their own fields only"
    )


class Remarks:
    def __init__(self) -> None:
        self._counts: Counter[Remark] = Counter()
        self._examples: dict[Remark, str] = {}

    def add(self, remark: Remark, example: str) -> None:
        self._counts[remark] += 1
        self._examples.setdefault(remark, example)

    def notices(self) -> Iterator[Notice]:
        for remark, count in self._counts.items():
            yield Notice(f"{remark.value} ({count:,}). The first: {self._examples[remark]}")
