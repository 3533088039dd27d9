"""/console: a form that runs a query and shows the answer. The address holds the query."""

import csv
import io
import re
import time
import tomllib
from functools import cache, partial
from importlib.resources import files
from typing import Annotated, Any, NamedTuple
from urllib.parse import urlencode

from fastapi import APIRouter, Form, Request, Response
from fastapi.concurrency import run_in_threadpool

from muniment.api.http.installation import settings_of
from muniment.api.http.query_workers import HEADERS, problem_of, queries_of
from muniment.api.http.rendering import render
from muniment.api.http.web.developing import results
from muniment.kg import edm
from muniment.kg.dumps.tables import looks_like_formula
from muniment.kg.errors import QueryError, UsageError
from muniment.kg.namespaces import PREFIXES, shorten
from muniment.kg.sparql import Answer

router = APIRouter()

# Proxies commonly refuse a request line of 8 KB. A longer query is posted.
_LONGEST_ADDRESS = 7000
_POSITION = re.compile(r"Syntax error .*?line (\d+), column (\d+), near `.*`: (.*)")
_AROUND_FAULT = 120
_SIGNED_NUMBER = re.compile(r"[+-][\d.]+")
# What the graph has besides EDM.
_MORE_TERMS = """rdf:type rdf:value rdfs:label rdfs:subClassOf rdfs:subPropertyOf oa:Annotation
oa:hasBody oa:hasTarget oa:hasSource oa:hasScope oa:hasSelector oa:motivatedBy oa:commenting
oa:tagging oa:replying oa:editing dcterms:creator dcterms:modified dcterms:title dcat:Dataset
dcat:distribution dcat:downloadURL void:entities dqv:hasQualityAnnotation prov:wasAttributedTo
xsd:date xsd:dateTime xsd:decimal xsd:integer xsd:string"""


class _Format(NamedTuple):
    label: str
    asked_as: str


_SOLUTIONS_FORMATS = {
    "csv": _Format("CSV", results.SOLUTIONS_TYPE),
    "json": _Format("JSON", "application/sparql-results+json"),
    "xml": _Format("XML", "application/sparql-results+xml"),
}
_GRAPH_FORMATS = {
    "ttl": _Format("Turtle", "text/turtle"),
    "jsonld": _Format("JSON-LD", "application/ld+json"),
    "nt": _Format("N-Triples", results.GRAPH_TYPE),
    "rdf": _Format("RDF/XML", "application/rdf+xml"),
}


class _Place(NamedTuple):
    """Where a query went wrong, with that line cut around it."""

    line: int
    column: int
    cause: str
    earlier: list[tuple[int, str]]
    before: str
    at: str
    after: str


@router.get("/console")
async def console(request: Request, query: str = "", download: str = "") -> Response:
    query = query.replace("\r\n", "\n")
    if not query.strip():
        return await _page(request, examples()[0]["query"])
    started = time.monotonic()
    try:
        answer = await _ask(request, query, download)
    except QueryError as error:
        status = problem_of(error).status_code
        return await _page(request, query, status, error=str(error), fault=_place(query, error))
    if download:
        return await run_in_threadpool(_file, answer, download)
    shown: dict[str, Any] = {"form": answer.form, "seconds": time.monotonic() - started}
    if answer.form == "ask":
        return await _page(request, query, answer=shown | {"is_true": b"true" in answer.body})
    shown["table"] = await run_in_threadpool(results.table, answer)
    shown["formats"] = _GRAPH_FORMATS if answer.form == "graph" else _SOLUTIONS_FORMATS
    return await _page(request, query, answer=shown)


@router.post("/console")
async def console_for_a_long_query(
    request: Request, query: Annotated[str, Form()] = "", download: Annotated[str, Form()] = ""
) -> Response:
    return await console(request, query, download)


@cache
def examples() -> list[dict[str, str]]:
    text = files(__package__).joinpath("examples.toml").read_text("utf-8")
    found: list[dict[str, str]] = tomllib.loads(text)["example"]
    return found


async def _ask(request: Request, query: str, download: str) -> Answer:
    solutions_type: str | None = results.SOLUTIONS_TYPE
    graph_type: str | None = results.GRAPH_TYPE
    if download in _SOLUTIONS_FORMATS:
        solutions_type, graph_type = _SOLUTIONS_FORMATS[download].asked_as, None
    elif download in _GRAPH_FORMATS:
        solutions_type, graph_type = None, _GRAPH_FORMATS[download].asked_as
    elif download:
        known = ", ".join(_SOLUTIONS_FORMATS | _GRAPH_FORMATS)
        raise UsageError(f"download: there is no such format. Choose one of {known}.")
    queries = queries_of(request)
    run = partial(queries.pool.run, query, solutions_type=solutions_type, graph_type=graph_type)
    return await queries.while_connected(request, run)


async def _page(request: Request, query: str, status: int = 200, **outcome: Any) -> Response:
    values = {
        "query": query,
        "fits_address": len(urlencode({"query": query})) <= _LONGEST_ADDRESS,
        "longest_address": _LONGEST_ADDRESS,
        "examples": examples(),
        "vocabulary": _vocabulary(),
        "timeout": settings_of(request).query_timeout,
        "shorten": shorten,
        "answer": None,
        "error": "",
    }
    page = partial(render, request, "developing/console.html", status=status, **values | outcome)
    return await run_in_threadpool(page)


@cache
def _vocabulary() -> dict[str, Any]:
    terms = {term for kind, rules in edm.CLASSES.items() for term in (kind, *rules)}
    return {"prefixes": PREFIXES, "terms": sorted(terms | set(_MORE_TERMS.split()), key=str.lower)}


def _place(query: str, error: QueryError) -> _Place | None:
    found, lines = _POSITION.match(str(error)), query.split("\n")
    if not found or not 0 < int(found[1]) <= len(lines):
        return None
    line, column = int(found[1]), int(found[2])
    text = lines[line - 1]
    # The parser often stops some way past the mistake, so the lines before it show too.
    earlier = [(n, lines[n - 1][:_AROUND_FAULT]) for n in range(max(line - 3, 1), line)]
    before, after = text[: column - 1][-_AROUND_FAULT:], text[column:][:_AROUND_FAULT]
    return _Place(line, column, found[3], earlier, before, text[column - 1 : column] or " ", after)


def _file(answer: Answer, ending: str) -> Response:
    headers = HEADERS | {"Content-Disposition": f'attachment; filename="results.{ending}"'}
    if ending == "csv":
        return Response(_spreadsheet(answer), headers=headers, media_type="text/csv")
    return Response(answer.body, headers=headers, media_type=answer.media_type)


def _spreadsheet(answer: Answer) -> bytes:
    """Unlike the protocol's CSV, it has the mark that Excel needs for UTF-8, and no formulas."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(results.columns(answer))
    writer.writerows([_inert(cell) for cell in row] for row in results.rows(answer))
    return text.getvalue().encode("utf-8-sig")


def _inert(cell: results.Cell) -> str:
    is_number = cell.kind == "number" or _SIGNED_NUMBER.fullmatch(cell.value)
    return f"'{cell.value}" if looks_like_formula(cell.value) and not is_number else cell.value
