"""Each command as a user runs it: its exit status, and what goes to which stream."""

import json
import os
import pty
import re
import shlex
import signal
import socket
import subprocess
from contextlib import suppress

import httpx
import pytest
from pyoxigraph import RdfFormat, parse
from rdflib import Graph

from support.processes import started
from support.works import BASE, CC0, counts, files, fill, numbered, rdf, stored, work

TITLES = "SELECT ?title { ?item dc:title ?title } ORDER BY ?title"


@pytest.fixture
def folder(tmp_path):
    return fill(tmp_path / "in", files("a") | {"b.xml": rdf(work("b", rights=""))})


@pytest.fixture
def art(muniment, folder):
    muniment.ingest(folder, "art")


def test_ingest_prints_its_counts_and_commonest_findings(cli, folder):
    done = cli.run("ingest", folder, "--dataset", "art")
    assert done.stderr == ""
    assert "2 created, 0 updated" in done.stdout
    assert "1 × error [rights-required]" in done.stdout
    again = cli.json("ingest", folder, "--dataset", "art", "--rights", CC0)
    assert counts(again) == {"updated": 1, "unchanged": 1}
    assert (again["dataset"], again["valid"]) == ("art", 2)


def test_ingest_that_is_not_complete_exits_1_and_still_prints_json(cli, tmp_path):
    done = cli.run("ingest", tmp_path / "absent.xml", "--dataset", "art", "--json", expect=1)
    assert counts(json.loads(done.stdout), complete=False) == {}
    assert "absent.xml cannot be read" in done.stderr


def test_ingest_reads_a_pipe_into_the_directory_given(cli, tmp_path):
    arguments = ("ingest", "/dev/stdin", "--dataset", "art", "--data", tmp_path / "other")
    assert "1 created" in cli.run(*arguments, input=rdf(work("a")).decode()).stdout
    assert (tmp_path / "other/journal.sqlite").exists() and not cli.data.exists()


