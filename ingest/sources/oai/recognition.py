"""Tell a repository from a file at a URL, which answers every question with the same bytes."""

import re

from muniment.ingest.crawl.recognition import may_be_ours
from muniment.ingest.events import Request
from muniment.ingest.http import BrokenTransfer, HttpClient, is_web_url, status_error
from muniment.ingest.sniffing import syntax_of
from muniment.ingest.sources.oai.endpoint import Endpoint
from muniment.ingest.sources.oai.pages import ROOT_START, in_narrow_encoding

_ANSWER = re.compile(
    rb"<(?:[\w.-]+:)?(?:(Identify|GetRecord|List(?:Records|Identifiers|Sets|MetadataFormats))[\s/>]"
    rb"""|error\s[^>]*?code\s*=\s*["'](\w+))"""
)
# Only a saved response would give these to a question that is not about records.
_ABOUT_RECORDS = {"ListRecords", "ListIdentifiers", "GetRecord", "noRecordsMatch", "idDoesNotExist"}


def recognises(request: Request) -> bool:
    if not is_web_url(request.location):
        return False
    endpoint = Endpoint.of(request)
    if endpoint.pasted.get("verb") == "GetRecord":
        return False  # one record is a document to download
    with HttpClient(request.settings, request.location) as client:
        for verb in ("Identify", "ListMetadataFormats"):
            head = _peek(client, endpoint, {"verb": verb})
            answer = _answer(head)
            if b"\0" in head or answer in _ABOUT_RECORDS:
                return False
            if answer or request.set or request.prefix or "verb" in endpoint.pasted:
                return True
            if may_be_ours(head, syntax_of(head)):
                return False
        question = {"verb": "ListRecords", "metadataPrefix": "oai_dc"}
        return bool(_answer(_peek(client, endpoint, question)))


def _peek(client: HttpClient, endpoint: Endpoint, question: dict[str, str]) -> bytes:
    try:
        reply = client.peek(endpoint.url, question)
    except BrokenTransfer:
        return b""
    if reply.unavailable:
        raise status_error(reply)
    return in_narrow_encoding(reply.body)


def _answer(head: bytes) -> str:
    """The verb or the error code that an OAI-PMH response opens with."""
    root = ROOT_START.search(head)
    found = _ANSWER.search(head, root.end()) if root else None
    return (found[1] or found[2]).decode() if found else ""
