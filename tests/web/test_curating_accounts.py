import json
import re
import shlex
import subprocess
from dataclasses import replace

import httpx
import pytest
from playwright.sync_api import expect

from muniment.kg.access import credentials, users
from muniment.kg.access.demo_user import demo_user, first_password_token
from muniment.kg.journal.database import Journal
from support.browser import PASSWORD, watched_page
from support.curating import MARKUP, confirm, fit_for_all, press, told
from support.processes import started
from support.serving import serving


def test_signing_in_needs_no_script_and_returns_to_the_page(browser, prefixed_site):
    site = prefixed_site
    site.account("visitor", password=True)
    with watched_page(browser, java_script_enabled=False) as page:
        page.watch.statuses.add(401)
        page.goto(f"{site.url}/groups?q=print")
        page.get_by_role("link", name="Sign in", exact=True).click()
        page.get_by_label("Name").fill("visitor")
        page.get_by_label("Password").fill("not the password")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_have_text("The name or the password is wrong.")
        page.get_by_label("Password").fill(PASSWORD)
        page.keyboard.press("Enter")
        expect(page).to_have_url(f"{site.url}/groups?q=print")
        expect(page.locator(".menu summary")).to_contain_text("visitor")
        page.goto(f"{site.url}/collections")
        page.get_by_role("link", name="Weather").click()
        page.get_by_role("link", name="Play").click()
        expect(page.locator(".caption:visible")).to_have_count(6)


@pytest.mark.parametrize(
    "next", ["//a.example", "/\\a.example", "/\t/a.example", "https://a.example", "javascript:1"]
)
def test_signing_in_leads_to_no_other_site(site, next):
    headers = site.account("wanderer").headers
    answer = site.client.get("/sign-in", params={"next": next}, headers=headers)
    assert answer.headers["location"] == "/collections"


def test_the_form_of_another_site_signs_nobody_in(site):
    site.account("wanderer", password=True)
    form = {"name": "wanderer", "password": PASSWORD}
    answer = httpx.post(f"{site.url}/sign-in", data=form, headers={"Sec-Fetch-Site": "cross-site"})
    assert (answer.status_code, dict(answer.cookies)) == (403, {})


def test_registering_is_offered_only_where_it_is_open(page, site, settings):
    page.goto(f"{site.url}/sign-in")
    expect(page.get_by_role("link", name="Register")).to_have_count(0)
    fit_for_all(page)
    with serving(replace(settings, open_registration=True, query_workers=1)) as url:
        page.watch.statuses.add(400)
        page.goto(f"{url}/sign-in?next=/me")
        page.get_by_role("link", name="Register").click()
        for name in (MARKUP, "newcomer"):
            page.locator("[name=name]").fill(name)
            page.get_by_label("Password").fill(PASSWORD)
            press(page, "Register")
            if name == MARKUP:
                expect(page.get_by_role("alert")).to_contain_text("<img src=x")
                fit_for_all(page)
        expect(page.locator("h1")).to_have_text("newcomer")
        page.close()  # while its server still answers


def test_a_user_manages_password_tokens_and_data(page, site):
    site.sign_in(page, "keyholder", password=True)
    page.watch.statuses.add(403)
    page.goto(f"{site.url}/me")
    page.get_by_label("Current password").fill("not the password")
    page.get_by_label("New password").fill("another password")
    press(page, "Change password")
    expect(page.get_by_role("alert")).to_contain_text("current password is wrong")
    page.get_by_label("Current password").fill(PASSWORD)
    press(page, "Change password")
    told(page, "Your password is changed")
    expect(page.get_by_label("New password")).to_have_value("")
    changed = {"name": "keyholder", "password": "another password"}
    assert httpx.post(f"{site.url}/api/session", json=changed).status_code == 200

    page.get_by_label("What it is for").fill(MARKUP)
    page.get_by_label("Days it lasts").fill("30")
    press(page, "Make token")
    expect(page.get_by_label("Your new token")).to_be_focused()
    bearer = {"Authorization": f"Bearer {page.get_by_label('Your new token').input_value()}"}
    assert site.client.get("/api/me", headers=bearer).json()["name"] == "keyholder"
    expect(page.get_by_role("listitem").filter(has_text=MARKUP)).to_contain_text("ends on")
    fit_for_all(page)
    confirm(page, f"Revoke: {MARKUP}")
    told(page, "revoked")
    assert site.client.get("/api/me", headers=bearer).status_code == 401

    with page.expect_download() as download:
        page.get_by_role("link", name="Download my data").click()
    assert json.loads(download.value.path().read_text())["account"]["name"] == "keyholder"
    press(page, "Delete my account")
    page.keyboard.press("Enter")  # Cancel has the focus
    expect(page.get_by_role("dialog")).to_have_count(0)
    assert site.client.get("/user/keyholder").status_code == 200
    confirm(page, "Delete my account")
    expect(page.get_by_role("link", name="Sign in", exact=True)).to_be_visible()
    assert site.client.get("/user/keyholder").status_code == 410


def greeting(process):
    printed = ""
    while "/annotations/" not in printed:
        line = process.stdout.readline()
        assert line, printed
        printed += line
    return printed


def test_a_newcomer_gets_in_by_the_demos_link_and_a_restart_repeats_nothing(page, cli):
    demo = ("demo", "--port", 0)
    with started(cli, *demo, stdout=subprocess.PIPE, text=True) as process:
        printed = greeting(process)
        link = re.search(r"sign in as demo: (\S+)", printed)[1].replace("localhost", "127.0.0.1")
        page.goto(link)
        expect(page.get_by_label("New password")).to_be_focused()
        assert "#" not in page.url
        page.keyboard.type(PASSWORD + "\n")
        page.get_by_role("link", name="Mine").click()
        expect(page.locator(".card")).to_have_count(2)
        address, _, token = link.partition("#")
        assert httpx.post(address, data={"token": token, "password": PASSWORD}).status_code == 400
        command = re.search(r"administrator: (.+)", printed)[1].replace("NAME", "operator")
        subprocess.run(shlex.split(command), stdin=subprocess.DEVNULL, check=True)
        page.close()
    with started(cli, *demo, stdout=subprocess.PIPE, text=True) as process:
        url = re.search(r"Sign in as demo: (\S+)/sign-in\n", greeting(process))[1]
        assert len(httpx.get(f"{url}/api/collections", timeout=60).json()["items"]) == 2
    with Journal(cli.data) as journal:
        roles = {user.name: user.is_admin for user in users.listed(journal)}
    assert roles == {"demo": False, "operator": True}


def test_the_demo_prints_no_secret_of_a_user_who_has_been_given_a_role(settings):
    with Journal(settings.data) as journal:
        user, token, _ = demo_user(journal)
        user = users.set_roles(journal, user, admin=True, moderator=None)
        assert demo_user(journal) == (user, "", False)
        assert first_password_token(journal, user) == ""
        assert credentials.holder(journal, "token", token) is None
