"""Errors as application/problem+json (RFC 9457)."""

import json
from collections.abc import Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from muniment.api.http import cors
from muniment.kg import errors
from muniment.kg.access.rates import TooOften
from muniment.kg.errors import StorageError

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

    async def explained(_: Request, error: Exception) -> Response:
        return problem_for(error)

    for kind in (*_STATUS, StorageError):
        app.add_exception_handler(kind, explained)

    @app.exception_handler(HTTPException)
    async def refused(_: Request, error: HTTPException) -> Response:
        return problem(error.status_code, str(error.detail), error.headers)

    @app.exception_handler(RequestValidationError)
    async def malformed(_: Request, error: RequestValidationError) -> Response:
        return problem(400, " ".join(f"{e['loc'][-1]}: {e['msg']}." for e in error.errors()))

    @app.exception_handler(ClientDisconnect)
    async def cut_short(_: Request, __: ClientDisconnect) -> Response:
        return problem(400, "The request ended before its body did.")

    @app.exception_handler(Exception)
    async def broken(_: Request, __: Exception) -> Response:
        # This answer does not pass the guards, which add these headers to all others.
        detail = "The server met a fault of its own. Its log has the details."
        return problem(500, detail, cors.HEADERS)
