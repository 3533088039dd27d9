"""What a node drops, and what a searcher does not believe."""

import asyncio
import json
import time
from contextlib import suppress

import pytest

from muniment.api.peers import entries, records, wire
from muniment.api.peers.entries import Entry
from muniment.api.peers.messages import Findings, FindNodes, Search, Store


@pytest.fixture
def trio(network):
    """A publisher with one record, a holder, and another member."""
    nodes = [network.node("arts") for _ in range(3)]
    network.publish(nodes[0], "1", "Genuine")
    return nodes


def held(node, publisher):
    id = entries.record_id(publisher.identity.public, "1")
    placed = node.holdings.get(node.overlays["arts"].space, id)
    return placed and placed[0]


def signed(node, title, *, seconds=60, overlay="arts", **fields):
    space = node.overlays[overlay].space
    body = records.encode({"title": [title], **fields})
    keys = [space.place(term) for term in records.terms("title", title)]
    return entries.sign(node.identity, space, "1", body, keys, seconds)


def changed(entry, **fields):
    return Entry(**entry.model_dump() | fields)


def dropped(network, sender, holder, entry, places=None):
    overlay = sender.overlays["arts"]
    store = Store(entries=[(entry, places or list(entry.places(overlay.space)))])
    return network.run(overlay.ask(holder.overlays["arts"].me, store)).dropped


def test_forgeries_are_refused(network, trio):
    publisher, holder, other = trio
    genuine, own = held(holder, publisher), signed(other, "Forged")
    in_its_name = own.signed.replace(other.identity.public, publisher.identity.public)
    withdrawal = genuine.head.model_copy(update={"digest": "", "version": 2**61})
    for forgery, reason in [
        (changed(own, signed=in_its_name), "the signature is false"),
        (
            changed(genuine, signed=withdrawal.model_dump_json(), body=None),
            "the signature is false",
        ),
        (changed(genuine, body=own.body), "the body is not the one that was signed"),
    ]:
        assert dropped(network, other, holder, forgery) == [reason]
    assert dropped(network, other, holder, changed(own, signed="{"), ["0" * 40]) == [
        "it is malformed"
    ]
    # Under its own key, the same name is another record.
    assert dropped(network, other, holder, own) == []
    assert held(holder, publisher).model_dump() == genuine.model_dump()


def test_an_entry_is_good_only_for_its_own_overlay_and_keys(network, trio):
    publisher, holder, other = trio
    foreign = signed(network.node("sciences"), "Foreign", overlay="sciences")
    misplaced = ["it was not signed for this place"]
    assert dropped(network, other, holder, foreign) == misplaced
    assert dropped(network, other, holder, held(holder, publisher), ["0" * 40]) == misplaced


@pytest.mark.parametrize("newer", ["Corrected", None])
def test_an_old_version_cannot_be_replayed(network, trio, newer):
    publisher, holder, other = trio
    old = held(holder, publisher)
    publisher.limit(publisher.holdings.limits.model_copy(update={"lifetime_hours": 1}))
    network.publish(publisher, "1", newer)
    assert held(holder, publisher).head.expires >= old.head.expires
    assert dropped(network, other, holder, old) == ["a newer version is held"]
    newcomer = network.node("arts")
    assert dropped(network, other, newcomer, old) == []
    assert network.titles(newcomer, "title", "genuine") == []


def test_oversized_expired_and_everlasting_entries_are_dropped(network, trio):
    _, holder, other = trio
    for entry, reason in [
        (signed(other, "Large", note=["x" * records.MAX_BYTES]), "it is too large"),
        (signed(other, "Past", seconds=-1), "it has expired"),
        (signed(other, "Lasting", seconds=40 * 86400), "it would last too long"),
    ]:
        assert dropped(network, other, holder, entry) == [reason]
    assert held(holder, other) is None


def test_entries_expire(network, trio, monkeypatch):
    publisher, holder, _ = trio
    overlay, now = publisher.overlays["arts"], time.time()
    assert publisher.due(overlay) == []
    monkeypatch.setattr(time, "time", lambda: now + 37 * 3600)
    assert publisher.due(overlay) == ["1"]
    assert network.titles(holder, "title", "genuine") == ["Genuine"]
    monkeypatch.setattr(time, "time", lambda: now + 73 * 3600)
    assert network.titles(holder, "title", "genuine") == []
    holder.holdings.forget_expired()
    assert (held(holder, publisher), holder.holdings.bytes_of_others) == (None, 0)


