"""Find a request's route among those that share its first segment.

FastAPI tries every route in turn, once more for each router that it is nested in, and with some
two hundred that costs more than most answers do.
"""

from collections import defaultdict

from fastapi import FastAPI
from fastapi.routing import RouteContext, iter_route_contexts
from starlette.routing import Match
from starlette.types import Receive, Scope, Send


def install(app: FastAPI) -> None:
    """After the last route is added."""
    app.router.middleware_stack = _Index(app)


def path_of(scope: Scope) -> str:
    """Without the base URL's path."""
    return str(scope["path"]).removeprefix(scope.get("root_path", ""))


def subject_of(path: str) -> str:
    return path[1:].partition("/")[0]


class _Index:
    def __init__(self, app: FastAPI) -> None:
        self._router = app.router.middleware_stack
        routes = [(subject_of(each.path or ""), each) for each in iter_route_contexts(app.routes)]
        self._routes: dict[tuple[str, str], list[RouteContext]] = defaultdict(list)
        for subject in {subject for subject, _ in routes}:
            # In FastAPI's order, with the routes whose first segment could be anything.
            for route in (route for first, route in routes if first == subject or "{" in first):
                for method in route.methods or ():
                    self._routes[method, subject].append(route)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http":
            for route in self._routes.get((scope["method"], subject_of(path_of(scope))), ()):
                match, found = route.matches(scope)
                if match is Match.FULL:
                    scope.update(found, route=route.original_route)
                    await route.app(scope, receive, send)
                    return
        # It knows what to say about a wrong path or method.
        await self._router(scope, receive, send)
