"""A report as one HTML page that needs nothing else."""

from datetime import UTC, datetime

from jinja2 import Environment, PackageLoader, StrictUndefined

from muniment.api.cli.report.sections import Report, sections, share, spreads, tier_note


def as_html(report: Report) -> str:
    templates = Environment(
        loader=PackageLoader("muniment.api.cli.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    templates.filters["number"] = "{:,}".format
    tiers = spreads(report)
    page = templates.get_template("report.html").render(
        report=report,
        spreads=tiers,
        tier_note=tier_note(report) if tiers else "",
        sections=sections(report),
        share=share,
        today=datetime.now(UTC).date().isoformat(),
    )
    # ASCII survives whatever encoding a shell or a mail program gives the file.
    return page.encode("ascii", "xmlcharrefreplace").decode()
