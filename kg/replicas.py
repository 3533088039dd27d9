"""Whether a data directory is a read replica's, and how it stands with its primary."""

import json
import time
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from muniment.kg.errors import MunimentError
from muniment.kg.files import write_atomically
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings

_FILE = "replica.json"


@dataclass(frozen=True)
class Standing:
    primary: str
    # It has had a whole copy, and as far as it knows that is still the primary's history.
    is_serving: bool = False
    # Unix time at which the primary had nothing that this replica lacks.
    in_step_at: float | None = None
    # Changes that were still to be fetched when the primary last answered.
    behind: int = 0
    problem: str = ""
    # The names of settings that shape answers, and that the primary has otherwise.
    other_settings: str = ""

    @property
    def lag_seconds(self) -> float | None:
        return self.in_step_at and round(max(time.time() - self.in_step_at, 0), 1)

    def to_json(self) -> dict[str, Any]:
        return {
            "primary": self.primary,
            "serving": self.is_serving,
            "lag_seconds": self.lag_seconds,
            "changes_behind": self.behind,
            "problem": self.problem,
            "other_settings": self.other_settings.split(),
        }

    def save(self, data: Path) -> None:
        write_atomically(data / _FILE, json.dumps(asdict(self)))


def is_replica(data: Path) -> bool:
    return (data / _FILE).exists()


def standing(settings: Settings) -> Standing | None:
    """None unless this is a replica, by its settings or by its past."""
    with suppress(OSError, ValueError, TypeError):
        return Standing(**json.loads((settings.data / _FILE).read_bytes()))
    if settings.primary_url or is_replica(settings.data):
        return Standing(settings.primary_url or "another server")
    return None


def refuse(settings: Settings) -> None:
    """For whatever writes, or reads more than is public."""
    if found := standing(settings):
        raise MunimentError(
            f"{settings.data} is a read replica of {found.primary}, and holds only what is public "
            "there. Run this on the primary."
        )


def provenance(journal: Journal, seq: int) -> str:
    """A replica has no sources, so the primary tells it each record's OAI-PMH `about`."""
    return str(journal.value("SELECT about FROM replica_provenance WHERE seq = ?", seq) or "")
