"""What we have to say about a record."""

import json
from collections.abc import Iterable
from typing import NamedTuple

ERROR, WARNING, INFO = "error", "warning", "info"
SEVERITIES = (ERROR, WARNING, INFO)


class Finding(NamedTuple):
    """An error makes the record invalid; a warning does not; an info reports a repair."""

    severity: str
    rule: str
    message: str


def is_valid(findings: Iterable[Finding]) -> bool:
    return all(finding.severity != ERROR for finding in findings)


def quoted(text: str, limit: int = 120) -> str:
    """A provider's text, short and on one line, for use in a message."""
    return json.dumps(text if len(text) <= limit else text[:limit] + "…", ensure_ascii=False)


def findings_to_json(findings: list[Finding]) -> str:
    return json.dumps(findings)


def findings_from_json(text: str) -> list[Finding]:
    return [Finding(*finding) for finding in json.loads(text)]
