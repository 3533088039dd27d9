"""/graph-store: the SPARQL 1.1 Graph Store HTTP Protocol."""

import uuid
from collections.abc import Iterator
from functools import partial
from urllib.parse import unquote

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from pyoxigraph import RdfFormat
from starlette.datastructures import UploadFile

from muniment.api.http.bodies import media_type_of
from muniment.api.http.callers import TAKES_TOKEN, allow_body
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.openapi import query_parameters
from muniment.api.http.problems import PROBLEMS
from muniment.api.http.query_workers import (
    HEADERS,
    negotiate,
    problem_of,
    queries_of,
    require_administrator,
)
from muniment.kg import serialise
from muniment.kg.errors import FormatError, NotFound, Outdated, QueryError, TooLarge
from muniment.kg.graphs import names, storage
from muniment.kg.graphs.documents import Document, media_type_for
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.settings import MB, Settings
from muniment.kg.sparql import GRAPH_TYPES, updating

router = APIRouter(responses=PROBLEMS)

_METHODS = ["GET", "HEAD", "PUT", "POST", "DELETE"]
_SYNTAXES = {
    RdfFormat.TURTLE: "turtle",
    RdfFormat.N_TRIPLES: "ntriples",
    RdfFormat.RDF_XML: "rdfxml",
    RdfFormat.JSON_LD: "jsonld",
    # Without the graph's name, or clients that prefer these would find their default graph empty.
    RdfFormat.N_QUADS: "ntriples",
    RdfFormat.TRIG: "turtle",
}


_GRAPH = query_parameters({"graph": "The graph's IRI"})


@router.get(names.STORE, summary="Read a graph", openapi_extra=_GRAPH)
@router.put(
    names.STORE, summary="Replace a graph", dependencies=[TAKES_TOKEN], openapi_extra=_GRAPH
)
@router.post(
    names.STORE,
    summary="Add to a graph, or make one",
    dependencies=[TAKES_TOKEN],
    openapi_extra=_GRAPH,
)
@router.delete(
    names.STORE, summary="Delete a graph", dependencies=[TAKES_TOKEN], openapi_extra=_GRAPH
)
# Registered before those above, so that a 405 lists every method.
@router.api_route(names.STORE, methods=_METHODS, include_in_schema=False)
@router.api_route(names.STORE + "/{path:path}", methods=_METHODS, include_in_schema=False)
async def graph_store(request: Request) -> Response:
    """Name the graph by `?graph=IRI`, by `?default` or by the path. Administrators may write."""
    try:
        if request.method in ("GET", "HEAD"):
            return await _read(request, _named_graph(request))
        await require_administrator(request)
        return await _write(request)
    except QueryError as error:
        return problem_of(error)


def _named_graph(request: Request, otherwise: str = "") -> str:
    base_url = settings_of(request).base_url
    iris = []
    # Not as a form: a plus sign can be part of an IRI, and a space cannot.
    for field in request.scope["query_string"].decode(errors="replace").split("&"):
        key, _, value = field.partition("=")
        if key in ("graph", "default"):
            iris.append(unquote(value) if key == "graph" else base_url + names.DEFAULT)
    if request.path_params.get("path"):
        path = request.scope["raw_path"].decode(errors="replace")
        iris.append(f"{base_url}{names.STORE}/{path.partition(names.STORE + '/')[2]}")
    if not iris and otherwise:
        return otherwise
    if len(iris) != 1:
        raise HTTPException(400, "Name one graph: by ?graph=IRI, by ?default, or by the path.")
    return names.name_of(iris[0], base_url)


async def _read(request: Request, name: str) -> Response:
    accept = ", ".join(request.headers.getlist("accept"))
    media_type = negotiate(accept, GRAPH_TYPES, for_browsers="text/plain")
    if not media_type:
        raise HTTPException(406, f"A graph has no such format. Ask for {', '.join(GRAPH_TYPES)}.")
    if not names.is_ours(name):
        return await run_in_threadpool(_from_journal, request, name, media_type)
    queries, iri = queries_of(request), settings_of(request).base_url + name
    run = partial(queries.pool.run, graph_type=media_type, default_graphs=[iri])
    found = await queries.while_connected(request, partial(run, "ASK { ?s ?p ?o }"))
    if b"true" not in found.body:
        raise NotFound(f"There is no graph <{iri}>.")
    answer = await queries.while_connected(request, partial(run, "CONSTRUCT WHERE { ?s ?p ?o }"))
    return Response(answer.body, headers=HEADERS, media_type=media_type)


