"""Errors as application/problem+json (RFC 9457)."""

import json
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.routing import iter_route_contexts
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from muniment.api.http import cors, rendering
from muniment.api.http.negotiation import best_match
from muniment.kg import errors
from muniment.kg.access.rates import TooOften
from muniment.kg.errors import StorageError
from muniment.kg.memory_cap import is_lack_of_room

_MAX_FAULTS = 20
_STATUS: dict[type[Exception], int] = {
    errors.UsageError: 400,
    errors.FormatError: 400,
    errors.NotSignedIn: 401,
    errors.Forbidden: 403,
    errors.NotFound: 404,
    errors.Conflict: 409,
    errors.Gone: 410,
    errors.Outdated: 412,
    errors.TooLarge: 413,
    TooOften: 429,
}


class Problem(BaseModel):
    type: str
    title: str
    status: int
    detail: str


# A router's `responses`, for the OpenAPI document. It replaces FastAPI's 422, which we never send.
PROBLEMS: dict[int | str, dict[str, Any]] = {
    "4XX": {
        "description": "Refused. `detail` says why.",
        "content": {"application/problem+json": {"schema": Problem.model_json_schema()}},
    }
}


def problem(status: int, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    body = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail,
    }
    return Response(json.dumps(body), status, headers, "application/problem+json")


def problem_for(error: Exception) -> Response:
    """The answer to one of our own errors."""
    if isinstance(error, StorageError):
        # The error's own message has paths of this machine in it.
        return problem(
            503, "The data cannot be read now. The operator should run `muniment check`."
        )
    status = next(_STATUS[kind] for kind in type(error).__mro__ if kind in _STATUS)
    headers = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
    if isinstance(error, TooOften):
        headers["Retry-After"] = str(error.seconds)
    return problem(status, str(error), headers)


def answer_errors_as_problems(app: FastAPI) -> None:
    """After this, a route reports an error by raising HTTPException or one of ours."""

    async def explained(request: Request, error: Exception) -> Response:
        return _for_reader(request, problem_for(error))

    for kind in (*_STATUS, StorageError):
        app.add_exception_handler(kind, explained)

    @app.exception_handler(HTTPException)
    async def refused(request: Request, error: HTTPException) -> Response:
        route = request.scope.get("route")
        if error.status_code == 405 and route and request.method not in route.methods:
            # The router names only the methods of the first function that has the path.
            same = (each for each in iter_route_contexts(app.routes) if each.path == route.path)
            allow = ", ".join(sorted({method for each in same for method in each.methods or ()}))
            if allow:
                return problem(405, f"This route takes {allow}.", {"Allow": allow})
        return _for_reader(request, problem(error.status_code, str(error.detail), error.headers))

    @app.exception_handler(RequestValidationError)
    async def malformed(request: Request, error: RequestValidationError) -> Response:
        detail = " ".join(map(_in_words, error.errors()[:_MAX_FAULTS]))
        return _for_reader(request, problem(400, detail))

    @app.exception_handler(ClientDisconnect)
    async def cut_short(_: Request, __: ClientDisconnect) -> Response:
        return problem(400, "The request ended before its body did.")

    @app.exception_handler(Exception)
    async def broken(request: Request, error: Exception) -> Response:
        # This answer does not pass the guards, which add these headers to all others.
        if is_lack_of_room(error):
            detail = "The server is short of memory. Try again shortly."
            return problem(503, detail, {**cors.HEADERS, "Retry-After": "5"})
        detail = "The server met a fault of its own. Its log has the details."
        return _for_reader(request, problem(500, detail, cors.HEADERS))


def _for_reader(request: Request, answer: Response) -> Response:
    """The same problem as a page, for a client that prefers HTML to JSON."""
    offered = ("application/problem+json", "application/json", "text/html")
    if best_match(request.headers.get("accept"), offered) != "text/html":
        return answer
    said = json.loads(bytes(answer.body))
    page = rendering.render(request, "error.html", status=answer.status_code, problem=said)
    for name, value in answer.headers.items():
        if name != "content-length":
            page.headers.setdefault(name, value)
    return page


def _in_words(fault: Mapping[str, Any]) -> str:
    if fault["type"] == "json_invalid":
        return f"The body is not JSON: {fault['ctx']['error']}, at character {fault['loc'][-1]}."
    place = next(part for part in reversed(fault["loc"]) if isinstance(part, str))
    if tuple(fault["loc"]) == ("body",):
        return "Send a JSON object as the body, with Content-Type: application/json."
    return f"{place}: {fault['msg']}."
