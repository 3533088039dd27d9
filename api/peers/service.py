"""The node of an installation: it follows peers.toml, publishes, repairs and answers commands."""

import asyncio
import json
import logging
import secrets
import time
from contextlib import suppress
from typing import Any

from muniment.api.peers import configuration, control
from muniment.api.peers.bridging import BRIDGES
from muniment.api.peers.configuration import Configuration, address_of
from muniment.api.peers.keys import KeySpace
from muniment.api.peers.memory import Memory
from muniment.api.peers.node import Node
from muniment.api.peers.upkeep import Upkeep
from muniment.kg.errors import MunimentError
from muniment.kg.settings import Settings

log = logging.getLogger(__name__)

# A command waits this long for joining and publishing, and then takes things as they are.
_SETTLE_SECONDS = 3


class Service:
    def __init__(self, settings: Settings, chosen: Configuration) -> None:
        self._settings, self._chosen = settings, chosen
        self._folder = configuration.folder_of(settings.data)
        self._node = Node(self._folder, chosen.limits)
        self._upkeep: dict[str, Upkeep] = {}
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
        tasks = [task for each in self._upkeep.values() for task in each.tasks]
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
            for task in self._upkeep.pop(name).tasks:
                task.cancel()
            node.leave(name)
        for name in chosen.overlays.keys() - node.overlays.keys():
            overlay = node.enter(name, chosen.overlays[name])
            self._upkeep[name] = Upkeep(
                self._settings, node, overlay, self._last, lambda: self._chosen
            )

    async def _command(self, received: bytes, _: str) -> bytes:
        """From this installation's own processes, which alone can read the secret."""
        with suppress(MunimentError):
            self.follow(configuration.load(self._settings.data))
        if (asked := json.loads(received)) == control.STATUS:
            return json.dumps(self._status()).encode()
        began = time.monotonic()
        # Strangers hurry nothing, and nor does each further page.
        settles = asked == control.SETTLE or not (asked.get("public") or asked.get("after"))
        waits = (u.settle() if settles else u.has_tried.wait() for u in self._upkeep.values())
        with suppress(TimeoutError):
            await asyncio.wait_for(asyncio.gather(*waits), _SETTLE_SECONDS)
        if asked == control.SETTLE:
            return b"{}"
        seconds = max(asked["seconds"] - (time.monotonic() - began), asked["seconds"] / 2)
        return json.dumps(await self._node.search(**asked | {"seconds": seconds})).encode()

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
                    "waiting": self._upkeep[name].publisher.waiting,
                }
                for name, overlay in node.overlays.items()
            },
        }
