import pytest

from support.records import Reader


@pytest.fixture
def read(muniment, tmp_path):
    return Reader(muniment, tmp_path)
