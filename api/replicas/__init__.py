"""Read replicas: the primary's feed of public changes, and following it."""
