"""An administrator's journeys, in a browser."""

import json
import re
import threading

import pytest
from playwright.sync_api import expect

from muniment import Muniment
from support.administering import site_at
from support.browser import PASSWORD, Site, accessible, dark, phone, watched_page
from support.feedback import proposal
from support.oai_server import OaiServer
from support.records import described, rdf

MARKUP = "'><svg onload=alert(1)>"
RIGHTS = "http://creativecommons.org/publicdomain/mark/1.0/"
PEOPLE = [
    {
        "qid": "Q1",
        "labels": {"en": "Lucas Cranach the Elder"},
        "birth": ["1472"],
        "death": ["1553"],
    },
    {
        "qid": "Q2",
        "labels": {"en": "Lucas Cranach the Younger"},
        "birth": ["1515"],
        "death": ["1586"],
    },
]


@pytest.fixture(scope="module")
def repository():
    with OaiServer(page_size=6) as server:
        for number in range(1, 13):
            server.add(f"oai:test:{number}", sets=["prints"], title=f"Print {number}", type="Image")
        server.add("oai:test:13", sets=["maps"], title=MARKUP)
        yield server


@pytest.fixture(scope="module")
def own(tmp_path_factory, repository):
    """A server that no other module shares, since these pages show all of an installation."""
    folder = tmp_path_factory.mktemp("operating")
    with site_at(folder / "data", source_hosts=(f"127.0.0.1:{repository.port}",)) as running:
        installation = Muniment(folder / "data", base_url=running.settings.base_url)
        (folder / "people.jsonl").write_text("".join(json.dumps(one) + "\n" for one in PEOPLE))
        assert installation.load_authorities(folder / "people.jsonl")["complete"]
        hostile = described(
            f"<dc:title><![CDATA[{MARKUP}]]></dc:title><dc:identifier>SMA-002</dc:identifier>",
            without="dc:title",
        )
        doubtful = described(
            "<dc:creator>Lucas Cranach</dc:creator>", without="edm:rights", id="two"
        )
        (folder / "museum.xml").write_text(rdf(hostile, doubtful))
        installation.ingest(folder / "museum.xml", "museum", title=MARKUP)
        yield Site(running.settings, running.client)


def visit(site, page, path):
    site.sign_in(page, "operator", admin=True)
    page.goto(site.url + path)


def press(scope, name, role="button"):
    """By keyboard, once the page has its scripts."""
    control = scope.get_by_role(role, name=name, exact=True)
    control.wait_for()
    control.page.wait_for_load_state()
    control.press("Enter")


def sound(page):
    """In both colour schemes and widths, and with no data become markup."""
    accessible(page)
    phone(page)
    dark(page)
    accessible(page)
    page.set_viewport_size({"width": 1280, "height": 900})
    page.emulate_media(color_scheme="light")
    assert page.locator("[onload]").count() == 0


def test_a_repository_is_added_by_url_probed_completed_run_and_scheduled(own, page, repository):
    visit(own, page, "/admin")
    press(page, "Add a source", "link")
    page.wait_for_url("**/admin/new")
    page.get_by_label("Address").fill(repository.url)
    page.get_by_label("Title").fill("Städtische Prints")
    expect(page.get_by_label("Short name")).to_have_value("stadtische-prints")
    sound(page)
    press(page, "Add and probe")

    expect(page.locator("#probe")).to_contain_text("13 records")
    expect(page.locator("#probe")).to_contain_text("rights-required")
    sound(page)
    press(page, "Take only this: prints")
    expect(page.locator("#probe")).to_contain_text("The first 12 records")
    press(page, "Next: the mapping", "link")

    expect(page.locator("#preview-state")).to_have_text("0 of the first 5 valid")
    asked = len(repository.requests)
    page.get_by_label("Holding institution").fill("Print Room")
    page.get_by_label("Aggregator").fill("Hub")
    page.get_by_label("Rights").fill(RIGHTS)
    expect(page.locator("#preview")).to_contain_text(RIGHTS)
    assert len(repository.requests) == asked, "typing must not call the source"

    go_on = threading.Event()

    def stall_after_a_page(params, _):
        if "resumptionToken" in params:
            go_on.wait(120)

    repository.fault = stall_after_a_page
    try:
        press(page, "Save and run")
        expect(page.locator(".job")).to_contain_text("6 of about 12 records read")
        expect(page.get_by_role("progressbar")).to_have_attribute("value", "6")
        press(page, "Cancel the run")
        expect(page.locator(".job")).to_contain_text("The run was cancelled")
    finally:
        go_on.set()
    expect(page.get_by_role("button", name="Run now")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.locator(".job")).to_contain_text("The run is complete")
    expect(page.locator(".stats")).to_contain_text("12published")
    expect(page.locator("#history .badge")).to_have_text(["Complete", "Not finished"])

    page.get_by_label("How often").select_option(label="Every week")
    page.get_by_label("First run").fill(page.evaluate("new Date(Date.now() + 2e8).toJSON()")[:16])
    press(page, "Save schedule")
    expect(page.locator("#schedule p")).to_contain_text("Every week. The next run is on")
    sound(page)
    press(page, "Remove")
    expect(page.locator("#schedule p")).to_contain_text("only when it is started")


