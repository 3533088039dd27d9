"""Fill a template, with what every page needs."""

from collections.abc import Callable
from datetime import UTC, datetime
from functools import partial
from typing import Any, TypeVar

from fastapi import Request, Response
from jinja2 import Environment, PackageLoader, StrictUndefined

from muniment.api.http import callers, stand_ins, static_files
from muniment.api.http.installation import settings_of
from muniment.api.http.representations import PAGE_HEADERS, cacheable
from muniment.kg.access import STRANGER, Actor
from muniment.kg.errors import MunimentError

_Function = TypeVar("_Function", bound=Callable[..., Any])


def _counted(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def _day(when: float | str) -> str:
    """From seconds since 1970, or from ISO 8601."""
    if isinstance(when, str):
        moment = datetime.fromisoformat(when)
    else:
        moment = datetime.fromtimestamp(when, UTC)
    return f"{moment.day} {moment:%B %Y}"


_templates = Environment(
    loader=PackageLoader("muniment.api.http"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.filters |= {"number": "{:,}".format, "counted": _counted, "day": _day}


def offer(function: _Function) -> _Function:
    """Let templates call a function by name, for a part that one area adds to another's page."""
    _templates.globals[function.__name__] = function
    return function


def render(request: Request, template: str, /, *, status: int = 200, **values: Any) -> Response:
    """A page, with the headers that every page has."""
    body = html(request, template, **values)
    if status == 200 and request.method in ("GET", "HEAD"):
        return cacheable(request, body, "text/html", PAGE_HEADERS)
    return Response(body, status, PAGE_HEADERS | {"Cache-Control": "no-store"}, "text/html")


def html(request: Request, template: str, /, **values: Any) -> str:
    prefix, user = root(request), _user(request)
    session = callers.session_of(request) if user.signed_in else ""
    shared = {
        "request": request,
        "root": prefix,
        "path": request.scope["path"].removeprefix(prefix).removesuffix(".html"),
        "base_url": settings_of(request).base_url,
        "user": user,
        "csrf_token": callers.csrf_token(session) if session else "",
        "static": lambda name: prefix + static_files.address(name),
        "href": partial(href, request),
        "picture": partial(picture, request),
    }
    return _templates.get_template(template).render(shared | values)


def root(request: Request) -> str:
    """Pages link by path, so that they work at whatever address the server is reached."""
    return str(request.scope.get("root_path", ""))


def href(request: Request, iri: str) -> str:
    """Empty for anything but the web, since an IRI may as well be javascript:."""
    path = iri.removeprefix(settings_of(request).base_url)
    # A browser takes //name and /\name for another host.
    if path.startswith("/") and path[1:2] not in ("/", "\\", "\t", "\n", "\r"):
        return root(request) + path
    return iri if iri.lower().startswith(("http://", "https://")) else ""


def picture(request: Request, url: str | None) -> str:
    """Where a browser gets an image."""
    return href(request, stand_ins.address(url) or url) if url else ""


def _user(request: Request) -> Actor:
    """An error's page may be for a request that the guards refused, or never saw."""
    try:
        return callers.caller(request)
    except (KeyError, MunimentError):
        return STRANGER
