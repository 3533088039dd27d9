"""Ask a source over HTTP: once, within its deadline, and with its key kept to its own host."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any
from urllib.parse import quote, urlencode

from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.model import FullRecord, SourceFailed
from muniment.ingest.http import HttpClient, HttpError, Reply
from muniment.ingest.http.replies import Overloaded, Unreachable
from muniment.ingest.http.urls import may_share_credentials, parse_url
from muniment.kg.errors import NotFound

MAX_ANSWER_MB = 8
_REASON_KEYS = ("error", "errors", "reason", "message", "description", "detail")

Params = Mapping[str, object] | Iterable[tuple[str, object]]


class Web:
    """`path` follows the source's url, unless it is a whole address."""

    def __init__(self, call: Call, headers: Mapping[str, str] | None = None) -> None:
        self._source, self._headers = call.source, dict(headers or {})
        settings = replace(
            call.settings,
            http_timeout=call.source.deadline,
            http_retries=0,
            http_max_wait=0,
            max_document_mb=MAX_ANSWER_MB,
        )
        self._client = HttpClient(settings, call.source.url)
        call.at_end(self._client.close)

    def json(self, path: str, params: Params = ()) -> Any:
        return json.loads(self._accepted(self._get(path, params)).body)

    def record(self, path: str, params: Params = ()) -> FullRecord:
        """The body of one thing, which may not be there."""
        reply = self._get(path, params)
        if reply.status in (404, 410):
            raise NotFound(f"{self._source.title} has no such item. Search for it again.")
        return FullRecord(self._accepted(reply).body, reply.url)

    def _get(self, path: str, params: Params) -> Reply:
        pairs = list(params.items() if isinstance(params, Mapping) else params)
        query = urlencode([pair for pair in pairs if pair[1] != ""], quote_via=quote)
        url = (self._source.url if path.startswith("/") else "") + path + (query and f"?{query}")
        try:
            return self._client.get(url, headers=self._headers, on_redirect=self._keep_key)
        except Overloaded:
            raise SourceFailed("busy", "asks us to wait. Try again later.") from None
        except Unreachable:
            raise SourceFailed("unreachable", "cannot be reached. Try again later.") from None
        except HttpError:
            cause = f"broke off, is over {MAX_ANSWER_MB} MB, or leads where we may not follow"
            raise SourceFailed("unreadable", f"sent an answer that {cause}.") from None

    def _keep_key(self, target: str) -> None:
        is_same = may_share_credentials(parse_url(self._source.url), parse_url(target))
        if self._source.key and not is_same:
            message = "redirects to another server, which may not have the key. Tell the operator."
            raise SourceFailed("refused", message)

    def _accepted(self, reply: Reply) -> Reply:
        if reply.ok:
            return reply
        try:
            reason = _reason(json.loads(reply.body))
        except (ValueError, RecursionError):
            reason = ""
        # Before it is cut, or half of a key could remain.
        reason = self._source.without_key(reason)[:200].rstrip(".")
        said = f"HTTP {reply.status}" + (f": {reason}" if reason else "")
        if reply.status == 429:
            raise SourceFailed("busy", f"has been asked too often ({said}). Try again later.")
        if reply.status >= 500:
            raise SourceFailed("unreachable", f"is out of order ({said}). Try again later.")
        raise refusal(said)


def refusal(reason: object) -> SourceFailed:
    advice = "If it refuses other searches too, the operator should check its key and quota."
    return SourceFailed("refused", f"refused ({reason}). {advice}")


def _reason(body: Any) -> str:
    """Each service has its own shape of error."""
    if isinstance(body, dict):
        body = [body[key] for key in _REASON_KEYS if key in body]
    if isinstance(body, list):
        return ", ".join(dict.fromkeys(filter(None, map(_reason, body))))
    return body if isinstance(body, str) else ""


def page_number(token: str) -> int:
    """For a source whose pages are counted from 1."""
    return max(int(token), 1) if token.isascii() and token.isdecimal() and len(token) < 7 else 1


def following(page: int, size: int, reachable: int) -> str:
    return str(page + 1) if page * size < reachable else ""
