"""The journal: the SQLite database that takes every change first."""
