"""Mapping files: how a source's fields become EDM, and which records are changed or left out."""
