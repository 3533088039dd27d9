"""Run a source through the pipeline and store nothing: the work of `validate` and `convert`."""

import logging
import pickle
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import chain
from tempfile import SpooledTemporaryFile
from typing import Any

from muniment.ingest.batches import events_of, in_batches
from muniment.ingest.cores import LocalPool, in_order
from muniment.ingest.definitions import Definition
from muniment.ingest.enriching import Knowledge
from muniment.ingest.events import Item, Notice, Unreadable
from muniment.ingest.grading import graded
from muniment.ingest.mapping.checking import checked
from muniment.ingest.minting import into_graphs
from muniment.ingest.processing import processor_for
from muniment.ingest.recipe import Recipe
from muniment.ingest.results import Failure, Filtered, Record, Result
from muniment.kg.errors import SourceError
from muniment.kg.findings import WARNING, Finding, is_valid, quoted
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal, has_journal
from muniment.kg.linking import decisions
from muniment.kg.quality.parts import description
from muniment.kg.quality.patterns import repeated, title_keys
from muniment.kg.settings import Settings

log = logging.getLogger(__name__)


_MOST_BYTES_IN_MEMORY = 8 * 2**20
Work = Callable[[list[Item]], list[list[Result]]]


@dataclass(frozen=True)
class Judgement:
    """The verdict on one record. `place` is the file or page it is in.

    A record that cannot be read has the lowest tiers.
    """

    id: str
    place: str
    valid: bool
    findings: list[Finding]
    metadata_tier: str = "0"
    enriched_metadata_tier: str = "0"
    # None if it depends on media that nobody has measured.
    content_tier: int | None = 0
    patterns: dict[str, int] = field(default_factory=dict)

    def to_json(self) -> dict[str, Any]:
        return vars(self) | {"findings": [finding._asdict() for finding in self.findings]}


def judge(
    settings: Settings, definition: Definition, *, profile: str, repair: bool
) -> Iterator[Judgement]:
    """Judgements wait on disk until the source ends, since a later record may repeat a title."""
    recipe = replace(definition.recipe("record"), profile=profile, repair=repair)
    work = partial(graded, recipe, _knowledge(settings))
    uses: Counter[bytes] = Counter()
    count, cut_short = 0, None
    with SpooledTemporaryFile(_MOST_BYTES_IN_MEMORY) as waiting:
        try:
            for item, result in _results(settings, definition, recipe, work):
                titles = title_keys(description(result.nodes if isinstance(result, Record) else []))
                uses.update(titles)
                pickle.dump((_judgement(item, result), titles), waiting)
                count += 1
        except SourceError as error:
            cut_short = error
        waiting.seek(0)
        for _ in range(count):
            found, titles = pickle.load(waiting)
            times = repeated(titles, uses)
            yield replace(found, patterns={"P1": times} | found.patterns) if times else found
    if cut_short:
        raise cut_short


def _knowledge(settings: Settings) -> Knowledge:
    if not has_journal(settings.data):  # and opening it would create it
        return Knowledge(settings.data)
    with Journal(settings.data) as journal:
        return Knowledge(settings.data, decisions.decided(journal))


def _judgement(item: Item, result: Record | Failure) -> Judgement:
    if isinstance(result, Failure):
        return Judgement(item.key or item.place, item.place, False, [result.finding(item)])
    assert result.grade and result.enriched_tier
    return Judgement(
        *(result.source_id, item.place, is_valid(result.findings), result.findings),
        enriched_metadata_tier=result.enriched_tier,
        **result.grade._asdict(),
    )


def converted(settings: Settings, definition: Definition, dataset: str) -> Iterator[list[str]]:
    """The quads of each record that `ingest` would publish. The others are logged."""
    digests: dict[str, bytes] = {}
    guessed: set[str] = set()
    failures = 0
    recipe = definition.recipe(dataset)
    for item, result in _results(settings, definition, recipe, partial(_process, recipe)):
        if isinstance(result, Failure):
            failures += 1
            log.warning("%s", result.finding(item).message)
        elif definition.strict and not is_valid(result.findings):
            log.warning("%s is held back: %s", quoted(result.source_id), result.findings[0].message)
        else:
            for finding in result.findings:
                # A guess, which the output cannot show.
                if finding[:2] == (WARNING, "encoding") and item.document not in guessed:
                    guessed.add(item.document)
                    log.warning("%s: %s", item.place, finding.message)
            lines = into_graphs(result.nodes, dataset, result.iri, valid=False)
            digest = changes.pack(lines).digest
            if result.iri not in digests:
                digests[result.iri] = digest
                yield lines
            elif digests[result.iri] != digest:
                log.warning(
                    "%s: left out, because another record has the id %s. Try --id-from.",
                    *(item.place, quoted(result.source_id)),
                )
    if failures:
        raise SourceError(
            f"Not everything was converted: {failures:,} failed."
            if digests
            else "No record could be read."
        )


def _results(
    settings: Settings, definition: Definition, recipe: Recipe, work: Work
) -> Iterator[tuple[Item, Record | Failure]]:
    """Without what the mapping leaves out, and with a fault of a whole table only once."""
    keys: set[str] = set()
    faults: set[str] = set()
    filtered = 0
    for item, result in _all_results(settings, definition, recipe, work):
        if isinstance(result, Filtered):
            filtered += 1
            continue
        if isinstance(result, Record) and result.duplicate_key:
            if result.duplicate_key in keys:
                filtered += 1
                continue
            if not recipe.strict or is_valid(result.findings):
                keys.add(result.duplicate_key)
        elif isinstance(result, Failure) and result.of_document:
            if item.document in faults:
                continue
            faults.add(item.document)
        yield item, result
    if filtered:
        log.info("Left out by the mapping's filter, or as duplicates: %s.", f"{filtered:,}")


def _all_results(
    settings: Settings, definition: Definition, recipe: Recipe, work: Work
) -> Iterator[tuple[Item, Result]]:
    events = events_of(replace(definition.request(settings), full=True))
    batches = in_batches(checked(recipe.rules, events))
    jobs = ((batch, [event for event in batch if isinstance(event, Item)]) for batch in batches)
    gaps = []
    with closing(in_order(LocalPool(work, settings.workers), jobs)) as finished:
        for batch, results in chain.from_iterable(finished):
            remaining = iter(results)
            for event in batch:
                if isinstance(event, Notice):
                    log.warning("%s", event.message)
                elif isinstance(event, Unreadable):
                    yield event.item, Failure(event.reason)
                elif isinstance(event, Item):
                    for result in next(remaining):
                        yield event, result
                        if isinstance(result, Failure) and result.cut_short:
                            gaps.append(event.place)
    if gaps:
        raise SourceError(f"{', '.join(gaps)} could not be read to the end.")


def _process(recipe: Recipe, items: list[Item]) -> list[list[Result]]:
    return processor_for(recipe).process_all(items)
