"""What the operators' pages rest on, without a browser."""

import gzip
import json
import time

import pytest
from lxml import html

from muniment import Muniment
from muniment.api.http.jobs import validation
from muniment.api.http.web.operating import quality
from muniment.ingest.jobs import judging
from muniment.ingest.jobs.bounded import Children
from muniment.kg import usage
from muniment.kg.errors import FormatError
from muniment.kg.journal.database import Journal
from support.accounts import journal_bytes
from support.administering import site_at
from support.records import described, edm, rdf
from support.web_server import Answer, WebServer

TABLE = b"id,Title,Glaze\n1,Jug,salt\n"


@pytest.fixture(scope="module")
def outside():
    """Two servers on one host, of which source_hosts lists the first."""
    with WebServer(lambda _: Answer(TABLE)) as unlisted:

        def respond(asked):
            moved = Answer(status=302, headers={"Location": f"{unlisted.origin}/pots.csv"})
            return moved if asked.path == "/moved.csv" else Answer(TABLE)

        with WebServer(respond) as listed:
            yield listed, unlisted


@pytest.fixture(scope="module")
def server(tmp_path_factory, outside):
    folder = tmp_path_factory.mktemp("routes")
    with site_at(folder / "data", source_hosts=(f"127.0.0.1:{outside[0].port}",)) as running:
        (folder / "museum.xml").write_text(edm())
        Muniment(folder / "data", base_url=running.settings.base_url).ingest(
            folder / "museum.xml", "museum"
        )
        yield running


@pytest.fixture(autouse=True)
def many_turns(monkeypatch):
    monkeypatch.setattr(validation, "_PER_MINUTE", 1000)


def ask(site, method, url, status=200, **arguments):
    return site.ask(site.admin, method, url, status, **arguments)


def previewed(site, name, mapping):
    unsaved = {"mapping": mapping, "changes": {}}
    return ask(site, "POST", f"/admin/datasets/{name}/preview", json=unsaved).text


def judged(site, content, status=200, **params):
    return site.ask(None, "POST", "/api/validate", status, content=content, params=params).json()


def test_a_listed_port_opens_no_other_even_by_a_redirect(server, outside):
    listed, unlisted = outside
    ask(server, "PUT", "/api/datasets/other", 400, json={"source": f"{unlisted.origin}/pots.csv"})
    ask(server, "PUT", "/api/datasets/moved", 201, json={"source": f"{listed.origin}/moved.csv"})
    assert "private address" in previewed(server, "moved", "")
    assert unlisted.requests == []


def test_a_host_without_a_port_is_listed_on_every_port(tmp_path, outside):
    with site_at(tmp_path / "data", source_hosts=("127.0.0.1",)) as site:
        ask(site, "PUT", "/api/datasets/pots", 201, json={"source": f"{outside[0].origin}/a.csv"})
        assert "Jug" in previewed(site, "pots", "")
        by_name = {"source": f"http://localhost:{outside[0].port}/a.csv"}
        ask(site, "PUT", "/api/datasets/pots", 400, json=by_name)


def test_a_change_keeps_the_key_in_an_address_and_no_page_shows_it(server, outside):
    source = f"{outside[0].origin}/pots.csv?apikey=hush"
    shown = ask(server, "PUT", "/api/datasets/keyed", 201, json={"source": source}).json()
    changes = {"source": shown["definition"]["source"], "title": "Pots"}
    assert ask(server, "PATCH", "/api/datasets/keyed", json=changes).json()["definition"]["title"]
    pages = [previewed(server, "keyed", ""), ask(server, "GET", "/admin").text]
    assert outside[0].requests[-1].params == {"apikey": "hush"}
    pages.append(ask(server, "GET", "/admin/datasets/keyed/source?probe=1").text)
    assert "hush" not in "".join(pages)


