"""Authority data from dumps and from live services. docs/linking/authorities.md describes both."""