def test_a_private_address_that_is_not_listed_and_a_taken_name_are_refused(own, page):
    page.watch.statuses.add(400)
    visit(own, page, "/admin/new")
    with OaiServer() as unlisted:
        page.get_by_label("Address").fill(unlisted.url)
        press(page, "Add and probe")
        expect(page.get_by_role("alert")).to_contain_text("source_hosts")
        assert unlisted.requests == []
    page.get_by_label("Short name").fill("museum")
    press(page, "Add and probe")
    expect(page.get_by_role("alert")).to_contain_text("already a dataset museum")


def test_a_file_is_mapped_beside_its_preview_under_a_path_prefix(prefixed_site, page):
    table = f"Inventory number;Title;Glaze\n1;{MARKUP};salt\n2;Jug;tin\n".encode()
    visit(prefixed_site, page, "/admin/new")
    file = {"name": "Pots & jugs.csv", "mimeType": "text/csv", "buffer": table}
    page.get_by_label("Or files").set_input_files(file)
    press(page, "Add and probe")
    expect(page.locator("#probe")).to_contain_text("The first 2 records")
    press(page, "Next: the mapping", "link")

    editor, first = page.get_by_role("textbox", name="Mapping"), page.locator(".statements").first
    expect(editor).to_have_value(re.compile('"dc:title" = "Title"'))
    draft = editor.input_value()
    editor.fill(draft + 'subject = "Glaze\n')
    expect(page.get_by_role("alert")).to_contain_text("mapping.toml")
    expect(first).to_contain_text(MARKUP)
    editor.fill(draft + 'subject = "Glaze"\n')
    expect(first).to_contain_text("dc:subjectsalt")
    expect(page.locator("#mistake")).to_be_hidden()
    sound(page)
    assert prefixed_site.client.get("/item/pots-jugs/1").status_code == 404
    press(page, "Save and run")
    expect(page.locator(".job")).to_contain_text("2 new")
    assert '"salt"' in prefixed_site.client.get("/item/pots-jugs/1.nt").text

    press(page, "Mapping", "link")
    expect(editor).to_have_value(draft + 'subject = "Glaze"\n')
    press(page, "Runs", "link")
    press(page, "Remove the dataset")
    press(page.get_by_role("dialog"), "Remove the dataset")
    expect(page).to_have_url(f"{prefixed_site.url}/admin")
    assert prefixed_site.client.get("/item/pots-jugs/1").status_code == 410


def test_the_quality_report_leads_to_the_records_and_downloads(own, page):
    visit(own, page, "/admin")
    expect(page.get_by_role("row").filter(has_text=MARKUP)).to_contain_text("50%")
    sound(page)
    press(page, MARKUP, "link")
    press(page, "Quality", "link")
    expect(page.locator("#corrections")).to_contain_text("Correct rights-required")
    sound(page)
    press(page, "rights-required", "link")
    expect(page.locator("#details a")).to_have_attribute("href", "/item/museum/two")
    with page.expect_download() as download:
        press(page, "Spreadsheet", "link")
    assert '"published","rights-required"' in download.value.path().read_text("utf-8-sig")


def test_a_link_is_accepted_undone_and_rejected(own, page):
    def is_linked():
        return "entity/Q2" in own.client.get("/item/museum/two.nt").text

    visit(own, page, "/admin/links")
    name = page.locator(".queue > li").filter(has_text="Lucas Cranach")
    younger = name.locator(".candidates li").filter(has_text="1586")
    sound(page)
    press(younger, "Accept Lucas Cranach the Younger")
    expect(name.locator(".pane-head")).to_contain_text("Accepted")
    expect(name).to_be_focused()
    assert is_linked()
    press(name, "Undo")
    expect(name.locator(".pane-head")).to_contain_text("To review")
    assert not is_linked()
    press(younger, "Reject Lucas Cranach the Younger")
    expect(name.locator("s")).to_have_text("http://www.wikidata.org/entity/Q2")


