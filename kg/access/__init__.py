"""Accounts, and the one function that decides who may do what."""

from muniment.kg.access.deciding import allows, level_of, require
from muniment.kg.access.model import (
    ADMINISTRATION,
    MEMBERSHIP,
    MODERATION,
    STRANGER,
    Actor,
    Level,
    Thing,
)

__all__ = [
    "ADMINISTRATION",
    "MEMBERSHIP",
    "MODERATION",
    "STRANGER",
    "Actor",
    "Level",
    "Thing",
    "allows",
    "level_of",
    "require",
]
