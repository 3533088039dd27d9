"""Concepts from SKOS and SKOS-XL. Statements come in any order, so they are sorted on disk."""

import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import groupby
from operator import itemgetter
from typing import Any

from pyoxigraph import Literal, Quad

from muniment.ingest.authorities.rdf_statements import NO_BASE
from muniment.ingest.authorities.streams import Report
from muniment.ingest.authorities.texts import clean
from muniment.kg.linking.authority_iris import canonical
from muniment.kg.linking.model import CONCEPT, Authority

_SKOS = "http://www.w3.org/2004/02/skos/core#"
_XL = "http://www.w3.org/2008/05/skos-xl#"
_OWL = "http://www.w3.org/2002/07/owl#"
_LABELS = {"prefLabel": "label", "altLabel": "alias", "hiddenLabel": "alias"}
_ROLES = {
    **{_SKOS + name: role for name, role in _LABELS.items()},
    **{_XL + name: f"xl-{role}" for name, role in _LABELS.items()},
    _XL + "literalForm": "form",
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#type": "type",
    _SKOS + "broader": "parent",
    "http://vocab.getty.edu/ontology#broaderPreferred": "parent",
    _SKOS + "narrower": "child",
    _SKOS + "exactMatch": "same",
    _OWL + "sameAs": "same",
    _OWL + "deprecated": "deprecated",
    _SKOS + "inScheme": "scheme",
    _SKOS + "topConceptOf": "scheme",
    _SKOS + "notation": "notation",
    _SKOS + "definition": "description",
}
_NOT_CONCEPTS = {_SKOS + name for name in ("ConceptScheme", "Collection", "OrderedCollection")}
_SORTED = """
SELECT subject, role, value, language FROM said WHERE role != 'form' AND role NOT LIKE 'xl-%'
UNION
SELECT link.subject, substr(link.role, 4), form.value, form.language
FROM said AS link JOIN said AS form ON form.subject = link.value AND form.role = 'form'
WHERE link.role LIKE 'xl-%'
ORDER BY 1, 2, 4, 3
"""


def concepts(statements: Iterable[Quad], report: Report) -> Iterator[Authority]:
    with closing(sqlite3.connect("")) as db:  # a temporary file
        db.execute("CREATE TABLE said (subject, role, value, language)")
        db.executemany("INSERT INTO said VALUES (?, ?, ?, ?)", _rows(statements))
        db.execute("CREATE INDEX forms ON said (subject) WHERE role = 'form'")
        for subject, rows in groupby(db.execute(_SORTED), itemgetter(0)):
            said: dict[str, list[tuple[str, str]]] = {}
            for _, role, value, language in rows:
                said.setdefault(role, []).append((value, language))
            if "label" not in said and "alias" not in said:
                continue
            if subject.startswith(NO_BASE) or ":" not in subject:
                name = (said.get("label") or said["alias"])[0][0]
                report.fault(repr(name), "it has no absolute IRI to link to. Give it one.")
            elif concept := _concept(subject, said):
                report.read += 1
                yield concept
            else:
                report.skipped += 1


def _rows(statements: Iterable[Quad]) -> Iterator[tuple[str, str, str, str]]:
    for statement in statements:
        role = _ROLES.get(statement.predicate.value)
        if not role:
            continue
        term = statement.object
        subject, value = getattr(statement.subject, "value", ""), getattr(term, "value", "")
        if isinstance(term, Literal):
            # Where a link belongs, text is of use only if it is a known authority's address.
            if text := canonical(value) if role in ("same", "parent") else clean(value):
                yield subject, role, text, (term.language or "").lower()
        elif role == "child":
            yield value, "parent", subject, ""
        elif role not in ("label", "alias"):
            yield subject, role, value, ""


def _concept(subject: str, said: dict[str, list[tuple[str, str]]]) -> Authority | None:
    def values(role: str) -> list[str]:
        return [value for value, _ in said.get(role, ())]

    def others(role: str) -> list[str]:
        linked = (v for v in values(role) if ":" in v)
        iris = dict.fromkeys(canonical(v) or v for v in linked if not v.startswith(NO_BASE))
        return [other for other in iris if other != iri]

    if _NOT_CONCEPTS & set(values("type")) or {"true", "1"} & set(values("deprecated")):
        return None
    iri = canonical(subject) or subject
    labels: dict[str, str] = {}
    aliases: dict[str, list[str]] = {}
    for text, language in said.get("label", ()):
        labels.setdefault(language, text)
    for text, language in said.get("label", []) + said.get("alias", []):
        if text != labels.get(language):
            aliases.setdefault(language, []).append(text)
    facts: dict[str, Any] = {
        role: min(said[role], key=lambda found: found[1] != "en")[0]
        for role in ("scheme", "notation", "description")
        if role in said
    }
    return Authority(iri, CONCEPT, labels, aliases, others("same"), others("parent"), facts)
