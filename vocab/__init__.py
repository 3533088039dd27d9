"""The EDM hierarchy, the JSON-LD context and look-up tables."""
