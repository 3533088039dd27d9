"""Decide which records a run withdraws, and whether that is too many to do unasked."""

from typing import NamedTuple

from muniment.kg.journal.absences import Absences
from muniment.kg.journal.ledger import Ledger

# A run may remove this many records, or this share of the dataset, without being asked to.
FEW_RECORDS = 5
LARGE_SHARE = 1 / 3


class Deletions(NamedTuple):
    # The source said that these are deleted.
    announced: list[str]
    # The source no longer has these.
    missing: list[str]

    @property
    def local_ids(self) -> list[str]:
        return sorted({*self.announced, *self.missing})

    def are_large_for(self, size: int) -> bool:
        many = len(self.local_ids) > max(FEW_RECORDS, size * LARGE_SHARE)
        return size > 1 and (many or len(self.missing) >= size)

    def refusal(self, size: int) -> str:
        advice = (
            " To add to a dataset and delete nothing that is missing, ingest with --keep-missing."
        )
        return (
            f"This run would delete {len(self.local_ids):,} of the dataset's {size:,} records, so "
            "none was deleted. If that is right, run again with --allow-deletions."
        ) + (advice if self.missing else "")


def deletions_in(ledger: Ledger, *, listed_everything: bool, trust_keys: bool) -> Deletions:
    """With `trust_keys`, an OAI record that came again has brought all the objects it has."""
    absent = Absences(ledger)
    if listed_everything:
        return Deletions(absent.leaving(), absent.missing())
    return Deletions(absent.leaving(), absent.displaced() if trust_keys else [])
