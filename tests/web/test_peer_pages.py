"""The peer network in a browser: a server that has joined a second node's overlay."""

from concurrent.futures import ThreadPoolExecutor
from types import SimpleNamespace

import httpx
import pytest
from playwright.sync_api import expect

from muniment.api.http.callers import COOKIE
from muniment.api.peers import choices, control, records, singles
from muniment.api.peers.running import running
from muniment.kg.access import credentials
from muniment.kg.journal.database import Journal
from muniment.kg.settings import load_settings
from support.accounts import make_user
from support.browser import accessible, dark, phone
from support.serving import serving

TITLE = "Évangile <b>de</b> Miroslav"


def apart(function, *arguments):
    """Asking a node takes an event loop, and Playwright has this thread's."""
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(function, *arguments).result()


@pytest.fixture
def nodes(tmp_path):
    far, near = tmp_path / "far", tmp_path / "near"
    choices.join(far, "libraries", None, None, None)
    owned = {"owner": ["A library"], "mime_type": ["application/pdf"]}
    singles.save(far, {"title": [TITLE], "location": ["https://library.example/1"]} | owned, [])
    singles.save(far, {"title": ["A charter"], "location": ["javascript:alert(1)"]} | owned, [])
    for number in range(21):
        singles.save(far, {"title": [f"Leaf {number}"], "creator": ["A scribe"]}, [])
    with running(load_settings(far)):
        assert apart(control.settle, far)
        choices.join(near, "libraries", [apart(control.status, far)["address"]], None, None)
        with serving(settings := load_settings(near, query_workers=1)) as url:
            curator = make_user(settings, "curator", admin=True)
            with Journal(near) as journal:
                session = credentials.start_session(journal, curator.actor, 1).secret
            yield SimpleNamespace(far=far, url=url, cookie={"name": COOKIE, "value": session})


def test_searching_collecting_adding_and_withdrawing(nodes, page):
    def search(field, value):
        page.get_by_label("Search by").select_option(label=field)
        page.get_by_label("Whole value").fill(value)
        page.get_by_role("button", name="Search the network").click()

    def collect(title, collection):
        page.locator(".card", has_text=title).get_by_role("button").click()
        page.get_by_label("A new private collection").fill(collection)
        page.get_by_role("button", name="Create and add").click()
        page.get_by_role("link", name=collection).click()
        expect(page.get_by_role("link", name=title)).to_be_visible()

    def found_afar():
        return apart(control.search, nodes.far, records.sought("creator", "scanning room"))["total"]

    cards = page.locator(".card-title")
    page.goto(nodes.url + "/peers")
    search("Creator", "A SCRIBE")
    expect(cards).to_have_count(20)
    expect(page.get_by_text("Overlays reached: libraries")).to_be_visible()
    expect(page.get_by_role("heading", name="This node")).to_have_count(0)
    page.get_by_role("link", name="Next page").click()
    expect(cards).to_have_count(1)

    page.context.add_cookies([nodes.cookie | {"url": nodes.url}])
    search("Owner", "a library")
    expect(cards).to_have_count(2)
    expect(cards.locator("a")).to_have_text([TITLE])
    accessible(page)
    collect("Miroslav", "Gospels")
    page.goto(nodes.url + "/search/everywhere?q=a+charter")
    expect(page.get_by_text("Overlays reached: libraries")).to_be_visible()
    collect("A charter", "Charters")

    page.goto(nodes.url + "/peers")
    page.watch.statuses.add(400)
    form = page.get_by_role("form", name="Add a record")
    form.get_by_label("Creator").fill("Scanning room")
    for title, said in (("?", "The record has no title"), ("A map", "“A map” is saved")):
        form.get_by_label("Title").fill(title)
        form.get_by_role("button").click()
        expect(page.get_by_text(said)).to_be_visible()
    assert found_afar() == 1
    phone(page)
    dark(page)
    accessible(page)
    page.get_by_role("button", name="Withdraw: A map").click()
    expect(page.get_by_text("The record is withdrawn")).to_be_visible()
    assert found_afar() == 0

    refused = httpx.get(nodes.url + "/peers", params={"field": "colour", "value": "red"})
    assert (refused.status_code, "cannot be searched" in refused.text) == (400, True)


def test_the_page_says_so_if_no_overlay_is_joined(site):
    for query, status in (("", 200), ("?value=x", 409)):
        answer = site.client.get("/peers" + query)
        assert (answer.status_code, "in no peer network" in answer.text) == (status, True)
