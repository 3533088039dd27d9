"""From strings to things. A wrong link is worse than none."""
