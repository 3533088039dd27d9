import pytest

from support.administering import site_at


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with site_at(tmp_path_factory.mktemp("uploads"), upload_max_mb=1, quota_mb=2) as running:
        yield running


@pytest.fixture
def author(site):
    return site.newcomer()
