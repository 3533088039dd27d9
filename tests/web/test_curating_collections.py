import re
from dataclasses import replace

from playwright.sync_api import expect

from muniment.kg.access import passwords, users
from muniment.kg.journal.database import Journal
from support.browser import PASSWORD, accessible, watched_page
from support.curating import (
    MARKUP,
    call,
    collection_of,
    confirm,
    fit_for_all,
    members_of,
    press,
    some_records,
    told,
)
from support.media_files import sound
from support.records import edm
from support.search_apis import stand_ins, tables
from support.serving import serving
from support.uploading import upload


def test_from_a_record_to_a_published_collection_under_a_prefix(page, prefixed_site):
    site = prefixed_site
    author = site.sign_in(page, "collector")
    page.watch.statuses.add(409)
    page.goto(site.item)
    press(page, "Like")
    expect(page.get_by_role("button", name="Like 1")).to_have_attribute("aria-pressed", "true")
    press(page, "Add to collection")
    page.get_by_label("A new private collection").fill(MARKUP)
    press(page, "Create and add")
    told(page, f"Added to {MARKUP}")
    press(page, "Add to collection")
    page.get_by_role("button", name="1 item").click()
    expect(page.get_by_role("alert")).to_have_text("This item is in the collection already.")
    accessible(page)

    page.goto(f"{site.url}/collections/mine")
    page.get_by_role("link", name=MARKUP).click()
    page.get_by_role("link", name="Edit").click()
    page.wait_for_load_state()
    page.get_by_label("Add a record").fill("melenc")
    page.get_by_role("option", name="Melencolia I").first.click()
    told(page, "Added")
    page.get_by_label("Description").fill(MARKUP)
    second = page.locator(".members > li").nth(1)
    second.get_by_text("Add a note").click()
    second.get_by_label("Note").fill(MARKUP)
    press(second, "Save")
    expect(second.locator(".note")).to_have_text(MARKUP)
    expect(second.get_by_role("button", name="Save")).to_be_focused()
    fit_for_all(page)
    press(page, "Save details")  # with what was typed before the note was saved
    expect(page.locator("#about textarea")).to_have_js_property("defaultValue", MARKUP)
    page.get_by_role("link", name="Sharing").click()
    press(page, "Make public")
    told(page, "public now")
    page.get_by_role("link", name="View").click()
    for place in ("h1", ".lead", ".note"):
        expect(page.locator(place)).to_have_text(MARKUP)
    fit_for_all(page)
    press(page, "Like")
    expect(page.get_by_role("button", name="Like 1")).to_be_visible()
    (made,) = site.client.get("/api/collections?owner=collector").json()["items"]
    assert members_of(site, author, made, "note") == ["", MARKUP]

    press(page, "Make a copy")
    told(page, "This copy is yours")
    expect(page.locator(".members > li")).to_have_count(2)
    confirm(page, "Delete collection")
    told(page, "deleted")
    expect(page.locator(".card")).to_have_count(1)
    fit_for_all(page)
    page.get_by_role("link", name="Favourites").click()
    expect(page.locator(".card")).to_have_count(2)
    accessible(page)
    press(page, f"Remove: {MARKUP}")
    expect(page.locator(".card")).to_have_count(1)


def test_members_move_by_keyboard_by_button_and_by_dragging(page, site):
    author = site.sign_in(page, "arranger")
    a, b, c = records = some_records(site, 3)
    made = collection_of(site, author, records)
    page.goto(f"{made['iri']}/edit")
    handles = page.locator(".handle")
    handles.first.focus()
    page.keyboard.press("ArrowDown")
    page.keyboard.press("ArrowDown")
    told(page, "place 3 of 3")
    expect(handles.last).to_be_focused()
    assert members_of(site, author, made) == [b, c, a]
    page.get_by_role("button", name="Earlier").last.click()
    told(page, "place 2 of 3")
    assert members_of(site, author, made) == [b, a, c]
    handles.last.drag_to(page.locator("#how-to-move"))
    told(page, "place 1 of 3")
    assert members_of(site, author, made) == [c, b, a]
    page.get_by_role("button", name="Remove").first.click()
    told(page, "Removed")
    assert members_of(site, author, made) == [b, a]


