"""Records as viewers and crawlers want them: IIIF, sitemaps and schema.org."""
