import threading
import time
from datetime import UTC, datetime

import httpx
import pytest

from muniment.ingest.jobs import queue
from muniment.kg.journal.database import Journal
from support.accounts import make_user
from support.oai_server import OaiServer
from support.processes import kill, server_process, wait_for


@pytest.fixture
def repository():
    """It has 30 records, and holds back its second page until `go_on` is set."""
    with OaiServer(page_size=10) as server:
        server.fill(30)
        server.go_on = threading.Event()

        def stall(params, answer):
            if "resumptionToken" in params:
                server.go_on.wait(120)

        server.fault = stall
        yield server
        server.go_on.set()


def define(data, name, repository):
    (data / "datasets").mkdir(parents=True, exist_ok=True)
    (data / "datasets" / f"{name}.toml").write_text(f'source = "{repository.url}"')


def start(client, name):
    return f"/api/jobs/{client.post('/api/jobs', json={'dataset': name}).json()['id']}"


def awaited(client, url, condition):
    def look():
        time.sleep(0.05)
        job = client.get(url).json()
        return condition(job) and job

    return wait_for(look)


def has_a_page(job):
    return job["summary"] and job["summary"]["read"]


def has_ended(job):
    return job["finished"]


def test_a_job_is_watched_and_cancelled_and_the_next_goes_on(site, repository):
    client = site.client
    define(site.settings.data, "slow", repository)
    url = start(client, "slow")
    job = awaited(client, url, has_a_page)
    assert (job["state"], job["summary"]["read"], job["expected"]) == ("running", 10, 30)
    assert client.post("/api/jobs", json={"dataset": "slow"}).status_code == 409
    assert client.post(f"{url}/cancel").json()["state"] == "cancelling"
    assert awaited(client, url, has_ended)["state"] == "cancelled"
    repository.go_on.set()
    job = awaited(client, start(client, "slow"), has_ended)
    assert (job["state"], job["summary"]["created"]) == ("done", 20)
    runs = client.get("/api/datasets/slow/runs").json()["items"]
    assert [bool(run["summary"]) for run in runs] == [True, False]


def test_missed_turns_of_a_schedule_make_one_job(site, repository):
    repository.go_on.set()
    define(site.settings.data, "nightly", repository)
    starts = int(time.time()) - 3 * 86400 - 60
    schedule = {"every_minutes": 1440, "starts": datetime.fromtimestamp(starts, UTC).isoformat()}
    site.ask(site.admin, "PUT", "/api/datasets/nightly/schedule", json=schedule)
    url = "/api/datasets/nightly"
    state = awaited(site.client, url, lambda state: state["last_run"] and not state["job"])
    assert datetime.fromisoformat(state["schedule"]["next"]).timestamp() == starts + 4 * 86400
    (job,) = site.client.get("/api/jobs?dataset=nightly").json()["items"]
    assert job["scheduled"] and state["counts"]["records"] == 30
    site.ask(site.admin, "DELETE", f"{url}/schedule", 204)
    assert site.client.get(url).json()["schedule"] is None


def test_a_job_survives_a_killed_server_and_a_stopped_one(settings, cli, repository):
    headers = make_user(settings, "admin", admin=True).headers
    define(settings.data, "slow", repository)
    with server_process(cli) as (process, base), httpx.Client(base_url=base, timeout=60) as client:
        client.headers.update(headers)
        awaited(client, url := start(client, "slow"), has_a_page)
        assert kill(process)
    with server_process(cli) as (process, base), httpx.Client(base_url=base, timeout=60) as client:
        client.headers.update(headers)
        awaited(client, url, lambda job: job["crashes"] and job["state"] == "running")
        process.terminate()
        process.wait(60)
    repository.go_on.set()
    with server_process(cli) as (process, base), httpx.Client(base_url=base, timeout=60) as client:
        client.headers.update(headers)
        job = awaited(client, url, has_ended)
        assert (job["state"], job["crashes"], job["summary"]["created"]) == ("done", 1, 20)
        assert client.get("/api/datasets/slow").json()["counts"]["records"] == 30
    cli.run("check")


def test_a_job_under_which_the_server_keeps_dying_is_given_up(settings):
    with Journal(settings.data) as journal:
        job = queue.add(journal, "heavy")
        for _ in range(queue.MOST_CRASHES):
            assert queue.take_next(journal).id == job.id
            queue.put_back(journal, job.id, crashed=True)
        assert queue.get(journal, job.id).state == "failed"
