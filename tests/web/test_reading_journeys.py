"""A reader's ways through the demo, in a browser."""

import re

import pytest
from playwright.sync_api import expect

from support.browser import accessible, dark, phone, watched_page

DURER = "/entity/agent/wikidata-Q5580"


def heading(page):
    return page.get_by_role("heading", level=1)


def fact(page, label):
    return page.locator(".described > div").filter(has=page.get_by_text(label, exact=True))


def skip_to_the_content(page):
    page.wait_for_load_state()
    page.keyboard.press("Tab")
    expect(page.get_by_role("link", name="Skip to the content")).to_be_focused()
    page.keyboard.press("Enter")
    expect(page.get_by_role("main")).to_be_focused()


def test_by_keyboard_from_the_home_page_to_a_record(site, page):
    page.goto(site.url)
    skip_to_the_content(page)
    page.keyboard.press("Tab")
    page.keyboard.type("starry ni")
    expect(page.get_by_role("option")).to_have_text([re.compile("The Starry Night")])
    page.keyboard.press("ArrowDown")
    accessible(page)
    page.keyboard.press("Enter")
    expect(heading(page)).to_contain_text("1 record for")
    skip_to_the_content(page)
    for key in (*["Tab"] * 4, "Enter"):  # past the three views
        page.keyboard.press(key)
    expect(heading(page)).to_have_text("The Starry Night")


def test_without_scripts_and_under_a_prefix_a_search_narrows_and_widens(prefixed_site, browser):
    with watched_page(browser, java_script_enabled=False) as page:
        page.goto(f"{prefixed_site.url}/")
        page.get_by_role("searchbox").fill("dataset:sample-museum")
        page.get_by_role("button", name="Search").click()
        expect(heading(page)).to_contain_text("21 records")
        page.locator(".histogram a", has_text="1640 to 1649").click()
        expect(page.locator(".card-title")).to_have_text(["The Three Trees", "The Night Watch"])
        page.get_by_role("link", name="Remove To: 1649").click()
        page.get_by_role("complementary").get_by_role("link", name="Vincent van Gogh").click()
        expect(page.locator(".card")).to_have_count(4)
        page.get_by_role("link", name="Places", exact=True).click()
        expect(page.locator(".plot text")).to_have_text(["Arles", "Nuenen"])
        page.get_by_role("list", name="Places").get_by_role("link", name="Nuenen").click()
        page.get_by_role("link", name="The Potato Eaters").click()
        fact(page, "Creator").get_by_role("link").click()
        expect(heading(page)).to_have_text("Vincent van Gogh")
        page.locator(".neighbours svg a", has_text="painting").locator("circle").click()
        expect(heading(page)).to_have_text("painting")
        assert page.url.startswith(f"{prefixed_site.url}/entity/concept/")


def test_a_record_is_in_the_readers_language(site, browser):
    with watched_page(browser, locale="nl-BE") as page:
        page.goto(site.item)
        expect(heading(page)).to_have_text("De sterrennacht")
        expect(fact(page, "Description")).to_contain_text("A swirling sky")
        page.get_by_role("link", name="Japanese").click()
        expect(heading(page).locator("[lang=ja]")).to_have_text("星月夜")
        fact(page, "Title").get_by_text("4 in other languages").click()
        expect(fact(page, "Title").get_by_text("La Nuit étoilée")).to_be_visible()


def test_a_record_has_its_stand_in_rights_tiers_forms_and_similar_records(site, page):
    page.goto(site.item)
    assert page.locator("#main-image").evaluate("image => image.naturalWidth") > 0
    assert page.watch.media == []
    expect(page.get_by_text("It is not a picture of the work")).to_be_visible()
    aside = page.get_by_role("complementary")
    expect(aside).to_contain_text("for any purpose, without asking")
    expect(aside.get_by_role("img", name="Tier C")).to_have_count(2)
    for name, media_type in (("Turtle", "text/turtle"), ("JSON-LD", "application/ld+json")):
        form = site.client.get(aside.get_by_role("link", name=name).get_attribute("href"))
        assert form.headers["content-type"].startswith(media_type)
    expect(page.get_by_role("region", name="Similar records")).to_contain_text("The Bedroom")


def test_a_record_with_several_files_shows_each(site, page):
    page.goto(f"{site.url}/search?q=title:messenger")
    page.get_by_role("link", name="The Starry Messenger").click()
    page.get_by_role("link", name="File 2 of 2").click()
    expect(page.locator(".stage")).to_have_attribute("data-source", re.compile("nuncius-2"))


@pytest.mark.parametrize(
    "path",
    ["/", "/search?q=night&view=list", "/search?view=places", DURER, "/dataset/sample-iiif", ""],
)
def test_a_page_is_accessible_wide_and_light_and_narrow_and_dark(site, page, path):
    page.goto(site.url + path if path else site.item)
    accessible(page)
    phone(page)
    dark(page)
    accessible(page)