def test_progress_bar_is_drawn_on_a_terminal(cli, folder):
    ours, theirs = pty.openpty()
    cli.environment |= {"TERM": "xterm", "COLUMNS": "100"}
    arguments = ("ingest", folder, "--dataset", "art", "--json")
    with started(cli, *arguments, stdout=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        drawn = b""
        with os.fdopen(ours, "rb", buffering=0) as terminal, suppress(OSError):
            while chunk := terminal.read(4096):
                drawn += chunk
        assert counts(json.load(process.stdout)) == {"created": 2}
    assert re.search("art.*━.*2 records", drawn.decode())


@pytest.mark.parametrize(
    ("call", "status", "message"),
    [
        ("", 2, "COMMAND"),
        ("ingest in", 2, "--dataset"),
        ("ingest in --dataset ../art", 2, "cannot name a dataset"),
        ("ingest in --dataset art --type picture", 2, "--type is 'picture'"),
        ("query ASK{} --format turtle", 2, "does not fit"),
        ("query SELEKT", 1, "."),
        ("harvest art", 1, "no dataset art"),
        ("export art", 1, "no dataset art"),
        ("remove art", 1, "no dataset art"),
        ("convert absent.xml", 1, "absent.xml cannot be read"),
    ],
)
def test_refusal_goes_to_standard_error_alone(cli, call, status, message):
    done = cli.run(*call.split(), expect=status)
    assert done.stdout == ""
    assert re.search(message, done.stderr)


def test_data_directory_that_is_a_file_is_told_plainly(cli):
    cli.data.write_text("")
    assert "--data" in cli.run("status", expect=1).stderr


def test_harvest_goes_on_after_a_dataset_that_fails(cli, art):
    (cli.data / "datasets/amiss.toml").write_text("source = 1")
    done = cli.run("harvest", "--json", expect=1)
    amiss, good = map(json.loads, done.stdout.splitlines())
    assert (amiss["complete"], counts(good)) == (False, {"unchanged": 2})
    assert "amiss.toml" in done.stderr


def test_convert_prints_edm_reports_failures_and_stores_nothing(cli, folder):
    (folder / "c.xml").write_text("<broken")
    done = cli.run("convert", folder, "--to", "ntriples", "--dataset", "art", expect=1)
    assert f'<{BASE}/item/art/a> <http://purl.org/dc/elements/1.1/title> "Work a" .' in done.stdout
    assert "c.xml" in done.stderr
    assert not cli.data.exists()


def test_validate_exits_by_the_verdict_and_stores_nothing(cli, folder):
    assert cli.run("validate", folder / "a.xml").stdout.endswith("1 valid, 0 invalid\n")
    good, bad = cli.json("validate", folder / "a.xml", folder / "b.xml", expect=1)
    assert [(found["id"], found["valid"]) for found in (good, bad)] == [("a", True), ("b", False)]
    assert bad["findings"][0].keys() == {"severity", "rule", "message"}
    assert not cli.data.exists()


def test_query_prints_a_table_or_the_format_asked_for(cli, art):
    assert cli.run("query", TITLES).stdout == "title\n------\nWork a\nWork b\n"
    as_csv = cli.run("query", "-", "--format", "csv", input=TITLES).stdout
    assert as_csv.splitlines() == ["title", "Work a", "Work b"]
    described = cli.run("query", f"DESCRIBE <{BASE}/item/art/a>", "--format", "ntriples").stdout
    assert "Work a" in Graph().parse(data=described, format="nt").serialize()


def test_export_prints_the_quads_that_queries_see(cli, art):
    assert set(parse(cli.run("export").stdout, RdfFormat.N_QUADS)) == set(stored(cli.data))
    one = cli.run("export", "art", "--to", "turtle").stdout
    homes = (f"{BASE}/item/art/", f"{BASE}/entity/", f"{BASE}/link/art/")
    assert all(t.subject.value.startswith(homes) for t in parse(one, RdfFormat.TURTLE))
    assert "Work b" in one


def test_export_into_a_closed_pipe_ends_quietly(cli, muniment, tmp_path):
    muniment.ingest(fill(tmp_path / "in", files(*numbered(100))), "art")
    with started(cli, "export", stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait(120)) == (b"", 1)


def test_status_report_and_source_describe_a_dataset_until_it_is_removed(cli, art, folder):
    assert re.search(r"art +2 +1 +0 +0 +0 .*, complete", cli.run("status").stdout)
    assert "published: b (b.xml)" in cli.run("report", "art", "--rule", "rights-required").stdout
    assert cli.run("source", "art", "a").stdout == (folder / "a.xml").read_text()
    assert cli.run("remove", "art").stdout == "art: removed, with its 2 records\n"
    assert cli.json("status")["datasets"] == []
    assert {quad.graph_name.value for quad in stored(cli.data)} == {f"{BASE}/graph/vocab"}


def test_providers_text_cannot_steer_the_terminal(cli, tmp_path):
    folder = fill(tmp_path / "in", {"\x1b[2J.xml": b"<broken"})
    told = cli.run("validate", folder, expect=1).stdout
    assert "\\x1b[2J.xml" in told and "\x1b" not in told


def test_serve_on_a_taken_port_names_the_flag(cli):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert "--port" in cli.run("serve", "--port", taken.getsockname()[1], expect=1).stderr


def test_demo_serves_the_sample_at_the_urls_it_prints(cli):
    with started(cli, "demo", "--port", 0, stdout=subprocess.PIPE, text=True) as process:
        printed = ""
        while "curl" not in printed:
            line = process.stdout.readline()
            assert line, printed
            printed += line
        assert sum(map(int, re.findall(r"(\d+) created", printed))) == 60
        assert sum(map(int, re.findall(r"(\d+) valid,", printed))) == 57
        urls = re.findall(r"(?m)  (http://localhost:\S+)$", printed)
        assert [httpx.get(url, timeout=120).status_code for url in urls] == [200] * 4
        assert httpx.get(urls[2], timeout=120).json()["@id"] == urls[1]
        _, url, _, header, _, field = shlex.split(line)
        headers, form = dict([header.split(": ")]), dict([field.split("=", 1)])
        works = httpx.post(url, headers=headers, data=form, timeout=120).text
        assert set(re.findall(r"/item/sample-(\w+)/", works)) == {"museum", "library", "iiif"}
        line = next(line for line in process.stdout if "curl" in line)
        _, url, _, token, _, kind, _, body = shlex.split(line)
        headers = dict(header.split(": ") for header in (token, kind))
        assert httpx.post(url, headers=headers, content=body, timeout=120).status_code == 201
        made = httpx.get(f"{urls[0]}api/collections", timeout=120).json()["items"]
        assert sorted(each["kind"] for each in made) == ["collection", "exhibition"]
        assert len(httpx.get(f"{urls[0]}api/groups", timeout=120).json()["items"]) == 1
        process.send_signal(signal.SIGINT)
        assert process.wait(120) == 0
