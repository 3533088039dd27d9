import pytest

from support.reading import read


@pytest.fixture
def saved(tmp_path, settings):
    """Save a file, and read it."""

    def save_and_read(name, content, **reading):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return read(settings, tmp_path / name, **reading)

    return save_and_read
