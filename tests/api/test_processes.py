"""Commands beside a running server, and either of them killed."""

import random
import subprocess
import time

import httpx
import pytest

from muniment import Muniment
from support.processes import kill, server_process, started, wait_for
from support.works import (
    counts,
    files,
    fill,
    in_journal,
    numbered,
    place,
    rdf,
    timeless,
    work,
    zipped,
)

COUNT = "SELECT (COUNT(*) AS ?n) { ?item a edm:ProvidedCHO }"
QUIET = {"stdout": subprocess.DEVNULL}


def served_count(url):
    answer = httpx.get(f"{url}/sparql", params={"query": COUNT}, timeout=120)
    return int(answer.json()["results"]["bindings"][0]["n"]["value"])


@pytest.fixture(scope="module")
def change(tmp_path_factory):
    """A delivery, a later one large enough for workers, and the graph of the later one alone."""
    folder = tmp_path_factory.mktemp("change")
    ids = numbered(1100)
    old, new = folder / "old.zip", folder / "new.zip"
    old.write_bytes(zipped({id: rdf(work(id, "Old", **place("Delf"))) for id in ids[:300]}))
    new.write_bytes(zipped({id: rdf(work(id, **place())) for id in ids[50:]}))
    Muniment(folder / "data", workers=1).ingest(new, "art")
    return old, new, timeless(folder / "data")


def changes(data):
    return in_journal(data, "SELECT count(*) FROM changes")


def wait_for_a_moment(seed, data):
    """Some way into the run that follows 300 records with 1,100 changes."""
    chance = random.Random(seed)
    target = 302 + 300 * seed + chance.randrange(300)
    wait_for(lambda: changes(data) >= target)
    time.sleep(chance.random() / 20)


def test_commands_work_beside_a_running_server(cli, tmp_path):
    with server_process(cli) as (_, url):
        assert served_count(url) == 0
        cli.run("ingest", fill(tmp_path / "in", files("a", "b")), "--dataset", "art")
        assert served_count(url) == 2
        assert cli.select(COUNT) == [{"n": "2"}]
        snapshots = set((cli.data / "graph/snapshots").iterdir())
        cli.run("rebuild")
        assert set((cli.data / "graph/snapshots").iterdir()) - snapshots
        cli.run("check")
        assert served_count(url) == 2
        cli.run("remove", "art")
        assert served_count(url) == 0
        assert httpx.get(f"{url}/item/art/a", timeout=120).status_code == 410


@pytest.mark.parametrize("seed", range(3))
def test_killed_ingest_heals_and_leaves_no_worker(cli, muniment, change, seed):
    old, new, expected = change
    muniment.ingest(old, "art")
    with started(cli, "ingest", new, "--dataset", "art", **QUIET) as process:
        wait_for_a_moment(seed, cli.data)
        kill(process)
    assert muniment.check() == []
    assert "failed" not in counts(muniment.harvest("art"))
    assert timeless(cli.data) == expected


@pytest.mark.parametrize("seed", range(3))
def test_ingest_outlives_a_killed_server(cli, muniment, change, seed):
    old, new, expected = change
    muniment.ingest(old, "art")
    with server_process(cli) as (server, url):
        assert served_count(url) == 300
        with started(cli, "ingest", new, "--dataset", "art", **QUIET) as process:
            wait_for_a_moment(seed, cli.data)
            assert kill(server) > 0
            assert process.wait(300) == 0
    assert timeless(cli.data) == expected
    assert muniment.check() == []


def test_killed_rebuild_is_finished_by_the_next_command(cli, muniment, change):
    _, new, expected = change
    muniment.ingest(new, "art")
    with started(cli, "rebuild", **QUIET) as process:
        wait_for(lambda: (cli.data / "graph/rebuild").exists() or process.poll() is not None)
        time.sleep(0.05)
        process.kill()
    assert cli.select(COUNT) == [{"n": "1050"}]
    assert timeless(cli.data) == expected
