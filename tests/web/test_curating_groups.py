import re
from random import Random

from playwright.sync_api import expect

from muniment.api.http.web.curating.colours import contrast, readable
from support.browser import accessible, watched_page
from support.curating import MARKUP, call, collection_of, confirm, fit_for_all, press, told
from support.uploading import upload


def test_a_group_is_made_joined_and_linked(browser, page, prefixed_site):
    site = prefixed_site
    founder = site.sign_in(page, "founder")
    call(site, site.account("applicant"), "POST", "/groups", name="federation", public=True)
    page.goto(f"{site.url}/groups")
    press(page, "New group")
    page.get_by_label("Short name").fill("etchers")
    page.get_by_label("Title").fill(MARKUP)
    page.get_by_label("Public").check()
    accessible(page)
    press(page, "Create")
    with watched_page(browser) as other:
        site.sign_in(other, "invitee")
        page.get_by_label("Name of a user").fill("invitee")
        press(page, "Invite")
        told(page, "invitation is sent")
        other.goto(f"{site.url}/notifications")
        expect(other.locator("main")).to_contain_text(f"founder invited you to join {MARKUP}")
        fit_for_all(other)
        press(other, f"Accept: {MARKUP}")
        told(other, "member now")
        confirm(other, "Leave")
        told(other, "left the group")
        fit_for_all(other)

        site.sign_in(other, "applicant")
        other.goto(f"{site.url}/groups/etchers")
        press(other, "Ask to join")
        expect(other.get_by_role("button", name="Withdraw my request")).to_be_focused()
        page.goto(f"{site.url}/notifications")
        page.get_by_role("listitem").filter(has_text="asked to join").get_by_text(MARKUP).click()
        page.get_by_label("a group above").fill("federation")
        press(page, "Link above")
        expect(page.locator("main")).to_contain_text("Awaits their consent")
        fit_for_all(page)
        press(page, "Admit: applicant")
        press(page, "Make administrator: applicant")
        told(page, "now an administrator")
        other.goto(f"{site.url}/groups/federation/members")
        press(other, "Agree: etchers")
        told(other, "linked")
    page.get_by_role("link", name="Space").click()
    expect(page.get_by_role("link", name="Part of federation")).to_be_visible()
    members = call(site, founder, "GET", "/groups/etchers/members")["items"]
    assert {each["user"]: each["role"] for each in members} == dict.fromkeys(
        ("applicant", "founder"), "administrator"
    )


def test_a_space_is_designed_and_searched_within_its_scope(browser, page, prefixed_site):
    site = prefixed_site
    designer = site.sign_in(page, "designer")
    call(site, designer, "POST", "/groups", name="studio", public=True)
    call(site, designer, "PUT", "/groups/studio/space", scope={"valid": ["true"]})
    collection_of(site, designer, [site.item], title="On show", public=True)
    collection_of(site, designer, [], title="In store")
    logo = upload(site.client, designer, public=True)["content_url"].removeprefix(site.url)
    page.goto(f"{site.url}/groups/studio/settings")
    for name, colour in {"background": "#fff8c0", "text": "#ffffff", "accent": "#ffd000"}.items():
        page.locator(f"[name='colours.{name}']").fill(colour)
    expect(page.locator(".swatch")).to_have_css("background-color", "rgb(255, 248, 192)")
    page.get_by_label("Logo").fill(logo)
    for place in ("heading", "tagline", "about", "footer"):
        page.locator(f"[name='texts.{place}']").fill(MARKUP)
    for choice in ("On show", "In store", "sample-museum"):
        page.get_by_label(choice).check()
    page.get_by_label("From the year").fill("1500")
    press(page, "Save the space")
    told(page, "saved")
    scope = {"dataset": ["sample-museum"], "year_from": ["1500"], "valid": ["true"]}
    assert call(site, designer, "GET", "/groups/studio/space")["scope"] == scope
    fit_for_all(page)

    with watched_page(browser) as visitor:
        visitor.goto(f"{site.url}/groups/studio")
        expect(visitor.get_by_text(MARKUP, exact=True)).to_have_count(4)
        expect(visitor.locator(".banner")).to_have_css("background-color", "rgb(255, 248, 192)")
        expect(visitor.locator(".logo")).to_have_js_property("naturalWidth", 60)
        expect(visitor.locator(".tiles .card-title")).to_have_text(["On show"])
        fit_for_all(visitor)  # though white on pale yellow was asked for
        visitor.get_by_role("searchbox", name="Search this space").fill("dürer")
        visitor.keyboard.press("Enter")
        expect(visitor.locator("h2")).to_contain_text("dürer")
        found = {link.get_attribute("href") for link in visitor.locator(".card a").all()}
    everywhere = site.client.get("/search", params={"q": "dürer"}).json()["total"]
    assert 0 < len(found) < everywhere
    assert all(address.startswith("/heritage/item/sample-museum/") for address in found)
    confirm(page, "Delete this group")
    told(page, "deleted")
    assert site.client.get("/api/groups/studio").status_code == 404


def test_followers_hear_of_what_is_published(page, site):
    site.sign_in(page, "follower")
    author = site.account("publisher")
    call(site, author, "POST", "/groups", name="gazette", public=True)
    collection_of(site, author, [], title="Unpublished")
    for address in ("/groups/gazette", "/user/publisher"):
        page.goto(site.url + address)
        press(page, "Follow")
        expect(page.get_by_role("button", name="Stop following")).to_be_focused()
    made = collection_of(site, author, [site.item], title="Tides", public=True)
    call(site, author, "PUT", "/groups/gazette/space", featured=[made["id"]])
    page.reload()
    expect(page.locator(".card-title")).to_have_text(["Tides"])
    fit_for_all(page)
    page.goto(f"{site.url}/collections")
    page.get_by_role("link", name="Notifications (2)").click()
    news = page.locator(".rows.panel > li")
    expect(news).to_contain_text(["gazette featured Tides", "publisher published Tides"])
    press(page, "Mark all as read")
    expect(page.locator(".badge")).to_have_count(0)
    press(news.first, "Dismiss: Tides")
    expect(news).to_have_count(1)
    press(page, "Stop following: gazette")
    expect(page.locator("aside li")).to_have_text([re.compile("publisher")])


def test_any_colour_is_made_readable_and_a_readable_one_is_kept():
    assert round(contrast("#777777", "#ffffff"), 2) == 4.48
    chance = Random(1)
    for _ in range(500):
        colour, background = (f"#{chance.randbytes(3).hex()}" for _ in range(2))
        mended = readable(colour, background)
        assert contrast(mended, background) >= 4.5
        assert (mended == colour) == (contrast(colour, background) >= 4.5)


def test_the_stylesheet_takes_only_colours(site):
    for bad in ("red", "#ffffff}", "#ffffff\n", ""):
        colours = {"background": bad, "text": "#000000", "accent": "#000000"}
        assert site.client.get("/space.css", params=colours).status_code == 400
