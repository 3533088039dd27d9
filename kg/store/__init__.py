"""The Oxigraph store, kept up to date from the journal, and its snapshots."""
