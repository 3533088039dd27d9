"""The Web Annotation Data Model: what an annotation may be, and what it says in RDF."""

from muniment.kg.annotations.model.checking import checked
from muniment.kg.annotations.model.editing import Edit, edits
from muniment.kg.annotations.model.faults import InvalidAnnotation, NotAnAnnotation
from muniment.kg.annotations.model.json_rules import refuse_repeated_keys
from muniment.kg.annotations.model.publishing import GRAPH, lines, turtle
from muniment.kg.annotations.model.summary import Facts, facts
from muniment.kg.annotations.model.terms import CONTEXT

__all__ = [
    "CONTEXT",
    "GRAPH",
    "Edit",
    "Facts",
    "InvalidAnnotation",
    "NotAnAnnotation",
    "checked",
    "edits",
    "facts",
    "lines",
    "refuse_repeated_keys",
    "turtle",
]
