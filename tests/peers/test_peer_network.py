"""Publishing, searching, replication and bridges."""

import asyncio
import secrets

from muniment.api.peers import entries, records, replication
from muniment.api.peers.configuration import new_invitation
from muniment.api.peers.messages import Search

KUN = {"creator": ["Ђорђе Андрејевић-Кун (1904-1964)"]}


def test_a_key_has_many_records_of_many_publishers(network):
    library, museum, reader = (network.node("arts") for _ in range(3))
    network.publish(library, "1", "Krvavo zlato", **KUN)
    network.publish(library, "2", "Za slobodu", **KUN)
    network.publish(museum, "1", "Kolona", creator=["Andrejević-Kun, Đorđe"])
    network.publish(museum, "2", "Another", creator=["Jovan Popović"])
    found = network.search(reader, "creator", "djordje andrejevic kun")
    assert sorted(i["title"] for i in found["items"]) == ["Kolona", "Krvavo zlato", "Za slobodu"]
    publishers = {item["publisher"] for item in found["items"]}
    assert publishers == {library.identity.public, museum.identity.public}
    assert (found["total"], found["overlays"], found["complete"]) == (3, ["arts"], True)
    assert network.titles(reader, "title", "djordje andrejevic kun") == []


def test_an_authority_is_found_by_any_of_its_addresses(network):
    node = network.node("arts")
    entities = ["http://vocab.getty.edu/page/ulan/500115493", "https://sws.geonames.org/792680/"]
    network.publish(node, "1", "A view", entity=[*entities, "https://names.example/7"])
    for typed in (
        "http://vocab.getty.edu/ulan/500115493",
        "https://www.geonames.org/792680/belgrade.html",
        "<http://names.example/7/>",
    ):
        assert network.titles(node, "authority", typed) == ["A view"]


def test_a_creator_with_a_thousand_works_is_paged_across_overlays(network):
    library, museum = network.node("libraries"), network.node("museums")
    network.node("libraries", "museums")
    for node, count in ((library, 150), (museum, 900)):
        (overlay,) = node.overlays.values()
        works = [
            (str(n), records.encode({"title": [f"{overlay.name} {n}"], **KUN}), "")
            for n in range(count)
        ]
        for start in range(0, count, 100):
            assert not network.run(node.publish(overlay, works[start : start + 100]))
    titles, after = [], ""
    while after is not None:
        page = network.search(library, "creator", KUN["creator"][0], after=after, limit=100)
        assert page["total"] == 1050
        titles += [item["title"] for item in page["items"]]
        after = page["next"]
    assert len(titles) == len(set(titles)) == 1050


def test_an_update_and_a_withdrawal_reach_every_key(network):
    publisher, *_, reader = (network.node("arts") for _ in range(10))
    network.publish(publisher, "1", "Old title", **KUN)
    network.publish(publisher, "1", "New title", **KUN)
    assert network.titles(reader, "title", "old title") == []
    assert network.titles(reader, "creator", KUN["creator"][0]) == ["New title"]
    network.publish(publisher, "1", None)
    network.kill(publisher)
    assert network.titles(reader, "title", "new title") == []
    space = reader.overlays["arts"].space
    keys = [space.place(term) for term in ("title#old title", "title#new title")]
    assert {node.holdings.ids(space, keys, "", 5)[1] for node in network.nodes} == {0}


def test_each_record_is_with_the_five_nearest_and_outlives_a_fifth_of_the_nodes(network):
    nodes = [network.node("arts") for _ in range(25)]
    for number in range(20):
        network.publish(nodes[0], str(number), f"Work {number}")
    space = nodes[0].overlays["arts"].space
    for number in range(20):
        id = entries.record_id(nodes[0].identity.public, str(number))
        home = int(space.place(records.BY_ID + id), 16)
        nearest = sorted(nodes, key=lambda node: node.overlays["arts"].me.long_id ^ home)[:5]
        with_body = {n for n in nodes if (held := n.holdings.get(space, id)) and held[0].body}
        assert with_body == {nodes[0], *nearest}
    for node in nodes[:5]:
        network.kill(node)
    for number, reader in enumerate(nodes[5:]):
        assert network.titles(reader, "title", f"work {number}") == [f"Work {number}"]


def test_holders_hand_records_on_while_the_publisher_is_down(network):
    publisher, holder = network.node("arts"), network.node("arts")
    network.publish(publisher, "1", "A charter")
    network.kill(publisher)
    newcomer = network.node("arts")
    network.run(replication.repair(holder.overlays["arts"], holder.holdings))
    network.kill(holder)
    assert network.titles(newcomer, "title", "a charter") == ["A charter"]


