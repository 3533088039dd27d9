"""What any release stored opens, whole."""

import sqlite3
import subprocess
from contextlib import closing
from urllib.parse import urlsplit

import httpx
import pytest

from muniment import Muniment
from muniment.kg.journal import migrations
from support.kept_formats import DUERER, FOLDER, PASSWORD
from support.serving import serving

SHAPE = """SELECT thing.type, thing.name, field.name, field.type, field.pk
FROM sqlite_schema AS thing LEFT JOIN pragma_table_info(thing.name) AS field"""


def shape_of(data):
    with closing(sqlite3.connect(data / "journal.sqlite")) as db:
        return set(db.execute(SHAPE))


@pytest.mark.parametrize("version", range(1, migrations.newest() + 1))
def test_everything_is_there(version, muniment, settings, tmp_path):
    (backup := tmp_path / "backup").mkdir()
    subprocess.run(["tar", "-xf", FOLDER / f"{version}.tar.xz", "-C", backup], check=True)
    muniment.restore(backup)
    Muniment(tmp_path / "new").status()
    assert shape_of(settings.data) == shape_of(tmp_path / "new"), "A migration step is missing."
    assert muniment.check() == []
    assert b"Young hare" in muniment.source("art", "hare")
    assert muniment.search("hare")["total"] == 1
    assert muniment.remap("art").failed == 0
    with (
        serving(settings, keep_base_url=True) as url,
        httpx.Client(base_url=url, timeout=120) as web,
    ):

        def get(address):
            return web.get(urlsplit(address)._replace(scheme="", netloc="").geturl())

        said = get("/item/art/hare.nt").text
        assert all(words in said for words in ("Young hare", DUERER, "Leporidae"))
        assert get("/item/art/lost").status_code == 410
        assert "Watercolour" in get("/annotations/?page=0").text
        web.post("/api/session", json={"name": "author", "password": PASSWORD}).raise_for_status()
        [collection] = get("/api/collections").json()["items"]
        assert "Seen in Vienna" in get(collection["url"]).text
        assert get("/api/groups/printroom").status_code == 200
        [uploaded] = get("/api/uploads").json()["items"]
        assert get(uploaded["content_url"]).content.startswith(b"\xff\xd8")
