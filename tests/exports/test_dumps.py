import csv
import io
import json
import os
import pty
import socket
import subprocess
import time
import zipfile
from contextlib import ExitStack
from urllib.parse import urlsplit

import httpx
import openpyxl
import pytest
from lxml import etree
from rdflib import Graph, Namespace, URIRef

from muniment import Muniment, UsageError
from muniment.api.http import downloads
from muniment.kg.dumps import tables
from muniment.kg.dumps.forms import FORMS
from muniment.kg.dumps.zips import Member, zipped
from muniment.kg.namespaces import PREFIXES
from muniment.kg.serialise import repeats
from muniment.kg.settings import Settings
from support.cli import Cli
from support.records import CC_BY
from support.serving import serving
from support.works import BASE, CC0, files, fill, in_journal, numbered, place, rdf, work

DCAT, DCTERMS, VOID = (Namespace(PREFIXES[name]) for name in ("dcat", "dcterms", "void"))
TITLES = {
    "a": '=HYPERLINK("https://example.org";"x")',
    "b": "<r>Rich & poor</r>",
    "c": "@" + "🖼" * 20_000,
    "d": "Two\u2028lines",
}


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dumps")
    installation = Muniment(folder / "data")
    table = io.StringIO()
    heading = ("id", "dc:title", "dc:type", "edm:isShownAt")
    rows = [(id, title, "print", f"https://example.org/{id}") for id, title in TITLES.items()]
    csv.writer(table).writerows([heading, *rows, ("e", "No link", "print", "")])
    (folder / "art.csv").write_text(table.getvalue(), "utf-8")
    defaults = {"rights": CC0, "provider": "Hub", "data_provider": "Museum", "type": "IMAGE"}
    assert installation.ingest(folder / "art.csv", "art", **defaults).valid == 4
    maps = {f"{id}.xml": rdf(work(id, **place())) for id in "xy"}
    installation.ingest(fill(folder / "maps", maps), "maps")
    return folder / "data"


@pytest.fixture(scope="module")
def client(data):
    with serving(Settings(data=data), keep_base_url=True) as url, httpx.Client(base_url=url) as c:
        yield c


def dumped(data, dataset, form):
    return io.BytesIO(b"".join(Muniment(data).dump(dataset, form)))


def stored_titles(data):
    trees = map(json.loads, dumped(data, "art", "jsonl").read().decode().splitlines())
    return [tree["title"]["@none"][0] for tree in trees]


def test_a_json_line_is_what_the_records_iri_answers(data, client):
    trees = [*map(json.loads, dumped(data, None, "jsonl").read().decode().splitlines())]
    assert len(trees) == 7
    assert trees == [client.get(tree["@id"].removeprefix(BASE)).json() for tree in trees]


def test_csv_keeps_formulas_as_text_and_long_cells_whole(data):
    rows = list(csv.DictReader(io.TextIOWrapper(dumped(data, "art", "csv"), "utf-8", newline="")))
    assert [row["dc:title"] for row in rows[0:3:2]] == ["'" + TITLES["a"], "'" + TITLES["c"]]
    assert [row["valid"] for row in rows] == ["true"] * 4 + ["false"]
    assert (rows[0]["id"], rows[0]["edm:rights"]) == (f"{BASE}/item/art/a", CC0)


def test_excel_has_only_text_within_its_limits(data, monkeypatch):
    monkeypatch.setattr(tables, "SHEET_ROWS", 4)
    book = openpyxl.load_workbook(dumped(data, "art", "xlsx"))
    assert [(sheet["D1"].value, sheet.max_row) for sheet in book] == [
        ("dc:title", 4),
        ("dc:title", 3),
    ]
    formula, markup, long = book.active["D"][1:]
    assert (formula.value, formula.data_type, formula.quotePrefix) == (TITLES["a"], "s", True)
    assert markup.value == stored_titles(data)[1]
    assert long.value.endswith("🖼 […]")
    assert 32_760 < len(long.value.encode("utf-16-le")) // 2 <= 32_767


