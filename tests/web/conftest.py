import pytest
from playwright.sync_api import expect, sync_playwright

from support.browser import CHROMIUM, demo_site, watched_page

expect.set_options(timeout=20_000)


@pytest.fixture(scope="package")
def site(tmp_path_factory):
    with demo_site(tmp_path_factory.mktemp("demo")) as running:
        yield running


@pytest.fixture(scope="package")
def prefixed_site(tmp_path_factory):
    with demo_site(tmp_path_factory.mktemp("prefixed"), "/heritage") as running:
        yield running


# Not for the session: Playwright keeps an event loop running, which would stop other tests' own.
@pytest.fixture(scope="package")
def browser():
    if not CHROMIUM:
        pytest.skip("needs Chromium: apt-get install chromium-headless-shell (or set CHROMIUM)")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=["--disable-gpu"])


@pytest.fixture
def page(browser):
    with watched_page(browser) as opened:
        yield opened
