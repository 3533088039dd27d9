"""Muniment."""
