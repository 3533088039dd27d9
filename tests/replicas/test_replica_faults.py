"""A replica that is killed, left behind, lied to, or pointed at the wrong thing."""

import base64
import json
import random
import re
import subprocess
import time
import zlib
from dataclasses import replace

import httpx
import pytest

from muniment import Muniment, MunimentError
from muniment.api.replicas import feed, following
from muniment.api.replicas.page import PATH
from muniment.kg import replicas
from muniment.kg.graphs import storage
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.store.follower import catch_up
from support.cli import Cli
from support.processes import kill, server_process, started, wait_for
from support.replicating import Primary, await_step, client_of, stepping
from support.web_server import Answer, WebServer

LIST = "/oai?verb=ListIdentifiers&metadataPrefix=edm"
PAINTERS = [f"<dc:creator>Painter {name} (1800-1870)</dc:creator>" for name in "ABC"]


def light(folder):
    return Settings(data=folder, query_workers=1, workers=1)


@pytest.fixture(scope="module")
def primary(tmp_path_factory):
    settings = light(tmp_path_factory.mktemp("faults") / "primary")
    with client_of(settings) as client:
        site = Primary(settings, client)
        site.ingest("prints", {f"p{n}": PAINTERS[n % 3] for n in range(40)})
        yield site


def exported(settings):
    return "".join(Muniment(settings.data).export())


def head_of(settings):
    with Journal(settings.data) as journal:
        return changes.head(journal)


def test_it_resumes_after_kills(primary, tmp_path, monkeypatch):
    monkeypatch.setattr(feed, "MOST_ENTRIES", 1)
    settings = primary.replica_settings(tmp_path / "replica")
    cli = Cli(settings.data, MUNIMENT_PRIMARY_URL=settings.primary_url, MUNIMENT_QUERY_WORKERS="1")
    with server_process(cli) as (process, _):
        wait_for(lambda: head_of(settings) > 3)
        kill(process)
    cli.environment["MUNIMENT_SERVE_PROCESSES"] = "2"
    with server_process(cli) as (process, url), httpx.Client(base_url=url) as replica:
        await_step(replica)
        assert replica.get("/search?q=painter").json()["total"] == 40
        kill(process)
    assert exported(settings) == exported(primary.settings)
    assert Muniment(settings.data).check() == []

    unset = Cli(settings.data)
    assert f"Read replica of {settings.primary_url}: last in step" in unset.run("status").stdout
    assert "Run this on the primary" in unset.run("user", "add", "author", expect=1).stderr
    assert "Set primary_url again" in unset.run("serve", "--port", 0, expect=2).stderr


def test_it_is_not_told_to_change_the_primarys_base_url(primary, tmp_path):
    url = primary.replica_settings(tmp_path).primary_url
    cli = Cli(tmp_path / "replica", MUNIMENT_PRIMARY_URL=url, MUNIMENT_BASE_URL=url)
    with started(cli, "serve", "--port", 0, "--processes", 1, stderr=subprocess.PIPE) as process:
        while b"Serving at" not in (line := process.stderr.readline()):
            assert line and b"MUNIMENT_BASE_URL" not in line


def test_any_mix_of_changes_and_pages_ends_in_the_same_graph(primary, tmp_path, monkeypatch):
    """Pages pass over superseded versions, even those that split a graph's pieces."""
    monkeypatch.setattr(feed, "MOST_ENTRIES", 3)
    monkeypatch.setattr(storage, "_PIECE_LINES", 1)
    chance, settings = random.Random(1), primary.replica_settings(tmp_path / "replica")
    with stepping(settings) as step:
        while not step():
            pass
        for _ in range(6):
            ids = chance.sample(range(6), 4)
            primary.ingest("mixed", {f"m{n}": chance.choice(PAINTERS) for n in ids})
            for verb in chance.choices(("INSERT", "INSERT", "DELETE"), k=4):
                triples = "".join(f"<urn:a> <urn:b> {n} . " for n in chance.sample(range(60), 6))
                primary.update(f"{verb} DATA {{ GRAPH <urn:numbers> {{ {triples} }} }}")
            for _ in range(chance.randrange(8)):
                step()
                catch_up(replace(settings, search_index=False))
        while not step():
            catch_up(replace(settings, search_index=False))
    assert exported(settings) == exported(primary.settings)
    assert Muniment(settings.data).check() == []


def with_quads(page, text):
    page["changes"][0][-1] = base64.urlsafe_b64encode(zlib.compress(text.encode())).decode()


NONSENSE = {
    "changes are out of order": lambda page: page["changes"].reverse(),
    "without its parts": lambda page: page["parts"].clear(),
    "without its record": lambda page: page["rows"]["records"].clear(),
    "format 9.9": lambda page: page.update(format="9.9"),
    "rows.credentials": lambda page: page["rows"].update(credentials=[[1]]),
    "position.*less than": lambda page: page.update(position=["t", 2**70, 0, 0]),
    "no quad": lambda page: with_quads(page, "<urn:a> <urn:b> <urn:c> ."),
    "Parser error": lambda page: with_quads(page, "<urn:a b> <urn:b> <urn:c> <urn:d> ."),
    "cut short": lambda page: page["changes"][0].append(page["changes"][0].pop()[:40]),
    "UNIQUE": lambda page: page["rows"].update(likes=[["/item/prints/p1", 1]] * 2),
}


