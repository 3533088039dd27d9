import os
from pathlib import Path

import pytest
from hypothesis import settings as hypothesis_settings

from muniment import Muniment
from muniment.kg.settings import Settings
from support.cli import Cli

hypothesis_settings.register_profile(
    "seeded", derandomize=True, deadline=None, max_examples=100, database=None
)
hypothesis_settings.load_profile("seeded")

CORPUS = Path(os.environ.get("CORPUS") or Path(__file__).parents[2] / "shared" / "corpus")

for name in [name for name in os.environ if name.startswith("MUNIMENT_")]:
    del os.environ[name]


def pytest_collection_modifyitems(items):
    """The slowest folders first, so that no core idles at the end."""
    items.sort(key=lambda item: item.path.parent.name not in ("api", "pipeline", "web"))


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item, call):
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome = "failed"
        report.longrepr = f"No test may skip under CI=true: {report.longrepr[2]}"
    return report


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
