import shutil

import pytest

from muniment import Muniment
from muniment.ingest.definitions import Definition
from muniment.ingest.jobs import defining
from support.administering import site_at
from support.oai_server import OaiServer
from support.processes import wait_for
from support.records import edm

TABLE = "No,Name,Kind\n1,Jug,a\n2,Bowl,b\n"
MAPPING = 'id = "No"\ntitle = "Name"\nsubject = { from = "Kind", lookup = "kinds.csv" }\n'
FILES = {"objects.csv": TABLE, "kinds.csv": "a,pottery\nb,glass\n", "rules.toml": MAPPING}
DEFINITION = {"source": "objects.csv", "mapping": "rules.toml", "type": "image"}


def ask(site, method, path, status=200, **arguments):
    answer = site.ask(site.admin, method, f"/api/{path}", status, **arguments)
    return answer.json() if answer.content else None


def send(site, name, sent):
    for file, content in sent.items():
        ask(site, "PUT", f"datasets/{name}/files/{file}", content=content)


def harvested(site, name):
    job = ask(site, "POST", "jobs", 202, json={"dataset": name})
    wait_for(lambda: ask(site, "GET", f"jobs/{job['id']}")["finished"])
    return ask(site, "GET", f"jobs/{job['id']}")


def stylesheet(inside, version="1.0"):
    namespace = 'xmlns:xsl="http://www.w3.org/1999/XSL/Transform"'
    return f'<xsl:stylesheet version="{version}" {namespace}>{inside}</xsl:stylesheet>'


def test_from_files_to_a_harvested_dataset_and_back(site):
    send(site, "pots", FILES)
    draft = {"definition": DEFINITION, "records": 1}
    probed = ask(site, "POST", "datasets/pots/probe", json=draft)
    assert (probed["source"], probed["size"], probed["error"]) == ("objects.csv", 2, None)
    (record,) = ask(site, "POST", "datasets/pots/preview", json=draft)["items"]
    assert '"pottery"' in record["edm"] and not record["valid"]
    assert any("edm:rights" in finding["message"] for finding in record["findings"])
    ask(site, "GET", "datasets/pots", 404)

    defined = ask(site, "PUT", "datasets/pots", 201, json=DEFINITION)
    assert defined["editable"] and defined["definition"]["source"] == "objects.csv"
    ask(site, "PUT", "datasets/pots", json=defined["definition"] | {"title": "Pots"})
    job = harvested(site, "pots")
    assert (job["state"], job["summary"]["created"]) == ("done", 2)
    assert site.select('SELECT ?t { ?s dc:subject "glass"; dc:title ?t }') == [{"t": "Bowl"}]
    (run,) = ask(site, "GET", "datasets/pots/runs")["items"]
    assert run["summary"]["created"] == 2

    ask(site, "DELETE", "datasets/pots/files/objects.csv", 204)
    job = harvested(site, "pots")
    assert job["state"] == "failed" and job["error"].startswith("objects.csv cannot be read")
    ask(site, "DELETE", "datasets/pots", 204)
    site.ask(None, "GET", "/item/pots/1", 410)
    assert ask(site, "GET", "datasets/pots/files")["items"] == []


def test_files_are_found_after_a_restore_elsewhere(tmp_path):
    with site_at(tmp_path / "first") as first:
        send(first, "pots", FILES)
        ask(first, "PUT", "datasets/pots", 201, json=DEFINITION)
        assert harvested(first, "pots")["state"] == "done"
    Muniment(tmp_path / "first").backup(tmp_path / "backup")
    shutil.rmtree(tmp_path / "first")
    Muniment(tmp_path / "second").restore(tmp_path / "backup")
    with site_at(tmp_path / "second") as second:
        assert harvested(second, "pots")["summary"]["unchanged"] == 2
        assert ask(second, "GET", "datasets/pots")["editable"]


@pytest.fixture
def outside(tmp_path):
    """A file of the server's that no caller may read."""
    path = tmp_path / "outside.xml"
    path.write_text(edm(cho="<dc:subject>confidential</dc:subject>"))
    return path


def test_a_source_is_no_local_file_and_no_private_address(site, outside):
    with OaiServer() as repository:
        sources = (outside, outside.as_uri(), f"sqlite:///{outside}", "../../journal.sqlite")
        for source in (*map(str, sources), repository.url, f"http://localhost:{repository.port}"):
            ask(site, "PUT", "datasets/refused", 400, json={"source": source})
            ask(
                site, "POST", "datasets/refused/probe", 400, json={"definition": {"source": source}}
            )
        assert repository.requests == []


