"""Three installations, through the command line and HTTP. The second bridges the others."""

import json
import socket
import subprocess
import sys
from contextlib import ExitStack
from dataclasses import replace
from types import SimpleNamespace

import httpx
import pytest

from muniment import Muniment
from muniment.api.peers import NoNode, choices, configuration, control, records, singles, status
from muniment.api.peers.running import running
from muniment.kg.settings import load_settings
from support.accounts import make_user
from support.cli import Cli
from support.processes import kill, server_process, wait_for
from support.serving import serving
from support.works import rdf, work

DURER = """<dc:creator>Dürer, Albrecht (1471-1528)</dc:creator>
<dc:creator rdf:resource="http://www.wikidata.org/entity/Q5580"/>"""
XML = """<?xml version="1.0" encoding="{}"?>
<digitalObject><!-- a scan -->
  <title>Мирослављево јеванђеље</title><creator>Scanning room</creator>
  <location>https://library.example/gospel.pdf</location><relatedAsset>MS 1536</relatedAsset>
  <note>All leaves</note><archivalDate>2009-03-01</archivalDate>
  <mimeFormat>application/pdf</mimeFormat><digitalObjectOwner>A library</digitalObjectOwner>
</digitalObject>"""


def titles(data, field, value):
    found = control.search(data, records.sought(field, value), wait=True)
    return sorted(item["title"] for item in found["items"])


