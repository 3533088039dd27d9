"""What a running node keeps doing in one overlay: staying joined, publishing and repairing."""

import asyncio
import logging
import time
from collections.abc import Callable

from muniment.api.peers import replication
from muniment.api.peers.chores import Chore
from muniment.api.peers.configuration import Configuration
from muniment.api.peers.memory import Memory
from muniment.api.peers.node import Node
from muniment.api.peers.overlay import Overlay
from muniment.api.peers.publishing import Publisher
from muniment.kg.settings import Settings

log = logging.getLogger(__name__)

_TICK_SECONDS = 0.5
# A newcomer gets its copies this soon, in case the publisher is about to go.
_NOTICE_SECONDS = 0.1
_LONGEST_RETRY_SECONDS = 60
_REFRESH_SECONDS = 600
_REPAIR_SECONDS = 3600
# After a repair, the node rests this many times as long as it took.
_REST = 5


class Upkeep:
    def __init__(
        self,
        settings: Settings,
        node: Node,
        overlay: Overlay,
        last: Memory,
        chosen: Callable[[], Configuration],
    ) -> None:
        self._node, self._overlay, self._last, self._chosen = node, overlay, last, chosen
        self.publisher = Publisher(settings, node, overlay)
        self.has_tried = asyncio.Event()
        self._tried = self._in_touch = time.monotonic()
        self._joining, self._publishing, repairing = (
            Chore(overlay.name, turn) for turn in (self._stay_joined, self._publish, self._repair)
        )
        self.tasks = [chore.task for chore in (self._joining, self._publishing, repairing)]

    async def settle(self) -> None:
        """Do now what would be done in a moment. A long backlog is not waited for."""
        if self._overlay.is_astray:
            await self._joining.hurry()
        if not self.publisher.waiting:
            await self._publishing.hurry()

    async def _stay_joined(self) -> float:
        overlay, is_first = self._overlay, not self.has_tried.is_set()
        is_lost = overlay.is_astray or not overlay.contacts()
        if is_first or is_lost or time.monotonic() > self._tried + _REFRESH_SECONDS:
            await overlay.join(self._last.contacts(overlay))
            self._tried = time.monotonic()
        if is_first and overlay.is_astray and not overlay.contacts():
            log.warning(
                "%s: no member answers at %s yet. If that lasts, check the overlay's name, its "
                "invitation, and peer_host: a node on loopback calls no other machine.",
                *(overlay.name, ", ".join(overlay.membership.bootstrap)),
            )
        self.has_tried.set()
        if overlay.contacts() and not overlay.is_astray:
            self._in_touch = time.monotonic()
        return min(_TICK_SECONDS + (time.monotonic() - self._in_touch) / 20, _LONGEST_RETRY_SECONDS)

    async def _publish(self) -> float:
        await self.has_tried.wait()
        await self.publisher.catch_up(self._chosen())
        return _TICK_SECONDS

    async def _repair(self) -> float:
        await self.has_tried.wait()
        overlay, began = self._overlay, time.monotonic()
        self._last.note_contacts(overlay)
        await replication.repair(overlay, self._node.holdings)
        await asyncio.sleep(min((time.monotonic() - began) * _REST, _REPAIR_SECONDS))
        while not overlay.has_changed and time.monotonic() < began + _REPAIR_SECONDS:
            await asyncio.sleep(_NOTICE_SECONDS)
        return _NOTICE_SECONDS
