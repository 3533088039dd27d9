"""SPARQL queries over the newest snapshot, in processes that can be stopped."""

from muniment.kg.sparql.formats import GRAPH_TYPES, SOLUTIONS_TYPES, Answer
from muniment.kg.sparql.pool import QueryPool

__all__ = ["GRAPH_TYPES", "SOLUTIONS_TYPES", "Answer", "QueryPool"]
