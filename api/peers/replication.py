"""Hand entries to the nodes that should hold them. Publishers and holders do it alike."""

import asyncio
import logging
from collections import Counter

from muniment.api.peers.configuration import address_of
from muniment.api.peers.entries import Entry
from muniment.api.peers.holdings import Holdings, Placed
from muniment.api.peers.messages import MAX_BATCH, Offer, Question, Reply, Store
from muniment.api.peers.overlay import Contact, Overlay

log = logging.getLogger(__name__)

_PATIENCE_SECONDS = 30
_TRIES = 5


async def repair(overlay: Overlay, holdings: Holdings) -> None:
    """Offer all that is held to those who are now nearest."""
    overlay.has_changed = False
    if overlay.contacts():
        dropped = Counter[str]()
        for batch in holdings.batches(overlay.space, MAX_BATCH):
            dropped += await spread(overlay, batch)
        report(overlay, dropped)


async def spread(overlay: Overlay, placed: list[Placed]) -> Counter[str]:
    """Returns how many entries of our own were dropped, by whom and why."""
    contacts: dict[bytes, Contact] = {}
    shares: dict[bytes, dict[str, Placed]] = {}
    for entry, places in placed:
        for place in places:
            for holder in await overlay.holders(place):
                if holder.id != overlay.me.id:
                    contacts[holder.id] = holder
                    share = shares.setdefault(holder.id, {})
                    share.setdefault(entry.id, (entry, []))[1].append(place)
    # Even if nobody is to be called, the node's other work gets its turn.
    await asyncio.sleep(0)
    handing = (_hand(overlay, contacts[id], list(share.values())) for id, share in shares.items())
    return sum(await asyncio.gather(*handing), Counter[str]())


def report(overlay: Overlay, dropped: Counter[str]) -> None:
    for cause, count in dropped.most_common(3):
        log.warning("%s: %s entries were dropped by %s.", overlay.name, f"{count:,}", cause)


async def _hand(overlay: Overlay, holder: Contact, share: list[Placed]) -> Counter[str]:
    offer = Offer(versions=[(entry.id, entry.head.version, places) for entry, places in share])
    wanted = set((await _insist(overlay, holder, offer)).ids)
    sent = [(_for(overlay, *placed), placed[1]) for placed in share if placed[0].id in wanted]
    if not sent:
        return Counter()
    reply = await _insist(overlay, holder, Store(entries=sent))
    if all(entry.head.publisher != overlay.identity.public for entry, _ in share):
        return Counter()
    return Counter(f"{address_of(holder.ip, holder.port)}: {why[:80]}" for why in reply.dropped)


def _for(overlay: Overlay, entry: Entry, places: list[str]) -> Entry:
    body = entry.body if entry.home(overlay.space) in places else None
    return Entry(signed=entry.signed, signature=entry.signature, body=body)


async def _insist(overlay: Overlay, holder: Contact, question: Question) -> Reply:
    """An empty reply if it fails, which the next repair makes good."""
    for _ in range(_TRIES):
        reply = await overlay.ask(holder, question, _PATIENCE_SECONDS)
        if reply is None or reply.wait > _PATIENCE_SECONDS:
            break
        if not reply.wait:
            return reply
        await asyncio.sleep(reply.wait)
    overlay.has_changed = True
    return Reply()
