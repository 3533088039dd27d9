"""Small EDM records for the pipeline's tests, and ways to look at what became of them."""

import io
import sqlite3
import tarfile
import zipfile
from contextlib import closing

from pyoxigraph import NamedNode, Store

from muniment.kg.namespaces import PREFIXES
from muniment.kg.store.snapshots import GraphFolder

BASE = "http://localhost:8000"
CC0 = "http://creativecommons.org/publicdomain/zero/1.0/"
OUTCOMES = ("created", "updated", "unchanged", "held_back", "failed")
_NAMESPACES = " ".join(
    f'xmlns:{prefix}="{PREFIXES[prefix]}"'
    for prefix in ("rdf", "dc", "dcterms", "edm", "ore", "skos", "wgs84_pos")
)


def work(id, title=None, *, more="", beside="", rights=CC0):
    """A valid record, unless it has no `rights`. `more` goes on the object, `beside` after it."""
    return f"""
<edm:ProvidedCHO rdf:about="{id}">
  <dc:title>{title or f"Work {id}"}</dc:title><dc:type>print</dc:type>{more}
  <edm:type>IMAGE</edm:type>
</edm:ProvidedCHO>{beside}
<ore:Aggregation rdf:about="{id}-aggregation">
  <edm:aggregatedCHO rdf:resource="{id}"/>
  <edm:dataProvider>Test Museum</edm:dataProvider>
  <edm:isShownBy rdf:resource="https://example.org/{id}.jpg"/>
  <edm:provider>Test Aggregator</edm:provider>
  {f'<edm:rights rdf:resource="{rights}"/>' if rights else ""}
</ore:Aggregation>"""


def rdf(*works):
    return f"<rdf:RDF {_NAMESPACES}>{''.join(works)}</rdf:RDF>".encode()


def files(*ids):
    """A file for each id, by name."""
    return {f"{id}.xml": rdf(work(id)) for id in ids}


def numbered(count, prefix="w"):
    return [f"{prefix}{number}" for number in range(count)]


def place(label="Delft", language="nl", latitude="52.0"):
    """Arguments of `work` that link it to a place which other records can share."""
    iri = "https://example.org/place/1"
    return {
        "more": f'<dcterms:spatial rdf:resource="{iri}"/>',
        "beside": f"""<edm:Place rdf:about="{iri}">
<wgs84_pos:lat rdf:datatype="{PREFIXES["xsd"]}decimal">{latitude}</wgs84_pos:lat>
<skos:prefLabel xml:lang="{language}">{label}</skos:prefLabel></edm:Place>""",
    }


def fill(folder, members):
    """Make `members` all that the folder holds."""
    folder.mkdir(exist_ok=True)
    for path in folder.iterdir():
        path.unlink()
    for name, data in members.items():
        (folder / name).write_bytes(data)
    return folder


def zipped(members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def tarred(members):
    buffer = io.BytesIO()
    with tarfile.open(fileobj=buffer, mode="w", format=tarfile.USTAR_FORMAT) as archive:
        for name, data in members.items():
            entry = tarfile.TarInfo(name)
            entry.size = len(data)
            archive.addfile(entry, io.BytesIO(data))
    return buffer.getvalue()


def counts(summary, *, complete=True):
    """The counts that are not zero, of a run whose counts add up."""
    found = summary if isinstance(summary, dict) else summary.to_json()
    assert found["complete"] is complete, found["error"]
    assert found["read"] == sum(found[outcome] for outcome in OUTCOMES)
    return {key: found[key] for key in (*OUTCOMES, "deleted") if found[key]}


def stored(data, predicate=None, graph=None):
    """Quads of the snapshot that queries read."""
    predicate, graph = (iri and NamedNode(iri) for iri in (predicate, graph))
    with GraphFolder(data).lease() as lease:
        return list(
            Store.read_only(str(lease.path)).quads_for_pattern(None, predicate, None, graph)
        )


def timeless(data):
    """The graph, without what depends on when it was made."""
    modified = PREFIXES["dcterms"] + "modified"
    return {str(quad) for quad in stored(data) if quad.predicate.value != modified}


def titles(data):
    return sorted(quad.object.value for quad in stored(data, PREFIXES["dc"] + "title"))


def in_journal(data, sql):
    with closing(sqlite3.connect(data / "journal.sqlite", timeout=60)) as db, db:
        row = db.execute(sql).fetchone()
        return row and row[0]
