import gzip
import sys

import pytest
import sqlalchemy

from muniment.ingest.events import Join
from muniment.kg.errors import UsageError
from support.reading import read

TABLE = 'Odd "objects"; --'
ROWS = [{"id": "1", "Title": "Café 100%", "made": "1950-03-04"}, {"id": "2", "Title": "Map"}]
SCRIPT = [
    'CREATE TABLE "Odd ""objects""; --" (id integer, "Title" text, made date)',
    """INSERT INTO "Odd ""objects""; --" VALUES (1, 'Café 100%', '1950-03-04'), (2, 'Map', NULL)""",
    "CREATE TABLE tags (object integer, tag text)",
    "INSERT INTO tags VALUES (2, 'sea'), (2, 'sky')",
]


def fill(url, script):
    url = url.replace("postgresql:", "postgresql+pg8000:")
    with sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).begin() as connection:
        for statement in script:
            connection.exec_driver_sql(statement, execution_options={"no_parameters": True})


@pytest.fixture(scope="module", params=["sqlite", "postgresql"])
def database(request, tmp_path_factory):
    if request.param == "sqlite":
        url = f"sqlite:///{tmp_path_factory.mktemp('sql')}/museum.db"
    else:
        url = request.getfixturevalue("postgresql")
    fill(url, SCRIPT)
    return url


def test_a_table_gives_its_rows_as_text(settings, database):
    outcome = read(settings, database, table=TABLE)
    assert (outcome.rows, outcome.whole) == (ROWS, True)
    assert "s3cret" not in outcome.items[0].document


def test_a_query_may_have_percent_signs_colons_and_semicolons(settings, database):
    query = "SELECT tag, ':a;' AS b FROM tags WHERE tag LIKE '%ky';"
    assert read(settings, database, query=query).rows == [{"tag": "sky", "b": ":a;"}]


def test_more_rows_than_one_fetch_all_come(settings, database):
    query = (
        "WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n WHERE i < 2500) SELECT i FROM n"
    )
    assert len(read(settings, database, query=query).items) == 2500


def test_with_a_joined_table_the_only_other_one_is_read(settings, database):
    rows = read(settings, database, joins=(Join("tags", "id", "object", table="tags"),)).rows
    assert [tag["tag"] for tag in rows[1]["tags"]] == ["sea", "sky"]


@pytest.mark.parametrize(
    ("reading", "said"),
    [
        ({}, "--table or --query.*“tags”"),
        ({"table": "tag"}, "nearest is “tags”"),
        ({"table": "tags", "fields": ("tagg",)}, "nearest is “tag”"),
        ({"query": "DELETE FROM tags"}, "single SELECT"),
        ({"query": "SELECT 1; DELETE FROM tags"}, "single SELECT"),
    ],
)
def test_a_mistake_is_explained(settings, database, reading, said):
    with pytest.raises(UsageError, match=said):
        read(settings, database, **reading)


def test_a_query_cannot_write(settings, database):
    assert read(settings, database, query="WITH a AS (SELECT 1) DELETE FROM tags").error
    assert len(read(settings, database, table="tags").rows) == 2


def test_a_refused_password_is_not_shown(settings, postgresql):
    error = read(settings, postgresql.replace("s3cret", "mistaken"), table="tags").error
    assert "authentication failed" in error and "mistaken" not in error


def test_an_sqlite_file_is_detected_packed_or_not(settings, tmp_path):
    fill(f"sqlite:///{tmp_path}/a", SCRIPT[:2])
    (tmp_path / "a.gz").write_bytes(gzip.compress((tmp_path / "a").read_bytes()))
    assert read(settings, tmp_path / "a").rows == read(settings, tmp_path / "a.gz").rows == ROWS


def test_a_missing_sqlite_file_is_not_created(settings, tmp_path):
    assert "missing" in read(settings, f"sqlite:///{tmp_path}/none.db").error
    assert not (tmp_path / "none.db").exists()


@pytest.mark.parametrize("module", ["sqlalchemy", "pg8000"])
def test_a_missing_library_is_named_with_its_install_command(
    settings, postgresql, monkeypatch, module
):
    monkeypatch.setitem(sys.modules, module, None)
    assert "pip install 'muniment[postgresql]'" in read(settings, postgresql).error
