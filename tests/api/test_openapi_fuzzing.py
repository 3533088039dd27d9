"""Schemathesis against every operation of the OpenAPI document. FUZZ_EXAMPLES=20 runs it longer."""

import os
import re
import socket
from dataclasses import dataclass, field

import pytest
import schemathesis
from hypothesis import HealthCheck, Phase, given
from hypothesis import settings as hypothesis_settings
from hypothesis.errors import Unsatisfiable
from schemathesis import GenerationMode
from schemathesis.checks import not_a_server_error
from schemathesis.core.failures import FailureGroup
from schemathesis.specs.openapi.checks import response_schema_conformance
from schemathesis.transport.serialization import Binary

from muniment import Muniment
from muniment.kg.access import credentials
from muniment.kg.journal.database import Journal
from support.administering import Site, site_at
from support.uploading import upload
from support.web_server import Answer, WebServer
from support.works import rdf, work

EXAMPLES = int(os.environ.get("FUZZ_EXAMPLES", 4))
# Requests that break the schema are slow to make, so only the longer run has them.
MODES = list(GenerationMode) if "FUZZ_EXAMPLES" in os.environ else [GenerationMode.POSITIVE]
ORIGIN = re.compile(r"[A-Za-z][A-Za-z0-9+.-]*://[^/\s]*")


@dataclass
class World:
    site: Site
    # The only server that a request may name.
    elsewhere: str
    # Path parameters that name something, by the start of the path.
    known: dict
    succeeded: set = field(default_factory=set)


def populate(site, folder, elsewhere):
    def made(path, **body):
        return site.ask(site.admin, "POST", path, 201, json=body).json()

    base, member = site.settings.base_url, site.newcomer()
    maker = "<dc:creator>Dürer, Albrecht (1471-1528)</dc:creator>"
    (folder / "art.xml").write_bytes(rdf(work("a", more=maker), work("b")))
    Muniment(site.settings.data, base_url=base).ingest(folder / "art.xml", "art")
    site.ask(site.admin, "PUT", "/api/datasets/sent", 201, json={"source": f"{elsewhere}/a.xml"})
    site.ask(site.admin, "PUT", "/api/datasets/sent/files/a.xml", content=rdf(work("c")))
    job = site.ask(site.admin, "POST", "/api/jobs", 202, json={"dataset": "sent"}).json()
    for name in ("club", "league"):
        made("/api/groups", name=name, public=True)
    site.ask(member, "POST", "/api/groups/club/join")
    picture = upload(site.client, site.admin, public=True)
    show = made("/api/collections", title="Show", kind="exhibition", public=True)
    made(show["url"] + "/members", item=picture["url"])
    entry = made(show["url"] + "/members", item="/item/art/a", caption="First")
    made("/api/containers", name="notes", label="Notes")
    context, target = "http://www.w3.org/ns/anno.jsonld", f"{base}/item/art/a"
    note = {"@context": context, "type": "Annotation", "bodyValue": "A note", "target": target}
    annotation = made("/annotations/notes/", **note)["id"].rpartition("/")[2]
    (agent,) = site.select("SELECT ?iri { ?iri a edm:Agent }")
    anywhere = {"name": member.name, "user": member.name, "holders": "users", "page": 1}
    by_start = {
        "/": {"dataset": "art", "id": "a", "ending": "ttl", "file": "art.ttl", "kind": "agent"},
        "/dataset": {"name": "art"},
        "/entity": {"id": agent["iri"].rpartition("/")[2]},
        "/annotations": {"name": "notes", "id": annotation},
        "/api/containers": {"id": "notes"},
        "/api/groups": {"name": "club", "parent": "league"},
        "/api/collections": {"id": show["id"], "member": entry["id"]},
        "/collection": {"id": show["id"]},
        "/iiif/curated": {"id": show["id"]},
        "/api/uploads": {"id": picture["id"]},
        "/api/datasets": {"name": "sent", "file": "a.xml"},
        "/api/jobs": {"id": job["id"]},
    }
    return {start: anywhere | values for start, values in by_start.items()}


