"""What the pages for readers show: records, entities, datasets, searches and their pictures."""
