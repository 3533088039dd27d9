"""A node: one port, one signing key, and its part in each of its overlays."""

import asyncio
import secrets
import time
from collections import Counter
from collections.abc import Awaitable, Callable, Iterable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from muniment.api.peers import answering, entries, records, replication, searching, wire
from muniment.api.peers.bridging import BRIDGES, Explorer
from muniment.api.peers.configuration import Limits, Membership
from muniment.api.peers.holdings import Holdings
from muniment.api.peers.keys import Identity, KeySpace
from muniment.api.peers.messages import Announcement, Reply, Request, Search
from muniment.api.peers.overlay import Overlay
from muniment.kg.access.rates import TooOften
from muniment.kg.memory_cap import share

MOST_CONNECTIONS, MOST_PER_ADDRESS = 256, 64
_TRANSFER_SECONDS = 30

# A name, its body and the stamp of what that was made from; or for a withdrawal, None twice.
Change = tuple[str, str | None, str | None]


class Node:
    """It belongs to the event loop that starts it, and does nothing of its own accord."""

    def __init__(self, folder: Path, limits: Limits | None = None) -> None:
        self.identity = Identity(folder)
        self.holdings = Holdings(folder, self.identity.public, limits or Limits())
        self.overlays: dict[str, Overlay] = {}
        self.address = ("", 0)
        self._rates, self._explorer = answering.Rates(self.holdings.limits), Explorer()
        self._spaces: dict[str, KeySpace] = {}
        self._services: dict[str, Callable[[bytes, str], Awaitable[bytes]]] = {}
        self._server: asyncio.Server | None = None
        self._callers: dict[asyncio.Task[Any], str] = {}
        # Every connection may hold a whole frame.
        frame = wire.MAX_FRAME_BYTES
        self._most_callers = share(MOST_CONNECTIONS * frame, part=3) // frame

    async def listen(self, host: str, port: int) -> None:
        self._server = await asyncio.start_server(self._serve, host, port)
        self.address = self._server.sockets[0].getsockname()[:2]

    async def close(self) -> None:
        """It tells nobody, so to others this is the same as a crash."""
        if self._server:
            self._server.close()
        for name in list(self.overlays):
            self.leave(name)
        for task in self._callers:
            task.cancel()
        await asyncio.gather(*self._callers, return_exceptions=True)
        self.holdings.close()

    def limit(self, limits: Limits) -> None:
        if limits != self.holdings.limits:
            self.holdings.limits, self._rates = limits, answering.Rates(limits)

    def add_service(self, space: KeySpace, serve: Callable[[bytes, str], Awaitable[bytes]]) -> None:
        """`serve` gets what is sealed for `space`, and the caller's address."""
        self._spaces[space.tag], self._services[space.tag] = space, serve

    def enter(self, name: str, membership: Membership) -> Overlay:
        """The node answers there from now on. The overlay's `join` finds the other members."""
        here = partial(answering.answer, self.holdings)
        overlay = self.overlays[name] = Overlay(name, membership, self.identity, self.address, here)
        self.add_service(overlay.space, partial(self._reply, overlay))
        return overlay

    def leave(self, name: str) -> None:
        overlay = self.overlays.pop(name)
        overlay.is_left = True
        del self._spaces[overlay.space.tag], self._services[overlay.space.tag]

    async def publish(self, overlay: Overlay, changes: Iterable[Change]) -> Counter[str]:
        """Sign, keep and spread one batch. Returns what holders dropped."""
        space, seconds = overlay.space, self.holdings.limits.lifetime_hours * 3600
        stamped = []
        for name, body, stamp in changes:
            held = self.holdings.get(space, entries.record_id(self.identity.public, name))
            terms = [BRIDGES] if name == BRIDGES else records.terms_of(records.decode(body or ""))
            keys = list(map(space.place, terms)) if body else []
            previous = held[0].head if held else None
            entry = entries.sign(self.identity, space, name, body, keys, seconds, previous)
            stamped.append((entry, stamp))
        self.holdings.keep_own(space, stamped)
        return await replication.spread(overlay, [(e, list(e.places(space))) for e, _ in stamped])

    def due(self, overlay: Overlay) -> list[str]:
        """The names of our entries that are halfway through their life."""
        soon = time.time() + self.holdings.limits.lifetime_hours * 1800
        return list(self.holdings.own(overlay.space, expiring_before=soon))

    def announcement(self, overlay: Overlay) -> str | None:
        """What this node says in an overlay of being a bridge, if it is one there."""
        leads_to = {each.space.tag: each.name for each in self._bridged_with(overlay)}
        return Announcement(leads_to=leads_to).model_dump_json() if leads_to else None

    async def search(
        self,
        terms: list[str],
        *,
        after: str = "",
        limit: int = 20,
        ttl: int = records.MAX_TTL,
        seconds: float = 20,
        public: bool = False,
    ) -> dict[str, Any]:
        """`public` leaves out the overlays whose records are for the invited alone."""
        overlays = [o for o in self.overlays.values() if o.membership.is_public or not public]
        search = Search(
            id=secrets.token_hex(16),
            terms=terms,
            after=after,
            limit=limit,
            ttl=ttl,
            seconds=seconds,
        )
        return searching.answer(await self._explorer.explore(overlays, search), terms, after)

    def _bridged_with(self, overlay: Overlay) -> list[Overlay]:
        bridged = [each for each in self.overlays.values() if each.membership.bridge]
        return [each for each in bridged if each is not overlay] if overlay in bridged else []

    async def _serve(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        """Whatever is wrong with a request, the connection is closed without a word."""
        task, peer = asyncio.current_task(), writer.get_extra_info("peername")
        assert task
        try:
            caller = answering.subscriber(peer[0]) if peer else ""
            others = list(self._callers.values())
            if not peer or len(others) >= self._most_callers:
                return
            if others.count(caller) >= min(MOST_PER_ADDRESS, self._most_callers // 2):
                return
            self._callers[task] = caller
            with suppress(*wire.FAULTS, asyncio.CancelledError):
                async with asyncio.timeout(_TRANSFER_SECONDS):
                    space, received = await wire.read(reader, self._spaces)
                if serve := self._services.get(space.tag):
                    wire.write(writer, space, await serve(received, peer[0]))
                    async with asyncio.timeout(_TRANSFER_SECONDS):
                        await reader.read(1)  # the caller hangs up once it has the reply
        finally:
            self._callers.pop(task, None)
            writer.transport.abort()

    async def _reply(self, overlay: Overlay, received: bytes, host: str) -> bytes:
        public, text = wire.opened(received, overlay.space.tag.encode())
        try:
            self._rates.requests.take(public, host)
            request = Request.model_validate_json(text)
            overlay.heard_from(public, host, request.port)
            if isinstance(search := request.question, Search):
                self._rates.searches.take(public, host)
                into = [o for o in self._bridged_with(overlay) if o.space.tag in search.into]
                reply = Reply(findings=await self._explorer.explore(into, search))
            else:
                reply = answering.answer(self.holdings, overlay, request.question)
        except TooOften as error:
            reply = Reply(wait=error.seconds)
        said = reply.model_dump_json(exclude_defaults=True).encode()
        return wire.signed(self.identity, said, wire.signature_of(received))
