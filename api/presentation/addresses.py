"""The IRIs of IIIF resources and sitemaps, relative to the base URL."""

import hashlib

COLLECTION = "/iiif/collection"
STREAM = "/iiif/activity"
SITEMAP = "/sitemap.xml"


def manifest(item: str) -> str:
    return f"/iiif{item}/manifest"


def annotations(item: str) -> str:
    return f"/iiif{item}/annotations"


def canvas(item: str, file_url: str) -> str:
    """Named after its file, so that annotations stay with it when pages are added or moved."""
    return f"/iiif{item}/canvas/{hashlib.blake2b(file_url.encode(), digest_size=6).hexdigest()}"


def collection(dataset: str, page: int = 0) -> str:
    return f"{COLLECTION}/{dataset}/{page}" if page else f"{COLLECTION}/{dataset}"


def sitemap(dataset: str, page: int = 0) -> str:
    """At the top, since a sitemap covers only what is under its own folder."""
    return f"/sitemap.{dataset}.{page}.xml" if page else f"/sitemap.{dataset}.xml"
