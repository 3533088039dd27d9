import pytest

from support.works import fill


@pytest.fixture
def data(settings):
    return settings.data


@pytest.fixture
def deliver(muniment, tmp_path):
    """Ingest a folder that holds just these files."""

    def deliver(members, dataset="art", **options):
        return muniment.ingest(fill(tmp_path / dataset, members), dataset, **options)

    return deliver
