"""Write a dump in any form, from one unchanging view of the journal."""

from collections.abc import Callable, Generator, Iterable, Iterator

from muniment.kg import serialise, vocabulary
from muniment.kg.dumps import documents, dspace, rows, tables
from muniment.kg.dumps.rows import Row
from muniment.kg.dumps.zips import zipped
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings

_TEXTS: dict[str, Callable[[Iterable[Row], str], Iterator[str]]] = {
    "jsonl": documents.json_lines,
    "ese": documents.ese_list,
    "dc": documents.dublin_core_list,
    "csv": tables.as_csv,
}
_ARCHIVES = {
    "edm": documents.edm_files,
    "europeana": documents.valid_edm_files,
    "dspace": dspace.members,
}


def dump(settings: Settings, dataset: str | None, form: str) -> Iterator[bytes]:
    with Journal(settings.data) as journal, journal.reading():
        yield from as_bytes(journal, dataset, form, settings.base_url)


def as_bytes(
    journal: Journal, dataset: str | None, form: str, base_url: str
) -> Generator[bytes, None, None]:
    """The caller holds the view. A piece may be empty while the work goes on."""
    if form == "xlsx":
        yield from tables.as_workbook(rows.published(journal, dataset), base_url)
    elif form in _ARCHIVES:
        yield from zipped(_ARCHIVES[form](rows.published(journal, dataset), base_url))
    elif form in _TEXTS:
        yield from map(str.encode, _TEXTS[form](rows.published(journal, dataset), base_url))
    else:
        yield from map(
            str.encode, serialise.write_many(_statements(journal, dataset), form, base_url)
        )


def _statements(journal: Journal, dataset: str | None) -> Iterator[list[str]]:
    if dataset is None:
        yield from changes.current(journal)
        yield list(vocabulary.lines())
    else:
        yield from (row.lines for row in rows.published(journal, dataset))
