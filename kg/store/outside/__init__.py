"""The graph in an outside SPARQL 1.1 store, which others may use too."""
