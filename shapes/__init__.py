"""SHACL shapes, as plain Turtle."""
