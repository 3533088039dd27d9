"""What the tests of the curators' pages have in common."""

from playwright.sync_api import expect

from support.browser import accessible, dark, phone

MARKUP = "<img src=x onerror=alert(1)><script>alert(2)</script>\"'&amp; javascript:alert(3) {{7*7}}"


def call(site, account, method, path, **body):
    headers = account.headers | {"If-Match": "*"}
    answer = site.client.request(method, f"/api{path}", headers=headers, json=body or None)
    assert answer.is_success, answer.text
    return answer.json() if answer.content else None


def collection_of(site, account, items, **fields):
    made = call(site, account, "POST", "/collections", **{"title": "Skies"} | fields)
    for item in items:
        member = item if isinstance(item, dict) else {"item": item}
        call(site, account, "POST", f"/collections/{made['id']}/members", **member)
    return made


def members_of(site, account, collection, field="item"):
    found = call(site, account, "GET", f"/collections/{collection['id']}")
    return [member[field] for member in found["members"]]


def some_records(site, count):
    found = site.client.get("/search", params={"dataset": "sample-museum", "limit": count})
    return [item["id"] for item in found.json()["items"]]


def press(scope, name):
    """Once the button's page has its scripts."""
    button = scope.get_by_role("button", name=name, exact=True)
    button.wait_for()
    button.page.wait_for_load_state()
    button.click()


def confirm(page, name):
    press(page, name)
    page.get_by_role("dialog").get_by_role("button").first.click()


def told(page, words):
    expect(page.locator("#announcements")).to_contain_text(words)


def fit_for_all(page):
    """As it is, and then on a phone in the dark."""
    accessible(page)
    size = page.viewport_size
    phone(page)
    dark(page)
    accessible(page)
    page.set_viewport_size(size)
    page.emulate_media(color_scheme="light")