@pytest.fixture
def world(tmp_path, monkeypatch):
    """No outside source, peer or authority is configured."""
    limits = {"writes_per_minute": 10**6, "source_hosts": ("127.0.0.1",)}
    with (
        WebServer(lambda asked: Answer(rdf(work("c")))) as elsewhere,
        site_at(tmp_path / "data", **limits) as site,
    ):
        own = {("127.0.0.1", port) for port in (elsewhere.port, site.client.base_url.port)}
        refused, connect = [], socket.socket.connect

        def connect_to_own(sock, address):
            if sock.family != socket.AF_UNIX and address not in own:
                refused.append(address)
                raise ConnectionRefusedError
            return connect(sock, address)

        monkeypatch.setattr(socket.socket, "connect", connect_to_own)
        yield World(site, elsewhere.origin, populate(site, tmp_path, elsewhere.origin))
        assert refused == []


def pinned(value, origin, *, has_source=False):
    """Every address leads to `origin`, and so does a dataset's source, whatever was made up."""
    if isinstance(value, Binary):
        return Binary(pinned(value.data, origin))
    if isinstance(value, str):
        return ORIGIN.sub(origin, value)
    if isinstance(value, bytes):
        return pinned(value.decode("latin-1"), origin).encode("latin-1")
    if isinstance(value, list):
        return [pinned(each, origin, has_source=has_source) for each in value]
    if isinstance(value, dict):
        inner = {key: pinned(each, origin, has_source=has_source) for key, each in value.items()}
        return inner | ({"source": f"{origin}/a.xml"} if has_source and "source" in inner else {})
    return value


def failures_of(world, operation, mode):
    with Journal(world.site.settings.data) as journal:  # an earlier request may have revoked one
        token = credentials.create_token(journal, world.site.admin.actor).secret
    headers = {"Authorization": f"Bearer {token}", "If-Match": "*"}
    known = world.known[max(filter(operation.path.startswith, world.known), key=len)]
    cases, failures = [], []

    @given(operation.as_strategy(generation_mode=mode))
    @hypothesis_settings(
        max_examples=EXAMPLES, suppress_health_check=list(HealthCheck), phases=[Phase.generate]
    )
    def collect(case):
        cases.append(case)

    try:
        collect()
    except Unsatisfiable:  # some operations take anything
        assert mode == GenerationMode.NEGATIVE, operation.label
    for number, case in enumerate(cases):
        has_source = operation.path.startswith("/api/datasets")
        case.body = pinned(case.body, world.elsewhere, has_source=has_source)
        case.query = pinned(case.query, world.elsewhere)
        if number % 3 != 1:
            given_ones = (case.path_parameters or {}).items()
            case.path_parameters = {name: known.get(name, value) for name, value in given_ones}
        response = case.call(headers=headers, allow_redirects=False, timeout=120)
        if response.status_code < 400:
            world.succeeded.add(operation.label)
        try:
            case.validate_response(
                response, checks=[not_a_server_error, response_schema_conformance]
            )
        except FailureGroup as group:
            failures.append(f"{operation.label}: {group.message}")
    return failures[:1]


def test_no_operation_answers_with_a_server_error(world):
    schema = schemathesis.openapi.from_url(f"{world.site.settings.base_url}/openapi.json")
    operations = [found.ok() for found in schema.get_all_operations()]
    # Deletions come last, those of parts before those of wholes, and the caller's own at the end.
    operations.sort(key=lambda o: (o.method.upper() == "DELETE", o.path == "/api/me", -len(o.path)))
    failures = [
        failure
        for operation in operations
        for mode in MODES
        for failure in failures_of(world, operation, mode)
    ]
    assert not failures, "\n\n".join(failures)
    # Otherwise it would have met little but refusals.
    assert len(world.succeeded) > len(operations) / 2
