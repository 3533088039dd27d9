"""Accepted corrections, as part of a record's versions.

So they reach the graph, search, OAI-PMH and exports as any change does, and go with the record.
A record's digest leaves them out: a harvest compares only what it made itself.
"""

from collections.abc import Sequence

from muniment.kg import iris, quads
from muniment.kg.journal import changes, parts
from muniment.kg.journal.changes import ChangeWriter, Version
from muniment.kg.journal.database import Journal
from muniment.kg.journal.parts import Part
from muniment.kg.model import Literal, Node, Value
from muniment.kg.namespaces import expand

_OWN = f"{iris.TERMS}#"


def with_corrections(journal: Journal, item: str, version: Version) -> Version:
    """The version that a harvest made, as it is to be published. In the caller's transaction."""
    if not journal.value("SELECT 1 FROM corrections WHERE item = ?", item):
        return version
    return _corrected(journal, item, changes.unpack(version.packed), version.parts)


def add(
    journal: Journal,
    writer: ChangeWriter,
    source: tuple[int, str],
    item: str,
    field: str,
    value: Value,
    replaces: str,
) -> None:
    """`source` is the id and the IRI of the annotation that proposed it."""
    graph = iris.links_graph(_names(item)[0])
    (statement,) = quads.lines([Node(item, properties={field: [value]})], graph)
    id = journal.value(
        "INSERT INTO corrections VALUES (NULL, ?, ?, ?, '', 0) RETURNING id",
        *(source[0], item, statement),
    )
    evidence = Node(f"{_evidence_of(item)}{id}", f"{_OWN}Correction")
    evidence.add(f"{_OWN}record", item)
    evidence.add(f"{_OWN}field", expand(field))
    evidence.add("rdf:value", value)
    evidence.set(f"{_OWN}replaces", [Literal(replaces)] if replaces else [])
    evidence.add(f"{_OWN}method", Literal("curator"))
    evidence.add("prov:wasDerivedFrom", source[1])
    said = "\n".join(quads.lines([evidence], graph))
    journal.db.execute("UPDATE corrections SET evidence = ? WHERE id = ?", (said, id))
    _republish(journal, writer, item, _added(journal, item))


def remove(journal: Journal, writer: ChangeWriter, annotation: int) -> None:
    rows = journal.db.execute(
        "SELECT DISTINCT item FROM corrections WHERE annotation = ?", (annotation,)
    )
    added = {item: _added(journal, item) for (item,) in rows.fetchall()}
    journal.db.execute("DELETE FROM corrections WHERE annotation = ?", (annotation,))
    for item, statements in added.items():
        _republish(journal, writer, item, statements)


def evidence(journal: Journal, dataset: str, id: int) -> list[str]:
    """Empty unless the correction is part of a published record."""
    row = journal.db.execute(
        "SELECT item, evidence FROM corrections WHERE id = ?", (id,)
    ).fetchone()
    is_shown = row and _names(row[0])[0] == dataset and current_version(journal, row[0])
    return str(row[1]).split("\n") if is_shown else []


def current_version(journal: Journal, item: str) -> int | None:
    """None if there is no such record, or no longer."""
    live = "SELECT seq FROM records WHERE dataset = ? AND id = ? AND digest IS NOT NULL"
    return int(journal.value(live, *_names(item)) or 0) or None


def _republish(journal: Journal, writer: ChangeWriter, item: str, added: set[str]) -> None:
    previous = current_version(journal, item)
    if previous is None:
        return
    ours = f"<{_evidence_of(item)}"
    stored = changes.lines_of(journal, previous)
    lines = [line for line in stored if line not in added and not line.startswith(ours)]
    select = "SELECT reference, subject, quads, outcome FROM parts WHERE reference = ?"
    repeated = [
        Part(*journal.db.execute(select, (reference,)).fetchone())
        for reference in filter(parts.is_reference, lines)
    ]
    seq = writer.append(item, _corrected(journal, item, lines, repeated), previous)
    journal.db.execute(
        "UPDATE records SET seq = ? WHERE dataset = ? AND id = ?", (seq, *_names(item))
    )


def _corrected(journal: Journal, item: str, stored: list[str], repeated: Sequence[Part]) -> Version:
    lines = [line for line in stored if not parts.is_reference(line)]
    # A triple lives in one graph, so a value that the provider or a link states is not repeated.
    stated = set(map(_triple, lines))
    rows = journal.db.execute(
        "SELECT id, statement, evidence FROM corrections WHERE item = ? ORDER BY id", (item,)
    )
    for id, statement, said in rows.fetchall():
        is_new = _triple(statement) not in stated
        stated.add(_triple(statement))
        lines += [*([statement] if is_new else []), *said.split("\n")]
        journal.db.execute("UPDATE corrections SET added = ? WHERE id = ?", (is_new, id))
    return changes.pack(lines, repeated)


def _added(journal: Journal, item: str) -> set[str]:
    rows = journal.db.execute("SELECT statement FROM corrections WHERE item = ? AND added", (item,))
    return {statement for (statement,) in rows}


def _triple(line: str) -> str:
    return quads.as_stored(line).rpartition(" <")[0]


def _evidence_of(item: str) -> str:
    return f"{iris.links_of(_names(item)[0])}correction/"


def _names(item: str) -> tuple[str, str]:
    dataset, _, local = item.removeprefix("/item/").partition("/")
    return dataset, local
