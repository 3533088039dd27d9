import itertools
import re

import pytest
from playwright.sync_api import expect

from support.browser import accessible, dark, phone, watched_page
from support.records import PICTURE, described, rdf

CONTEXT = {"@context": "http://www.w3.org/ns/anno.jsonld", "type": "Annotation"}
MARKUP = '<img src=x onerror="alert(1)"><script>alert(2)</script>'


class Work:
    """A record that no other test touches. Its image has a stand-in."""

    def __init__(self, site, name):
        self.site, self.iri = site, f"{site.url}/item/annotated/{name}"
        self.image = f"https://museum.example.org/annotated/{name}.jpg"

    def post(self, author="writer", **said):
        annotation = CONTEXT | {"target": self.iri} | said
        headers = self.site.account(author).headers
        response = self.site.client.post("/annotations/", json=annotation, headers=headers)
        assert response.status_code == 201, response.text
        return response.json()["id"]

    def annotations(self):
        return self.site.client.get("/annotations/", params={"target": self.iri}).json()["items"]

    def box(self):
        target = self.annotations()[-1]["target"]
        assert (target["source"], target["scope"]) == (self.image, self.iri)
        numbers = target["selector"]["value"].removeprefix("xywh=percent:")
        return [float(number) for number in numbers.split(",")]


def works_on(site, folder):
    works = [Work(site, f"w{number}") for number in range(16)]
    records = (
        described(id=f"w{number}").replace(PICTURE, work.image) for number, work in enumerate(works)
    )
    (folder / "works.xml").write_text(rdf(*records), "utf-8")
    assert site.muniment.ingest(folder / "works.xml", "annotated").created == len(works)
    return iter(works)


@pytest.fixture(scope="module")
def unused_works(site, tmp_path_factory):
    return works_on(site, tmp_path_factory.mktemp("works"))


@pytest.fixture
def work(unused_works):
    return next(unused_works)


@pytest.fixture
def visit(site, page, work):
    def as_user(name="annotator", **roles):
        site.sign_in(page, name, **roles)
        page.goto(work.iri)
        expect(page.locator("#composer")).to_be_visible()

    return as_user


def button(within, name):
    return within.get_by_role("button", name=name, exact=True)


def note(page, text):
    return page.locator(".note", has=page.locator(".words", has_text=text))


def post(page, text):
    page.get_by_label("Your comment").fill(text)
    button(page, "Post").click()
    expect(note(page, text)).to_be_visible()


def test_comment_reply_edit_and_delete(page, work, visit):
    visit()
    page.get_by_label("Your comment").fill("  ")
    button(page, "Post").click()
    expect(page.locator("#composer [role=alert]")).to_have_text("Write something first.")
    post(page, "A calm sea")
    [comment] = work.annotations()
    assert (comment["motivation"], comment["creator"]["name"]) == ("commenting", "annotator")

    for earlier, text in itertools.pairwise(["A calm sea", "At low tide", "Or at dawn"]):
        button(note(page, earlier), "Reply").click()
        page.keyboard.type(text)
        page.keyboard.press("Control+Enter")
        expect(page.locator(".replies").get_by_text(text)).to_be_visible()
    expect(note(page, "Or at dawn")).to_contain_text("to annotator")

    button(note(page, "A calm sea"), "Edit").click()
    page.get_by_role("textbox", name="Text", exact=True).fill("A rough sea")
    accessible(page)
    button(page, "Save").click()
    expect(note(page, "A rough sea")).to_contain_text("edited")
    expect(button(note(page, "A rough sea"), "Edit")).to_be_focused()
    assert work.annotations()[0]["body"]["value"] == "A rough sea"

    button(note(page, "A rough sea"), "Delete").click()
    button(page, "Delete for good").click()
    expect(page.get_by_text("Nobody has annotated")).to_be_visible()
    assert work.site.client.get(comment["id"]).status_code == 410


def test_an_edit_keeps_what_another_client_wrote_and_warns_of_a_change(site, page, work, visit):
    iri = work.post("annotator", bodyValue="First", extra={"kept": True})
    visit()
    button(page, "Edit").click()
    page.get_by_role("textbox", name="Text", exact=True).fill("Mine")
    meanwhile = site.client.get(iri).json() | {"bodyValue": "Theirs"}
    site.client.put(iri, json=meanwhile, headers=site.account("annotator").headers)
    page.watch.statuses.add(412)
    button(page, "Save").click()
    expect(page.locator(".note [role=alert]")).to_contain_text("meanwhile, to “Theirs”")
    button(page, "Save").click()
    expect(note(page, "Mine")).to_be_visible()
    assert site.client.get(iri).json()["extra"] == {"kept": True}


