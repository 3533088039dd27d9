"""Backup beside a server, and restore into an empty directory."""

import json
import shutil

import httpx
import pytest

from muniment import Muniment, MunimentError
from support.accounts import make_user
from support.cli import Cli
from support.serving import serving
from support.works import fill, rdf, timeless, work

DUERER = "http://www.wikidata.org/entity/Q5580"


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder = tmp_path_factory.mktemp("backups")
    muniment = Muniment(folder / "data")
    muniment.ingest(fill(folder / "source", {"a.xml": rdf(work("a"))}), "art")
    muniment.backup(folder / "copy")
    return folder / "copy"


@pytest.fixture
def copy(made, tmp_path):
    return shutil.copytree(made, tmp_path / "copy")


def test_everything_comes_back(cli, muniment, settings, tmp_path):
    record = work("a", "Hare", more="<dc:creator>Meister A. D.</dc:creator>")
    muniment.ingest(fill(tmp_path / "source", {"a.xml": rdf(record, work("b"))}), "art")
    [name] = muniment.links(status="all", search="Meister")
    muniment.accept_link(name["id"], DUERER)
    (settings.data / "settings.toml").write_text('title = "Our prints"')
    thumbnail = "media/thumbnails/ab/ab12.jpg"
    (settings.data / thumbnail).parent.mkdir(parents=True)
    (settings.data / thumbnail).write_bytes(b"\xff\xd8")
    author = make_user(settings, "author")
    note = {
        "@context": "http://www.w3.org/ns/anno.jsonld",
        "type": "Annotation",
        "bodyValue": "Watercolour",
        "target": f"{settings.base_url}/item/art/a",
    }
    with serving(settings, keep_base_url=True) as url:
        posted = httpx.post(f"{url}/annotations/", json=note, headers=author.headers)
        cli.run("backup", tmp_path / "copy")
    assert not (tmp_path / "copy" / "graph").exists()

    second = Cli(tmp_path / "second")
    assert "Restored" in second.run("restore", tmp_path / "copy").stdout
    second.run("check")
    muniment.check()
    assert timeless(second.data) == timeless(settings.data)
    assert (second.data / thumbnail).read_bytes() == b"\xff\xd8"
    assert (second.data / "journal.sqlite").stat().st_mode & 0o077 == 0
    restored = Muniment(second.data)
    assert restored.search("hare")["total"] == 1
    assert restored.links(status="all") == muniment.links(status="all")
    assert restored.harvest("art").unchanged == 2
    with serving(type(settings)(second.data), keep_base_url=True) as url:
        address = posted.headers["location"].replace(settings.base_url, url)
        assert httpx.get(address).json() == posted.json()
        assert httpx.delete(address, headers=author.headers).status_code == 204


def test_nothing_is_overwritten(copy, made, cli, tmp_path):
    with pytest.raises(MunimentError, match="never overwritten"):
        Muniment(made.with_name("data")).backup(copy)
    with pytest.raises(MunimentError, match="inside the data directory"):
        Muniment(made.with_name("data")).backup(made.with_name("data") / "copy")
    assert "no journal" in cli.run("backup", tmp_path / "none", expect=1).stderr
    cli.run("status")
    assert "not an empty folder" in cli.run("restore", copy, expect=1).stderr
    assert cli.json("status")["datasets"] == []


def edit_contents(copy, **changes):
    path = copy / "backup.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


@pytest.mark.parametrize(
    ("harm", "told"),
    [
        (lambda copy: (copy / "journal.sqlite").write_bytes(b"cut"), "journal.sqlite has changed"),
        (lambda copy: (copy / "datasets/art.toml").unlink(), "art.toml is missing"),
        (lambda copy: (copy / "backup.json").unlink(), "has no backup.json"),
        (lambda copy: (copy / "backup.json").write_text("[]"), "backup.json is damaged"),
        (lambda copy: edit_contents(copy, format=99), "format 99"),
        (lambda copy: edit_contents(copy, sha256={"journal.sqlite": "", "../x": ""}), "damaged"),
    ],
)
def test_a_faulty_backup_is_refused_and_leaves_nothing(copy, muniment, settings, harm, told):
    harm(copy)
    with pytest.raises(MunimentError, match=told):
        muniment.restore(copy)
    assert not settings.data.exists()
