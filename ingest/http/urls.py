"""Check URLs, add to their queries, and keep their secrets out of messages."""

import re
from collections.abc import Mapping
from urllib.parse import quote, urlencode

import httpx

from muniment.ingest.http.replies import HttpError

_USER = re.compile(r"(?<=://)[^/?#]*@")
_SECRET = re.compile(
    r"([?&](?:(?:api|ws|access|auth)?[_-]?(?:key|token)|password|secret|sig|[\w-]*signature)=)[^&#]+",
    re.IGNORECASE,
)


def is_web_url(location: str) -> bool:
    return location.lower().startswith(("http://", "https://"))


def without_credentials(url: str | httpx.URL) -> str:
    """For showing: no name and password, and no value for a parameter such as `apikey`."""
    return _SECRET.sub(r"\1***", _USER.sub("", str(url), count=1))


def parse_url(text: str, base: httpx.URL | None = None) -> httpx.URL:
    """An absolute http(s) URL. `base` is the address that redirected to it, if one did."""
    try:
        url = base.join(text) if base else httpx.URL(text)
        if url.scheme in ("http", "https") and url.host and (url.port or 0) < 65536:
            return url
    except (httpx.InvalidURL, ValueError):
        pass  # its message may quote a password
    # In a malformed URL the password may hold any character.
    shown = without_credentials(re.sub(r"(?<=://).*@", "", text))
    if base:
        raise HttpError(
            f"{without_credentials(base)} redirects to {shown}, which is not a valid http or "
            "https address. It was not followed. Tell the provider."
        )
    raise HttpError(
        f"{shown} is not a valid http or https address. Correct it, and percent-encode any "
        "punctuation in a password."
    )


def with_params(url: httpx.URL, params: Mapping[str, str] | None) -> httpx.URL:
    """Encode each value exactly once, and leave the query that is there as it was written."""
    if not params:
        return url
    added = urlencode(params, quote_via=quote).encode()
    try:
        return url.copy_with(query=url.query + b"&" + added if url.query else added)
    except httpx.InvalidURL as error:
        raise HttpError(
            f"{without_credentials(url)} cannot be asked: {error}. Tell the provider."
        ) from error


def may_share_credentials(owner: httpx.URL, url: httpx.URL) -> bool:
    """Only with the same server, which may move the conversation from http to https."""
    same = (owner.scheme, owner.port) == (url.scheme, url.port)
    upgraded = url.scheme == "https" and owner.port is None and url.port is None
    return owner.host == url.host and (same or upgraded)