def test_a_moderator_hides_shows_and_judges(own, page):
    def post(**said):
        document = {"type": "Annotation", "target": own.item} | said
        made = own.client.post(
            "/annotations/", json=document, headers=own.account("author").headers
        )
        return made.raise_for_status().headers["location"]

    comment = post(bodyValue=MARKUP)
    post(**proposal("dc:title", "Rhinocerus", replaces=MARKUP))
    flag = {"params": {"annotation": comment}, "json": {"reason": f"Spam {MARKUP}"}}
    own.client.put("/api/feedback/flag", headers=own.account("reader").headers, **flag)
    own.sign_in(page, "moderator", moderator=True)
    page.goto(f"{own.url}/admin")
    expect(page.locator(".admin-nav a")).to_have_text(["Moderation"])
    expect(page.locator("blockquote")).to_have_text(MARKUP)
    expect(page.locator(".findings")).to_contain_text(f"Spam {MARKUP}")
    sound(page)
    press(page, "Hide")
    expect(page.locator(".empty")).to_contain_text("Nothing is flagged")
    assert own.client.get(comment).status_code == 404
    press(page, "Hidden 1", "link")
    press(page, "Show again")
    expect(page.locator(".empty")).to_contain_text("Nothing is hidden")
    assert own.client.get(comment).status_code == 200

    press(page, "Proposals 1", "link")
    accessible(page)
    press(page, "Accept")
    expect(page.locator(".empty")).to_be_visible()
    assert "Rhinocerus" in own.client.get(f"{own.item}.nt").text
    press(page, "Undo")
    expect(page.locator("ins")).to_have_text("Rhinocerus")
    assert "Rhinocerus" not in own.client.get(f"{own.item}.nt").text


def test_a_user_is_added_promoted_reset_and_erased(own, page):
    visit(own, page, "/admin/users")
    page.get_by_label("Name", exact=True).fill("curator")
    press(page, "Add user")
    page.get_by_role("combobox", name="Role of curator").select_option(label="Moderator")
    press(page, "Save the role of curator")
    expect(page.locator("#announcements")).to_contain_text("The role of curator is saved.")
    sound(page)
    press(page, "Reset password of curator")
    token = page.get_by_label("Pass this on")
    expect(token).to_be_visible()
    reset = {"token": token.input_value(), "password": PASSWORD}
    own.client.post("/api/password-reset", json=reset).raise_for_status()
    session = own.client.post("/api/session", json={"name": "curator", "password": PASSWORD})
    own.client.cookies.clear()
    assert session.json()["user"]["moderator"] and not session.json()["user"]["admin"]
    page.keyboard.press("Escape")
    press(page, "Erase curator")
    press(page.get_by_role("dialog"), "Erase")
    expect(page.get_by_role("link", name="curator")).to_have_count(0)


def test_usage_shows_the_most_viewed_record_first(own, page):
    for _ in range(12):
        own.client.get(own.item)
    visit(own, page, "/admin/usage")
    expect(page.locator("ol.ranking a").first).to_have_text(MARKUP)
    page.get_by_text("Day by day").press("Enter")
    sound(page)


def test_the_slow_parts_can_be_read_without_javascript(own, browser):
    with watched_page(browser, java_script_enabled=False) as page:
        visit(own, page, "/admin/datasets/museum/source")
        press(page, "Probe the source", "link")
        expect(page.locator("#probe")).to_contain_text("The first 2 records")
        press(page, "Mapping", "link")
        press(page, "Show the preview", "link")
        expect(page.locator("#preview")).to_contain_text(MARKUP)


def test_anyone_validates_an_example_by_keyboard_under_a_path_prefix(prefixed_site, page):
    page.goto(f"{prefixed_site.url}/validate")
    press(page, "EDM", "link")
    text = page.get_by_label("Your record")
    expect(text).to_have_value(re.compile("Rhinoceros"))
    press(page, "Check")
    expect(page.locator(".verdict strong")).to_have_text("Valid")
    expect(page.locator(".tiers .reached").first).to_have_text("A")
    expect(page.locator("#result")).to_be_focused()
    text.fill(text.input_value().replace(">IMAGE<", f"><![CDATA[{MARKUP}]]><"))
    press(page, "Check")
    expect(page.locator(".verdict strong")).to_contain_text("Not valid")
    expect(page.locator("#result")).to_contain_text(MARKUP)
    sound(page)


def test_a_file_is_validated_without_javascript(own, browser):
    records = rdf(described(), described(without="edm:rights", id="two")).encode()
    with watched_page(browser, java_script_enabled=False) as page:
        visit(own, page, "/validate")
        file = {"name": f"{MARKUP}.xml", "mimeType": "text/xml", "buffer": records}
        page.get_by_label("Or a file").set_input_files(file)
        press(page, "Check")
        expect(page.locator(".verdict")).to_have_text("1 of 2 records valid")
        expect(page.locator("#result")).to_contain_text(MARKUP)
        expect(page.get_by_text("rights-required")).to_be_visible()
