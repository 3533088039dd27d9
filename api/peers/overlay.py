"""This node's part in one overlay: calling its members, and finding who holds a key.

The routing table and the lookup are those of `kademlia`. They call back `call_find_node` and
`call_ping`.
"""

import asyncio
import heapq
import random
import secrets
import socket
import time
from collections import deque
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import NamedTuple

from kademlia.crawling import NodeSpiderCrawl  # type: ignore[import-untyped]
from kademlia.node import Node as Contact  # type: ignore[import-untyped]
from kademlia.routing import RoutingTable  # type: ignore[import-untyped]

from muniment.api.peers import wire
from muniment.api.peers.configuration import Membership, host_and_port
from muniment.api.peers.keys import Identity, KeySpace
from muniment.api.peers.messages import FindNodes, Question, Reply, Request

__all__ = ["Contact", "Overlay"]

REPLICAS = 5
BUCKET_SIZE = 16
_AT_ONCE = 3
_REPLY_SECONDS = 5
_LOOKUP_SECONDS = 30
_SURVEY_SECONDS = 10
_SHUN_SECONDS = 30


class _Survey(NamedTuple):
    """A lookup found every node that differs from `near` only in its last `bits` bits."""

    near: int
    bits: int
    nodes: list[Contact]
    made: float


class Overlay:
    def __init__(
        self,
        name: str,
        membership: Membership,
        identity: Identity,
        address: tuple[str, int],
        answer_here: Callable[["Overlay", Question], Reply],
    ) -> None:
        self.name, self.membership, self.identity = name, membership, identity
        self.space = KeySpace(name, membership.invitation)
        self.me = Contact(self.space.node_id(identity.public), *address)
        # Members came or went, so entries may belong elsewhere now.
        self.has_changed = True
        self.is_left = False
        self._has_met_bootstrap = False
        self._answer_here = answer_here
        self._table = RoutingTable(self, BUCKET_SIZE, self.me)
        self._surveys: deque[_Survey] = deque(maxlen=256)
        self._silent: dict[tuple[bytes, str, int], float] = {}

    @property
    def is_astray(self) -> bool:
        """Contacts alone prove nothing: they may all have joined through this node."""
        return bool(self.membership.bootstrap) and not (self._has_met_bootstrap and self.contacts())

    def contacts(self) -> list[Contact]:
        return [contact for bucket in self._table.buckets for contact in bucket.get_nodes()]

    def nearest(self, target: Contact) -> list[Contact]:
        # The table's own find_neighbors can stop before it has seen the nearest bucket.
        return heapq.nsmallest(BUCKET_SIZE, self.contacts(), key=target.distance_to)

    def heard_from(self, public: str, host: str, port: int) -> None:
        contact = Contact(self.space.node_id(public), host, port)
        if contact.id == self.me.id:
            return
        self._silent.pop((contact.id, host, port), None)
        before = self._known(contact)
        self._table.add_contact(contact)
        if self._known(contact) and not (before and before.same_home_as(contact)):
            self._changed()

    async def join(self, remembered: Iterable[tuple[str, int]] = ()) -> None:
        """Also refreshes the table of a node that has joined."""
        bootstrap = list(map(host_and_port, self.membership.bootstrap))
        addresses = list({*bootstrap, *remembered})
        met = await asyncio.gather(*(self._greet(*address) for address in addresses))
        self._has_met_bootstrap |= any(met[addresses.index(each)] for each in bootstrap)
        await self.look_up(self.me.id)
        for low, high in [bucket.range for bucket in self._table.buckets]:
            await self.look_up(random.randrange(low, high).to_bytes(20))

    async def ask(
        self, contact: Contact, question: Question, seconds: float = _REPLY_SECONDS
    ) -> Reply | None:
        """None if it gave no proper reply. It is then left alone for a while."""
        if contact.id == self.me.id:
            return self._answer_here(self, question)
        now, who = time.monotonic(), (contact.id, contact.ip, contact.port)
        if self._silent.get(who, 0) > now:
            return None
        with suppress(*wire.FAULTS):
            public, reply = await self._call(contact.ip, contact.port, question, seconds)
            if self.space.node_id(public) == contact.id:
                return reply
        self._silent = {other: end for other, end in self._silent.items() if end > now}
        self._silent[who] = now + _SHUN_SECONDS
        self._surveys.clear()
        if (known := self._known(contact)) and known.same_home_as(contact):
            self._table.remove_contact(contact)
            self._changed()
        return None

    async def holders(self, place: str) -> list[Contact]:
        """The nodes nearest to a key, perhaps this one among them.

        One lookup serves all keys of its neighbourhood, or a dataset would take one for each.
        """
        key, oldest = int(place, 16), time.monotonic() - _SURVEY_SECONDS
        for survey in reversed(self._surveys):
            if survey.made > oldest and not (key ^ survey.near) >> survey.bits:
                nodes = survey.nodes
                break
        else:
            nodes = await self.look_up(bytes.fromhex(place))
        return sorted(nodes, key=lambda node: node.long_id ^ key)[:REPLICAS]

    async def look_up(self, id: bytes) -> list[Contact]:
        target, asker = Contact(id), _Asker(self)
        crawl = NodeSpiderCrawl(asker, target, self.nearest(target), BUCKET_SIZE, _AT_ONCE)
        # A member that keeps naming new nodes must not keep us for ever.
        with suppress(TimeoutError, RecursionError):
            async with asyncio.timeout(_LOOKUP_SECONDS):
                await crawl.find()
        found = sorted([self.me, *asker.answered], key=target.distance_to)[: BUCKET_SIZE + 1]
        bits = 160
        if asker.heard_of_more or len(found) > BUCKET_SIZE:
            bits = max(target.distance_to(found[:BUCKET_SIZE][-1]).bit_length() - 1, 0)
            if sum(not target.distance_to(node) >> bits for node in found) < REPLICAS:
                bits = 0
        self._surveys.append(_Survey(target.long_id, bits, found, time.monotonic()))
        return found

    async def reach(self, public: str) -> Contact | None:
        """The member with this key, if it answers."""
        sought = Contact(self.space.node_id(public))
        if (known := self._known(sought)) and await self.call_ping(known):
            return known
        return next((node for node in await self.look_up(sought.id) if node.id == sought.id), None)

    async def call_ping(self, contact: Contact) -> bool:
        return await self.ask(contact, FindNodes(near=contact.id.hex())) is not None

    async def _greet(self, host: str, port: int) -> bool:
        """Whether another member answered. Several nodes may share one list of addresses."""
        hello = FindNodes(near=self.me.id.hex())
        with suppress(*wire.FAULTS):
            resolving = asyncio.get_running_loop().getaddrinfo(host, port, type=socket.SOCK_STREAM)
            for address in dict.fromkeys(str(found[4][0]) for found in await resolving):
                with suppress(*wire.FAULTS):
                    if wire.may_call(address, told_by=address, own=self.me.ip):
                        public, _ = await self._call(address, port, hello)
                        return public != self.identity.public
        return False

    async def _call(
        self, host: str, port: int, question: Question, seconds: float = _REPLY_SECONDS
    ) -> tuple[str, Reply]:
        if self.is_left:
            raise ConnectionAbortedError
        request = Request(port=self.me.port, once=secrets.token_hex(16), question=question)
        sent = wire.signed(
            self.identity, request.model_dump_json().encode(), self.space.tag.encode()
        )
        received = await wire.exchange(host, port, self.space, sent, seconds, self.me.ip)
        public, text = wire.opened(received, wire.signature_of(sent))
        reply = Reply.model_validate_json(text)
        self.heard_from(public, host, port)
        return public, reply

    def _known(self, contact: Contact) -> Contact | None:
        return self._table.buckets[self._table.get_bucket_for(contact)][contact.id]

    def _changed(self) -> None:
        self.has_changed = True
        self._surveys.clear()


class _Asker:
    """Asks for one lookup, and notes who answered."""

    def __init__(self, overlay: Overlay) -> None:
        self._overlay = overlay
        self.answered: list[Contact] = []
        self.heard_of_more = False

    async def call_find_node(
        self, contact: Contact, target: Contact
    ) -> tuple[bool, list[tuple[bytes, str, int]]]:
        me = self._overlay.me
        reply = await self._overlay.ask(contact, FindNodes(near=target.id.hex()))
        if reply is None:
            return False, []
        self.answered.append(contact)
        self.heard_of_more |= len(reply.nodes) >= BUCKET_SIZE
        return True, [
            (bytes.fromhex(id), host, port)
            for id, host, port in reply.nodes[:BUCKET_SIZE]
            if id != me.id.hex() and wire.may_call(host, told_by=contact.ip, own=me.ip)
        ]
