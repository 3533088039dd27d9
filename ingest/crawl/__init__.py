"""Follow IIIF collections, Change Discovery streams and sitemaps. See docs/crawling.md."""

from muniment.ingest.crawl.surveying import Survey, survey

__all__ = ["Survey", "survey"]
