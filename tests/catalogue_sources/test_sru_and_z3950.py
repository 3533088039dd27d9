import csv
from xml.sax.saxutils import escape

import pytest

from muniment.ingest.sources import yaz
from muniment.kg.errors import UsageError
from support.reading import read
from support.web_server import Answer, WebServer

SRU_1, SRU_2 = "http://www.loc.gov/zing/srw/", "http://docs.oasis-open.org/ns/search-ws/sruResponse"
DIAGNOSTIC = "<diagnostic><uri>info:srw/diagnostic/1/1</uri><message>Too far</message></diagnostic>"


def record(number):
    return f'<dc><title xmlns="http://purl.org/dc/elements/1.1/">Map {number}</title></dc>'


def response(records, total, namespace=SRU_1, more=""):
    inner = "".join(f"<record><recordData>{data}</recordData></record>" for data in records)
    return (
        f'<searchRetrieveResponse xmlns="{namespace}"><numberOfRecords>{total}</numberOfRecords>'
        f"<records>{inner}</records>{more}</searchRetrieveResponse>"
    ).encode()


def catalogue(page, namespace=SRU_1):
    def respond(asked):
        if "query" in asked.params:
            return Answer(page(int(asked.params["startRecord"])))
        schemas = '<schemaInfo><schema name="dc"/><schema name="MARC21-xml"/></schemaInfo>'
        return Answer(f'<explainResponse xmlns="{namespace}">{schemas}</explainResponse>'.encode())

    return WebServer(respond)


@pytest.mark.parametrize(("namespace", "version"), [(SRU_1, "1.2"), (SRU_2, "2.0")])
def test_a_server_is_known_by_its_explain_and_read_in_short_pages(settings, namespace, version):
    def page(start):
        return response(map(record, range(start, min(start + 2, 6))), 5, namespace)

    with catalogue(page, namespace) as server:
        outcome = read(settings, f"{server.origin}/catalogue?key=1")
    assert ([item.position for item in outcome.items], outcome.whole) == ([1, 2, 3, 4, 5], True)
    asked = server.requests[-1].params
    assert (asked["version"], asked["recordSchema"], asked["key"]) == (version, "MARC21-xml", "1")


@pytest.mark.parametrize(
    ("later", "said"),
    [
        (response([], 9), "gave 1 of 9"),
        (response([], 0, more=f"<diagnostics>{DIAGNOSTIC}</diagnostics>"), "Too far"),
        (response([record(1)], 9), "repeats"),
        (response([record(2)], 9)[:-60], "breaks off"),
        (b"<html><body>Down</body></html>", "not SRU"),
    ],
)
def test_a_capped_or_broken_result_is_not_complete(settings, later, said):
    with catalogue(lambda start: later if start > 1 else response([record(1)], 9)) as server:
        outcome = read(settings, server.origin, query="maps")
    assert len(outcome.items) == 1 and said in outcome.error


def test_a_saved_response_may_have_escaped_records_and_diagnostics(settings, tmp_path):
    (tmp_path / "a.xml").write_bytes(response([escape(record(1)), DIAGNOSTIC], 2))
    outcome = read(settings, tmp_path / "a.xml")
    assert [item.data.decode() for item in outcome.items] == [record(1)]
    assert "Too far" in outcome.failures[0] and not outcome.whole


def test_saved_responses_of_real_libraries_give_their_records(settings, corpus):
    with (corpus / "records/expected.tsv").open() as file:
        rows = [row for row in csv.reader(file, delimiter="\t") if "/sru-" in row[0]]
    found = [len(read(settings, corpus / "records" / row[0]).items) for row in rows]
    assert rows and found == [int(row[1]) for row in rows]


@pytest.mark.parametrize("version", ["1.1", "1.2", "2.0"])
def test_sru_against_yaz(settings, ztest, version):
    url = f"http://{ztest}/Default?version={version}&operation=searchRetrieve&query=computer"
    outcome = read(settings, url, prefix="marcxml")
    assert (len(outcome.items), outcome.whole) == (23, True)
    assert b"How to program a computer" in outcome.items[0].data


def test_z3950_gives_iso_2709_over_several_requests(settings, ztest):
    outcome = read(settings, f"z3950://{ztest}/Default", query="@attr 1=4 250")
    assert (len(outcome.items), outcome.whole) == (250, True)
    assert all(int(item.data[:5]) == len(item.data) for item in outcome.items)


def test_z3950_gives_xml_if_asked(settings, ztest):
    outcome = read(settings, f"z39.50s://{ztest}/Default", query="3", prefix="marcxml")
    assert [b"<leader>" in item.data for item in outcome.items] == [True] * 3


@pytest.mark.parametrize(
    ("database", "query", "said"),
    [
        ("Nowhere", "maps", "Database unavailable"),
        ("Default", "@and", "PQF"),
        ("Default", "0", "nothing"),
    ],
)
def test_a_refused_z3950_search_names_the_cause(settings, ztest, database, query, said):
    error = read(settings, f"z3950://keeper:s3cret@{ztest}/{database}", query=query).error
    assert said in error and "s3cret" not in error


def test_z3950_needs_a_query(settings, ztest):
    with pytest.raises(UsageError, match="--query"):
        read(settings, f"z3950://{ztest}/Default")


def test_a_missing_yaz_is_named_with_its_install_command(settings, ztest, monkeypatch):
    monkeypatch.setattr(yaz, "_LIBRARY_NAMES", ())
    monkeypatch.setattr("ctypes.util.find_library", lambda name: None)
    yaz._library.cache_clear()
    assert "apt install libyaz5" in read(settings, f"z3950://{ztest}/Default", query="a").error
