"""The one way out to other servers. docs/harvesting.md states its rules."""

from muniment.ingest.http.client import HttpClient
from muniment.ingest.http.replies import BrokenTransfer, HttpError, Reply, status_error
from muniment.ingest.http.urls import is_web_url, without_credentials

__all__ = [
    "BrokenTransfer",
    "HttpClient",
    "HttpError",
    "Reply",
    "is_web_url",
    "status_error",
    "without_credentials",
]
