"""The way from one format to the next, with made-up later formats."""

import pytest

from muniment import MunimentError
from muniment.kg.journal import migrations
from support.works import files, fill, in_journal

NOTES = "SELECT count(*) FROM sqlite_schema WHERE name = 'notes'"


def add_table(db):
    db.execute("CREATE TABLE notes AS SELECT id FROM records")


def fail(db):
    db.execute("SELECT absent FROM notes")


@pytest.fixture
def version(muniment, tmp_path):
    muniment.ingest(fill(tmp_path / "source", files("a", "b")), "art")
    return migrations.newest()


def test_steps_run_once_and_in_order(muniment, settings, version, monkeypatch):
    later = [add_table, lambda db: db.execute("INSERT INTO notes VALUES ('c')")]
    monkeypatch.setattr(migrations, "STEPS", migrations.STEPS + later)
    assert muniment.status()["datasets"][0]["records"] == 2
    assert muniment.check() == []
    assert in_journal(settings.data, "SELECT count(*) FROM notes") == 3
    assert in_journal(settings.data, "PRAGMA user_version") == version + 2


def test_a_failed_step_undoes_the_earlier_ones(muniment, settings, version, monkeypatch):
    monkeypatch.setattr(migrations, "STEPS", [*migrations.STEPS, add_table, fail])
    with pytest.raises(MunimentError, match="Earlier changes are safe"):
        muniment.status()
    assert in_journal(settings.data, NOTES) == 0
    assert in_journal(settings.data, "PRAGMA user_version") == version


def test_an_older_backup_is_migrated(muniment, version, monkeypatch, tmp_path):
    muniment.backup(tmp_path / "copy")
    monkeypatch.setattr(migrations, "STEPS", [*migrations.STEPS, add_table])
    type(muniment)(tmp_path / "second").restore(tmp_path / "copy")
    assert in_journal(tmp_path / "second", NOTES) == 1