def test_overlays_stay_apart_unless_the_operator_bridges(network):
    library, museum = network.node("libraries"), network.node("museums")
    both = network.node("libraries", "museums", bridge=False)
    network.publish(museum, "1", "A vase")
    assert len({overlay.space.place("title#a vase") for overlay in both.overlays.values()}) == 2
    found = network.search(library, "title", "a vase")
    assert (found["items"], found["overlays"]) == ([], ["libraries"])
    assert network.titles(both, "title", "a vase") == ["A vase"]
    assert _passed(network, library, both, "museums").counts == {}

    network.node("libraries", "museums")
    found = network.search(library, "title", "a vase")
    assert [item["overlay"] for item in found["items"]] == ["museums"]
    assert found["overlays"] == ["libraries", "museums"]


def test_the_time_to_live_counts_bridges_and_the_answer_names_what_was_missed(network):
    first, last = network.node("a"), network.node("d")
    bridges = [network.node(*pair) for pair in ("ab", "bc", "cd")]
    network.publish(last, "1", "Far away")
    assert network.titles(first, "title", "far away", ttl=3) == ["Far away"]
    short = network.search(first, "title", "far away", ttl=2)
    assert (short["items"], short["overlays"], short["unreached"]) == ([], ["a", "b", "c"], ["d"])
    network.kill(bridges[1])
    cut = network.search(first, "title", "far away")
    assert (cut["overlays"], cut["unreached"], cut["complete"]) == (["a", "b"], ["c"], False)


def test_a_loop_of_bridges_ends_and_gives_a_way_round_a_dead_one(network, monkeypatch):
    reader, publisher = network.node("a"), network.node("b")
    bridges = [network.node(*pair) for pair in ("ab", "bc", "cd", "da")]
    network.publish(publisher, "1", "Round and round")
    crossings = []

    def counting(ask):
        def counted(contact, question, *rest):
            if isinstance(question, Search):
                crossings.append(question)
            return ask(contact, question, *rest)

        return counted

    for overlay in (overlay for node in network.nodes for overlay in node.overlays.values()):
        monkeypatch.setattr(overlay, "ask", counting(overlay.ask))
    found = network.search(reader, "title", "round and round")
    assert (found["total"], found["overlays"], found["complete"]) == (1, list("abcd"), True)
    assert len(crossings) == 4
    network.kill(bridges[0])
    found = network.search(reader, "title", "round and round")
    assert (found["total"], found["overlays"], found["complete"]) == (1, list("abcd"), True)


def test_a_bridge_does_a_search_once(network):
    reader, bridge = network.node("a"), network.node("a", "b")
    id = secrets.token_hex(16)
    assert list(_passed(network, reader, bridge, "b", id).names.values()) == ["b"]
    assert _passed(network, reader, bridge, "b", id).names == {}


def test_an_overlay_by_invitation_answers_only_the_invited(network):
    invitation = new_invitation()
    founder, guest = (network.node("club", invitation=invitation, bridge=False) for _ in range(2))
    network.publish(founder, "1", "Minutes")
    assert network.titles(guest, "title", "minutes") == ["Minutes"]
    assert network.search(guest, "title", "minutes", public=True)["items"] == []
    for shown in ("", new_invitation()):
        found = network.search(network.node("club", invitation=shown), "title", "minutes")
        assert (found["items"], found["overlays"], found["unreached"]) == ([], [], ["club"])
    assert len(founder.overlays["club"].contacts()) == 1


def test_a_bridge_that_hangs_costs_only_what_is_behind_it(network, monkeypatch):
    reader, bridge = network.node("a"), network.node("a", "b")
    network.publish(reader, "1", "Near")
    monkeypatch.setattr(bridge._explorer, "explore", lambda *_: asyncio.Event().wait())
    found = network.search(reader, "title", "near", seconds=1)
    assert (found["total"], found["overlays"], found["unreached"]) == (1, ["a"], ["b"])


def _passed(network, sender, bridge, into, id=None):
    (overlay,) = sender.overlays.values()
    search = Search(
        id=id or secrets.token_hex(16),
        terms=["title#a vase"],
        limit=5,
        ttl=0,
        seconds=20,
        into=[bridge.overlays[into].space.tag],
        covered=[overlay.space.tag],
    )
    return network.run(overlay.ask(bridge.overlays[overlay.name].me, search)).findings
