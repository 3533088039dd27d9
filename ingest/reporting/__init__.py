"""A dataset's quality report."""