def test_a_name_that_turns_private_after_it_was_accepted_is_not_contacted(site, monkeypatch):
    monkeypatch.setattr(defining.outbound, "check_address", lambda settings, source: None)
    with OaiServer() as repository:
        ask(site, "PUT", "datasets/turned", 201, json={"source": repository.url})
        assert "private address" in harvested(site, "turned")["error"]
        assert "private address" in ask(site, "POST", "datasets/turned/preview", json={})["error"]
        assert repository.requests == []


def test_a_mapping_or_stylesheet_names_only_the_datasets_files(site, outside):
    send(site, "closed", {"plain.txt": stylesheet("", "2.0")})
    join = 'title = "T"\n[[join]]\nname = "j"\nkey = "k"\n'
    refused = [
        ("a.toml", f'title = {{ from = "T", lookup = "{outside}" }}', "not among"),
        ("a.toml", 'title = { from = "T", lookup = "../other/a.csv" }', "not among"),
        ("a.toml", 'title = { from = "T", lookup = "absent.csv" }', "Upload that first"),
        ("a.toml", f'xslt = "{outside}"', "not among"),
        ("a.toml", 'xslt = "plain.txt"', "no stylesheet"),
        ("a.toml", f'{join}file = "{outside}"', "not among"),
        ("a.toml", f"{join}query = \"/* */ ATTACH '{outside}' AS o\"", "only select"),
        ("a.toml", "title = ", "a.toml"),
        ("a.xsl", stylesheet(f'<xsl:import href="{outside.as_uri()}"/>'), "without a folder"),
        ("a.xsl", stylesheet("", "3.0"), "XSLT 2.0 or 3.0"),
        ("a.xsl", f'<!DOCTYPE a [<!ENTITY e SYSTEM "{outside}">]>' + stylesheet("&e;"), "a.xsl"),
        ("a.tmp", "x", "cannot name a file"),
    ]
    for file, content, said in refused:
        detail = ask(site, "PUT", f"datasets/closed/files/{file}", 400, content=content)["detail"]
        assert said in detail
        assert "confidential" not in detail and str(site.settings.data) not in detail
    assert [file["name"] for file in ask(site, "GET", "datasets/closed/files")["items"]] == [
        "plain.txt"
    ]


def test_a_stylesheet_runs_and_cannot_open_a_document(site, outside):
    def previewed(select):
        copy = f'<xsl:template match="/"><xsl:copy-of select="{select}"/></xsl:template>'
        send(
            site, "styled", {"one.xml": edm(), "a.xsl": stylesheet(copy), "a.toml": 'xslt="a.xsl"'}
        )
        draft = {"definition": {"source": "one.xml", "mapping": "a.toml"}}
        return site.ask(site.admin, "POST", "/api/datasets/styled/preview", json=draft).text

    assert "Harbour at dusk" in previewed("*")
    answer = previewed(f"document('{outside.as_uri()}')")
    assert "may read only its imports" in answer and "confidential" not in answer


def test_the_operators_dataset_is_harvested_and_not_changed(site):
    with OaiServer() as repository:
        repository.fill(3)
        source = repository.url.replace("://", "://name:hunter2@")
        (folder := site.settings.data / "datasets").mkdir(exist_ok=True)
        (folder / "theirs.toml").write_text(f'source = "{source}"')
        (folder / "mistyped.toml").write_text("source = ")
        assert harvested(site, "theirs")["summary"]["created"] == 3
    listed = {each["name"]: each for each in ask(site, "GET", "datasets")["items"]}
    assert listed["theirs"]["definition"]["source"] == repository.url
    assert "not valid TOML" in listed["mistyped"]["error"]
    for name in ("theirs", "uploads"):
        ask(site, "PUT", f"datasets/{name}", 409, json={"source": "."})
        ask(site, "PUT", f"datasets/{name}/files/a.csv", 409, content=TABLE)
    ask(site, "DELETE", "datasets/theirs", 409)


def test_the_api_has_every_key_of_a_definition_but_shapes(site):
    schema = site.ask(None, "GET", "/openapi.json").json()["components"]["schemas"]
    keys = set(Definition.__dataclass_fields__) - {"shapes"}
    assert set(schema["DatasetDefinition"]["properties"]) == keys
