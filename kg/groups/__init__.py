"""Groups, their spaces, sharing and following. Functions that take an actor check access."""
