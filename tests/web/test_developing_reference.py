import json
import os
import shlex
import shutil
import subprocess

import lxml.html
import pytest
from playwright.sync_api import expect

from support.browser import accessible, dark, phone


@pytest.fixture(scope="module")
def chapters(site):
    contents = lxml.html.fromstring(site.client.get("/docs").text)
    addresses = contents.xpath("//section/h2/a/@href")
    return [
        lxml.html.fromstring(site.client.get(each).raise_for_status().text) for each in addresses
    ]


@pytest.fixture(scope="module")
def sections(chapters):
    found = [each for chapter in chapters for each in chapter.find_class("operation")]
    assert len({each.get("id") for each in found}) == len(found)
    return {" ".join(s.find_class("route")[0].text_content().split()[:2]): s for s in found}


@pytest.fixture
def shell(site):
    if not shutil.which("curl"):
        pytest.skip("needs curl")
    environment = {"PATH": os.environ["PATH"], "TOKEN": site.account("programmer").token}

    def run(command):
        assert shlex.split(command.replace("-X POST", ""))[1].startswith(site.url)
        arguments = ["sh", "-c", f"{command} --silent --fail-with-body"]
        done = subprocess.run(arguments, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, f"{command}\n{done.stdout}"
        return done.stdout

    return run


def test_every_operation_is_there_with_its_parameters(site, sections):
    paths = site.client.get("/openapi.json").json()["paths"]
    stated = {f"{m.upper()} {path}": said for path in paths for m, said in paths[path].items()}
    assert sections.keys() == stated.keys()
    for route, said in stated.items():
        names = set(sections[route].xpath(".//dt/code/text()"))
        assert {parameter["name"] for parameter in said.get("parameters", ())} <= names
    assert site.client.get("/docs/nothing").status_code == 404


def test_the_commands_work_in_a_shell(chapters, sections, shell):
    examples = [e for chapter in chapters for e in chapter.xpath("//main/div/div/div/pre/code")]
    assert len(examples) >= 5
    for example in examples:
        assert shell(example.text)
    made = json.loads(shell(sections["POST /api/collections"].findtext(".//pre/code")))
    read = sections["GET /api/collections/{id}"].findtext(".//pre/code")
    assert json.loads(shell(read.replace("/ID", f"/{made['id']}")))["title"] == "TITLE"


def test_find_a_route_and_read_it_behind_a_proxy(page, prefixed_site):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.goto(f"{prefixed_site.url}/docs")
    page.get_by_label("Find a route").fill("post create collection")
    expect(page.locator(".routes a:visible")).to_have_count(1)
    accessible(page)
    page.keyboard.press("Tab")
    page.keyboard.press("Tab")
    page.keyboard.press("Enter")
    section = page.locator("#post-api-collections")
    expect(section).to_be_in_viewport()
    expect(section).to_contain_text("One of collection, exhibition")
    section.get_by_role("button", name="Copy").click()
    expect(page.get_by_text("The command is copied.")).to_be_visible()
    copied = page.evaluate("navigator.clipboard.readText()")
    assert copied.startswith(f"curl -X POST {prefixed_site.url}/api/collections")

    phone(page)
    dark(page)
    page.get_by_role("navigation", name="Subjects").get_by_role("link", name="Uploads").click()
    page.locator(".answer summary").first.click()
    accessible(page)
    assert page.watch.media == []
