"""Annotations outlast a killed server and a new base URL, and go with their author's account."""

import itertools
import json
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import replace

import httpx
import pytest

from muniment.kg.annotations import containers, finding, personal, stored, writing
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.store.check import check
from muniment.kg.store.follower import catch_up, graph_writer
from muniment.kg.store.snapshots import GraphFolder
from support.accounts import make_user
from support.annotating import OA, note
from support.cli import Cli
from support.oai_server import OaiServer
from support.processes import kill, server_process, started, wait_for

ANNOTATIONS = f"SELECT ?a ?t {{ ?a <{OA}hasTarget> ?t FILTER CONTAINS(STR(?a), '/annotations/') }}"


@pytest.fixture
def journal(settings):
    with Journal(settings.data) as journal:
        yield journal


def test_no_acknowledged_annotation_is_lost_when_the_server_is_killed(settings, journal):
    # A fixed base URL, since the second server has another port.
    cli = Cli(settings.data, MUNIMENT_BASE_URL=settings.base_url, MUNIMENT_QUERY_WORKERS="1")
    author, acknowledged, address, stop = make_user(settings, "author"), {}, [], threading.Event()
    pages = (min(due, 2000) for due in itertools.count(0, 200))

    def keep_pace(params, answer):
        """A page for each 200 posts, so the harvest lasts as long as they do on any machine."""
        if params["verb"] == "ListRecords":
            due = next(pages)
            wait_for(lambda: len(acknowledged) >= due or stop.is_set())

    def post_some(first):
        with httpx.Client(headers=author.headers, timeout=120) as client:
            for target in (f"https://example.org/{n}" for n in range(first, 2000, 8)):
                while not stop.is_set():
                    with suppress(httpx.TransportError):
                        answer = client.post(f"{address[-1]}/annotations/", json=note(target))
                        acknowledged[answer.raise_for_status().headers["Location"]] = target
                        break
                    stop.wait(0.1)

    with OaiServer(page_size=100) as source, ThreadPoolExecutor(8) as pool, ExitStack() as stack:
        source.fill(1000)
        source.fault = keep_pace
        stack.callback(stop.set)
        server, url = stack.enter_context(server_process(cli))
        address.append(url)
        ingest = ("ingest", source.url, "--dataset", "many")
        harvest = stack.enter_context(started(cli, *ingest, stdout=subprocess.DEVNULL))
        clients = [pool.submit(post_some, first) for first in range(8)]
        wait_for(lambda: len(acknowledged) >= 1000 and _harvested(journal))
        assert harvest.poll() is None and len(acknowledged) < 2000
        kill(server)
        address.append(stack.enter_context(server_process(cli))[1])
        for client in clients:
            client.result()
        served = httpx.get(f"{address[-1]}/api/annotations/export", timeout=60).json()["items"]
        assert harvest.wait() == 0
    assert (len(acknowledged), _harvested(journal)) == (2000, 1000)
    assert acknowledged.items() <= {(each["id"], each["target"]) for each in served}
    assert acknowledged.items() <= {(row["a"], row["t"]) for row in cli.select(ANNOTATIONS)}
    cli.run("check")


def _harvested(journal):
    return journal.value("SELECT count(*) FROM records")


def test_an_annotation_overtakes_a_harvest_backlog(settings, journal, cli):
    author = make_user(settings, "author").actor
    with graph_writer(settings, journal) as writer:
        with changes.changing(journal) as backlog:
            for n in range(300):
                line = f'</item/a/{n}> <urn:title> "{n}" </graph/dataset/a> .'
                backlog.append(f"/item/a/{n}", changes.pack([line]), None)
        made = writing.create(journal, settings, author, note())
        # What the server's follower does when a query waits.
        writer.step(only_interactive=True)
        assert GraphFolder(settings.data).state().applied == 0
        assert any(q.subject.value.endswith(made.iri) for q in writer.store)
        assert not any("/item/a/" in q.subject.value for q in writer.store)
    assert check(settings) == []


def test_a_new_base_url_and_a_rebuild_lose_nothing(settings, journal):
    old, new = settings.base_url, "https://data.example.org/heritage"
    author = make_user(settings, "author").actor
    text = f'{old}/item/a/1 says "\\/ and </b>'
    iri = writing.create(journal, settings, author, note(f"{old}/item/a/1", text)).iri
    catch_up(settings)
    cli = Cli(settings.data, MUNIMENT_BASE_URL=new)
    cli.run("rebuild")
    assert check(replace(settings, base_url=new)) == []
    assert cli.select(ANNOTATIONS) == [{"a": new + iri, "t": f"{new}/item/a/1"}]
    (found,) = finding.find(journal, finding.Query(targets=[f"{new}/item/a/1"]), new)
    served = found.document(new)
    assert (served["id"], served["creator"]["id"]) == (new + iri, f"{new}/user/author")
    assert (served["target"], served["body"]["value"]) == (f"{new}/item/a/1", text)


def test_the_commands_move_annotations_to_another_installation(settings, journal, cli, tmp_path):
    author = make_user(settings, "author").actor
    iri = settings.base_url + writing.create(journal, settings, author, note(text="Grüße")).iri
    private = containers.create(journal, author, "Mine", public=False).name
    writing.create(journal, settings, author, note(), container=private)
    file = tmp_path / "notes.json"
    file.write_text(cli.run("annotations", "export").stdout, "utf-16")
    other = Cli(tmp_path / "other")
    make_user(replace(settings, data=other.data), "curator")
    assert other.json("annotations", "import", file, "--user", "curator")["created"] == [iri]
    (moved,) = json.loads(other.run("annotations", "export").stdout)["items"]
    assert (moved["body"]["value"], moved["claimed"]["creator"]["name"]) == ("Grüße", "author")
    file.write_text("[{")
    refused = other.run("annotations", "import", file, "--user", "curator", expect=1)
    assert "notes.json" in refused.stderr and "line 1" in refused.stderr


def test_a_user_can_export_and_erase_everything_they_wrote(settings, journal):
    author, reader = make_user(settings, "author").actor, make_user(settings, "reader").actor
    base_url = settings.base_url
    own, shared = (containers.create(journal, author, "quince", public=p) for p in (False, True))
    others = writing.create(journal, settings, reader, note(), container=shared.name)
    writing.create(journal, settings, author, note(text="quince"), container=own.name)
    iri = writing.create(journal, settings, author, note(text="quince one")).iri
    writing.replace(journal, base_url, author, iri, note(text="quince two"))
    catch_up(settings)
    exported = personal.export_of(journal, author, base_url)
    texts = [[v["body"]["value"] for v in each["versions"]] for each in exported["annotations"]]
    assert texts == [["quince"], ["quince one", "quince two"]]
    assert len(exported["containers"]) == 2

    personal.erase(journal, author)
    personal.scrub(journal, settings)
    logged = [changes.unpack(row[0]) for row in journal.db.execute("SELECT quads FROM changes")]
    assert "quince" not in str([*journal.db.iterdump(), logged])
    assert finding.find(journal, finding.Query(), base_url) == [stored.get(journal, others.iri)]
    assert containers.get(journal, own.name).deleted
    assert check(settings) == []
