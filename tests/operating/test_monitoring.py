"""Metrics and logs of a running server."""

import json
import re
import subprocess
import sys
import time

import httpx
from prometheus_client.parser import text_string_to_metric_families

from muniment.kg import search
from support.accounts import make_user
from support.serving import serving
from support.web_server import Answer, WebServer, in_turn
from support.works import fill, rdf, work


def test_metrics_count_records_and_requests_by_pattern(muniment, settings, tmp_path):
    members = {"a.xml": rdf(work("a"), work("b", rights=""))}
    muniment.ingest(fill(tmp_path / "source", members), "art")
    with serving(settings, keep_base_url=True) as url, httpx.Client(base_url=url) as web:
        for name in ("a", "b", "secret"):
            web.get(f"/item/art/{name}")
        text = web.get("/metrics").text
    found = {
        (sample.name, *sample.labels.values()): sample.value
        for family in text_string_to_metric_families(text)
        for sample in family.samples
    }
    assert (found["muniment_records", "art"], found["muniment_valid_records", "art"]) == (2, 1)
    assert (found["muniment_last_run_complete", "art"], found["muniment_pending_changes",]) == (
        1,
        0,
    )
    answers = {key[-1]: n for key, n in found.items() if key[0] == "muniment_requests_total"}
    assert answers == {"200": 2, "404": 1}
    assert "secret" not in text


def test_every_line_of_the_log_is_json_and_a_signal_stops_the_server(cli):
    cli.environment |= {"MUNIMENT_LOG_JSON": "true", "MUNIMENT_LOG_REQUESTS": "true"}
    with cli.start("serve", "--port", "0", stderr=subprocess.PIPE, text=True) as server:
        try:
            entries = map(json.loads, server.stderr)
            started = next(entry for entry in entries if "Serving" in entry["message"])
            httpx.get(
                re.search(r"http://localhost:\d+", started["message"])[0] + "/healthz?code=x1"
            )
            entry = next(entries)
        finally:
            server.terminate()
        assert list(entries) == []
    assert (entry["path"], entry["status"], entry["level"]) == ("/healthz", 200, "info")
    assert "x1" not in json.dumps(entry)


def test_the_children_that_read_a_source_log_json_too(cli, settings):
    admin = make_user(settings, "admin", admin=True)
    cli.environment |= {"MUNIMENT_LOG_JSON": "true", "MUNIMENT_SOURCE_HOSTS": "127.0.0.1"}
    cli.environment |= {"MUNIMENT_HTTP_RETRIES": "1"}
    with (
        WebServer(in_turn(Answer(status=500))) as source,
        cli.start("serve", "--port", "0", stderr=subprocess.PIPE, text=True) as server,
    ):
        try:
            started = next(line for line in server.stderr if "Serving" in line)
            url = re.search(r"http://localhost:\d+", started)[0]
            with httpx.Client(base_url=url, headers=admin.headers, timeout=60) as web:
                web.put("/api/datasets/art", json={"source": source.origin}).raise_for_status()
                web.post("/api/jobs", json={"dataset": "art"}).raise_for_status()
                web.post("/api/datasets/art/preview", json={})
                while not web.get("/api/jobs/1").json()["finished"]:
                    time.sleep(0.1)
        finally:
            server.terminate()
        messages = [json.loads(line)["message"] for line in server.stderr]
    assert sum("Asking again" in message for message in messages) >= 2


def test_any_worker_logs_as_its_parent_does():
    program = """
import logging, pathlib
from muniment.kg import logs, settings, worker
logs.use(settings.Settings(pathlib.Path(), log_json=True))
worker.Worker().call(logging.getLogger("muniment.child").info, "At work.")
"""
    said = subprocess.run([sys.executable, "-c", program], capture_output=True, check=True).stderr
    assert json.loads(said)["message"] == "At work."


def test_a_lack_of_memory_is_told_from_a_fault_and_neither_shows_details(settings, monkeypatch):
    faults = iter(
        [MemoryError("secret"), RuntimeError("can't start new thread"), KeyError("secret")]
    )

    def fail(*_):
        raise next(faults)

    monkeypatch.setattr(search, "suggest", fail)
    with serving(settings) as url:
        answers = [httpx.get(f"{url}/search/suggest") for _ in range(3)]
    told = [(answer.status_code, answer.headers.get("retry-after")) for answer in answers]
    assert told == [(503, "5"), (503, "5"), (500, None)]
    assert not any("secret" in answer.text for answer in answers)
