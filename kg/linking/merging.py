"""One entry from what several sources say of the same IRI."""

from collections.abc import Iterable
from typing import Any

from muniment.kg.linking.model import CONCEPT, Authority


def merged(parts: list[Authority]) -> Authority:
    """The first part wins a conflict. No name is lost: a label that loses becomes an alias."""
    labels: dict[str, str] = {}
    names: dict[str, list[str]] = {}
    facts: dict[str, Any] = {}
    for part in parts:
        for language, label in part.labels.items():
            labels.setdefault(language, label)
            names.setdefault(language, []).append(label)
        for language, aliases in part.aliases.items():
            names.setdefault(language, []).extend(aliases)
        facts = part.facts | facts
    if occupations := _distinct(part.facts.get("occupations", []) for part in parts):
        facts["occupations"] = occupations
    others = {
        language: [name for name in dict.fromkeys(found) if name != labels.get(language)]
        for language, found in names.items()
    }
    return Authority(
        parts[0].iri,
        # Thesauri list people and places as concepts too.
        next((part.kind for part in parts if part.kind != CONCEPT), CONCEPT),
        labels,
        {language: found for language, found in others.items() if found},
        _distinct(part.same_as for part in parts),
        next((part.parents for part in parts if part.parents), []),
        facts,
    )


def _distinct(lists: Iterable[list[str]]) -> list[str]:
    return list(dict.fromkeys(item for items in lists for item in items))
