"""The node of an installation: it follows peers.toml, publishes, repairs and answers commands."""

import asyncio
import json
import logging
import secrets
import sqlite3
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import Any

from muniment.api.peers import configuration, control, replication
from muniment.api.peers.bridging import BRIDGES
from muniment.api.peers.configuration import Configuration, address_of
from muniment.api.peers.keys import KeySpace
from muniment.api.peers.memory import Memory
from muniment.api.peers.node import Node
from muniment.api.peers.overlay import Overlay
from muniment.api.peers.publishing import Publisher
from muniment.kg.errors import MunimentError
from muniment.kg.settings import Settings

log = logging.getLogger(__name__)

_TICK_SECONDS = 0.5
_RETRY_SECONDS = 3
_REFRESH_SECONDS = 600
_REPAIR_SECONDS = 3600
# After a repair, the node rests this many times as long as it took.
_REST = 5


class Service:
    def __init__(self, settings: Settings, chosen: Configuration) -> None:
        self._settings, self._chosen = settings, chosen
        self._folder = configuration.folder_of(settings.data)
        self._node = Node(self._folder, chosen.limits)
        self._tasks: dict[str, list[asyncio.Task[None]]] = {}
        self._publishers: dict[str, Publisher] = {}
        self._joined: dict[str, asyncio.Event] = {}
        self._last = Memory(self._folder)

    async def start(self) -> None:
        host, port = self._settings.peer_host, self._settings.peer_port
        if not port:  # Others have noted the last one.
            with suppress(OSError):
                await self._node.listen(host, self._last.port)
        try:
            if not self._node.address[1]:
                await self._node.listen(host, port)
        except (OSError, ValueError) as error:
            raise MunimentError(
                f"The node cannot listen on {host}, port {port}. Set peer_host and peer_port."
            ) from error
        self._last.note_port(self._node.address[1])
        self.follow(self._chosen)
        secret = secrets.token_hex(24)
        self._node.add_service(KeySpace(control.NAME, secret), self._command)
        control.advertise(self._settings.data, *self._node.address, secret)
        log.info("The peer node is at %s.", address_of(*self._node.address))

    async def stop(self) -> None:
        control.retract(self._settings.data)
        tasks = [task for each in self._tasks.values() for task in each]
        for task in tasks:
            task.cancel()
        await asyncio.gather(*tasks, return_exceptions=True)
        await self._node.close()

    def follow(self, chosen: Configuration) -> None:
        node, self._chosen = self._node, chosen
        node.limit(chosen.limits)
        node.holdings.forget_expired()
        for name, overlay in list(node.overlays.items()):
            now, before = chosen.overlays.get(name), overlay.membership
            if now and (now.invitation, now.bootstrap) == (before.invitation, before.bootstrap):
                overlay.membership = now
                continue
            for task in self._tasks.pop(name):
                task.cancel()
            node.leave(name)
        for name in chosen.overlays.keys() - node.overlays.keys():
            overlay = node.enter(name, chosen.overlays[name])
            self._joined[name] = asyncio.Event()
            self._publishers[name] = Publisher(self._settings, node, overlay)
            jobs = (self._stay_joined, self._publish, self._repair)
            self._tasks[name] = [asyncio.create_task(_again(job, overlay)) for job in jobs]

    async def _stay_joined(self, overlay: Overlay) -> None:
        joined = self._joined[overlay.name]
        await overlay.join(self._last.contacts(overlay))
        if overlay.membership.bootstrap and not overlay.contacts() and not joined.is_set():
            log.warning(
                "%s: no member answers at %s yet. If that lasts, check the overlay's name, its "
                "invitation, and peer_host: a node on loopback calls no other machine.",
                *(overlay.name, ", ".join(overlay.membership.bootstrap)),
            )
        joined.set()
        since = time.monotonic()
        await asyncio.sleep(_RETRY_SECONDS)
        while overlay.contacts() and time.monotonic() < since + _REFRESH_SECONDS:
            await asyncio.sleep(_RETRY_SECONDS)

    async def _publish(self, overlay: Overlay) -> None:
        await self._joined[overlay.name].wait()
        await self._publishers[overlay.name].catch_up(self._chosen)

    async def _repair(self, overlay: Overlay) -> None:
        await self._joined[overlay.name].wait()
        began = time.monotonic()
        self._last.note_contacts(overlay)
        await replication.repair(overlay, self._node.holdings)
        await asyncio.sleep(min((time.monotonic() - began) * _REST, _REPAIR_SECONDS))
        while not overlay.has_changed and time.monotonic() < began + _REPAIR_SECONDS:
            await asyncio.sleep(_TICK_SECONDS)

    async def _command(self, received: bytes, _: str) -> bytes:
        """From this installation's own processes, which alone can read the secret."""
        with suppress(MunimentError):
            self.follow(configuration.load(self._settings.data))
        if (search := json.loads(received)) is None:
            return json.dumps(self._status()).encode()
        with suppress(TimeoutError):
            async with asyncio.timeout(_RETRY_SECONDS):
                for name in list(self._node.overlays):
                    await self._joined[name].wait()
        return json.dumps(await self._node.search(**search)).encode()

    def _status(self) -> dict[str, Any]:
        node = self._node
        return {
            "address": address_of(*node.address),
            "key": node.identity.public,
            "held_bytes": node.holdings.bytes_of_others,
            "overlays": {
                name: {
                    "contacts": len(overlay.contacts()),
                    "published": len(node.holdings.own(overlay.space).keys() - {BRIDGES}),
                    "waiting": self._publishers[name].waiting,
                }
                for name, overlay in node.overlays.items()
            },
        }


async def _again(job: Callable[[Overlay], Awaitable[None]], overlay: Overlay) -> None:
    """A fault, such as a full disk, is told once and may pass."""
    told = ""
    while True:
        try:
            await job(overlay)
            told = ""
        except Exception as error:
            if str(error) != told:
                is_foreseen = isinstance(error, MunimentError | OSError | sqlite3.Error)
                log.error("%s: %s", overlay.name, told := str(error), exc_info=not is_foreseen)
        await asyncio.sleep(_TICK_SECONDS)
