"""One user's export and deletion, across every subject."""

import httpx

from support.accounts import journal_bytes, make_user
from support.annotating import note
from support.serving import serving
from support.uploading import upload
from support.works import files, fill


def test_all_that_a_user_made_is_exported_and_then_erased(muniment, settings, tmp_path):
    muniment.ingest(fill(tmp_path / "source", files("a")), "art")
    author, reader = make_user(settings, "author"), make_user(settings, "reader")
    with serving(settings, keep_base_url=True) as url, httpx.Client(base_url=url) as web:

        def post(path, body):
            return web.post(path, json=body, headers=author.headers).raise_for_status().json()

        post("/annotations/", note(f"{settings.base_url}/item/art/a", "quince note"))
        post("/api/collections", {"title": "quince collection", "public": True})
        post("/api/groups", {"name": "pickers", "title": "quince group", "public": True})
        upload(web, author, title="quince upload")
        web.put("/api/me/trusted/reader", headers=author.headers).raise_for_status()

        exported = web.get("/api/me/export", headers=author.headers)
        for text in ("quince note", "quince collection", "quince upload", "pickers"):
            assert text in exported.text
        assert "reader" in str(exported.json()["feedback"]["trusted"])
        assert "quince" not in web.get("/api/me/export", headers=reader.headers).text

        ask = {"query": "ASK { ?s ?p ?o FILTER CONTAINS(STR(?o), 'quince') }"}
        assert web.get("/sparql", params=ask).json()["boolean"]
        assert web.delete("/api/me", headers=author.headers, timeout=60).status_code == 204
        assert not web.get("/sparql", params=ask).json()["boolean"]
    assert b"quince" not in journal_bytes(settings)
    assert muniment.check() == []
