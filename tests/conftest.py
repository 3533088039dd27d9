import gc
import os
from pathlib import Path

import pytest
import trustme
from hypothesis import settings as hypothesis_settings

from muniment import Muniment
from muniment.kg.settings import Settings
from support.cli import Cli

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=100, database=None
)
hypothesis_settings.load_profile("seeded")

CORPUS = Path(os.environ.get("CORPUS") or Path(__file__).parents[2] / "shared" / "corpus")
SLOWEST = ("web", "pipeline", "validation", "operating", "stores", "api", "replicas", "uploads")

for name in [name for name in os.environ if name.startswith("MUNIMENT_")]:
    del os.environ[name]


def pytest_collection_modifyitems(items):
    """The slowest folders first, so that no core idles at the end."""
    places = {name: place for place, name in enumerate(SLOWEST)}
    items.sort(key=lambda item: places.get(item.path.parent.name, len(places)))


def pytest_collection_finish():
    """Modules and tests stay for good, and every full collection would go through them."""
    gc.collect()
    gc.freeze()
    gc.set_threshold(20_000, 20, 20)


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_make_scheduler(config, log):
    """A file goes to one worker. So does all of tests/web, which shares two demos and a browser."""
    from xdist.scheduler import LoadFileScheduling

    class Scheduling(LoadFileScheduling):
        def _split_scope(self, nodeid):
            return "web" if nodeid.startswith("tests/web/") else super()._split_scope(nodeid)

    return Scheduling(config, log)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome = "failed"
        report.longrepr = f"No test may skip under CI=true: {report.longrepr[2]}"
    return report


@pytest.fixture(scope="session", autouse=True)
def no_public_authorities(tmp_path_factory):
    """No test leaves loopback, and each HTTP client would spend 50 ms on loading them."""
    unused = tmp_path_factory.mktemp("trusted") / "authority.pem"
    trustme.CA().cert_pem.write_to_path(unused)
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SSL_CERT_FILE", str(unused))
        yield


@pytest.fixture(scope="session")
def corpus():
    if not CORPUS.is_dir():
        pytest.skip(f"needs the corpus of real records at {CORPUS} (or set CORPUS)")
    return CORPUS


@pytest.fixture
def settings(tmp_path):
    return Settings(data=tmp_path / "data", http_backoff=0.01)


@pytest.fixture
def cli(settings):
    return Cli(settings.data)


@pytest.fixture
def muniment(settings):
    """The Python API, on the same data directory as `cli` and `settings`."""
    return Muniment(settings.data, http_backoff=settings.http_backoff)