def test_an_unsaved_mapping_is_held_to_the_rules_of_a_saved_one(server, outside, tmp_path):
    (tmp_path / "table.csv").write_text("from,to\nsalt,confidential\n")
    ask(server, "PUT", "/api/datasets/pots", 201, json={"source": f"{outside[0].origin}/p.csv"})
    said = previewed(
        server, "pots", f'title = {{ from = "Glaze", lookup = "{tmp_path}/table.csv" }}'
    )
    assert "not among the dataset" in said and "confidential" not in said
    assert "Jug" in previewed(server, "pots", 'title = "Title"')
    said = previewed(server, "pots", 'title = "Titel"')
    assert "data-mistake" in said and "Titel" in said and str(server.settings.data) not in said


def test_the_operators_dataset_is_not_read_in_another_way(server):
    unsaved = {"mapping": 'title = "x"', "changes": {}}
    ask(server, "POST", "/admin/datasets/museum/preview", 409, json=unsaved)
    ask(server, "POST", "/api/datasets/museum/suggestion", 409)
    ask(server, "PATCH", "/api/datasets/museum", 409, json={"title": "Mine"})


def test_a_large_report_follows_its_page(server, monkeypatch):
    monkeypatch.setattr(quality, "_MOST_RECORDS_HERE", 0)
    assert "data-later" in ask(server, "GET", "/admin/datasets/museum/quality").text
    assert "Field coverage" in ask(server, "GET", "/admin/datasets/museum/quality?wait=1").text


def test_what_does_not_exist_is_not_found(server):
    ask(server, "POST", "/api/links/absent/decision", 404, json={"action": "undo"})
    for tab in ("", "/source", "/mapping", "/quality"):
        ask(server, "GET", f"/admin/datasets/absent{tab}", 404)


def test_the_verdict_is_that_of_the_command_and_nothing_is_kept(server, tmp_path):
    document = rdf(
        described("<dc:subject>unrepeatable</dc:subject>"),
        described(without="edm:rights", id="two"),
    )
    (tmp_path / "two.xml").write_text(document)
    expected = [found.to_json() for found in Muniment(tmp_path).validate(tmp_path / "two.xml")]
    found = judged(server, document.encode("utf-16"))
    assert (found["total"], found["valid"]) == (2, 1)
    assert found["items"] == [{k: v for k, v in one.items() if k != "place"} for one in expected]
    assert b"unrepeatable" not in journal_bytes(server.settings)
    assert list((server.settings.data / "tmp").glob("upload-*")) == []


@pytest.mark.parametrize(
    ("example", "verdict"),
    [("edm", "<strong>Valid<"), ("dc", "Not valid: 3 errors"), ("csv", "1 of 2 records valid")],
)
def test_each_example_has_its_verdict(server, example, verdict):
    form = html.fromstring(server.ask(None, "GET", f"/validate?example={example}").text)
    text = form.get_element_by_id("text").text
    assert verdict in server.ask(None, "POST", "/validate", data={"text": text}).text


def test_pasted_text_is_not_read_in_the_encoding_that_it_declares(server):
    declared = '\n <?xml version="1.0" encoding="ISO-8859-1"?>\n'
    text = declared + edm("<edm:type>Gemälde</edm:type>", without="edm:type").split("?>")[-1]
    answer = server.ask(None, "POST", "/validate", data={"text": text}).text
    assert "Gemälde" in answer.partition('id="result"')[2]


def test_a_record_makes_the_server_fetch_and_read_nothing(server, outside, tmp_path):
    (secret := tmp_path / "secret.txt").write_text("confidential")
    (local := tmp_path / "local.xml").write_text(edm(id="confidential"))
    url, before = f"{outside[0].origin}/a.json", len(outside[0].requests)
    typed = edm("<edm:type>&e;</edm:type>", without="edm:type").split("?>")[-1]
    iiif = {"@context": "http://iiif.io/api/presentation/3/context.json", "id": url}
    members = [{"id": id, "type": "Manifest"} for id in (url, local.as_uri(), str(local))]
    documents = [
        *(f'<!DOCTYPE r [<!ENTITY e SYSTEM "{at}">]>{typed}' for at in (secret.as_uri(), url)),
        json.dumps(iiif | {"type": "Collection", "items": members}),
        json.dumps(iiif | {"type": "Manifest", "seeAlso": [{"id": url, "format": "text/xml"}]}),
        json.dumps({"@context": url, "@id": url, "@type": "edm:ProvidedCHO"}),
        f'<urlset xmlns="http://www.sitemaps.org/schemas/sitemap/0.9"><url><loc>{url}</loc></url></urlset>',
        url,
        str(local),
    ]
    for document in documents:
        answer = server.client.post("/api/validate", content=document)
        assert answer.status_code in (200, 400), answer.text
        assert "confidential" not in answer.text and str(server.settings.data) not in answer.text
    assert len(outside[0].requests) == before


