import hashlib
import io
from concurrent.futures import ThreadPoolExecutor

import openpyxl
import pytest

from muniment.kg.uploads import files
from support import media_files
from support.administering import site_at
from support.records import CC_BY
from support.uploading import upload, upload_form

KINDS = {
    "image": (media_files.picture(900, 600, format="PNG"), "IMAGE", "image/png", {"width": 900}),
    "pdf": (media_files.text_pdf(), "TEXT", "application/pdf", {"has_text": True}),
    "sound": (media_files.sound(1), "SOUND", "audio/x-wav", {"milliseconds": 1000}),
    "video": (media_files.video(64, 48), "VIDEO", "video/x-msvideo", {"height": 48}),
    "text": ("Písmo".encode(), "TEXT", "text/plain", {}),
    "wide text": ("Písmo".encode("utf-16"), "TEXT", "text/plain", {}),
}


def refusal(site, account, status=400, **arguments):
    return site.ask(account, "POST", status=status, **arguments).json()["detail"]


def own(site, account):
    return site.ask(account, "GET", "/api/uploads").json()


@pytest.mark.parametrize("kind", KINDS)
def test_the_content_decides_the_type_and_is_served_inert(site, author, kind):
    data, edm_type, mime_type, technical = KINDS[kind]
    added = upload(site.client, author, data, name="page.html", public=True, language="Czech")
    assert (added["type"], added["mime_type"]) == (edm_type, mime_type)
    assert technical.items() <= added["technical"].items()
    served = site.ask(None, "GET", added["content_url"])
    assert served.content == data
    assert served.headers["content-type"].partition(";")[0] == mime_type
    assert served.headers["x-content-type-options"] == "nosniff"
    assert served.headers["content-security-policy"].startswith("sandbox; default-src 'none'")
    assert not served.headers["content-disposition"].endswith('.html"')
    assert site.ask(None, "GET", added["thumbnail_url"]).content.startswith(b"\xff\xd8")
    assert site.select(
        f"SELECT ?mime {{ ?a edm:aggregatedCHO <{added['record']}>; dcterms:conformsTo edm:; "
        f"edm:rights <{CC_BY}>; edm:isShownBy/ebucore:hasMimeType ?mime }}"
    ) == [{"mime": mime_type}]


@pytest.mark.parametrize(
    ("data", "fields", "said"),
    [
        (b"<!DOCTYPE html><p>Hello", {}, "can hold scripts"),
        ("<html>Hello".encode("utf-16"), {}, "can hold scripts"),
        (b'<svg xmlns="http://www.w3.org/2000/svg"/>', {}, "can hold scripts"),
        (b"PK\3\4\0\0\0\0", {}, "not of a kind"),
        (b"", {}, "is empty"),
        (b"\xff\xd8\xff and no more", {}, "cannot be read as image/jpeg"),
        (b"A note.", {"title": " "}, "no title"),
        (b"A note.", {"title": "a\0b"}, "U+0000"),
        (b"A note.", {"rights": "mine"}, "Give a licence"),
        (b"A note.", {"public": "perhaps"}, "true or false"),
        (b"A note.", {"language": "??"}, "Give a code"),
        (b"A note.", {"titel": "x"}, "unknown field"),
    ],
)
def test_what_cannot_be_kept_is_refused_and_leaves_nothing(site, author, data, fields, said):
    assert said in refusal(site, author, **upload_form(data, **fields))
    assert own(site, author)["items"] == []
    assert not list(site.settings.data.rglob("upload-*"))


def test_a_form_that_is_cut_short_keeps_nothing(site, author):
    whole = site.client.build_request("POST", **upload_form(b"A note. " * 50))
    headers = {"Content-Type": whole.headers["content-type"]}
    cut = {"url": "/api/uploads", "content": whole.read()[:-100], "headers": headers}
    assert "ends before" in refusal(site, author, **cut)
    assert "multipart" in refusal(site, author, 415, url="/api/uploads", json={})


def test_a_path_sent_in_place_of_its_file_is_refused(site, author):
    form = upload_form() | {"files": {"file": (None, "harbour.jpg")}}
    assert "file=@" in refusal(site, author, **form)
    assert own(site, author)["items"] == []


