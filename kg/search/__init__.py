"""Full-text search with facets: a tantivy index that follows the journal."""

from muniment.kg.search.lookups import Entity, entities, titled
from muniment.kg.search.membership import all_matches, matching, validate
from muniment.kg.search.request import Search
from muniment.kg.search.results import ask, places, records
from muniment.kg.search.suggestions import similar, suggest
from muniment.kg.search.tags import retagged
from muniment.kg.search.view import TurnedOff

__all__ = [
    "Entity",
    "Search",
    "TurnedOff",
    "all_matches",
    "ask",
    "entities",
    "matching",
    "places",
    "records",
    "retagged",
    "similar",
    "suggest",
    "titled",
    "validate",
]
