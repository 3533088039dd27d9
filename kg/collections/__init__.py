"""Collections, exhibitions and likes. Whatever takes an actor checks access itself."""
