"""Europeana's quality tiers and problem patterns."""

from muniment.kg.quality.dqv import annotations
from muniment.kg.quality.grading import Grade, grade
from muniment.kg.quality.metadata import metadata_tier

__all__ = ["Grade", "annotations", "grade", "metadata_tier"]