def test_tag_with_an_entity_and_with_words(site, page, work, visit):
    visit()
    page.get_by_label("Comment", exact=True).press("ArrowRight")
    page.get_by_label("Your tag").fill("vincent van g")
    expect(page.get_by_role("option", name="Vincent van Gogh")).to_be_visible()
    page.keyboard.press("ArrowDown")
    accessible(page)
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")
    expect(page.locator(".note").get_by_role("link", name="Vincent van Gogh")).to_be_visible()
    page.get_by_label("Your tag").fill("mizzen")
    page.keyboard.press("Enter")
    expect(page.locator(".note .chip")).to_have_text(["mizzen", "Vincent van Gogh"])
    assert work.annotations()[0]["body"] == f"{site.url}/entity/agent/wikidata-Q5582"
    assert [hit["id"] for hit in site.client.get("/search?q=tag:mizzen").json()["items"]] == [
        work.iri
    ]


def on_image(page, *shares):
    box = page.locator("#main-image").bounding_box()
    return [(box["x"] + box["width"] * x, box["y"] + box["height"] * y) for x, y in shares]


def test_draw_a_region_with_the_mouse(page, work, visit):
    visit()
    button(page, "Mark a region").click()
    start, end = on_image(page, (0.5, 0.6), (0.2, 0.1))
    page.mouse.move(*start)
    page.mouse.down()
    page.mouse.move(*end, steps=3)
    page.mouse.up()
    accessible(page)
    button(page, "Use this region").click()
    post(page, "The lighthouse")
    assert work.box() == pytest.approx([20, 10, 30, 50], abs=0.5)

    pin = page.get_by_role("link", name="Region 1: The lighthouse")
    pin.hover()
    drawn = page.locator(".stage .outline rect").bounding_box()
    [corner] = on_image(page, (0.2, 0.1))
    assert (drawn["x"], drawn["y"]) == pytest.approx(corner, abs=8)
    pin.click()
    expect(note(page, "The lighthouse")).to_be_focused()
    button(page, "Hide regions").click()
    expect(pin).to_be_hidden()


def test_draw_a_region_with_the_keyboard(page, work, visit):
    visit()
    page.get_by_label("Your comment").fill("A sail")
    for key in ("Tab", "Enter", "ArrowLeft", "Escape"):
        page.keyboard.press(key)
    expect(page.get_by_label("Your comment")).to_be_focused()
    expect(button(page, "Remove the region")).to_be_hidden()
    for key in ("Tab", "Enter", "ArrowRight", "ArrowUp", "Shift+ArrowDown", "Enter"):
        page.keyboard.press(key)
    page.keyboard.press("Control+Enter")
    expect(note(page, "A sail")).to_be_visible()
    assert work.box() == [37, 33, 30, 32]


def test_draw_by_touch_on_a_dark_phone_behind_a_proxy(browser, prefixed_site, tmp_path):
    work = next(works_on(prefixed_site, tmp_path))
    work.post(bodyValue="Earlier")
    with watched_page(browser, has_touch=True) as page:
        phone(page)
        dark(page)
        prefixed_site.sign_in(page, "annotator")
        page.goto(work.iri)
        button(page, "Mark a region").tap()
        screen = page.context.new_cdp_session(page)
        start, middle, end = on_image(page, (0.1, 0.1), (0.3, 0.4), (0.6, 0.8))
        for kind, points in (("Start", [start]), ("Move", [middle]), ("Move", [end]), ("End", [])):
            touches = [{"x": x, "y": y} for x, y in points]
            screen.send(
                "Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches}
            )
        button(page, "Use this region").click()
        post(page, "The quay")
        assert work.box() == pytest.approx([10, 10, 50, 70], abs=1)
        button(page, "Vote for 0").click()
        expect(button(page, "Vote for 1")).to_be_visible()
        page.get_by_label("Correct", exact=True).check()
        accessible(page)
        page.get_by_role("link", name="Those I trust").click()
        expect(page.locator(".note")).to_have_count(1)
        page.reload()
        expect(page.locator(".note")).to_have_count(1)


def test_vote_and_flag(site, page, work, visit):
    iri = work.post(bodyValue="A forgery")
    visit()
    button(page, "Reply").click()
    page.keyboard.type("Half a thought")
    button(page, "Vote for 0").press("Enter")
    expect(button(page, "Vote for 1")).to_be_focused()
    expect(page.get_by_label("Your reply")).to_have_value("Half a thought")
    button(page, "Cancel").click()
    button(page, "Vote against 0").click()
    expect(button(page, "Vote against 1")).to_have_attribute("aria-pressed", "true")
    expect(button(page, "Vote for 0")).to_be_visible()
    expect(button(page, "Delete")).to_have_count(0)

    def reasons():
        headers = site.account("referee", moderator=True).headers
        queue = site.client.get("/api/moderation/flags", headers=headers).json()["items"]
        return [f["reason"] for e in queue if e["annotation"]["id"] == iri for f in e["flags"]]

    button(page, "Flag").click()
    page.keyboard.type("No evidence")
    button(page, "Send to the moderators").click()
    expect(button(page, "Flag")).to_have_attribute("aria-pressed", "true")
    assert reasons() == ["No evidence"]
    button(page, "Flag").click()
    expect(button(page, "Flag")).to_have_attribute("aria-pressed", "false")
    assert reasons() == []


