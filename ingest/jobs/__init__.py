"""Define datasets and run harvests for callers who have no shell. See docs/jobs.md."""
