"""A report for the terminal."""

import textwrap

from muniment.api.cli.report.sections import Report, Row, sections, share, spreads, tier_note

_SHOWN_RECORDS = 20
_SHOWN_EXAMPLES = 3
_WIDTH = 100
_INDENT = " " * 17


def as_text(report: Report) -> str:
    is_whole = "tiers" in report
    lines = [
        f"{report['dataset']}: {report['records']:,} record{'s' * (report['records'] != 1)}, "
        f"{report['valid']:,} valid; {report['held_back']:,} more held back, "
        f"{report['failed']:,} failed"
        + (f", {report['filtered']:,} filtered out" if report["filtered"] else "")
    ]
    if tiers := spreads(report):
        lines += ["", "Tiers", *_wrapped(tier_note(report), "  ")]
        for spread in tiers:
            counts = (f"{tier}: {count:,}" for tier, count in spread.counts.items())
            title = "  " * spread.is_a_mark + spread.title
            lines.append(f"  {title:<27}" + "".join(f"{c:<11} " for c in counts).rstrip())
    for section in sections(report):
        lines += ["", section.title, *_wrapped(section.note, "  ")]
        for row in section.rows[: section.shown]:
            lines += _row(row)
        if (more := len(section.rows) - section.shown) > 0:
            lines.append(f"{_INDENT}and {more:,} more, which --format csv lists")
    for record in report["details"][: _SHOWN_RECORDS if is_whole else None]:
        lines += ["", f"{record['outcome'].replace('_', ' ')}: {record['id']} ({record['place']})"]
        lines += [f"  {found['severity']}: {found['message']}" for found in record["findings"]]
    if is_whole and (report["findings"] or report["patterns"]):
        lines += ["", "To list every record with a finding or a pattern, add --rule and its name."]
    elif not is_whole and not report["details"]:
        lines += ["", "No record has a finding of that name. Leave out --rule to see the names."]
    return "\n".join(lines)


def _row(row: Row) -> list[str]:
    item = f"{row.severity} [{row.item}]" if row.severity else row.item
    if row.examples:
        examples = ", ".join(row.examples[: _SHOWN_EXAMPLES if row.total else _SHOWN_RECORDS])
        paragraphs = [
            item,
            *row.detail.splitlines(),
            f"{'such as' if row.total else 'in'} {examples}",
        ]
    else:
        paragraphs = [f"{item:<24} {row.detail}"]
    first, *rest = [line for text in paragraphs for line in _wrapped(text, _INDENT)]
    return [f"{row.amount:>10,} {share(row.amount, row.total):>4}  {first.lstrip()}", *rest]


def _wrapped(text: str, indent: str) -> list[str]:
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=indent,
        subsequent_indent=indent,
        break_long_words=False,
        break_on_hyphens=False,
    )
