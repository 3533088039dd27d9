"""Findings by cause, and the corrections that would make the most records valid."""

from dataclasses import asdict
from typing import Any

from muniment.ingest.reporting.counting import MOST_EXAMPLES, Examples
from muniment.ingest.summary import Tally
from muniment.kg.findings import ERROR
from muniment.kg.journal.records import Verdict

_MOST_COMPARED = 200


class Validity:
    def __init__(self) -> None:
        self._tally = Tally()
        self._causes: Examples[tuple[str, str]] = Examples()
        self._faults: Examples[frozenset[str]] = Examples()

    def add(self, verdict: Verdict) -> None:
        self._tally.add(verdict.source_id, verdict.findings)
        causes = {(finding.severity, finding.rule) for finding in verdict.findings}
        for cause in causes:
            self._causes.add(cause, verdict.source_id)
        errors = frozenset(rule for severity, rule in causes if severity == ERROR)
        # What else is wrong with a record that failed, nobody knows yet.
        if errors and verdict.outcome != "failed":
            self._faults.add(errors, verdict.source_id)

    def causes(self) -> list[dict[str, Any]]:
        return [
            asdict(cause) | self._causes.of((cause.severity, cause.rule))
            for cause in self._tally.causes()
        ]

    def corrections(self) -> list[dict[str, Any]]:
        """Each set of errors that some record has, with the records that have no other."""
        faults, found = self._faults, []
        messages = {c.rule: c.message for c in self._tally.causes() if c.severity == ERROR}
        for rules, _ in faults.counts.most_common(_MOST_COMPARED):
            cured = [rules, *(other for other in faults.counts if other < rules)]
            examples = [name for other in cured for name in faults.of(other)["examples"]]
            found.append(
                {
                    "rules": sorted(rules),
                    "messages": [messages[rule] for rule in sorted(rules)],
                    "records": sum(faults.counts[other] for other in cured),
                    "examples": examples[:MOST_EXAMPLES],
                }
            )
        return sorted(found, key=lambda fix: (-fix["records"], len(fix["rules"]), fix["rules"]))
