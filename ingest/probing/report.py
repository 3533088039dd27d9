"""What a probe found."""

from dataclasses import dataclass, field

from muniment.ingest.summary import Cause


@dataclass
class Sample:
    """Each count is of records among `records`."""

    records: int = 0
    # Described by more than a manifest's display fields.
    structured: int = 0
    # With an edm:rights of their own, whatever the dataset's default.
    rights: int = 0
    valid: int = 0
    unreadable: int = 0
    # Left out by the mapping's filter, and so not among `records`.
    filtered: int = 0
    formats: dict[str, int] = field(default_factory=dict)


@dataclass
class Report:
    source: str
    label: str = ""
    protocol: str = ""
    formats: list[str] = field(default_factory=list)
    # The OAI-PMH metadata prefix that the sample is in.
    prefix: str = ""
    # Each has an "id" and a "name".
    sets: list[dict[str, str]] = field(default_factory=list)
    size: int | None = None
    size_is_exact: bool = False
    sample: Sample = field(default_factory=Sample)
    findings: list[Cause] = field(default_factory=list)
    notices: list[str] = field(default_factory=list)
    command: str = ""
    members: list["Report"] = field(default_factory=list)
    error: str | None = None
