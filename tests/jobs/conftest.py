import pytest

from support.administering import site_at


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    with site_at(tmp_path_factory.mktemp("jobs")) as running:
        running.client.headers.update(running.admin.headers)
        yield running
