"""The forms in which what is published can be had whole. Light, since --help reads it."""

from typing import NamedTuple

from muniment.kg.errors import UsageError

_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class Form(NamedTuple):
    title: str
    # Of the file's name, after the first dot.
    ending: str
    media_type: str

    @property
    def is_binary(self) -> bool:
        return self.media_type in ("application/zip", _XLSX)


FORMS = {
    "nquads": Form("N-Quads", "nq", "application/n-quads"),
    "trig": Form("TriG", "trig", "application/trig"),
    "ntriples": Form("N-Triples", "nt", "application/n-triples"),
    "turtle": Form("Turtle", "ttl", "text/turtle"),
    "rdfxml": Form("RDF/XML", "rdf", "application/rdf+xml"),
    "jsonld": Form("JSON-LD", "jsonld", "application/ld+json"),
    "jsonl": Form("JSON-LD, a record on each line", "jsonl", "application/x-ndjson"),
    "edm": Form("EDM XML, every record", "edm.zip", "application/zip"),
    "europeana": Form(
        "EDM XML, the records valid for Europeana", "europeana.zip", "application/zip"
    ),
    "ese": Form("ESE", "ese.xml", "application/xml"),
    "dc": Form("Dublin Core", "dc.xml", "application/xml"),
    "csv": Form("CSV", "csv", "text/csv"),
    "xlsx": Form("Excel", "xlsx", _XLSX),
    "dspace": Form("DSpace Simple Archive Format", "dspace.zip", "application/zip"),
}


def named(name: str) -> Form:
    if name not in FORMS:
        raise UsageError(f"{name!r} is no form that we write. Use {', '.join(FORMS)}.")
    return FORMS[name]


def address(dataset: str | None, form: Form) -> str:
    return f"/dump/{dataset}.{form.ending}" if dataset else f"/dump.{form.ending}"
