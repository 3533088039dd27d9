"""Administrators' graphs in the journal: sorted lines, in pieces that split as they grow."""

import secrets
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Mapping

from muniment.kg import quads
from muniment.kg.graphs import names
from muniment.kg.graphs.edits import Edit
from muniment.kg.graphs.lines import line_of, parsed
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal

_PIECE_LINES = 250


def all_names(journal: Journal) -> list[str]:
    return [iri for (iri,) in journal.db.execute("SELECT iri FROM graphs ORDER BY iri")]


def version_of(journal: Journal, name: str) -> str | None:
    """None if there is no such graph."""
    version: str | None = journal.value("SELECT version FROM graphs WHERE iri = ?", name)
    return version


def pieces_of(journal: Journal, name: str) -> list[int]:
    """Numbers of versions. Those never change, so they can be read at leisure."""
    rows = journal.db.execute("SELECT seq FROM graph_pieces WHERE graph = ? ORDER BY first", [name])
    return [seq for (seq,) in rows]


def lines_of(journal: Journal, name: str) -> Iterator[str]:
    for seq in pieces_of(journal, name):
        yield from changes.lines_of(journal, seq)


def save(journal: Journal, edits: Mapping[str, Edit], base_url: str) -> None:
    """All of them or none. The caller keeps other editors out."""
    with changes.changing(journal, interactive=True) as writer:
        for name, edit in edits.items():
            changed = _save_pieces(journal, writer, name, edit)
            if not edit.exists:
                journal.db.execute("DELETE FROM graphs WHERE iri = ?", [name])
            elif changed or not version_of(journal, name):
                row = (name, secrets.token_hex(8), base_url)
                journal.db.execute("INSERT OR REPLACE INTO graphs VALUES (?, ?, ?)", row)


def _save_pieces(journal: Journal, writer: changes.ChangeWriter, name: str, edit: Edit) -> bool:
    select = "SELECT first, id, seq FROM graph_pieces WHERE graph = ? ORDER BY first"
    pieces = journal.db.execute(select, [name]).fetchall()
    if not pieces or pieces[0]["first"]:
        pieces.insert(0, ("", None, None))
    firsts = [piece[0] for piece in pieces]
    shares: dict[int, Edit] = defaultdict(Edit)
    if edit.cleared:
        shares.update({index: Edit(cleared=True) for index in range(len(pieces))})
    for key in edit.removed:
        shares[bisect_right(firsts, key) - 1].removed.add(key)
    for key, line in edit.added.items():
        shares[bisect_right(firsts, key) - 1].added[key] = line

    changed = False
    for index, share in shares.items():
        first, piece, seq = pieces[index]
        before = changes.lines_of(journal, seq) if seq else []
        after = share.applied_to(before)
        keys = sorted(after)
        if [after[key] for key in keys] == before:
            continue
        changed = True
        size = _PIECE_LINES if len(keys) > 2 * _PIECE_LINES else 2 * _PIECE_LINES
        if not keys:
            writer.append(_piece_iri(piece), None, seq)
            journal.db.execute("DELETE FROM graph_pieces WHERE id = ?", [piece])
        for start in range(0, len(keys), size):
            if start or not piece:
                insert = "INSERT INTO graph_pieces (graph, first) VALUES (?, ?) RETURNING id"
                piece, seq = journal.value(insert, name, keys[start] if start else first), None
            version = changes.pack([after[key] for key in keys[start : start + size]])
            seq = writer.append(_piece_iri(piece), version, seq)
            journal.db.execute("UPDATE graph_pieces SET seq = ? WHERE id = ?", (seq, piece))
    return changed


def _piece_iri(piece: int) -> str:
    return f"{names.STORE}#{piece}"


def follow_base_url(journal: Journal, base_url: str) -> None:
    """An IRI that was foreign may lie below a new base URL. Each must have one spelling only."""
    rows = journal.db.execute("SELECT iri FROM graphs WHERE base_url != ?", [base_url]).fetchall()
    if not rows:
        return
    edits: dict[str, Edit] = defaultdict(Edit)
    for (old,) in rows:
        new = names.relative(old, base_url)
        new = old if names.is_ours(new) else new
        marker = quads.with_base("</", base_url)
        stale = [line for line in lines_of(journal, old) if marker in line]
        edits[old].remove(stale)
        edits[old].exists = old == new
        edits[new].add(line_of(quad, new, base_url) for quad in parsed(stale, base_url))
    save(journal, edits, base_url)
    with journal.writing():
        journal.db.execute("UPDATE graphs SET base_url = ?", [base_url])
