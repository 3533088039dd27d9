"""Concepts."""

from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import Authority, Mention
from muniment.kg.model import Node

KEYS_VERSION = 0


def keys(authority: Authority) -> set[str]:
    return {label.casefold() for label in authority.labels.values()}


def mentions(nodes: list[Node], index: AuthorityIndex) -> list[Mention]:
    return []


