"""What all pages share: the layout, headers, static files and error pages."""

import re

import pytest
from playwright.sync_api import expect

from support.browser import accessible, watched_page

HTML = {"Accept": "text/html"}


def test_a_browser_gets_an_error_as_a_page_and_a_program_as_json(site, page):
    page.watch.statuses.add(404)
    assert page.goto(f"{site.url}/item/sample-museum/<b>none").status == 404
    expect(page.get_by_text("has no record <b>none")).to_be_visible()
    accessible(page)
    assert site.client.get("/nowhere").headers["content-type"] == "application/problem+json"
    refused = site.client.get("/api/me", headers=HTML)
    assert (refused.status_code, refused.headers["www-authenticate"]) == (401, "Bearer")
    assert "/sign-in?next=%2Fapi%2Fme" in refused.text


def test_signing_out_works_under_a_prefix(prefixed_site, page):
    prefixed_site.sign_in(page, "leaver")
    page.goto(prefixed_site.item)
    page.get_by_text("Signed in as leaver").click()
    expect(page.get_by_role("link", name="Administration")).to_have_count(0)
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("banner").get_by_role("link", name="Sign in")).to_be_visible()
    assert page.url == f"{prefixed_site.url}/"


def test_no_cache_gives_one_reader_the_page_of_another(site):
    stranger = site.client.get(site.item, headers=HTML)
    held = HTML | {"If-None-Match": stranger.headers["etag"]}
    assert site.client.get(site.item, headers=held).status_code == 304
    user = site.client.get(site.item, headers=held | site.account("reader").headers)
    assert user.status_code == 200
    assert "private" in user.headers["cache-control"]
    assert {"Cookie", "Accept-Language"} <= set(stranger.headers["vary"].split(", "))


def test_static_files_are_kept_until_they_change(site):
    address = re.search(
        r'href="(/static/site.css\?v=\w+)"', site.client.get("/", headers=HTML).text
    )
    assert "immutable" in site.client.get(address[1]).headers["cache-control"]
    assert "no-cache" in site.client.get("/static/site.css?v=old").headers["cache-control"]
    for name in ("none.css", "..%2Fapp.py", "a%00.css", "signs", "x" * 300 + ".js"):
        assert site.client.get(f"/static/{name}").status_code == 404


def test_the_policy_stops_an_inline_script_and_the_tests_notice(site, browser):
    with pytest.raises(AssertionError, match="Content Security"), watched_page(browser) as page:
        page.goto(site.url)
        page.evaluate("""() => { document.body.setAttribute("onclick", "window.ran = 1") }""")
        page.locator("h1").click()
        assert page.evaluate("window.ran") is None
