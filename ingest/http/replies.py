"""What a request ends in: a reply or an error."""

from dataclasses import dataclass

import httpx

from muniment.kg.errors import SourceError


@dataclass(frozen=True)
class Reply:
    status: int
    headers: httpx.Headers
    # Where the redirects ended, without credentials.
    url: str
    body: bytes = b""
    # As Content-Type gives it, or "".
    charset: str = ""
    # An earlier attempt failed, so the server may have acted on this request twice.
    retried: bool = False

    @property
    def ok(self) -> bool:
        return 200 <= self.status < 300

    @property
    def unavailable(self) -> bool:
        """The server is busy or down, which says nothing about the thing asked for."""
        return self.status in (429, 502, 503, 504)


class HttpError(SourceError):
    """A request failed, or was not allowed."""


class Unreachable(HttpError):
    """The server could not be reached, or did not answer in time."""


class Overloaded(HttpError):
    """The server asks for more patience than we have."""


class BrokenTransfer(HttpError):
    """The server was reached and its answer broke off. `received` is the part that came."""

    received = b""


def status_error(reply: Reply) -> HttpError:
    """The error for a reply whose status the caller has no use for."""
    if reply.status == 401:
        advice = "Check the name and password, given as https://NAME:PASSWORD@host/path."
    elif reply.status == 403:
        advice = "Ask the provider to allow access from this machine."
    elif reply.status == 429 or reply.status >= 500:
        advice = "Try again later, and tell the provider if it lasts."
    else:
        advice = "Check the address."
    status = f"{reply.status} {httpx.codes.get_reason_phrase(reply.status)}".strip()
    return HttpError(f"{reply.url} answered with HTTP {status}. {advice}")
