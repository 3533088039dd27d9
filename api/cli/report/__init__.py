"""A quality report as text, CSV and HTML."""
