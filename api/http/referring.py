"""On a read replica, refer to the primary whatever its copy cannot answer."""

import re
import time
from urllib.parse import quote

from fastapi import Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import JSONResponse
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from muniment.api.http import callers, cors
from muniment.api.http.installation import open_journal
from muniment.api.http.problems import problem
from muniment.api.http.routing import path_of
from muniment.api.replicas.page import PATH
from muniment.kg import replicas
from muniment.kg.replicas import Standing
from muniment.kg.settings import Settings

# A list of what may stay, so that a new route goes to the primary until it is known to be safe.
_OWN = re.compile(rf"/(metrics|favicon\.ico|static/.*|stand-ins/.*)|{PATH}")
_ASKED_BY_POST = re.compile(r"/(sparql/?|console|oai|reconcile)")
_COLLECTION = re.compile(r"/(?:collection|iiif/curated|api/collections)/(\w+)(?:\.\w+|/play)?")
_PUBLIC = re.compile(
    r"/((item|entity|link|dataset|graph|graph-store|annotations|iiif|dump|reconcile|context)/.*"
    r"|search(/(suggest|similar|entities|places))?|graph-store|tag-suggestions|robots\.txt"
    r"|(sitemap|dump|vocab|\.well-known/void)[^/]*|)"
)
_STANDING_SECONDS = 0.1


class Referring:
    def __init__(self, app: ASGIApp, settings: Settings) -> None:
        self._app, self._settings = app, settings
        self._standing, self._read_at = Standing(settings.primary_url), -_STANDING_SECONDS

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self._app(scope, receive, send)
            return
        request, path = Request(scope), path_of(scope)
        is_read = request.method in ("GET", "HEAD")
        if cors.is_preflight(request.method, request.headers) or (is_read and _OWN.fullmatch(path)):
            await self._app(scope, receive, send)
        elif is_read and path == "/healthz":
            await self._health()(scope, receive, send)
        elif await self._can_answer(request, path):
            await self._try(request, path, receive, send)
        else:
            await self._referral(request)(scope, receive, send)

    async def _can_answer(self, request: Request, path: str) -> bool:
        if not self._now().is_serving or _has_token(request) or request.cookies.get(callers.COOKIE):
            return False
        if _ASKED_BY_POST.fullmatch(path):
            return request.method in ("GET", "HEAD", "POST")
        if request.method not in callers.SAFE_METHODS:
            return False
        if named := _COLLECTION.fullmatch(path):
            return not await run_in_threadpool(_names_uploads, request, named[1])
        asks_history = not {"version", "versions"}.isdisjoint(request.query_params)
        return bool(_PUBLIC.fullmatch(path)) and not asks_history

    async def _try(self, request: Request, path: str, receive: Receive, send: Send) -> None:
        """What is not found here may be private, or newer than the copy."""
        unsure = (401, 404, 503) if path == "/oai" else (401, 404)
        is_referred = False

        async def send_if_sure(message: Message) -> None:
            nonlocal is_referred
            if message["type"] == "http.response.start" and message["status"] in unsure:
                is_referred = True
                await self._referral(request)(request.scope, receive, send)
            elif not is_referred:
                await send(message)

        await self._app(request.scope, receive, send_if_sure)

    def _referral(self, request: Request) -> Response:
        primary, scope = self._settings.primary_url, request.scope
        path, root = scope["raw_path"], scope.get("root_path", "").encode()
        if path == root or path.startswith(root + b"/"):
            path = path.removeprefix(root)
        target = b"/" + path.removeprefix(b"/") + (scope["query_string"] and b"?")
        location = primary + quote(target + scope["query_string"], safe="/?&=%+:;,@!$'()*[]")
        headers = cors.HEADERS | {"Location": location, "Cache-Control": "no-store"}
        if _has_token(request):
            # Clients drop a token when they are redirected, and would get a stranger's answer.
            detail = (
                f"This read replica knows no accounts. Send requests with a token to {primary}."
            )
            return problem(421, detail, headers)
        return problem(307, f"This is a read replica. Only {primary} can answer that.", headers)

    def _health(self) -> Response:
        standing = self._now()
        # The problem is left to the log and to `status`, as it can name paths of this machine.
        told = standing.to_json() | {"problem": bool(standing.problem)}
        state, status = ("ok", 200) if standing.is_serving else ("unavailable", 503)
        return JSONResponse({"status": state, "replica": told}, status, cors.HEADERS)

    def _now(self) -> Standing:
        """Another process may be the one that follows."""
        if time.monotonic() - self._read_at > _STANDING_SECONDS:
            self._standing = replicas.standing(self._settings) or self._standing
            self._read_at = time.monotonic()
        return self._standing


def _has_token(request: Request) -> bool:
    # Basic belongs to a proxy in front of us.
    return request.headers.get("authorization", "").partition(" ")[0].lower() not in ("", "basic")


def _names_uploads(request: Request, id: str) -> bool:
    with open_journal(request) as journal:
        return bool(journal.value("SELECT 1 FROM replica_elsewhere WHERE collection = ?", id))
