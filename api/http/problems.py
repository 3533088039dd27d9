"""Errors as application/problem+json (RFC 9457)."""

import json
from collections.abc import Mapping
from http import HTTPStatus

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from starlette.exceptions import HTTPException

from muniment.kg import errors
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
}


def problem(status: int, detail: str, headers: Mapping[str, str] | None = None) -> Response:
    body = {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": status,
        "detail": detail,
    }
    return Response(json.dumps(body), status, headers, "application/problem+json")


def answer_errors_as_problems(app: FastAPI) -> None:
    """After this, a route reports an error by raising HTTPException or one of ours."""

    async def explained(_: Request, error: Exception) -> Response:
        status = next(_STATUS[kind] for kind in type(error).__mro__ if kind in _STATUS)
        challenge = {"WWW-Authenticate": "Bearer"} if status == 401 else {}
        return problem(status, str(error), challenge)

    for kind in _STATUS:
        app.add_exception_handler(kind, explained)

    @app.exception_handler(HTTPException)
    async def refused(_: Request, error: HTTPException) -> Response:
        return problem(error.status_code, str(error.detail), error.headers)

    @app.exception_handler(RequestValidationError)
    async def malformed(_: Request, error: RequestValidationError) -> Response:
        return problem(400, " ".join(f"{e['loc'][-1]}: {e['msg']}." for e in error.errors()))

    @app.exception_handler(StorageError)
    async def unavailable(_: Request, __: StorageError) -> Response:
        # The error's own message has paths of this machine in it.
        return problem(
            503, "The data cannot be read now. The operator should run `muniment check`."
        )

    @app.exception_handler(Exception)
    async def broken(_: Request, __: Exception) -> Response:
        return problem(500, "The server met a fault of its own. Its log has the details.")
