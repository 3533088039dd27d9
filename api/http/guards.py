"""What every request passes before it reaches a route."""

from collections.abc import Callable
from functools import partial

from fastapi import FastAPI, Request, Response
from starlette.datastructures import MutableHeaders
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from muniment.api.http import callers, cors
from muniment.api.http.annotations import container
from muniment.api.http.bodies import LimitedBody
from muniment.api.http.problems import problem_for
from muniment.api.http.routing import path_of, subject_of
from muniment.kg.access import STRANGER, Actor
from muniment.kg.access.rates import TooOften, for_the_server
from muniment.kg.errors import NotSignedIn, StorageError
from muniment.kg.settings import Settings

# A POST to these, or below them, only asks.
_READ_BY_POST = ("sparql", "console", "oai", "reconcile")
# An address without an account gets this part of a user's writes.
_STRANGERS_SHARE = 20
_CORS = MutableHeaders(cors.HEADERS).raw


def install(app: FastAPI) -> None:
    app.add_middleware(_Guards, settings=app.state.settings)


class _Guards:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._body_limit = app, settings.request_max_kb * 1024
        writes = settings.writes_per_minute
        few = max(writes // _STRANGERS_SHARE, min(writes, 10))
        self._users = for_the_server(
            "users", writes, 60, f"A user may write {writes} times a minute."
        )
        self._strangers = for_the_server(
            "strangers", few, 60, f"Without an account, an address may write {few} times a minute."
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request = Request(scope)
        body = LimitedBody(request, receive, self._body_limit)
        answer, actor = self._app, STRANGER
        refund: Callable[[], None] | None = None
        try:
            if cors.is_preflight(request.method, request.headers):
                answer = Response()
            else:
                actor = await callers.identify(request, body)
                refund = self._count_write(request, actor) if _writes(request) else None
        except (NotSignedIn, TooOften, StorageError) as error:
            answer = problem_for(error)
            answer.headers.update(container.headers_at(path_of(scope)))

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message.setdefault("headers", [])
                _add_headers(request, actor, MutableHeaders(scope=message))
                # Being told to sign in must not use up the turns that signing in takes.
                if refund and message["status"] == 401:
                    refund()
            await send(message)

        await answer(scope, body, send_with_headers)

    def _count_write(self, request: Request, actor: Actor) -> Callable[[], None]:
        allowance = self._users if actor.signed_in else self._strangers
        key = actor.id or callers.address_of(request)
        allowance.take(key)
        return partial(allowance.give_back, key)


def _writes(request: Request) -> bool:
    if request.method in callers.SAFE_METHODS:
        return False
    return request.method != "POST" or subject_of(path_of(request.scope)) not in _READ_BY_POST


def _add_headers(request: Request, actor: Actor, headers: MutableHeaders) -> None:
    headers.raw.extend(_CORS)
    if request.method == "OPTIONS":
        headers.update(cors.options_headers(request.headers))
    if actor.signed_in:
        caching = headers.get("cache-control", "no-cache")
        if not any(word in caching for word in ("public", "private", "no-store")):
            headers["Cache-Control"] = f"private, {caching}"
