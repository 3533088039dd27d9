"""The SPARQL 1.1 Protocol and the Graph Store Protocol, as a client."""

import json
import re
import ssl
from collections.abc import Collection
from typing import Any, NamedTuple, Self

import httpx

from muniment.kg.errors import StorageError, UsageError
from muniment.kg.settings import Settings

SOLUTIONS = "application/sparql-results+json"
_CONNECT_SECONDS = 5
# Dropping a graph of millions of triples is one request.
_PATIENCE_SECONDS = 900
# What stores answer to a statement that is wrong, too large or too hard for them.
_REFUSALS = (400, 413, 422, 500)


class StoreUnavailable(StorageError):
    """The outside store cannot be reached, or does not let us in."""


class StoreRefused(StoreUnavailable):
    """It is there, but does not take this request."""

    # In the store's own words, and without its address.
    reason = ""


class AnswerTooLarge(StoreRefused):
    """It has more bytes than the caller takes."""


class Reply(NamedTuple):
    body: bytes
    # Virtuoso answers 200 when it stops at ResultSetMaxRows, and when its time is up.
    row_cap: int | None
    timed_out: bool

    def json(self) -> Any:
        return json.loads(self.body, strict=False)


class StoreClient:
    """For one thread. Credentials go only to an address that asks for them."""

    def __init__(self, settings: Settings, timeout: float = _PATIENCE_SECONDS) -> None:
        if not (settings.store_query_url and settings.store_update_url):
            raise UsageError(
                "An outside store needs both store_query_url and store_update_url. Set the two, "
                "or no store_ address at all for the embedded store."
            )
        self._settings = settings
        self._auth: dict[str, httpx.Auth] = {}
        urls = (settings.store_query_url, settings.store_update_url, settings.store_graphs_url)
        # Loading the system's certificates takes longer than most queries.
        uses_tls = any(url.startswith("https:") for url in urls)
        self._http = httpx.Client(
            verify=ssl.create_default_context()
            if uses_tls
            else ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT),
            timeout=httpx.Timeout(timeout, connect=_CONNECT_SECONDS),
            trust_env=False,
        )

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def query(
        self,
        text: str,
        *,
        accept: str = SOLUTIONS,
        default: Collection[str] = (),
        named: Collection[str] = (),
        most_bytes: int | None = None,
    ) -> Reply:
        form = {"query": text, "default-graph-uri": [*default], "named-graph-uri": [*named]}
        return self._post("store_query_url", most_bytes, data=form, headers={"Accept": accept})

    def select(self, text: str) -> list[dict[str, Any]]:
        """All the rows of one of our own queries."""
        reply = self.query(text)
        if reply.row_cap:
            raise self._refusal("store_query_url", f"it gives {reply.row_cap:,} rows at most")
        return self.rows(reply)

    def rows(self, reply: Reply) -> list[dict[str, Any]]:
        if reply.timed_out:
            raise self._refusal("store_query_url", "it ran out of time, and gave part of an answer")
        try:
            return list(reply.json()["results"]["bindings"])
        except (ValueError, KeyError, TypeError) as error:
            raise self.unreadable() from error

    def has(self, graph: str, pattern: str = "?s ?p ?o") -> bool:
        return bool(self.select(f"SELECT (1 AS ?n) {{ GRAPH <{graph}> {{ {pattern} }} }} LIMIT 1"))

    def update(self, text: str) -> None:
        self._post("store_update_url", None, data={"update": text})

    def add_to_graph(self, graph: str, turtle: str) -> None:
        self._post(
            *("store_graphs_url", None),
            params={"graph": graph},
            content=turtle.encode(),
            headers={"Content-Type": "text/turtle"},
        )

    def unreadable(self) -> StoreUnavailable:
        return self._unavailable(
            "store_query_url", "its answer is not SPARQL's", "Check the address"
        )

    def _post(self, setting: str, most_bytes: int | None, **request: Any) -> Reply:
        try:
            try:
                response, body = self._exchange(setting, most_bytes, request)
            except (httpx.RemoteProtocolError, httpx.ReadError, httpx.WriteError):
                # It may have closed an idle connection, and all our requests bear repeating.
                response, body = self._exchange(setting, most_bytes, request)
            if response.status_code == 401 and self._take_challenge(setting, response):
                response, body = self._exchange(setting, most_bytes, request)
        except httpx.HTTPError as error:
            cause = str(error) or type(error).__name__
            raise self._unavailable(setting, cause, "Start it, or correct the address") from None
        status = f"it answered {response.status_code}"
        if response.status_code in (401, 403):
            raise self._unavailable(setting, status, "Check store_user and store_password")
        if response.status_code in _REFUSALS:
            raise self._refusal(setting, _first_words(body) or status)
        if not response.is_success:
            raise self._unavailable(setting, status, "Check the address and the store's log")
        cap = response.headers.get("x-sparql-maxrows", "")
        timed_out = response.headers.get("x-sql-state") == "S1TAT"
        return Reply(body, int(cap) if cap.isdecimal() else None, timed_out)

    def _exchange(
        self, setting: str, most_bytes: int | None, request: dict[str, Any]
    ) -> tuple[httpx.Response, bytes]:
        url, body = getattr(self._settings, setting), bytearray()
        with self._http.stream("POST", url, auth=self._auth.get(setting), **request) as response:
            for chunk in response.iter_bytes():
                body += chunk
                if most_bytes and len(body) > most_bytes:
                    raise AnswerTooLarge(f"The store's answer is over {most_bytes:,} bytes.")
        return response, bytes(body)

    def _take_challenge(self, setting: str, response: httpx.Response) -> bool:
        user, password = self._settings.store_user, self._settings.store_password
        challenges = response.headers.get_list("www-authenticate")
        digest = any(challenge.lower().startswith("digest ") for challenge in challenges)
        if user:
            self._auth[setting] = (httpx.DigestAuth if digest else httpx.BasicAuth)(user, password)
        return bool(user)

    def _refusal(self, setting: str, reason: str) -> StoreRefused:
        if self._settings.store_password:
            reason = reason.replace(self._settings.store_password, "…")
        error = StoreRefused(self._message(setting, "refused a request", reason, "See its log"))
        error.reason = reason
        return error

    def _unavailable(self, setting: str, cause: str, advice: str) -> StoreUnavailable:
        return StoreUnavailable(self._message(setting, "cannot be used", cause, advice))

    def _message(self, setting: str, fault: str, cause: str, advice: str) -> str:
        return (
            f"The store at {getattr(self._settings, setting)} ({setting}) {fault}: {cause}. "
            f"{advice}. The journal has every change, and the graph will catch up."
        )


def _first_words(body: bytes) -> str:
    """Without the markup, and without the statement, which Virtuoso repeats after a blank line."""
    text = body[:4000].decode(errors="replace").strip()
    text = re.sub(r"<[^>]*>", " ", text) if text.startswith("<") else text.split("\n\n")[0]
    return " ".join(text.split())[:300].rstrip(".")