def test_storage_is_capped_for_each_publisher_and_in_all(network):
    holder = network.node("arts", publisher_mb=0.002, total_mb=0.003)
    first, second = network.node("arts"), network.node("arts")
    for node, reason in ((first, "share of this node is full"), (second, ": this node is full")):
        refusals = [network.publish(node, str(n), f"Work {n}") for n in range(6)]
        assert not refusals[0]
        assert [cause.endswith(reason) for cause in refusals[-1]] == [True]
    assert holder.holdings.bytes_of_others <= 0.003 * 2**20
    assert not network.publish(first, "1", None)
    assert held(holder, first).head.digest == ""


def test_requests_are_capped_for_each_peer(network):
    busy = network.node("arts", requests_per_minute=10).overlays["arts"].me
    eager, calm = (network.node("arts").overlays["arts"] for _ in range(2))
    question = FindNodes(near="0" * 40)
    replies = [network.run(eager.ask(busy, question)) for _ in range(15)]
    assert replies[0].nodes and not replies[0].wait
    assert replies[-1].wait and not replies[-1].nodes
    assert network.run(calm.ask(busy, question)).nodes


def test_searches_are_capped_apart_from_other_requests(network):
    bridge = network.node("arts", searches_per_minute=3).overlays["arts"].me
    eager = network.node("arts").overlays["arts"]
    search = Search(id=eager.space.tag, terms=["a"], limit=1, ttl=0, seconds=5)
    replies = [network.run(eager.ask(bridge, search)) for _ in range(4)]
    assert [bool(reply.wait) for reply in replies] == [False, False, False, True]
    assert network.run(eager.ask(bridge, FindNodes(near="0" * 40))).nodes


def test_connections_are_capped_for_each_address(network):
    holder = network.node("arts")

    async def one_too_many():
        pairs = [await asyncio.open_connection(*holder.address) for _ in range(65)]
        try:
            with suppress(ConnectionResetError):
                assert await asyncio.wait_for(pairs[-1][0].read(1), 20) == b""
            assert not any(reader.at_eof() or reader.exception() for reader, _ in pairs[:-1])
        finally:
            for _, writer in pairs:
                writer.close()

    network.run(one_too_many())


def test_a_searcher_checks_what_a_bridge_brings(network, trio, monkeypatch):
    publisher, holder, reader = trio
    bridge = network.node("arts", "sciences")
    forged = changed(held(holder, publisher), body=records.encode({"title": ["Sought"]}))

    async def explore(*_):
        brought = [forged, signed(holder, "Unrelated"), signed(bridge, "Sought")]
        return Findings(entries=brought)

    monkeypatch.setattr(bridge._explorer, "explore", explore)
    found = network.search(reader, "title", "sought")
    assert [item["publisher"] for item in found["items"]] == [bridge.identity.public]


def test_malformed_frames_are_not_answered_and_do_no_harm(network, trio, caplog):
    _, holder, other = trio
    space = holder.overlays["arts"].space
    tag = bytes.fromhex(space.tag)

    def frame(plain):
        return tag + len(sealed := space.seal(plain)).to_bytes(4) + sealed

    async def answer_to(data):
        reader, writer = await asyncio.open_connection(*holder.address)
        writer.write(data)
        try:
            with suppress(ConnectionResetError):
                return await asyncio.wait_for(reader.read(1), 20)
        finally:
            writer.close()

    request = {"port": 1, "once": "0" * 32, "question": {"verb": "nodes", "near": "0" * 40}}
    proper = wire.signed(other.identity, json.dumps(request).encode(), space.tag.encode())
    for data in [
        b"GET / HTTP/1.1\r\nHost: localhost\r\n\r\n",
        tag + (wire.MAX_FRAME_BYTES + 1).to_bytes(4),
        tag + (3).to_bytes(4) + b"abc",
        frame(b""),
        frame(holder.identity.sign(b"")[:32] + proper[32:]),
        frame(wire.signed(other.identity, b"[" * 100_000, space.tag.encode())),
    ]:
        assert not network.run(answer_to(data))
    assert network.titles(other, "title", "genuine") == ["Genuine"]
    assert not caplog.records


@pytest.mark.parametrize(
    ("host", "told_by", "own", "allowed"),
    [
        ("127.0.0.1", "127.0.0.1", "127.0.0.1", True),
        ("10.0.0.2", "127.0.0.1", "127.0.0.1", False),
        ("10.0.0.2", "10.0.0.3", "0.0.0.0", True),
        ("127.0.0.1", "10.0.0.3", "0.0.0.0", False),
        ("::ffff:127.0.0.1", "10.0.0.3", "::", False),
        ("10.0.0.2", "2600::1", "::", False),
        ("2600::2", "2600::1", "::", True),
        ("fe80::1", "10.0.0.3", "::", False),
        ("peer.example", "10.0.0.3", "0.0.0.0", False),
    ],
)
def test_which_addresses_a_peer_may_name(host, told_by, own, allowed):
    """The rule alone. Nothing is called."""
    assert wire.may_call(host, told_by=told_by, own=own) is allowed
