"""Formats: what bytes mean."""