def test_a_conflict_is_explained_and_loses_nobodys_words(page, site):
    author = site.sign_in(page, "arranger")
    a, b, c = some_records(site, 3)
    made = collection_of(site, author, [a, b])
    path = f"/collections/{made['id']}"
    page.watch.statuses.add(412)
    page.goto(f"{made['iri']}/edit")
    call(site, author, "PATCH", path, title="Clouds", description="Theirs")
    page.get_by_label("Description").fill("Mine")
    press(page, "Save details")
    expect(page.get_by_role("alert")).to_contain_text("changed elsewhere")
    expect(page.locator(".theirs")).to_have_text("Saved meanwhile: Theirs")
    assert call(site, author, "GET", path)["description"] == "Theirs"
    press(page, "Save details")
    told(page, "Saved")
    saved = call(site, author, "GET", path)
    assert (saved["title"], saved["description"]) == ("Clouds", "Mine")

    call(site, author, "POST", f"{path}/members", item=c)
    page.locator(".handle").first.press("ArrowDown")
    told(page, "changed elsewhere")
    expect(page.locator(".members > li")).to_have_count(3)
    assert members_of(site, author, made) == [a, b, c]


def test_a_withdrawn_member_keeps_its_note_and_is_not_played(page, site, tmp_path):
    author = site.sign_in(page, "arranger")
    (source := tmp_path / "one.xml").write_text(edm(), "utf-8")
    site.muniment.ingest(source, "on-loan")
    made = collection_of(site, author, [{"item": "/item/on-loan/one", "note": "Lent"}, site.item])
    site.muniment.remove("on-loan")
    for view in ("", "/edit"):
        page.goto(made["iri"] + view)
        expect(page.locator(".withdrawn")).to_contain_text(re.compile("Withdrawn item.*Lent", re.S))
        expect(page.locator(".withdrawn a")).to_have_count(0)
    page.get_by_role("link", name="Play").click()
    press(page, "Begin")
    expect(page.locator("#place")).to_contain_text("1 of 1")


