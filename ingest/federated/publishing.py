"""Publish the collected items that a public collection has, and withdraw the others."""

import logging
from itertools import groupby

from muniment.ingest.depositing import Deposit, item_of
from muniment.ingest.federated.channels import Channel, channels
from muniment.kg.collections import outside, publishing
from muniment.kg.errors import Conflict
from muniment.kg.journal.database import Journal
from muniment.kg.private_records import Kept
from muniment.kg.settings import Settings
from muniment.kg.withdrawals import StillShown

log = logging.getLogger(__name__)


def settle(settings: Settings, journal: Journal) -> None:
    """Call it outside any transaction, after a collection's members or its privacy have changed."""
    with outside.turn(settings):
        leaving = outside.to_withdraw(journal)
        for dataset, ids in leaving.items():
            try:
                Deposit(settings, journal, dataset).withdraw(ids)
            except Conflict as error:
                raise StillShown(
                    "The change is made, but its outside items are public until any collection's "
                    f"members next change. {error}"
                ) from error
        for dataset, due in groupby(outside.to_publish(journal), lambda k: k.iri.split("/")[2]):
            _publish(_deposit(settings, journal, dataset), list(due))
    if leaving and not outside.see_through(journal, settings):
        raise StillShown(
            "The change is made, but SPARQL or search is being rebuilt and shows the collection's "
            "outside items until that ends. It needs nothing from you."
        )


def _deposit(settings: Settings, journal: Journal, dataset: str) -> Deposit:
    source = dataset.removeprefix(outside.DATASETS)
    channel = channels(settings).get(source)
    title = channel.source.title if isinstance(channel, Channel) else source
    about = f"Items from {title} that are in public collections, each as it was first collected."
    return Deposit(settings, journal, dataset, f"Collected from {title}", about)


def _publish(deposit: Deposit, due: list[Kept]) -> None:
    """The collection's readers have the private record meanwhile, and the next edit tries again."""
    try:
        outcomes = deposit.publish([item_of(kept) for kept in due])
    except Conflict as error:
        log.warning("Collected items were not published: %s", error)
        return
    for kept, outcome in zip(due, outcomes, strict=True):
        if not isinstance(outcome, str):
            log.warning("%s was not published: %s", kept.iri, outcome)
    publishing.follow_arrivals(deposit.journal, [o for o in outcomes if isinstance(o, str)])