def test_a_proposed_correction_can_be_accepted(site, page, work, visit):
    visit()
    page.get_by_label("Correct", exact=True).check()
    expect(page.get_by_label("It should say")).to_have_value("Harbour at dusk")
    page.get_by_label("It should say").fill("Harbour at dawn")
    page.get_by_label("How you know").fill("It faces east.")
    button(page, "Post").click()
    expect(note(page, "It faces east.")).to_contain_text("Awaits a moderator")
    expect(page.locator(".note del")).to_have_text("Harbour at dusk")
    site.client.put(
        "/api/moderation/verdict",
        params={"annotation": work.annotations()[0]["id"]},
        json={"verdict": "accepted", "version": 1},
        headers=site.account("referee", moderator=True).headers,
    ).raise_for_status()
    page.reload()
    expect(page.locator(".note .badge")).to_have_text("Accepted")
    assert "Harbour at dawn" in site.client.get(work.iri + ".ttl").text


def test_choose_whom_to_trust(page, work, visit):
    sound = work.post("connoisseur", bodyValue="Sound")
    work.post("writer", bodyValue="Doubtful")
    work.post("writer", bodyValue="Heckling", target=sound)
    visit("sceptic")
    texts = page.locator(".note .words")
    expect(texts).to_have_text(["Doubtful", "Sound", "Heckling"])
    button(page, "Trust connoisseur").click()
    expect(button(page, "Trust connoisseur")).to_have_attribute("aria-pressed", "true")
    page.get_by_role("link", name="Those I trust").click()
    expect(texts).to_have_text(["Sound"])
    page.goto(work.iri)
    expect(texts).to_have_text(["Sound"])
    page.get_by_role("link", name="Nobody").click()
    expect(page.get_by_text("2 annotations not shown")).to_be_visible()
    post(page, "My own")
    expect(texts).to_have_text(["My own", "Sound"])


def test_reading_takes_no_script_and_no_account(browser, site, work):
    work.post(bodyValue="Oldest", target=work.image + "#xywh=percent:10,10,20,20")
    later = [CONTEXT | {"bodyValue": f"Note {n}", "target": work.iri} for n in range(30)]
    headers = site.account("writer").headers
    site.client.post("/api/annotations/import", json=later, headers=headers).raise_for_status()
    private = site.client.post("/api/containers", json={"label": "Mine"}, headers=headers)
    secret = CONTEXT | {"bodyValue": "Secret", "target": work.iri}
    site.client.post(private.headers["Location"], json=secret, headers=headers).raise_for_status()
    with watched_page(browser, java_script_enabled=False) as page:
        page.goto(work.iri)
        expect(page.locator(".note .words")).to_have_text([f"Note {n}" for n in range(29, -1, -1)])
        expect(page.locator("#annotations").get_by_role("link", name="Sign in")).to_be_visible()
        page.get_by_role("link", name="Older annotations").click()
        expect(page.locator(".note .words")).to_have_text(["Oldest"])
        expect(page.locator(".note .outline rect")).to_be_visible()
        page.get_by_role("link", name="Nobody").click()
        expect(page.get_by_text("31 annotations not shown")).to_be_visible()


def test_other_clients_annotations_show_as_text_and_outlines(page, work, visit):
    svg = (
        '<svg xmlns="http://www.w3.org/2000/svg" onload="alert(3)"><script>alert(4)</script>'
        '<image href="https://tracker.example/a.png"/><path d="M0 0L oops"/>'
        '<polygon points="10,10 200,20 90,150" onclick="alert(5)" style="fill:red"/></svg>'
    )
    html = {"type": "TextualBody", "format": "text/html", "value": f"<p>Bold <b>x</b></p>{MARKUP}"}
    drawn = {"id": work.image, "selector": {"type": "SvgSelector", "value": svg}}
    quoted = {"source": work.iri, "selector": {"type": "TextQuoteSelector", "exact": MARKUP}}
    tag = {"type": "TextualBody", "purpose": "tagging", "value": "<i>tag</i>"}
    work.post(body=[html, tag], target=drawn)
    work.post(bodyValue=MARKUP, target=[quoted, "https://tracker.example/b.png#xywh=1,1,9,9"])
    work.post(motivation="linking", body=["javascript:alert(6)", "data:text/html,x"])
    work.post(body={"id": "https://tracker.example/c.png", "type": "Image", "label": MARKUP})
    work.post(motivation="linking", target=[work.iri, "https://example.org/pendant"])
    page.on("dialog", lambda dialog: page.watch.faults.append(dialog.message))
    visit()

    expect(note(page, "Bold x").locator(".chip")).to_have_text("<i>tag</i>")
    expect(page.locator(".note blockquote")).to_have_text(MARKUP)
    expect(page.locator(".note .prose").get_by_text("javascript:alert(6)")).to_be_visible()
    expect(page.get_by_role("link", name="https://example.org/pendant")).to_be_visible()
    outline = page.locator(".stage .outline g")
    expect(outline).to_be_visible()
    assert outline.inner_html() == '<polygon points="10 10 200 20 90 150"></polygon>'
    assert page.locator(".words :is(img, script, svg, b, i, [onerror])").count() == 0
    for link in page.locator(".note a").all():
        assert re.match("/|#|https://", link.get_attribute("href"))
    assert page.watch.media == []
    accessible(page)
