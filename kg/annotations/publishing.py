"""Make the graph and the look-up terms agree with an annotation's state."""

from muniment.kg.annotations import model, terms
from muniment.kg.annotations.stored import Annotation
from muniment.kg.journal import changes
from muniment.kg.journal.changes import ChangeWriter
from muniment.kg.journal.database import Journal


def settle(journal: Journal, writer: ChangeWriter, annotation: Annotation, base_url: str) -> None:
    """The only way into `changes`, so that no private annotation gets there."""
    is_public = journal.value("SELECT public FROM containers WHERE name = ?", annotation.container)
    seq, is_published = journal.db.execute(
        "SELECT seq, quads IS NOT NULL FROM annotations LEFT JOIN changes USING (seq) WHERE id = ?",
        (annotation.id,),
    ).fetchone()
    journal.db.execute("DELETE FROM annotation_terms WHERE annotation = ?", (annotation.id,))
    version = None
    if annotation.state == "live":
        document = annotation.document(base_url)
        journal.db.executemany(
            "INSERT INTO annotation_terms VALUES (?, ?, ?)",
            [(*term, annotation.id) for term in terms.of(document, base_url)],
        )
        if is_public:
            version = changes.pack(model.lines(document, annotation.iri, base_url))
    if version or is_published:
        seq = writer.append(annotation.iri, version, seq)
        journal.db.execute("UPDATE annotations SET seq = ? WHERE id = ?", (seq, annotation.id))
