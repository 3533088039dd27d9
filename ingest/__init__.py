"""Getting data in: sources, formats, repairs and the pipeline."""
