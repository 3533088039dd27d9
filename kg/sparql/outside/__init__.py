"""Queries and updates when the graph is in an outside store."""