def test_an_exhibition_is_made_and_played(page, site):
    author = site.sign_in(page, "exhibitor")
    guide = upload(site.client, author, sound(60), title="Guide")
    upload(site.client, author, title="Quayside")
    page.watch.statuses.add(400)
    page.clock.install()
    page.goto(f"{site.url}/collections")
    press(page, "New collection")
    page.get_by_label("Title").fill(MARKUP)
    page.get_by_label("Kind").select_option("exhibition")
    press(page, "Create")
    for words, option in (("Quay", "Your upload"), (site.item, "Add by address")):
        page.get_by_label("Add a record").fill(words)
        page.get_by_role("option", name=option).click()
        told(page, words)
    first = page.locator(".members > li").first
    first.locator("summary").click()
    first.get_by_label("Caption").fill(MARKUP)
    first.get_by_label("Audio").fill("javascript:alert(1)")
    press(first, "Save")
    expect(first.get_by_role("alert")).to_contain_text("give an http or https address")
    first.get_by_label("Audio").fill(guide["content_url"])
    press(first, "Save")
    told(page, "Saved")

    page.get_by_role("link", name="Play").click()
    expect(page.get_by_role("button", name="Begin")).to_be_visible()
    accessible(page)
    page.keyboard.press("ArrowRight")
    audio, place, work = page.locator("audio"), page.locator("#place"), page.locator(".work").first
    expect(page.locator(".caption")).to_have_text(MARKUP)
    expect(work.locator("img")).to_have_js_property("naturalWidth", 60)
    expect(audio).to_have_js_property("duration", 60)
    expect(audio).to_have_js_property("paused", False)
    expect(work).to_have_css("animation-name", "appear")
    page.emulate_media(reduced_motion="reduce")
    expect(work).to_have_css("animation-name", "none")
    fit_for_all(page)
    page.keyboard.press("c")
    expect(page.locator(".caption")).to_be_hidden()
    page.keyboard.press("p")
    page.clock.fast_forward(20_000)
    expect(place).to_contain_text("1 of 2")  # autoplay waits for the sound
    page.keyboard.press("End")
    expect(audio).to_have_js_property("paused", True)
    assert page.url.endswith("#2")
    page.clock.run_for(20_000 // 3)
    expect(place).to_have_text("Title")
    full_screen = page.get_by_role("button", name="Full screen")
    for state in ("true", "false"):
        page.keyboard.press("f")
        expect(full_screen).to_have_attribute("aria-pressed", state)
    page.keyboard.press("Escape")
    expect(page.get_by_role("link", name="Edit")).to_be_visible()


def test_a_video_that_cannot_be_played_leaves_the_caption(page, site):
    author = site.account("exhibitor")
    not_video = upload(site.client, author, b"Plain text.", public=True, language="en")
    member = {"item": site.item, "caption": "On film", "video": not_video["content_url"]}
    made = collection_of(site, author, [member], kind="exhibition", public=True)
    page.goto(f"{made['iri']}/play")
    press(page, "Begin")
    expect(page.locator(".label")).to_contain_text("The video cannot be played")
    expect(page.locator(".caption")).to_be_visible()
    expect(page.locator(".work .thumb")).to_be_visible()


def test_sharing_with_a_period_and_terms(browser, site):
    with (
        watched_page(browser, timezone_id="Asia/Tokyo") as page,
        watched_page(browser) as guest,
    ):
        author = site.sign_in(page, "lender")
        site.sign_in(guest, "borrower")
        made = collection_of(site, author, [site.item], title=MARKUP)
        page.watch.statuses.add(404)
        page.goto(f"{made['iri']}/sharing")
        form = page.locator("#share")
        form.get_by_label("Name").fill("borower")
        form.get_by_label("Access").select_option("WRITE")
        form.get_by_text("Set a period or terms").click()
        form.get_by_label("From").fill("2020-01-01T09:00")
        form.get_by_label("Until").fill("2090-06-30T18:00")
        form.locator("[name=terms]").fill(MARKUP)
        press(form, "Share")
        expect(form.get_by_role("alert")).to_contain_text("no user borower")
        form.get_by_label("Name").fill("borrower")
        press(form, "Share")
        expect(page.locator("main")).to_contain_text("until 30 June 2090 at 18:00")
        page.get_by_text("Change", exact=True).click()
        fit_for_all(page)
        press(page, "Save")
        told(page, "Saved")
        (grant,) = call(site, author, "GET", f"/collections/{made['id']}/grants")["items"]
        assert (grant["starts"], grant["ends"]) == ("2020-01-01T00:00:00Z", "2090-06-30T09:00:00Z")

        guest.goto(made["iri"])
        expect(guest.locator("blockquote")).to_have_text(MARKUP)
        fit_for_all(guest)
        press(guest, f"Accept the terms: {MARKUP}")
        expect(guest.get_by_role("link", name="Edit")).to_be_visible()
        expect(guest.get_by_role("link", name="Sharing")).to_have_count(0)
        page.reload()
        expect(page.locator("main")).to_contain_text("Terms accepted by borrower")
        press(page, "Stop sharing: borrower")
        told(page, "No longer shared")
        guest.watch.statuses.add(404)
        assert guest.goto(made["iri"]).status == 404


def test_an_outside_result_is_collected(page, settings, corpus):
    with (
        stand_ins(corpus, "europeana") as apis,
        serving(replace(settings, search_sources=tables(apis), query_workers=1)) as url,
    ):
        with Journal(settings.data) as journal:
            users.add(journal, "forager", password_hash=passwords.hashed(PASSWORD))
        page.request.post(f"{url}/sign-in", form={"name": "forager", "password": PASSWORD})
        page.goto(f"{url}/search/everywhere?q=harbour")
        page.get_by_role("button", name="Add to collection").first.click()
        page.get_by_label("A new private collection").fill("From elsewhere")
        press(page, "Create and add")
        page.get_by_role("link", name="From elsewhere").click()
        collected = page.locator(".wall .card-title a")
        expect(collected).to_have_attribute("href", re.compile("^/item/collected-europeana/"))
        page.close()  # while its server still answers
