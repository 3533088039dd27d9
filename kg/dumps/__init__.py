"""Everything published, or one dataset, as one file that is written in pieces."""
