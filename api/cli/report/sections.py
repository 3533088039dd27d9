"""Put a report into words, once for every format."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from muniment.ingest.reporting.duplicates import LARGEST_GROUP

Report = dict[str, Any]

_MARKS = {
    "language": "Language tags",
    "elements": "Fields to search by",
    "context": "Linked entities",
}


class Row(NamedTuple):
    item: str
    amount: int
    # What `amount` is a share of. Zero where a share means nothing.
    total: int = 0
    detail: str = ""
    examples: Sequence[str] = ()
    # A finding's severity.
    severity: str = ""


class Section(NamedTuple):
    name: str
    title: str
    note: str
    rows: list[Row]
    # How many rows a person is shown. CSV has them all.
    shown: int = 100


class Spread(NamedTuple):
    """How many records are in each tier."""

    name: str
    title: str
    counts: dict[str, int]
    is_a_mark: bool = False


def share(count: int, total: int) -> str:
    """Never rounded to none or all."""
    if 0 < count < total and not 1 <= 100 * count / total <= 99:
        return "<1%" if 2 * count < total else ">99%"
    return f"{count / total:.0%}" if total else ""


def spreads(report: Report) -> list[Spread]:
    if "tiers" not in report or not report["records"]:
        return []
    tiers = report["tiers"]
    return [
        Spread("metadata_tier", "Metadata as delivered", tiers["metadata"]),
        *(Spread(f"{m}_mark", title, tiers["marks"][m], True) for m, title in _MARKS.items()),
        Spread("enriched_tier", "Metadata after enrichment", tiers["enriched"]),
        Spread("content_tier", "Content", tiers["content"]),
    ]


def tier_note(report: Report) -> str:
    note = (
        "Europeana grades metadata from 0 through A and B to C, by the lowest of three marks, "
        "and content (the media and their rights) from 0 to 4."
    )
    if report["tiers"]["content"]["unmeasured"]:
        note += f" To measure the media, run: muniment media {report['dataset']}"
    return note


def sections(report: Report) -> list[Section]:
    """Those that have something to say, the most useful first."""
    read = sum(report[key] for key in ("records", "held_back", "failed", "filtered"))
    causes = [
        Row(c["rule"], c["records"], read, c["message"], c["examples"], c["severity"])
        for c in report["findings"]
    ]
    note = "An error makes a record invalid. Each message is that of the first example."
    found = [Section("findings", "Findings by cause", note, causes)]
    if "tiers" in report:
        found = [_corrections(report), *_lifts(report), *found, *_observations(report)]
    return [section for section in found if section.rows]


def _corrections(report: Report) -> Section:
    total = report["records"] + report["held_back"]
    rows = [
        Row(
            f"Correct {' + '.join(fix['rules'])}",
            *(fix["records"], total, "\n".join(fix["messages"]), fix["examples"]),
        )
        for fix in report["corrections"]
    ]
    note = "The records that have no other error."
    return Section("corrections", "What would make the most records valid", note, rows, 5)


def _lifts(report: Report) -> Iterator[Section]:
    note = "Each row is enough on its own. A record may be in several, so they do not add up."
    for sort in ("metadata", "content"):
        rows = [
            Row(
                _together(lift["advice"]),
                *(lift["records"], report["records"], _reaches(lift["reaches"]), lift["examples"]),
            )
            for lift in report["lifts"]
            if lift["tier"] == sort
        ]
        title = f"What would lift the most records a {sort} tier"
        if sort == "content" and report["tiers"]["content"]["unmeasured"]:
            note += " A file that is unmeasured may be good enough already."
        yield Section(f"{sort}_lifts", title, note, rows, 6)


def _together(advice: list[str]) -> str:
    return "; and ".join([advice[0], *(step[0].lower() + step[1:] for step in advice[1:])])


def _reaches(tiers: dict[str, int]) -> str:
    return ", ".join(f"{count:,} to tier {tier}" for tier, count in tiers.items())


def _observations(report: Report) -> Iterator[Section]:
    total, duplicates = report["records"], report["duplicates"]
    rows = [
        Row(f"{p['pattern']}: {p['meaning']}", p["records"], total, "", p["examples"])
        for p in report["patterns"]
    ]
    note = "Europeana warns of these. They change neither validity nor tier."
    yield Section("patterns", "Problem patterns", note, rows)
    rows = [Row(f["field"], f["records"], total, _kinds_of_value(f)) for f in report["coverage"]]
    note = "The records that have each field."
    yield Section("coverage", "Field coverage", note, rows if total else [])
    rows = [_link_rate(kind, rate) for kind, rate in report["links"].items()]
    note = "Mentions that are tied to an authority, and dates that were understood."
    yield Section("links", "Link rates", note, rows)
    rows = [Row(date["text"], date["records"], total) for date in report["unread_dates"]]
    note = "The commonest. A search by date does not find these."
    yield Section("unread_dates", "Dates that were not understood", note, rows, 5)
    note = (
        f"{duplicates['records']:,} records, the surest first. Those that share only title, maker "
        "and date may be separate objects, such as two prints from one plate."
    )
    yield Section("duplicates", "Likely duplicates", note, _groups(duplicates["groups"]), 10)
    note = f"With over {LARGEST_GROUP} records, more likely a series or a placeholder."
    rows = _groups(duplicates["widely_shared"])
    yield Section("widely_shared", "Values that many records share", note, rows, 5)
    yield Section("broken_links", "Broken links", "As last checked.", _broken(report), 20)


def _kinds_of_value(field: dict[str, Any]) -> str:
    kinds = {"with a language": field["with_language"], "as a link": field["as_link"]}
    return ", ".join(f"{share(n, field['records'])} {kind}" for kind, n in kinds.items() if n)


def _link_rate(kind: str, rate: dict[str, Any]) -> Row:
    detail = (
        f"mentions: {rate['mentions']:,}, for review: {rate['doubtful']:,}, "
        f"without a match: {rate['unmatched']:,}, entities: {rate['entities']:,}"
    )
    return Row(
        kind.replace("timespan", "time span").capitalize(), rate["linked"], rate["mentions"], detail
    )


def _groups(groups: list[dict[str, Any]]) -> list[Row]:
    return [
        Row(f"Same {'; '.join(group['same'])}", group["records"], 0, group["value"], group["ids"])
        for group in groups
    ]


def _broken(report: Report) -> list[Row]:
    by_url: dict[tuple[str, str], list[str]] = {}
    for link in report["broken_links"]:
        by_url.setdefault((link["url"], link["cause"]), []).append(link["id"])
    rows = [Row(url, len(ids), 0, cause, ids) for (url, cause), ids in by_url.items()]
    return sorted(rows, key=lambda row: -row.amount)