def test_input_past_a_limit_is_refused_with_the_way_out(server):
    assert "nothing to check" in judged(server, " \n", 400)["detail"]
    assert "That is gzip" in judged(server, gzip.compress(edm().encode()), 400)["detail"]
    judged(server, "x" * (judging.MOST_KB * 1024 + 1), 413)
    for kilobytes in (judging.MOST_KB + 1, 4 * judging.MOST_KB + 1):
        file = {"file": ("big.xml", b"x" * kilobytes * 1024)}
        assert "over 500 kB" in server.ask(None, "POST", "/validate", 413, files=file).text
    many = judged(server, "id,title\n" + "".join(f"{n},Jug {n}\n" for n in range(70)))
    assert (many["total"], len(many["items"])) == (70, judging.MOST_RECORDS)


def test_an_address_that_checks_too_often_waits_and_keeps_its_text(tmp_path, monkeypatch):
    monkeypatch.setattr(validation, "_PER_MINUTE", 1)
    with site_at(tmp_path / "data") as site:
        judged(site, "", 400)
        answer = site.ask(None, "POST", "/validate", 429, data={"text": "my record"})
    assert int(answer.headers["retry-after"]) > 0 and "my record</textarea>" in answer.text


def test_a_child_that_takes_too_long_is_stopped_and_the_next_call_gets_another():
    children = Children()
    with pytest.raises(FormatError, match=r"The check took over 0\.1 s"):
        children.call("The check", 0.1, time.sleep, 60)
    assert children.call("The check", 60, abs, -1) == 1
    children.close()


def test_usage_outlasts_a_restart_and_lists_only_published_records(tmp_path):
    (tmp_path / "two.xml").write_text(rdf(described(), described(id="two")))
    installation = Muniment(tmp_path / "data")
    installation.ingest(tmp_path / "two.xml", "museum")
    with site_at(tmp_path / "data") as site:
        for path in ("one", "one.ttl", "two"):
            ask(site, "GET", f"/item/museum/{path}")
        ask(site, "GET", "/item/museum/absent", 404)
        for path in ("/search?q=jug", "/healthz", "/admin"):
            ask(site, "GET", path)
    (tmp_path / "two.xml").write_text(edm())
    installation.ingest(tmp_path / "two.xml", "museum", allow_deletions=True)
    with site_at(tmp_path / "data") as site:
        found = ask(site, "GET", "/api/usage?days=2").json()
    counted = [pair for day in found["days"] for pair in day["requests"].items()]
    assert sorted(counted) == [("records", 3), ("search", 1)]
    assert [(one["id"][-4:], one["views"]) for one in found["most_viewed"]] == [("/one", 2)]


def test_old_views_are_forgotten_and_counts_wait_for_a_journal_that_cannot_be_opened(
    tmp_path, monkeypatch
):
    tally = usage.Tally(data := tmp_path / "data")
    data.write_text("no folder")
    monkeypatch.setattr(usage, "_today", lambda: 100)
    tally.count("records", ("museum", "old"))
    tally.save()
    data.unlink()
    monkeypatch.setattr(usage, "_today", lambda: 100 + usage.DAYS_OF_VIEWS)
    tally.count("records", ("museum", "new"))
    tally.save()
    with Journal(data) as journal:
        assert journal.value("SELECT group_concat(id) FROM usage_views") == "new"
        assert journal.value("SELECT sum(requests) FROM usage_requests") == 2
