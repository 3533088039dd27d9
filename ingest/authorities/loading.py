"""`authority load`: tell what each file is, stream it into the index, and link again."""

import logging
import re
import sqlite3
from contextlib import closing
from dataclasses import asdict
from pathlib import Path
from typing import Any

from muniment.ingest import definitions
from muniment.ingest.authorities import geonames_dumps, people, rdf_statements, skos, wikidata
from muniment.ingest.authorities.streams import Dump, Report, dumps_in
from muniment.ingest.relinking import relink
from muniment.ingest.summary import Summary
from muniment.kg.errors import MunimentError, StorageError, UsageError
from muniment.kg.journal.database import refuse_newer_journal
from muniment.kg.linking.authorities import EXTRACT, OWN_DATA, keys, open_index
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.settings import MB, Settings

log = logging.getLogger(__name__)

_PEOPLE, _WIKIDATA, _SKOS = "Wikidata people", "Wikidata entities", "SKOS"
_LAYOUTS = {layout.title: layout for layout in geonames_dumps.LAYOUTS}


def load(settings: Settings, paths: list[Path]) -> dict[str, Any]:
    refuse_newer_journal(settings.data)
    found = [pair for path in paths for pair in _recognised(path)]
    try:
        with closing(open_index(settings.data, create=True)) as index:
            limit = settings.max_document_mb * MB
            changed = sum(_read(dump, report, index, limit) for dump, report in found)
            with closing(geonames_dumps.Rows(index.path)) as rows:
                for places in rows.stale_places():
                    changed += index.merge(places, keys, "geonames", OWN_DATA)
    except (sqlite3.Error, OSError) as error:
        raise StorageError(
            f"The authority index in {settings.data} cannot be written: {error}. "
            "Check the disk and load again."
        ) from error
    summaries = [_relink(settings, name) for name in definitions.saved_names(settings.data)]
    return {
        "complete": not any(report.error for _, report in found)
        and all(summary.complete for summary in summaries),
        "changed": changed,
        "files": [asdict(report) for _, report in found],
        "datasets": [summary.to_json() for summary in summaries],
    }


def _recognised(path: Path) -> list[tuple[Dump, Report]]:
    if not path.is_file():
        cause = "is not a file" if path.exists() else "does not exist"
        raise UsageError(f"{path} {cause}. Name the files to load.")
    try:
        formats = {dump: _format(dump.head()) for dump in dumps_in(path)}
    except OSError as error:
        raise UsageError(f"{path} cannot be read: {error.strerror}.") from error
    if not any(formats.values()):
        raise UsageError(
            f"{path} is empty, damaged, or not authority data. Give a GeoNames dump, a Wikidata "
            "JSON dump or list of people with one entry a line, or SKOS. Nothing was loaded."
        )
    for dump, name in formats.items():
        if name == _PEOPLE and re.match(r'\s*\[.*"qid".*"qid"', dump.head()):
            raise UsageError(
                f"{dump.name} has many people on one line. Give each a line, as `jq -c '.[]'` "
                "does. Nothing was loaded."
            )
        if not name and dump.member not in ("readme.txt", "iso-languagecodes.txt"):
            log.warning("%s is not authority data, and is left out.", dump.name)
    return [(dump, Report(dump.name, name)) for dump, name in formats.items() if name]


def _format(head: str) -> str:
    if re.search(r'(?m)^\[?\s*\{.*"qid"\s*:', head):
        return _PEOPLE
    if re.search(r'(?m)^ *\{.*"(?:type": ?"(?:item|property)"|id": ?"Q\d+")', head):
        return _WIKIDATA
    for title, layout in _LAYOUTS.items():
        if re.search(f"(?m)^{layout.first_cells}", head):
            return title
    return _SKOS if rdf_statements.syntax_of(head) else ""


def _read(dump: Dump, report: Report, index: AuthorityIndex, limit: int) -> int:
    """Returns how many entries are new or different."""
    changed = 0
    # A file replaces what one of its name said before, however either was packed.
    source = report.format + "/" + re.sub(r".*[/!]|\.(gz|bz2|xz|zip)$", "", dump.name)
    if layout := _LAYOUTS.get(report.format):
        with closing(geonames_dumps.Rows(index.path)) as rows:
            rows.keep(layout, dump.parsed(layout.parse, report, limit))
    elif report.format == _PEOPLE:
        changed = index.merge(dump.parsed(people.parse, report, limit), keys, source, EXTRACT)
    elif report.format == _WIKIDATA:
        changed = index.merge(dump.parsed(wikidata.parse, report, limit), keys, source, OWN_DATA)
    elif syntax := rdf_statements.syntax_of(dump.head()):
        concepts = skos.concepts(rdf_statements.statements(dump, syntax, report), report)
        changed = index.merge(concepts, keys, source, EXTRACT)
    if not (report.read or report.skipped or report.error):
        report.error = f"{dump.name} gave no entries as {report.format}. Check that it has some."
    return changed


def _relink(settings: Settings, dataset: str) -> Summary:
    try:
        return relink(settings, dataset)
    except MunimentError as error:
        return Summary(dataset, error=str(error))
