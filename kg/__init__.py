"""The graph: records, journal, store, validation and queries."""
