import time

import pytest

from support.works import counts, rdf


@pytest.fixture
def publish(muniment, tmp_path):
    """Make these works all that a dataset has."""

    def publish(*works, dataset="art"):
        (file := tmp_path / f"{dataset}.xml").write_bytes(rdf(*works))
        return counts(muniment.ingest(file, dataset, allow_deletions=True))

    return publish


@pytest.fixture
def shift_clock(monkeypatch):
    """Move the machine's clock by some seconds, for ingest and the server alike."""

    def shift(seconds):
        before = time.time
        monkeypatch.setattr(time, "time", lambda: before() + seconds)

    return shift
