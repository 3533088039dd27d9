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
from muniment.kg.access import STRANGER, Actor
from muniment.kg.access.rates import Allowance, TooOften
from muniment.kg.errors import NotSignedIn, StorageError
from muniment.kg.settings import Settings

# A POST to these, or below them, only asks.
_READ_BY_POST = ("sparql", "console", "oai", "reconcile")
# An address without an account gets this part of a user's writes.
_STRANGERS_SHARE = 20


def install(app: FastAPI) -> None:
    app.add_middleware(_Guards, settings=app.state.settings)


class _Guards:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._body_limit = app, settings.request_max_kb * 1024
        writes = settings.writes_per_minute
        few = max(writes // _STRANGERS_SHARE, min(writes, 10))
        self._users = Allowance(writes, 60, f"A user may write {writes} times a minute.")
        self._strangers = Allowance(
            few, 60, f"Without an account, an address may write {few} times a minute."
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
            answer.headers.update(container.headers_at(_path(request)))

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


def _path(request: Request) -> str:
    return str(request.scope["path"]).removeprefix(request.scope.get("root_path", ""))


def _writes(request: Request) -> bool:
    subject = _path(request).lstrip("/").partition("/")[0]
    asks = request.method == "POST" and subject in _READ_BY_POST
    return request.method not in callers.SAFE_METHODS and not asks


def _add_headers(request: Request, actor: Actor, headers: MutableHeaders) -> None:
    headers.update(cors.HEADERS)
    if request.method == "OPTIONS":
        headers.update(cors.options_headers(request.headers))
    caching = headers.get("cache-control", "no-cache")
    if actor.signed_in and not any(word in caching for word in ("public", "private", "no-store")):
        headers["Cache-Control"] = f"private, {caching}"
