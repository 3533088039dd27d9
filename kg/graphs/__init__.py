"""Graphs that administrators load and edit: a thesaurus, curated links."""