def test_the_zip_for_europeana_has_only_valid_records(data, tmp_path):
    assert len(zipfile.ZipFile(dumped(data, "art", "edm")).namelist()) == 5
    done = Cli(data).run("export", "art", "--output", tmp_path / "art.europeana.zip")
    assert "would refuse them: 1" in done.stderr
    judged = Muniment(data).validate(tmp_path / "art.europeana.zip")
    assert [found.valid for found in judged] == [True] * 4


def test_dspace_gets_a_folder_for_each_item(data):
    archive = zipfile.ZipFile(dumped(data, "maps", "dspace"))
    assert archive.namelist()[2:] == ["item_000002/dublin_core.xml", "item_000002/contents"]
    values = etree.fromstring(archive.read("item_000001/dublin_core.xml"))
    found = {(*value.values(), value.text) for value in values}
    assert {("coverage", "spatial", "nl", "Delft"), ("rights", "uri", CC0)} < found


@pytest.mark.parametrize("form", ["dc", "ese", "jsonl"])
def test_lists_are_read_back(data, form, muniment, tmp_path):
    path = tmp_path / f"art.{FORMS[form].ending}"
    path.write_bytes(dumped(data, "maps", form).read())
    assert muniment.ingest(path, "again").created == 2
    rows = csv.DictReader(muniment.export("again", "csv"))
    keys = ("dc:title", "edm:type", "edm:rights", "edm:isShownBy")
    assert sorted([row[key] for key in keys] for row in rows) == [
        [f"Work {id}", "IMAGE", CC0, f"https://example.org/{id}.jpg"] for id in "xy"
    ]


def test_shared_quads_come_once_however_few_are_remembered(data, monkeypatch):
    monkeypatch.setattr(repeats, "_MOST_IN_MEMORY", 1)
    lines = dumped(data, "maps", "nquads").readlines()
    assert len(lines) == len(set(lines))
    assert any(b'"Delft"' in line for line in lines)


def test_a_zip_may_have_more_members_than_the_old_format_counts():
    members = (Member(f"é{number}", 0, str(number)) for number in range(65_540))
    archive = zipfile.ZipFile(io.BytesIO(b"".join(zipped(members))))
    assert (len(archive.namelist()), archive.read("é65539")) == (65_540, b"65539")


def test_a_dump_is_of_one_moment(muniment, tmp_path):
    muniment.ingest(fill(tmp_path / "a", files("1", "2")), "a")
    muniment.ingest(fill(tmp_path / "b", files("3")), "b")
    pieces = muniment.export(None, "jsonl")
    next(pieces)
    muniment.remove("b")
    assert len(list(pieces)) == 2


def test_wrong_calls_say_the_way_out_and_leave_files_alone(data, tmp_path):
    cli, kept = Cli(data), tmp_path / "kept.csv"
    kept.write_text("earlier")
    assert "Did you mean art" in cli.run("export", "arts", "--output", kept, expect=1).stderr
    assert "--to" in cli.run("export", "--output", tmp_path / "a.zip", expect=2).stderr
    assert "cannot be written" in cli.run("export", "--output", kept / "a.nq", expect=1).stderr
    assert ([*tmp_path.iterdir()], kept.read_text()) == ([kept], "earlier")
    with pytest.raises(UsageError, match="Use dump"):
        Muniment(data).export("art", "xlsx")


def test_a_terminal_is_spared_binary_forms(data):
    ends = pty.openpty()
    process = Cli(data).start(
        "export", "art", "--to", "xlsx", stdout=ends[1], stderr=subprocess.PIPE
    )
    assert b"--output art.xlsx" in process.communicate()[1]
    assert process.returncode == 2
    for end in ends:
        os.close(end)


def test_every_described_download_is_there_in_its_media_type(data, client):
    answer = client.get("/.well-known/void")
    assert answer.headers["content-type"].startswith("text/turtle")
    graph = Graph().parse(data=answer.text)
    described = list(graph.subject_objects(DCAT.downloadURL))
    assert len(described) == 3 * len(FORMS)
    for distribution, url in described:
        answer = client.request("GET" if "/maps." in url else "HEAD", url.removeprefix(BASE))
        media_type = answer.raise_for_status().headers["content-type"].partition(";")[0]
        assert graph.value(distribution, DCAT.mediaType).endswith(f"/{media_type}")
        if "/maps." in url and not url.endswith("xlsx"):
            assert answer.content == dumped(data, "maps", distribution.fragment).read()


