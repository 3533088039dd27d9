"""Say what a source offers before anything is stored. docs/probe.md describes the answer."""

from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

from muniment.ingest import plugins
from muniment.ingest.batches import events_of
from muniment.ingest.crawl import Survey, survey
from muniment.ingest.crawl.listing import Protocol
from muniment.ingest.definitions import Definition, is_address
from muniment.ingest.events import Request
from muniment.ingest.http import is_web_url, without_credentials
from muniment.ingest.probing.command import ingest_command
from muniment.ingest.probing.report import Report
from muniment.ingest.probing.repositories import describe_repository
from muniment.ingest.probing.sampling import take_sample
from muniment.ingest.sources import download, files, oai
from muniment.kg.errors import MunimentError, SourceError, UsageError
from muniment.kg.settings import Settings

__all__ = ["probe"]

MOST_MEMBERS = 100
_MOST_SECONDS_WAITING = 10.0
_PROTOCOLS = {"sru": "SRU", "z3950": "Z39.50", "sru-by-explain": "SRU", "sql": "SQL database"}


def probe(settings: Settings, definition: Definition, sample: int) -> dict[str, Any]:
    """A source that fails gives an answer with an `error`, and no exception."""
    if sample < 1:
        raise UsageError(f"--sample is {sample}. Give 1 or more.")
    # Someone is waiting for the answer, and a harvest's patience is out of place.
    settings = replace(
        settings,
        http_retries=min(settings.http_retries, 1),
        http_max_wait=min(settings.http_max_wait, _MOST_SECONDS_WAITING),
    )
    report = Report(without_credentials(definition.source))
    parts = _examine(report, settings, definition, sample)
    if parts:
        for url, label in parts[:MOST_MEMBERS]:
            report.members.append(_member(settings, definition, url, label, sample))
        if len(parts) > MOST_MEMBERS:
            report.notices.append(f"Only the first {MOST_MEMBERS} members were probed.")
    if report.error and any(not member.error for member in report.members):
        report.notices.append(report.error)
        report.error = None
    return asdict(report)


def _member(settings: Settings, inventory: Definition, url: str, label: str, sample: int) -> Report:
    """The operator did not name this address, so it is only crawled, and as any other link."""
    report = Report(without_credentials(url), label)
    definition = replace(inventory, source=url)
    try:
        if not is_web_url(url):
            raise SourceError(f"{report.source} is no web address. Tell the provider.")
        request = replace(_request(settings, definition), linked_from=inventory.source)
        if not (found := survey(request)):
            raise SourceError(f"{report.source} is no IIIF collection. Tell the provider.")
        _note_survey(report, found)
        events = download.SOURCE.read(request)
        take_sample(report, events, definition.recipe("probe"), sample, count_rest=False)
    except (MunimentError, OSError) as error:
        report.error = str(error)
    _conclude(report, definition)
    return report


def _examine(
    report: Report, settings: Settings, definition: Definition, sample: int
) -> list[tuple[str, str]]:
    """Fill in the report. Returns the address and label of each collection in the source."""
    request = _request(settings, definition)
    parts: list[tuple[str, str]] = []
    try:
        name = next((n for n, one in plugins.sources().items() if one.recognises(request)), "")
        source = plugins.sources().get(name)
        is_at_hand = source in (files.SOURCE, download.SOURCE)
        report.protocol = _plain_protocol(request) if is_at_hand else _PROTOCOLS.get(name, name)
        if source is oai.SOURCE:
            report.protocol = "OAI-PMH"
            request = describe_repository(report, request)
        elif found := survey(request):
            _note_survey(report, found)
            parts, is_at_hand = found.parts, False
            if _is_closed_list(definition, report):
                report.notices.append("Add --follow-links for a sample of what this file links to.")
                report.command = ingest_command(replace(definition, follow_links=True), report)
                return []
        is_free = is_at_hand and not definition.follow_links
        recipe = definition.recipe("probe")
        take_sample(report, events_of(request), recipe, sample, count_rest=is_free)
    except SourceError as error:
        report.error = str(error)
    _conclude(report, definition)
    return parts if report.protocol == Protocol.COLLECTION.value else []


def _request(settings: Settings, definition: Definition) -> Request:
    return replace(definition.request(settings), full=True, is_sample=True)


def _note_survey(report: Report, found: Survey) -> None:
    report.protocol = found.protocol
    report.size, report.size_is_exact = found.size, found.size_is_exact
    report.sets = [{"id": without_credentials(url), "name": text} for url, text in found.parts]


def _conclude(report: Report, definition: Definition) -> None:
    if not report.formats:
        report.formats = list(report.sample.formats)
    if report.sample.records > report.sample.unreadable:
        report.command = ingest_command(definition, report)


def _is_closed_list(definition: Definition, report: Report) -> bool:
    is_list = report.protocol in (protocol.value for protocol in Protocol)
    return is_list and not (is_address(definition.source) or definition.follow_links)


def _plain_protocol(request: Request) -> str:
    if is_address(request.location):
        return "file at a URL"
    return "folder" if Path(request.location).is_dir() else "file"
