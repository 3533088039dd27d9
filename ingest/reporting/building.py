"""Gather a dataset's report from the journal."""

from dataclasses import asdict
from typing import Any

from muniment.ingest.summary import Tally
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings


def report(settings: Settings, dataset: str, rule: str | None) -> dict[str, Any]:
    tally, listed = Tally(), []
    with Journal(settings.data) as journal, journal.reading():
        for verdict in records.verdicts(journal, dataset):
            tally.add(verdict.source_id, verdict.findings)
            findings = [found for found in verdict.findings if rule in (None, found.rule)]
            if findings and (rule or verdict.outcome in ("held_back", "failed")):
                place = {"id": verdict.source_id, "place": verdict.document}
                details = [finding._asdict() for finding in findings]
                listed.append(place | {"outcome": verdict.outcome, "findings": details})
        counts = records.counts(journal, dataset)._asdict()
    causes = [asdict(cause) for cause in tally.causes() if rule in (None, cause.rule)]
    return {"dataset": dataset, **counts, "findings": causes, "details": listed}
