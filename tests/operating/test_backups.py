"""Backup beside a server, and restore into an empty directory."""

import json
import shutil
from contextlib import contextmanager
from urllib.parse import urlsplit

import httpx
import pytest

from muniment import Muniment, MunimentError
from muniment.kg.settings import load_settings
from support.accounts import make_user
from support.cli import Cli
from support.feedback import proposal
from support.media_files import picture
from support.serving import serving
from support.uploading import upload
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
    author, curator = make_user(settings, "author"), make_user(settings, "curator", moderator=True)
    item, photograph = f"{settings.base_url}/item/art/a", picture(60, 40)
    with visiting(settings, author) as web:
        note = {"type": "Annotation", "bodyValue": "Watercolour", "target": item}
        posted = web.post("/annotations/", json=note)
        correction = {"type": "Annotation", "target": item} | proposal("dc:subject", "Leporidae")
        proposed = web.post("/annotations/", json=correction).headers["location"]
        web.put(
            "/api/moderation/verdict",
            params={"annotation": proposed},
            json={"verdict": "accepted", "version": 1},
            headers=curator.headers,
        ).raise_for_status()
        uploaded = upload(web, author, photograph)
        thumbnail = web.get(path_of(uploaded["thumbnail_url"])).raise_for_status().content
        cli.run("backup", tmp_path / "copy")
    assert not (tmp_path / "copy" / "graph").exists()

    second = Cli(tmp_path / "second")
    assert "Restored" in second.run("restore", tmp_path / "copy").stdout
    restored = Muniment(second.data)
    assert restored.check() == muniment.check() == []
    assert timeless(second.data) == timeless(settings.data)
    assert (second.data / "journal.sqlite").stat().st_mode & 0o077 == 0
    assert restored.search("hare")["total"] == 1
    assert restored.harvest("art").unchanged == 2
    assert restored.links(status="all") == muniment.links(status="all")
    # The decisions themselves came back, and not only what they had done to the record.
    fill(tmp_path / "source", {"a.xml": rdf(record.replace("Hare", "Young hare"), work("b"))})
    assert restored.harvest("art").updated == 1
    with visiting(load_settings(second.data), author) as web:
        said = web.get("/item/art/a.nt").text
        assert all(words in said for words in ("Young hare", DUERER, "Leporidae"))
        assert "Our prints" in web.get("/oai?verb=Identify").text
        assert web.get(path_of(uploaded["content_url"])).content == photograph
        assert web.get(path_of(uploaded["thumbnail_url"])).content == thumbnail
        address = path_of(posted.headers["location"])
        assert web.get(address).json() == posted.json()
        stranger = {"Authorization": "Bearer unknown"}
        assert web.delete(address, headers=stranger).status_code == 401
        assert web.delete(address).status_code == 204


@contextmanager
def visiting(settings, account):
    with (
        serving(settings, keep_base_url=True) as url,
        httpx.Client(base_url=url, headers=account.headers, timeout=120) as web,
    ):
        yield web


def path_of(address):
    return urlsplit(address).path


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