def _from_journal(request: Request, name: str, media_type: str) -> Response:
    settings, syntax = settings_of(request), _SYNTAXES[GRAPH_TYPES[media_type]]
    iri = names.absolute(name, settings.base_url)
    with open_journal(request) as journal, journal.reading():
        # Until the next write, a graph keeps the name that it had under an earlier base URL.
        name = name if storage.version_of(journal, name) else iri
        version, pieces = storage.version_of(journal, name), storage.pieces_of(journal, name)
    if not version and iri != settings.base_url + names.DEFAULT:
        raise NotFound(f"There is no graph <{iri}>.")
    headers = HEADERS | {"Cache-Control": "no-cache"}
    if version:
        headers["ETag"] = f'"{version}-{media_type}"'
        if headers["ETag"] in request.headers.get("if-none-match", ""):
            return Response(status_code=304, headers=headers)
    if syntax == "rdfxml":
        try:  # once the answer has begun, it is too late to refuse
            for _ in _written(settings, pieces, syntax):
                pass
        except FormatError as error:
            raise HTTPException(406, str(error)) from error
    body = _written(settings, pieces, syntax) if request.method == "GET" else iter(())
    return StreamingResponse(body, headers=headers, media_type=media_type)


def _written(settings: Settings, pieces: list[int], syntax: str) -> Iterator[str]:
    # In one view, so that no piece is reclaimed under a slow download.
    with Journal(settings.data, any_thread=True) as journal, journal.reading():
        lines = (changes.lines_of(journal, seq) for seq in pieces)
        yield from serialise.write_many(lines, syntax, settings.base_url)


async def _write(request: Request) -> Response:
    settings, condition = settings_of(request), partial(_check_conditions, request)
    minted = f"{names.STORE}/{uuid.uuid4()}" if request.method == "POST" else ""
    name = names.require_writable(_named_graph(request, minted), settings.base_url)
    if request.method == "DELETE":
        await run_in_threadpool(updating.drop, settings, name, condition)
        return Response(status_code=204)
    iri = names.absolute(name, settings.base_url)
    sent, replace = await _documents(request, iri), request.method == "PUT"
    if not replace and not any(document.data for document in sent):
        return Response(status_code=204)
    queries = queries_of(request)
    run = partial(updating.upload, queries.pool, name, sent, condition, replace=replace)
    if await queries.while_connected(request, run):
        return Response(status_code=201, headers={"Location": iri} if name == minted else {})
    return Response(status_code=204)


def _check_conditions(request: Request, version: str | None) -> None:
    def matches(tags: str) -> bool:
        return bool(version) and (tags.strip() == "*" or f'"{version}-' in tags)

    wanted, unwanted = (request.headers.get(name) for name in ("if-match", "if-none-match"))
    if (wanted and not matches(wanted)) or (unwanted and matches(unwanted)):
        raise Outdated("The graph is not as If-Match or If-None-Match expects. GET it again.")


async def _documents(request: Request, base_iri: str) -> list[Document]:
    megabytes = settings_of(request).graph_max_mb
    allow_body(request, megabytes * MB)
    if request.headers.get("content-encoding", "identity") != "identity":
        raise HTTPException(415, "The body has a Content-Encoding. Send it uncompressed.")
    try:
        if media_type_of(request) != "multipart/form-data":
            declared = media_type_of(request) or "application/rdf+xml"
            return [_document("", declared, await request.body(), base_iri)]
        async with request.form() as form:
            files = [part for _, part in form.multi_items() if isinstance(part, UploadFile)]
            if not files:
                raise HTTPException(400, "The form has no file. Give each part a filename.")
            return [
                _document(file.filename or "", file.content_type or "", await file.read(), base_iri)
                for file in files
            ]
    except HTTPException as error:
        if error.status_code != 413:
            raise
        raise TooLarge(
            f"The upload is larger than {megabytes} MB (the setting graph_max_mb). "
            "POST it to the graph in parts."
        ) from error


def _document(filename: str, declared: str, data: bytes, base_iri: str) -> Document:
    name = filename[:200] or "The body"
    media_type = media_type_for(declared, filename)
    if not media_type and data:
        raise HTTPException(415, f"{name} is {declared!r}. Send one of {', '.join(GRAPH_TYPES)}.")
    return Document(name, media_type or "text/turtle", data, base_iri)