@pytest.mark.parametrize("fault", NONSENSE)
def test_a_page_that_makes_no_sense_is_refused_whole(primary, tmp_path, fault):
    page = primary.feed()[0]
    NONSENSE[fault](page)
    with WebServer(lambda _: Answer(json.dumps(page).encode())) as server:
        settings = replace(light(tmp_path), primary_url=server.origin)
        with stepping(settings) as step, pytest.raises(MunimentError, match=fault):
            step()
    assert head_of(settings) == 0


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (Answer(b"<html>Welcome"), "names a Muniment server"),
        (Answer(status=404), "HTTP 404.*Check the address"),
        (Answer(b"[]", 409), "refuses: HTTP 409"),
    ],
)
def test_another_kind_of_server_is_named_as_such(tmp_path, answer, message):
    with (
        WebServer(lambda _: answer) as server,
        stepping(replace(light(tmp_path), primary_url=server.origin)) as step,
        pytest.raises(MunimentError, match=message),
    ):
        step()


def test_another_format_is_refused(primary, tmp_path, monkeypatch):
    monkeypatch.setattr(following, "feed_format", lambda: "1.99")
    with (
        stepping(primary.replica_settings(tmp_path)) as step,
        pytest.raises(MunimentError, match=r"not 1\.99\. Run the same version"),
    ):
        step()


def test_a_directory_with_data_of_its_own_is_left_alone(primary):
    before = head_of(primary.settings)
    with pytest.raises(MunimentError, match="holds data of its own"):
        Muniment(primary.settings.data, primary_url=str(primary.client.base_url)).serve()
    assert head_of(primary.settings) == before and not replicas.is_replica(primary.settings.data)


def test_the_python_api_does_not_write_to_a_replica(primary, tmp_path):
    with stepping(primary.replica_settings(tmp_path)) as step:
        step()
    replica = Muniment(tmp_path)
    for write in (
        lambda: replica.ingest(tmp_path, "prints"),
        lambda: replica.remove("prints"),
        lambda: replica.undo_link("any"),
    ):
        with pytest.raises(MunimentError, match=f"read replica of {primary.client.base_url}"):
            write()


def test_it_serves_while_the_primary_is_away_but_not_once_history_has_changed(
    tmp_path, monkeypatch
):
    monkeypatch.setattr(following, "POLL_SECONDS", 0.02)
    monkeypatch.setattr(following, "_LONGEST_PAUSE_SECONDS", 0.02)
    first = replace(light(tmp_path / "first"), oai_page_size=1)
    restored = light(tmp_path / "restored")
    behind = {}

    def relay(asked):
        """One address, whichever server is behind it."""
        if not (client := behind.get("client")):
            return Answer(status=502)
        answer = client.get(asked.target)
        return Answer(answer.content, answer.status_code)

    def problem():
        return replicas.standing(settings).problem

    with WebServer(relay) as address:
        settings = replace(light(tmp_path / "replica"), primary_url=address.origin)
        with client_of(settings) as replica:
            assert replica.get("/healthz").status_code == 503
            assert replica.get("/search?q=").status_code == 307

            with client_of(first) as behind["client"]:
                site = Primary(first, behind["client"])
                site.ingest("prints", {"kept": ""})
                await_step(replica)
                site.muniment.backup(tmp_path / "backup")
                client = behind.pop("client")
                wait_for(lambda: "502" in problem())
                site.ingest("prints", {"kept": "", "lost": ""})
                time.sleep(1)  # so that the time is past the new record's datestamp

                # A harvester misses nothing by asking a replica that is behind.
                date = re.search("<responseDate>([^<]+)", replica.get(LIST).text)[1]
                token = re.search(">([^<]+)</resumptionToken>", client.get(LIST).text)[1]
                resumed = f"/oai?verb=ListIdentifiers&resumptionToken={token}"
                assert replica.get(resumed).status_code == 307
                behind["client"] = client
                await_step(replica)
                assert "prints:lost" in replica.get(resumed).text
                later = replica.get(f"{LIST}&from={date}").text
                assert "prints:lost" in later
                behind.clear()
            wait_for(lambda: "502" in problem())
            assert replica.get("/item/prints/lost").status_code == 200
            assert replica.get("/healthz").json()["replica"]["problem"]

            Muniment(restored.data).restore(tmp_path / "backup")
            with client_of(restored) as client:
                # It has given the same numbers, and more, to other changes.
                site.settings, site.muniment = restored, Muniment(restored.data, workers=1)
                site.ingest("prints", {"kept": "", "other": "", "more": ""})
                assert client.get(PATH).json()["head"] > head_of(settings)
                behind["client"] = client
                wait_for(lambda: "restored from an older backup" in problem())
                wait_for(lambda: replica.get("/healthz").status_code == 503)
                assert replica.get("/item/prints/lost").status_code == 307
                behind.clear()

            with client_of(first) as behind["client"]:
                await_step(replica)
                behind.clear()
            assert replica.get("/item/prints/lost").status_code == 200


def test_a_replaced_primary_is_not_followed(primary, tmp_path):
    settings = primary.replica_settings(tmp_path / "replica")
    with stepping(settings) as step:
        step()
    with (
        client_of(light(tmp_path / "new")) as new,
        stepping(replace(settings, primary_url=str(new.base_url))) as step,
        pytest.raises(MunimentError, match="it was replaced"),
    ):
        step()
