"""Try every method of every route as a stranger, another user, the owner and an administrator."""

import runpy
from dataclasses import replace
from pathlib import Path

import httpx
import pytest
from fastapi.routing import iter_route_contexts

from muniment.api.http.app import create_app
from muniment.kg.settings import Settings
from support.access import CALLERS, World
from support.accounts import make_user
from support.serving import serving

TABLE = [
    (path.stem.removeprefix("rows_"), row)
    for path in sorted(Path(__file__).parent.glob("rows_*.py"))
    for row in runpy.run_path(str(path))["ROWS"]
]
ROUTES = {
    (method, route.path_format)
    for route in iter_route_contexts(create_app(Settings()).routes)
    for method in route.methods or ["any method"]
}


def key_of(row):
    return row.method, row.route.replace(":path}", "}")


def with_heads(table):
    """A GET row stands for HEAD too, where the route has one and no row of its own says more."""
    stated = {key_of(row) for _, row in table}
    for subject, row in table:
        yield subject, row
        head = replace(row, method="HEAD")
        if row.method == "GET" and key_of(head) in ROUTES - stated:
            yield subject, head


TRIED = list(with_heads(TABLE))


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    settings = Settings(data=tmp_path_factory.mktemp("access") / "data")
    with serving(settings) as url, httpx.Client(base_url=url, timeout=60) as client:
        yield World(replace(settings, base_url=url), client)


def test_every_route_has_a_row_and_every_row_a_route():
    covered = {key_of(row) for _, row in TRIED}
    assert sorted(ROUTES - covered) == [], "add rows to tests/access/rows_SUBJECT.py"
    assert sorted(covered - ROUTES) == []


@pytest.mark.parametrize(
    "row",
    [row for _, row in TRIED],
    ids=[f"{subject} {row.method} {row.route} {row.note}".strip() for subject, row in TRIED],
)
def test_each_caller_gets_the_stated_answer(world, row):
    answers = [try_as(world, who, row) for who in CALLERS]
    said = [answer.text[:300] for answer in answers]
    assert tuple(answer.status_code for answer in answers) == tuple(row.statuses), said


def try_as(world, who, row):
    request = row.request(world) if callable(row.request) else row.request or row.route
    arguments = {"url": request} if isinstance(request, str) else dict(request)
    if who == "stranger":
        headers = {}
    elif row.ends_the_account:
        headers = make_user(world.settings, world.unique(who), admin=who == "admin").headers
    else:
        headers = getattr(world, who).headers
    arguments["headers"] = headers | arguments.get("headers", {})
    try:
        return world.client.request(row.method, **arguments)
    finally:
        world.client.cookies.clear()  # or the next stranger would be signed in
