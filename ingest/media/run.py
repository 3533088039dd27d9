"""Analyse a dataset's media, and bring the records that link to them up to date."""

import logging
import time
from collections import Counter
from contextlib import closing
from functools import partial
from typing import Any

from muniment.ingest import definitions
from muniment.ingest.http import is_web_url, without_credentials
from muniment.ingest.media.checking import Checker, limits_in
from muniment.ingest.media.links import Link, links_of, links_to_any
from muniment.ingest.media.scheduling import check_all
from muniment.ingest.relinking import relink
from muniment.kg.errors import MunimentError, UsageError
from muniment.kg.journal import datasets, records
from muniment.kg.journal.database import Journal
from muniment.kg.media import Measurements, thumbnails
from muniment.kg.media.model import Outcome, State
from muniment.kg.settings import Settings

log = logging.getLogger(__name__)

_SECONDS_BETWEEN_MESSAGES = 10


def analyse(
    settings: Settings, dataset: str, *, again: bool = False, limit: int | None = None
) -> dict[str, Any]:
    """docs/media.md describes the keys of the result."""
    if limit is not None and limit < 1:
        raise UsageError(f"The limit is {limit}. Give a number of links above zero.")
    source = definitions.load(settings.data, dataset).source
    with Journal(settings.data) as journal:
        links = links_of(journal, dataset)
    urls = [link.url for link in links]
    notices: list[str] = []
    with Measurements(settings.data) as measurements:
        due = _due(settings, links, measurements.outcomes(urls), again)
        checker = Checker(settings, source if is_web_url(source) else "")
        checked = _check(due[:limit], checker, settings.connections, measurements, notices)
        updated, all_shown = _update_records(settings, measurements, notices)
        outcomes = measurements.outcomes(urls)
    states = Counter(outcome.state for outcome in outcomes.values())
    found = [outcome.measurement for outcome in outcomes.values() if outcome.measurement]
    return {
        "dataset": dataset,
        "complete": all_shown and checked == len(due[:limit]) and not states[State.POSTPONED],
        "links": len(links),
        "checked": checked,
        **{state.value: states[state] for state in State},
        "unchecked": len(links) - len(outcomes),
        "thumbnails": sum(bool(measurement.thumbnail) for measurement in found),
        "updated": updated,
        "problems": [
            {"url": without_credentials(url), "state": outcome.state.value, "cause": outcome.cause}
            for url, outcome in sorted(outcomes.items())
            if outcome.cause
        ],
        "notices": notices,
    }


def _due(
    settings: Settings, links: list[Link], known: dict[str, Outcome], again: bool
) -> list[Link]:
    """New links first, so that failing ones cannot use up a limit run after run."""
    new, repeated = [], []
    for link in links:
        earlier = known.get(link.url)
        if earlier is None or (earlier.as_page and not link.is_page):
            new.append(link)
        elif again or _may_improve(settings, earlier):
            # Another dataset may show as a file what is only a landing page here.
            link = link._replace(is_page=link.is_page and earlier.as_page)
            if earlier.measurement and earlier.measurement.width:  # the record's size may be ours
                link = link._replace(size=None)
            repeated.append(link)
    return new + repeated


def _may_improve(settings: Settings, outcome: Outcome) -> bool:
    if not outcome.state.is_settled:
        return True
    if outcome.state is State.PARTIAL and outcome.limits != limits_in(settings):
        return True
    digest = outcome.measurement.thumbnail if outcome.measurement else ""
    return bool(digest) and not thumbnails.find(settings.data, digest)


def _check(
    links: list[Link],
    checker: Checker,
    connections: int,
    measurements: Measurements,
    notices: list[str],
) -> int:
    """Each outcome is saved at once, so an interrupted run loses nothing."""
    count, last_message = 0, time.monotonic()
    with closing(check_all(links, checker, connections, notices.append)) as results:
        for count, (link, outcome) in enumerate(results, 1):
            measurements.save(link.url, outcome)
            if time.monotonic() - last_message > _SECONDS_BETWEEN_MESSAGES:
                log.info("Checked %s of %s links.", f"{count:,}", f"{len(links):,}")
                last_message = time.monotonic()
    notices += sorted(checker.missing_libraries)
    return count


def _update_records(
    settings: Settings, measurements: Measurements, notices: list[str]
) -> tuple[int, bool]:
    """In every dataset, or a shared web resource would have both its old and its new values."""
    updated, all_shown = 0, True
    with Journal(settings.data) as journal:
        for name in datasets.names(journal):
            urls, mark = measurements.not_yet_shown(name)
            if not urls:
                continue
            is_affected = partial(links_to_any, urls=urls)
            try:
                with journal.reading():
                    lines = (record.lines for record in records.published(journal, name))
                    has_any = sum(map(is_affected, lines)) > 0
                if has_any:
                    updated += relink(settings, name, is_affected).updated
            except MunimentError as error:
                notices.append(f"The records of {name} were not updated: {error}")
                all_shown = False
            else:
                measurements.mark_shown(name, mark)
    return updated, all_shown
