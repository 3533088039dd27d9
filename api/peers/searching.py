"""The two phases of a search in one overlay, and putting several overlays' findings together."""

import asyncio
from collections.abc import Callable, Iterable
from typing import Any

from muniment.api.peers import records
from muniment.api.peers.entries import Entry
from muniment.api.peers.messages import (
    MAX_REACHED,
    Fetch,
    FindIds,
    Findings,
    Question,
    Reply,
)
from muniment.api.peers.overlay import Contact, Overlay


class Unanswered(Exception):
    """None of a key's holders replied."""


async def in_overlay(overlay: Overlay, terms: list[str], after: str, limit: int) -> Findings:
    space = overlay.space
    ids = {t.removeprefix(records.BY_ID) for t in terms if records.names_a_record(t)}
    keys = {space.place(term): term for term in terms if not term.startswith(records.BY_ID)}
    replies = await _ask_holders(
        overlay, keys, lambda held: FindIds(keys=held, after=after, limit=limit + 1)
    )
    found = sorted(id for id in ids.union(*(reply.ids for reply in replies)) if id > after)
    homes = {space.place(records.BY_ID + id): id for id in found[:limit]}
    fetched = await _ask_holders(overlay, homes, lambda held: Fetch(ids=[homes[h] for h in held]))
    entries = [
        entry
        for entry in genuine(entry for reply in fetched for entry in reply.entries)
        if entry.head.overlay == space.tag and entry.home(space) in homes
    ]
    return Findings(
        entries=newest(entries),
        until=found[limit - 1] if len(found) > limit else "",
        counts={space.tag: max((reply.count for reply in replies), default=0)},
        names={space.tag: overlay.name},
    )


def genuine(entries: Iterable[Entry]) -> list[Entry]:
    """Replicas are alike, and are checked once."""
    found = []
    for entry in {(each.signed, each.signature, each.body): each for each in entries}.values():
        try:
            entry.check()
        except ValueError:
            continue
        found.append(entry)
    return found


def newest(entries: Iterable[Entry]) -> list[Entry]:
    """The last version of each, in order of id. It may be a withdrawal."""
    ordered = sorted(entries, key=lambda e: (e.id, e.head.version, e.body is not None))
    return list({entry.id: entry for entry in ordered}.values())


def merged(several: list[Findings], limit: int) -> Findings:
    """The page ends where the first of them does, so that the next one leaves nothing out."""
    until = min((each.until for each in several if each.until), default="")
    # A withdrawal from one overlay says nothing of the record in another.
    by_overlay: dict[str, list[Entry]] = {}
    for entry in (entry for each in several for entry in each.entries):
        if not until or entry.id <= until:
            by_overlay.setdefault(entry.head.overlay, []).append(entry)
    entries = newest(e for each in by_overlay.values() for e in newest(each) if e.body)
    names = {tag: name for each in several for tag, name in each.names.items()}
    names = dict(list(names.items())[:MAX_REACHED])
    return Findings(
        entries=entries[:limit],
        until=entries[limit - 1].id if len(entries) > limit else until,
        counts={tag: n for each in several for tag, n in each.counts.items() if tag in names},
        names=names,
    )


def answer(findings: Findings, terms: list[str], after: str) -> dict[str, Any]:
    """Indexes and bridges are not trusted: a record is shown only if it has one of the terms."""
    items = []
    for entry in findings.entries:
        record, head = records.decode(entry.body or ""), entry.head
        has = {records.BY_ID + entry.id, *records.terms_of(record)}
        if record and entry.id > after and has.intersection(terms):
            items.append(
                {
                    "id": entry.id,
                    "title": next(iter(record.get("title", ())), None),
                    "creators": record.get("creator", []),
                    "location": next(iter(record.get("location", ())), None),
                    "overlay": findings.names.get(head.overlay),
                    "publisher": head.publisher,
                    "version": head.version,
                    "record": record,
                }
            )
    following = findings.until if findings.until > after else ""
    missed = sorted(name for tag, name in findings.names.items() if tag not in findings.counts)
    return {
        "total": max(sum(findings.counts.values()), len(items))
        if after or following
        else len(items),
        "items": items,
        "overlays": sorted(findings.names[tag] for tag in findings.counts),
        "unreached": missed,
        "complete": not missed,
        "next": following or None,
    }


async def _ask_holders(
    overlay: Overlay, places: Iterable[str], question: Callable[[list[str]], Question]
) -> list[Reply]:
    """Each holder is asked once, for all its places. The dead give way to the next nearest."""
    replies: list[Reply] = []
    left = list(places)
    for _ in range(2):
        # What this node holds counts, even if others are nearer by now.
        shares: dict[bytes, tuple[Contact, list[str]]] = {overlay.me.id: (overlay.me, left)}
        needed = set()
        for place in left:
            holders = await overlay.holders(place)
            if all(holder.id != overlay.me.id for holder in holders):
                needed.add(place)
            for holder in holders:
                if holder.id != overlay.me.id:
                    shares.setdefault(holder.id, (holder, []))[1].append(place)
        asking = (overlay.ask(holder, question(held)) for holder, held in shares.values())
        failed: set[str] = set()
        for (holder, held), reply in zip(
            shares.values(), await asyncio.gather(*asking), strict=True
        ):
            if reply is None or reply.wait:
                failed.update(held)
                continue
            replies.append(reply)
            if holder.id != overlay.me.id:
                needed.difference_update(held)
        if not (left := list(failed)):
            break
    if needed:
        raise Unanswered
    return replies
