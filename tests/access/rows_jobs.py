"""Datasets and harvests are the administrators' work."""

from datetime import UTC, datetime, timedelta

from support.access import Row
from support.processes import wait_for
from support.records import edm

ONE = "/api/datasets/{name}"
FILE = "/files/one.xml"
DEFINITION = {"source": "one.xml"}


def admins(status=200):
    return (401, 403, 403, status)


def as_admin(world, method, url, **arguments):
    answer = world.client.request(method, url, headers=world.admin.headers, **arguments)
    return answer.raise_for_status().json()


def defined(world):
    url = f"/api/datasets/{world.unique('defined')}"
    as_admin(world, "PUT", url + FILE, content=edm())
    as_admin(world, "PUT", url, json=DEFINITION)
    return url


def at(rest="", **arguments):
    return lambda world: {"url": world.once(defined) + rest, **arguments}


def new_job(world):
    return {"url": "/api/jobs", "json": {"dataset": defined(world).rpartition("/")[2]}}


def finished_job(world):
    url = as_admin(world, "POST", **new_job(world))["url"]
    wait_for(lambda: as_admin(world, "GET", url)["finished"])
    return url


def tomorrow():
    return {"every_minutes": 60, "starts": (datetime.now(UTC) + timedelta(days=1)).isoformat()}


ROWS = [
    Row("GET", "/api/datasets", admins(), "/api/datasets"),
    Row("GET", ONE, admins(), at()),
    Row("PUT", ONE, admins(), at(json=DEFINITION)),
    Row("DELETE", ONE, admins(204), defined),
    Row("GET", ONE + "/files", admins(), at("/files")),
    Row("PUT", ONE + "/files/{file}", admins(), at(FILE, content=edm())),
    Row("DELETE", ONE + "/files/{file}", admins(204), lambda world: defined(world) + FILE),
    Row("POST", ONE + "/probe", admins(), at("/probe", json={})),
    Row("POST", ONE + "/preview", admins(), at("/preview", json={})),
    Row("GET", ONE + "/runs", admins(), at("/runs")),
    Row("PUT", ONE + "/schedule", admins(), lambda world: at("/schedule", json=tomorrow())(world)),
    Row("DELETE", ONE + "/schedule", admins(204), at("/schedule")),
    Row("POST", "/api/jobs", admins(202), new_job),
    Row("GET", "/api/jobs", admins(), "/api/jobs"),
    Row("GET", "/api/jobs/{id}", admins(), lambda world: world.once(finished_job)),
    Row("POST", "/api/jobs/{id}/cancel", admins(409), lambda w: w.once(finished_job) + "/cancel"),
]
