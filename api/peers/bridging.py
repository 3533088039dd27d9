"""Carry a search from overlay to overlay.

A bridge says where it leads in an entry like any other. A search crosses one bridge to each overlay
that nobody has taken on yet. It ends because its time to live runs out, because it names the
overlays that are covered, and because a bridge remembers where it has already done it.
"""

import asyncio
import random
import time
from contextlib import suppress

from muniment.api.peers import searching
from muniment.api.peers.messages import MAX_REACHED, Announcement, Findings, Search
from muniment.api.peers.overlay import Contact, Overlay
from muniment.api.peers.records import MAX_PAGE

# The term that bridges are found by, and the name of their entry.
BRIDGES = "bridge#"
_REMEMBERED_SEARCHES = 10_000
_LIST_SECONDS = 10
# Each hop leaves this share of its time to the next, and keeps the rest for the way back.
_SHARE_OF_TIME = 0.85

# For each overlay's tag: its name, and the keys of the bridges to it.
_Ways = dict[str, tuple[str, list[str]]]


class Explorer:
    def __init__(self) -> None:
        self._seen: dict[tuple[str, str], None] = {}
        self._ways: dict[str, tuple[float, _Ways]] = {}

    async def explore(self, overlays: list[Overlay], search: Search) -> Findings:
        """Search these overlays of ours, and those beyond. What is not done in time is left out."""
        overlays = [each for each in overlays if self._is_new(search, each)]
        ends = time.monotonic() + search.seconds
        found = [Findings(names={each.space.tag: each.name for each in overlays})]

        async def here(overlay: Overlay) -> None:
            # Alone, though there are others to join: its own records are not the overlay's.
            is_cut_off = overlay.membership.bootstrap and not overlay.contacts()
            with suppress(searching.Unanswered):
                own = await searching.in_overlay(overlay, search.terms, search.after, search.limit)
                found.append(own.model_copy(update={"counts": {}}) if is_cut_off else own)

        with suppress(TimeoutError):
            async with asyncio.timeout(search.seconds):
                beyond = self._beyond(overlays, search, ends, found)
                await asyncio.gather(*map(here, overlays), beyond)
        return searching.merged(found, search.limit)

    def _is_new(self, search: Search, overlay: Overlay) -> bool:
        if (search.id, overlay.space.tag) in self._seen:
            return False
        self._seen[search.id, overlay.space.tag] = None
        if len(self._seen) > _REMEMBERED_SEARCHES:
            del self._seen[next(iter(self._seen))]
        return True

    async def _beyond(
        self, overlays: list[Overlay], search: Search, ends: float, found: list[Findings]
    ) -> None:
        covered = {*search.covered, *(each.space.tag for each in overlays)}
        names: dict[str, str] = {}
        bridges: dict[str, list[tuple[Overlay, str]]] = {}
        listed = await asyncio.gather(*map(self._ways_from, overlays))
        for overlay, ways in zip(overlays, listed, strict=True):
            for tag, (name, keys) in ways.items():
                if tag not in covered and len(covered) + len(names) < MAX_REACHED:
                    names[tag] = name
                    bridges.setdefault(tag, []).extend((overlay, key) for key in keys)
        found.append(Findings(names=names))
        if not search.ttl:
            return
        # Only an overlay with a living bridge is covered. Others may be reached round about.
        living = await asyncio.gather(*map(_first_living, bridges.values()))
        chosen = {tag: bridge for tag, bridge in zip(bridges, living, strict=True) if bridge}
        onward = {"ttl": search.ttl - 1, "covered": [*covered, *chosen][:MAX_REACHED]}

        async def cross(tag: str, overlay: Overlay, bridge: Contact) -> None:
            seconds = max(ends - time.monotonic(), 0.01)
            passed = onward | {"into": [tag], "seconds": seconds * _SHARE_OF_TIME}
            reply = await overlay.ask(bridge, search.model_copy(update=passed), seconds)
            if reply and reply.findings:
                reply.findings.entries = searching.genuine(reply.findings.entries)
                found.append(reply.findings)

        await asyncio.gather(*(cross(tag, *bridge) for tag, bridge in chosen.items()))

    async def _ways_from(self, overlay: Overlay) -> _Ways:
        made, ways = self._ways.get(overlay.space.tag, (0.0, {}))
        if ways and time.monotonic() < made + _LIST_SECONDS:
            return ways
        try:
            announced = await searching.in_overlay(overlay, [BRIDGES], "", MAX_PAGE)
        except searching.Unanswered:
            return ways
        ways = {}
        for entry in announced.entries:
            if entry.body and entry.head.publisher != overlay.identity.public:
                with suppress(ValueError):
                    for tag, name in Announcement.model_validate_json(entry.body).leads_to.items():
                        ways.setdefault(tag, (name, []))[1].append(entry.head.publisher)
        self._ways[overlay.space.tag] = (time.monotonic(), ways)
        return ways


async def _first_living(bridges: list[tuple[Overlay, str]]) -> tuple[Overlay, Contact] | None:
    """In random order, which shares the work among them."""
    for overlay, key in random.sample(bridges, len(bridges)):
        if contact := await overlay.reach(key):
            return overlay, contact
    return None
