"""Real nodes on loopback, in one event loop that runs while a test waits for it."""

import asyncio
import itertools

import pytest

from muniment.api.peers import records
from muniment.api.peers.bridging import BRIDGES
from muniment.api.peers.configuration import Limits, Membership, address_of
from muniment.api.peers.node import Node


class Network:
    def __init__(self, folder, run):
        self.run, self.nodes = run, []
        self._folder, self._numbers = folder, itertools.count()

    def node(self, *overlays, bridge=True, invitation="", **limits):
        """It joins each overlay through the oldest node in one of that name."""
        (folder := self._folder / f"node-{(number := next(self._numbers))}").mkdir()
        (folder / "node.key").write_text(f"{number:064x}")
        node = Node(folder, Limits(**limits))
        self.run(node.listen("127.0.0.1", 0))
        for name in overlays:
            members = [address_of(*each.address) for each in self.nodes if name in each.overlays]
            membership = Membership(bootstrap=members[:1], bridge=bridge, invitation=invitation)
            self.run(node.enter(name, membership).join())
        for overlay in node.overlays.values():
            if announcement := node.announcement(overlay):
                self.run(node.publish(overlay, [(BRIDGES, announcement, "")]))
        self.nodes.append(node)
        return node

    def publish(self, node, name, title, **fields):
        """In its first overlay. No title withdraws it. Returns what holders dropped."""
        body = title and records.encode({"title": [title], **fields})
        overlay = next(iter(node.overlays.values()))
        return self.run(node.publish(overlay, [(name, body, title)]))

    def search(self, node, field, value, **options):
        return self.run(node.search(records.sought(field, value), **options))

    def titles(self, node, field, value, **options):
        return sorted(item["title"] for item in self.search(node, field, value, **options)["items"])

    def kill(self, node):
        self.nodes.remove(node)
        self.run(node.close())


@pytest.fixture
def network(tmp_path):
    with asyncio.Runner() as runner:
        yield (made := Network(tmp_path, runner.run))
        for node in list(made.nodes):
            made.kill(node)