@pytest.fixture(scope="module")
def sites(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sites")
    museum, bridge, library = (load_settings(folder / name) for name in ("m", "b", "l"))
    (prints := folder / "prints.xml").write_bytes(rdf(work("hare", "Young Hare", more=DURER)))
    Muniment(museum.data).ingest(prints, "prints")
    cli = Cli(museum.data)
    cli.run("peer", "join", "museums")
    cli.run("peer", "publish", "prints")
    with ExitStack() as stack:
        for settings in (museum, bridge):
            stack.enter_context(running(settings))
        address = cli.run("peer", "address", "museums").stdout.strip()
        Cli(bridge.data).run("peer", "join", "museums", "--bootstrap", address)
        choices.join(bridge.data, "libraries", None, None, None)
        choices.join(
            library.data, "libraries", [control.status(bridge.data)["address"]], None, None
        )
        library = load_settings(library.data, query_workers=1)
        url = stack.enter_context(serving(library))
        admin = make_user(library, "curator", admin=True)
        client = stack.enter_context(httpx.Client(base_url=url, headers=admin.headers, timeout=60))
        wait_for(lambda: titles(library.data, "title", "young hare"))
        yield SimpleNamespace(museum=museum.data, library=library.data, client=client)


def test_a_published_dataset_is_found_from_another_overlay(sites):
    found = Cli(sites.library).json("peer", "search", "creator", "albrecht duerer")
    assert [(item["title"], item["overlay"]) for item in found["items"]] == [
        ("Young Hare", "museums")
    ]
    assert found["items"][0]["creators"] == ["Dürer, Albrecht (1471-1528)"]
    assert found["overlays"] == ["libraries", "museums"]
    for field, value in [
        ("entity", "Q5580"),
        ("entity", "https://www.wikidata.org/wiki/Q5580"),
        ("Wikidata", "<http://www.wikidata.org/entity/Q5580>"),
        ("creator", "Q5580"),
        ("mimeFormat", "image/jpeg"),
        ("owner", "TEST MUSEUM"),
    ]:
        assert "Young Hare" in titles(sites.library, field, value)
    shown = Cli(sites.library).run("peer", "search", "title", "young hare")
    assert "https://example.org/hare.jpg" in shown.stdout
    assert "Overlays reached: libraries, museums" in shown.stderr


def test_changes_to_a_published_dataset_follow(sites, tmp_path):
    def holds(*works):
        (tmp_path / "maps.xml").write_bytes(rdf(*works))
        Muniment(sites.museum).ingest(tmp_path / "maps.xml", "maps")

    def is_found(*expected):
        assert control.settle(sites.museum)
        wait_for(lambda: titles(sites.library, "creator", "surveyor") == list(expected))

    by = {"more": "<dc:creator>Surveyor</dc:creator>"}
    holds(work("a", "Coast", **by), work("b", "Delta", **by), work("c", "Estuary", **by))
    assert titles(sites.library, "creator", "surveyor") == []
    choices.publish(sites.museum, "maps", [])
    is_found("Coast", "Delta", "Estuary")
    holds(work("a", "Coast, revised", **by), work("c", "Estuary", **by))
    is_found("Coast, revised", "Estuary")
    assert titles(sites.library, "title", "coast") == []
    assert "The node withdraws" in Cli(sites.museum).run("peer", "unpublish", "maps").stderr
    is_found()


def test_the_authority_of_a_linked_name_finds_the_work(settings, tmp_path):
    person = {"qid": "Q5582", "labels": {"en": "Vincent van Gogh"}}
    person |= {"birth": ["1853-03-30"], "death": ["1890"], "groups": ["painters"]}
    (people := tmp_path / "people.jsonl").write_text(json.dumps(person))
    by = "<dc:creator>Gogh, Vincent van (1853-1890)</dc:creator>"
    of = '<dc:subject rdf:resource="https://www.wikidata.org/wiki/Q5582"/>'
    works = rdf(work("a", "Irises", more=by), work("b", "A portrait of him", more=of))
    (source := tmp_path / "works.xml").write_bytes(works)
    (museum := Muniment(settings.data)).ingest(source, "works")
    choices.publish(settings.data, "works", [])
    choices.join(settings.data, "arts", None, None, None)
    with running(settings):
        assert titles(settings.data, "entity", "Q5582") == ["A portrait of him"]
        museum.load_authorities(people)
        assert titles(settings.data, "entity", "Q5582") == ["A portrait of him", "Irises"]
        assert titles(settings.data, "creator", "wd:Q5582") == ["Irises"]


def test_a_bootstrap_node_that_starts_last_is_still_joined(settings, tmp_path):
    """By then the second node has a contact: the third, which joined through it."""
    with socket.socket() as reserved, ExitStack() as stack:
        reserved.bind(("127.0.0.1", 0))
        late = replace(settings, peer_port=reserved.getsockname()[1])
        address = f"127.0.0.1:{late.peer_port}"
        for name in ("second", "third"):
            choices.join(tmp_path / name, "arts", [address], None, None)
            stack.enter_context(running(replace(settings, data=tmp_path / name)))
            address = control.status(tmp_path / name)["address"]
        assert control.settle(tmp_path / "third")
        choices.join(late.data, "arts", None, None, None)
        singles.save(late.data, {"title": ["Late"]}, [])
        reserved.close()
        stack.enter_context(running(late))
        wait_for(lambda: titles(tmp_path / "third", "title", "late"), 60)


def test_single_records_from_xml_a_form_and_json(sites):
    def is_found(*expected):
        assert titles(sites.museum, "relatedAsset", "ms 1536") == list(expected)

    xml = {"content": XML.format("UTF-8"), "headers": {"Content-Type": "application/xml"}}
    made = sites.client.post("/api/peers/records", **xml)
    assert made.status_code == 201
    assert made.json()["record"].keys() == set(records.ELEMENTS.values())
    assert titles(sites.museum, "title", "Miroslavljevo jevanđelje")
    url, fields = made.headers["location"], {"relatedAsset": "MS 1536", "note": ""}
    sites.client.put(url, data=fields | {"title": "From a form"}).raise_for_status()
    is_found("From a form")
    sites.client.put(url, json=fields | {"title": ["From JSON"]}).raise_for_status()
    is_found("From JSON")
    assert sites.client.delete(url).status_code == 204
    is_found()
    assert sites.client.get(url).status_code == 404


@pytest.mark.parametrize(
    ("media_type", "body", "code", "said"),
    [
        ("application/xml", "<digitalObject><title>", 400, "cut short"),
        ("application/xml", "<record/>", 400, "digitalObject"),
        ("application/xml", "<digitalObject><titel/></digitalObject>", 400, "no field 'titel'"),
        ("application/json", '{"note": "untitled"}', 400, "no title"),
        ("application/json", '{"title": 7}', 400, "must be a text"),
        ("application/json", "[]", 400, "object"),
        ("application/json", json.dumps({"title": "long " * 2000}), 413, "8,192 bytes"),
        ("application/xml", f"<digitalObject>{' ' * 70_000}</digitalObject>", 413, "64 kB"),
        ("application/x-www-form-urlencoded", "title=%ff", 400, "UTF-8"),
        ("application/x-www-form-urlencoded", "title=a&overlay=none", 404, "no overlay"),
        ("text/plain", "title", 415, "application/json"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_bad_records_are_explained(sites, media_type, body, code, said):
    headers = {"Content-Type": media_type}
    response = sites.client.post("/api/peers/records", content=body, headers=headers)
    assert response.status_code == code
    assert said in response.json()["detail"]


def test_the_network_is_a_federated_source_and_its_results_can_be_collected(sites):
    def search(q):
        params = {"q": q, "source": "peers"}
        return sites.client.get("/api/federated/search", params=params).json()

    for q in ("young hare", 'creator:"Albrecht Dürer"', "entity:Q5580", "Q5580 OR nothing"):
        found = search(q)
        assert [item["title"] for item in found["items"]] == ["Young Hare"], q
    assert "Overlays reached: libraries, museums." in found["sources"][0]["notes"]
    assert search("hare -young")["sources"][0]["status"] == "skipped"
    direct = sites.client.get("/api/peers/search?field=title&value=young+hare").json()
    id = found["items"][0]["id"]
    assert direct["items"][0]["id"] == id

    collected = sites.client.post("/api/federated/collected", json={"source": "peers", "id": id})
    record = sites.client.get(collected.json()["item"] + ".nt").text
    for kept in ("Young Hare", "hare.jpg", "/zero/1.0/", "Test Museum", "/item/prints/hare"):
        assert kept in record
    absent = {"source": "peers", "id": "0" * 40}
    assert sites.client.post("/api/federated/collected", json=absent).status_code == 404


def test_invitation_restart_and_a_killed_publisher(cli, settings, tmp_path):
    guest = replace(settings, data=tmp_path / "guest")
    cli.run("peer", "join", "club", "--by-invitation")
    invitation = cli.run("peer", "invite", "club").stdout
    (file := tmp_path / "gospel.xml").write_text(XML.format("UTF-16"), "utf-16", newline="\r\n")
    key = cli.run("peer", "add", file).stdout.strip()
    with running(guest):
        with server_process(cli) as (process, url):
            address = control.status(cli.data)["address"]
            joining = ("peer", "join", "club", "--bootstrap", address, "--invitation", "-")
            Cli(guest.data).run(*joining, input=invitation)
            wait_for(lambda: control.status(guest.data)["held_bytes"])
            public = httpx.get(f"{url}/api/peers/search?field=owner&value=a+library").json()
            assert (public["items"], public["overlays"]) == ([], [])
            kill(process)
        assert "not running" in status.describe(cli.data)["problem"]
    with running(guest):
        assert titles(guest.data, "owner", "a library") == ["Мирослављево јеванђеље"]
        singles.remove(cli.data, key)
        with running(settings):
            assert control.status(cli.data)["address"] == address
            wait_for(lambda: not titles(guest.data, "owner", "a library"))
    for secret in ("node.key", "peers.toml"):
        assert (cli.data / "peers" / secret).stat().st_mode & 0o077 == 0


def test_a_running_node_renews_its_records(settings):
    choices.join(settings.data, "arts", None, None, None)
    with configuration.editing(settings.data) as document:
        document["limits"] = {"lifetime_hours": 2 / 3600}
    singles.save(settings.data, {"title": ["Brief"]}, [])
    versions = set()
    with running(settings):

        def renewed():
            found = control.search(settings.data, ["title#brief"])
            versions.update(item["version"] for item in found["items"])
            return len(versions) > 1

        wait_for(renewed)


def test_it_is_off_until_an_overlay_is_joined(settings):
    with running(settings), pytest.raises(NoNode, match="no overlay"):
        control.status(settings.data)
    assert not (settings.data / "peers").exists()


def test_joining_and_leaving_keep_the_other_settings(settings):
    settings.data.mkdir(exist_ok=True)
    for before in ("# ours\n", "# ours\nsearch_sources = { rijksmuseum = {} }\n"):
        (path := settings.data / "settings.toml").write_text(before)
        others = load_settings(settings.data).search_sources
        choices.join(settings.data, "arts", None, None, None)
        assert load_settings(settings.data).search_sources == others | {"peers": {}}
        choices.leave(settings.data, "arts")
        assert load_settings(settings.data).search_sources == others
        assert path.read_text().startswith("# ours")


@pytest.mark.parametrize(
    ("arguments", "code", "said"),
    [
        (("join", "two words"), 2, "name an overlay"),
        (("join", "arts", "--bootstrap", "nowhere"), 2, "HOST:PORT"),
        (("join", "arts", "--invitation", "guess"), 2, "peer invite"),
        (("publish", "absent"), 1, "no dataset"),
        (("search", "colour", "red"), 2, "cannot be searched"),
    ],
)
def test_wrong_calls_save_nothing(cli, arguments, code, said):
    assert said in cli.run("peer", *arguments, expect=code).stderr
    assert not (cli.data / "peers" / "peers.toml").exists()


def test_without_the_extra_the_rest_loads_and_commands_say_what_to_install(tmp_path):
    script = """
import sys
sys.modules["kademlia"] = sys.modules["cryptography"] = None
import muniment.api.http.app, muniment.api.peers.source
from muniment.api.cli import main
sys.exit(main(["peer", "join", "arts", "--data", sys.argv[1]]))
"""
    done = subprocess.run([sys.executable, "-c", script, tmp_path], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n")) == (1, 1)
    assert "pip install 'muniment[peers]'" in done.stderr
