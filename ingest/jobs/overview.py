"""A dataset's state and its runs, as JSON."""

import json
from typing import Any

from muniment.ingest.jobs import defining, queue, schedules
from muniment.kg.errors import UsageError
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.times import moment


def dataset(settings: Settings, journal: Journal, name: str) -> dict[str, Any]:
    """A definition that the operator has mistyped gives an `error`, so that lists still work."""
    about: dict[str, Any] = {"name": name, "definition": None, "editable": False, "error": None}
    try:
        definition, about["editable"] = defining.saved(settings, journal, name)
        about["definition"] = defining.shown(settings, name, definition)
    except UsageError as error:
        about["error"] = str(error)
    schedule, job = schedules.find(journal, name), queue.unfinished(journal, name)
    return about | {
        "counts": records.counts(journal, name)._asdict(),
        "schedule": schedule and schedule_json(schedule),
        "job": job and job.id,
        "last_run": next(iter(runs(journal, name, limit=1)), None),
    }


def schedule_json(schedule: schedules.Schedule) -> dict[str, Any]:
    return {"every_minutes": schedule.every_minutes, "next": moment(schedule.due)}


def runs(journal: Journal, name: str, before: int = 0, limit: int = -1) -> list[dict[str, Any]]:
    """The newest first, whoever started them. Only one that has ended has a summary."""
    rows = journal.db.execute(
        "SELECT id, started, summary FROM runs WHERE dataset = ?1 AND (?2 = 0 OR id < ?2) "
        "ORDER BY id DESC LIMIT ?3",
        (name, before, limit),
    )
    return [
        {"id": id, "started": moment(started), "summary": json.loads(summary or "null")}
        for id, started, summary in rows
    ]
