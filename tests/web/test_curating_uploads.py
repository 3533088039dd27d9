from playwright.sync_api import expect

from support.browser import accessible
from support.curating import MARKUP, call, confirm, fit_for_all, press, told
from support.media_files import picture
from support.records import CC_BY


def file(name, content):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": content}


def test_a_file_is_uploaded_described_shared_published_and_deleted(page, prefixed_site):
    site = prefixed_site
    author = site.sign_in(page, "photographer")
    call(site, author, "POST", "/groups", name="darkroom")
    page.watch.statuses.add(400)
    page.goto(f"{site.url}/uploads")
    press(page, "Upload a file")
    form = page.locator("#upload-one")
    form.locator("[type=file]").set_input_files(file("old_quay.jpg", b"<html><script></script>"))
    expect(form.get_by_label("Title")).to_have_value("old quay")
    form.get_by_label("Rights").select_option(CC_BY)
    press(form, "Upload")
    expect(form.get_by_role("alert")).to_contain_text("can hold scripts")
    fit_for_all(page)
    form.locator("[type=file]").set_input_files(file("old_quay.jpg", picture(60, 40)))
    press(form, "Upload")
    expect(page.locator(".preview img")).to_have_js_property("naturalWidth", 60)
    for label in ("Title", "Description"):
        page.get_by_label(label).fill(MARKUP)
    press(page, "Save details")
    expect(page.locator("h1")).to_have_text(MARKUP)
    page.get_by_label("Share with").select_option("groups")
    page.get_by_label("Name", exact=True).fill("darkroom")
    press(page, "Share")
    expect(page.get_by_role("link", name="darkroom")).to_be_visible()
    fit_for_all(page)
    (kept,) = call(site, author, "GET", "/uploads")["items"]
    assert site.client.get(kept["content_url"]).status_code == 404
    press(page, "Make public")
    expect(page.locator(".kicker").first).to_have_text("Public upload")
    assert site.client.get(kept["content_url"]).status_code == 200
    confirm(page, "Delete this upload")
    expect(page.locator(".empty")).to_contain_text("No uploads yet")


def test_a_batch_with_a_sheet_and_one_without(page, site):
    author = site.sign_in(page, "archivist")
    page.goto(f"{site.url}/uploads")
    form = page.locator("#upload-batch")
    files = [file("a.jpg", picture(60, 40)), file("ship_log.txt", b"Wind from the west.")]
    for sheet in ([file("list.csv", b"file,title\r\na.jpg,Quay\r\nship_log.txt,Log\r\n")], []):
        press(page, "Upload a batch")
        form.locator("[name=file]").set_input_files(files)
        form.locator("[name=sheet]").set_input_files(sheet)
        form.get_by_label("Rights, where").select_option(CC_BY)
        press(form, "Upload")
        expect(page.locator(".card")).to_have_count(2 if sheet else 4)
    told(page, "batch is uploaded")
    accessible(page)
    kept = call(site, author, "GET", "/uploads")["items"]
    assert {each["title"] for each in kept} == {"Quay", "Log", "a", "ship log"}
    assert not any(each["public"] for each in kept)
