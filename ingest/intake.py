"""Turn a source's events into batches that are ready for the journal.

Items whose bytes the journal knows skip all the work; the others get it on every core.
"""

from collections.abc import Generator
from contextlib import closing
from functools import partial
from typing import TypeAlias

from muniment.ingest import stored_items
from muniment.ingest.batches import in_batches, on_all_cores
from muniment.ingest.events import Deletion, Event, Item, Unreadable
from muniment.ingest.preparing import Prepared, digest_of, prepare, prepared
from muniment.ingest.processing import Failure, Recipe
from muniment.kg.journal.database import Journal
from muniment.kg.journal.ledger import Delivery, known_entries
from muniment.kg.settings import Settings

Events: TypeAlias = Generator[Event, None, None]
# A batch in which every Item and Unreadable has become a Prepared.
Ready: TypeAlias = list[Event | Prepared]


def ready_batches(
    settings: Settings, recipe: Recipe, events: Events
) -> Generator[Ready, None, None]:
    jobs = _jobs(settings, recipe, events)
    with closing(on_all_cores(partial(prepare, recipe), jobs, settings.workers)) as finished:
        for batch, results in finished:
            fresh = iter(results)
            yield [next(fresh) if isinstance(event, Item) else event for event in batch]


def redone_batches(
    settings: Settings, recipe: Recipe, sources: list[int]
) -> Generator[Ready, None, None]:
    """Map stored sources again."""

    def stored() -> Events:
        with Journal(settings.data) as journal:
            for source in sources:
                yield stored_items.load(journal, source)

    return ready_batches(settings, recipe, stored())


def _jobs(
    settings: Settings, recipe: Recipe, events: Events
) -> Generator[tuple[Ready, list[Item]], None, None]:
    """Each batch, and those of its items that need work. This runs in a thread of its own."""
    # A record that is deleted and then sent again may replace a version that this run stored.
    deleted: set[str] = set()

    def settled(event: Event) -> Event | Prepared:
        if isinstance(event, Item) and event.key not in deleted:
            digest = digest_of(event)
            if entries := known_entries(journal, recipe.dataset, recipe.fingerprint, digest):
                about = stored_items.about(event) if event.validators else ""
                return Prepared(Delivery(digest, event.key, event.document, about), entries)
        elif isinstance(event, Unreadable):
            failed = prepared(recipe, event.item, [Failure(event.reason)])
            return failed._replace(delivery=failed.delivery._replace(is_sound=False))
        elif isinstance(event, Deletion):
            deleted.add(event.key)
        return event

    with closing(events), Journal(settings.data) as journal:
        for batch in in_batches(events):
            ready = list(map(settled, batch))
            yield ready, [event for event in ready if isinstance(event, Item)]