def test_a_dataset_is_described_alike_at_its_iri_and_in_the_graph(data, client):
    art = URIRef(f"{BASE}/dataset/art")
    graph = Graph().parse(data=client.get("/dataset/art.ttl").text)
    assert graph.value(art, DCTERMS.rights) == URIRef(CC0)
    assert graph.value(art, VOID.entities).value == 5
    assert graph.value(art + "#valid", VOID.distinctSubjects).value == 4
    assert graph.value(art + "#oai", DCAT.accessURL).endswith("&set=art")
    assert client.get(graph.value(art, VOID.exampleResource).removeprefix(BASE)).is_success
    stored = Muniment(data).query(
        f"CONSTRUCT {{ ?s ?p ?o }} {{ GRAPH <{BASE}/graph/catalog> {{ ?s ?p ?o }} }}"
    )
    assert set(graph) < set(stored.graph)
    for path in ("/", "/dataset/art", "/.well-known/void"):
        assert "art" in client.get(path, headers={"Accept": "text/html"}).raise_for_status().text


def test_rights_are_stated_only_while_all_records_agree(muniment, tmp_path):
    def rights_after(**rights):
        members = {f"{id}.xml": rdf(work(id, rights=uri)) for id, uri in rights.items()}
        muniment.ingest(fill(tmp_path / "in", members), "art", allow_deletions=True)
        lines = "".join(muniment.export()).splitlines()
        start = f"<{BASE}/dataset/art> <{DCTERMS.rights}>"
        return [line.split()[2][1:-1] for line in lines if line.startswith(start)]

    assert rights_after(a=CC0, b=CC0) == [CC0]
    assert rights_after(a=CC_BY, b=CC_BY) == [CC_BY]
    assert rights_after(a=CC_BY, b=CC_BY, c=None) == []
    assert rights_after(a=CC_BY, b=CC0) == []
    assert rights_after(b=CC0) == [CC0]


def test_downloads_are_conditional_and_compressed_on_request(client):
    answer = client.get("/dump/art.nq")
    assert answer.headers["content-encoding"] == "gzip"
    plain = client.get("/dump/art.nq", headers={"Accept-Encoding": "gzip;q=0"})
    assert ("content-encoding" in plain.headers, plain.content) == (False, answer.content)
    again = client.get("/dump/art.nq", headers={"If-None-Match": answer.headers["etag"]})
    assert again.status_code == 304
    for path in ("/dump/none.nq", "/dump/art.exe", "/dump/art", "/dump/.nq", "/dump.zip"):
        assert client.get(path).json()["status"] == 404


@pytest.mark.parametrize("leaves", [True, False], ids=["vanished", "stalled"])
def test_a_client_that_stops_reading_gives_up_its_place(
    muniment, settings, tmp_path, monkeypatch, leaves
):
    long = {f"{id}.xml": rdf(work(id, "word " * 80_000)) for id in numbered(30)}
    muniment.ingest(fill(tmp_path / "in", long), "art")
    monkeypatch.setattr(downloads, "MOST_AT_ONCE", 1)
    monkeypatch.setattr(downloads, "PATIENCE_SECONDS", 600 if leaves else 2)
    with serving(settings, keep_base_url=True) as url, ExitStack() as stack:
        reader = stack.enter_context(socket.socket())
        reader.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 4096)
        reader.connect(("127.0.0.1", urlsplit(url).port))
        reader.sendall(b"GET /dump/art.nq HTTP/1.1\r\nHost: localhost\r\n\r\n")
        assert reader.recv(12) == b"HTTP/1.1 200"
        if leaves:
            assert httpx.get(f"{url}/dump.csv").headers["retry-after"] == "60"
            reader.close()
        deadline = time.monotonic() + 60
        while httpx.head(f"{url}/dump.csv").status_code == 503:
            assert time.monotonic() < deadline
            time.sleep(0.1)
        # Blocked, and so 1, while any view is held.
        assert in_journal(settings.data, "PRAGMA wal_checkpoint(TRUNCATE)") == 0
