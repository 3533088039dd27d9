"""Gather a dataset's report from the journal. docs/quality.md describes its keys."""

from collections.abc import Iterator
from typing import Any

from muniment.ingest.reporting.survey import Survey
from muniment.ingest.reporting.validity import Validity
from muniment.kg.findings import WARNING, Finding
from muniment.kg.journal import records
from muniment.kg.journal.database import Journal
from muniment.kg.journal.records import Verdict
from muniment.kg.linking.outcomes import link_rates
from muniment.kg.media import Measurements
from muniment.kg.quality.patterns import MEANINGS
from muniment.kg.settings import Settings


def report(settings: Settings, dataset: str, rule: str | None) -> dict[str, Any]:
    """With `rule`, a finding's or a pattern's name, only the records that have it."""
    validity, details = Validity(), []
    with Journal(settings.data) as journal, journal.reading():
        for verdict in records.verdicts(journal, dataset):
            validity.add(verdict)
            findings = [found for found in verdict.findings if rule in (None, found.rule)]
            if findings and (rule or verdict.outcome in ("held_back", "failed")):
                details.append(_detail(verdict, findings))
        found: dict[str, Any] = {"dataset": dataset, **records.counts(journal, dataset)._asdict()}
        found["findings"] = [cause for cause in validity.causes() if rule in (None, cause["rule"])]
        if rule is None:
            found["corrections"] = validity.corrections()
            survey = _survey(settings, journal, dataset)
            found |= survey.to_json()
            found["links"] = link_rates(journal, dataset, survey.unread_dates.total())
        elif rule in MEANINGS:
            details += _with_pattern(settings, journal, dataset, rule)
    return found | {"details": details}


def _survey(settings: Settings, journal: Journal, dataset: str) -> Survey:
    with Measurements(settings.data) as measurements:
        survey = Survey(dataset, measurements)
        for record in records.published(journal, dataset):
            survey.add(record)
    return survey


def _with_pattern(
    settings: Settings, journal: Journal, dataset: str, name: str
) -> Iterator[dict[str, Any]]:
    ids = set(_survey(settings, journal, dataset).with_pattern(name))
    for verdict in records.verdicts(journal, dataset):
        if verdict.outcome == "published" and verdict.source_id in ids:
            yield _detail(verdict, [Finding(WARNING, name, f"{MEANINGS[name]}.")])


def _detail(verdict: Verdict, findings: list[Finding]) -> dict[str, Any]:
    return {
        "id": verdict.source_id,
        "place": verdict.document,
        "outcome": verdict.outcome,
        "findings": [finding._asdict() for finding in findings],
    }