def test_ranges_and_revalidation(site, author):
    url = upload(site.client, author, b"0123456789")["content_url"]
    part = site.ask(author, "GET", url, 206, headers={"Range": "bytes=2-4"})
    assert (part.content, part.headers["content-range"]) == (b"234", "bytes 2-4/10")
    assert part.headers["cache-control"] == "private, no-cache"
    assert site.ask(author, "GET", url, 206, headers={"Range": "bytes=-2"}).content == b"89"
    site.ask(author, "GET", url, 416, headers={"Range": "bytes=50-"})
    held = {"If-None-Match": part.headers["etag"]}
    site.ask(author, "GET", url, 304, headers=held)
    site.ask(None, "GET", url, 404, headers=held)


def test_equal_files_are_stored_once_until_the_last_is_deleted(site, author):
    data, other = b"Twice the same.", site.newcomer()
    first, second = upload(site.client, author, data), upload(site.client, other, data)
    path = files.path_of(site.settings.data, hashlib.sha256(data).hexdigest())
    site.ask(author, "DELETE", first["url"], 204)
    site.ask(author, "GET", first["content_url"], 404)
    assert site.ask(other, "GET", second["content_url"]).content == path.read_bytes() == data
    site.ask(other, "DELETE", second["url"], 204)
    assert not path.exists()


def test_the_size_limit_and_the_quota_hold_for_uploads_at_once(site, author):
    assert "larger than 1 MB" in refusal(site, author, 413, **upload_form(b"x" * 1_100_000))

    def send(letter):
        return site.client.post(**upload_form(letter * 900_000), headers=author.headers)

    with ThreadPoolExecutor(4) as threads:
        answers = list(threads.map(send, [b"a", b"b", b"c", b"d"]))
    assert sorted(answer.status_code for answer in answers) == [201, 201, 413, 413]
    listed = own(site, author)
    assert (listed["used_bytes"], listed["quota_bytes"]) == (1_800_000, 2 * 2**20)
    site.ask(author, "DELETE", listed["items"][0]["url"], 204)
    assert send(b"e").status_code == 201


ROWS = [["File", "Title", "Date", "Public"], ["Łódź.TXT", "Łódź", 1921, "yes"], ["b.txt", "B"]]
TEXT = "File;Title;Date;Public\r\nŁódź.TXT;Łódź;1921;yes\r\nb.txt;B;;\r\n"


def workbook():
    book, saved = openpyxl.Workbook(), io.BytesIO()
    for row in ROWS:
        book.active.append(row)
    book.save(saved)
    return saved.getvalue()


def batch(sheet, second=b"Second."):
    sent = [("sheet", sheet), ("file", ("łódź.txt", b"First.")), ("file", ("b.txt", second))]
    return {"url": "/api/uploads/batch", "files": sent, "data": {"rights": "CC BY 4.0"}}


@pytest.mark.parametrize(
    "sheet",
    [("a.csv", TEXT.encode("utf-8-sig")), ("a.txt", TEXT.encode("utf-16")), ("a.xlsx", workbook())],
    ids=lambda sheet: sheet[0],
)
def test_a_batch_takes_its_details_from_a_spreadsheet(site, author, sheet):
    first, second = site.ask(author, "POST", status=201, **batch(sheet)).json()["items"]
    assert (first["title"], first["date"], first["rights"]) == ("Łódź", "1921", CC_BY)
    assert site.ask(None, "GET", first["content_url"]).content == b"First."
    assert (second["title"], second["public"]) == ("B", False)


def test_a_batch_with_a_fault_keeps_nothing_and_names_it(site, author):
    said = refusal(site, author, **batch(("a.csv", b"file,title\nb.txt,\nc.txt,C\n")))
    for fault in ("There is no title", "No file “c.txt”", "łódź.txt has no row"):
        assert fault in said
    assert "b.txt is text/html" in refusal(site, author, **batch(("a.csv", TEXT), b"<html>"))
    said = refusal(site, author, **batch(("a.csv", media_files.picture(9, 9))))
    assert said.endswith("Save it as UTF-8.")
    assert own(site, author)["items"] == []


def test_without_the_media_extra_a_file_is_kept_with_a_notice(tmp_path, monkeypatch):
    (tmp_path / "PIL.py").write_text("raise ImportError(name='PIL')")
    monkeypatch.setenv("PYTHONPATH", str(tmp_path))
    with site_at(tmp_path / "data") as bare:
        added = upload(bare.client, bare.admin, public=True)
    assert (added["mime_type"], added["thumbnail_url"]) == ("image/jpeg", None)
    assert "muniment[media]" in added["notice"]
