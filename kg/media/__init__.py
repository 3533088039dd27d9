"""What is known about the files and pages that records link to. docs/media.md has the rules."""

from muniment.kg.media.measurements import Measurements

__all__ = ["Measurements"]
