"""Downloadable dumps, and the VoID description that leads to them."""

import hashlib
import zlib
from collections.abc import Generator
from contextlib import ExitStack, closing

from fastapi import APIRouter, Request, Response

from muniment.api.http import downloads, pages
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.representations import represent, split_suffix
from muniment.kg import iris, quads
from muniment.kg.dumps import forms, writing
from muniment.kg.errors import Gone, NotFound
from muniment.kg.journal import catalog, changes, datasets
from muniment.kg.journal.database import Journal
from muniment.kg.model import Literal, Node
from muniment.kg.namespaces import expand
from muniment.kg.serialise import SYNTAXES

router = APIRouter()

_VOID = "/.well-known/void"
_BY_ENDING = {form.ending: name for name, form in forms.FORMS.items()}


@router.get("/dump.{ending}")
@router.head("/dump.{ending}", include_in_schema=False)
def dump_everything(request: Request, ending: str) -> Response:
    """Everything published, in the form that the ending names."""
    return _dump(request, None, ending)


@router.get("/dump/{file}")
@router.head("/dump/{file}", include_in_schema=False)
def dump_dataset(request: Request, file: str) -> Response:
    """One dataset: its name, a dot and the ending of a form, as in prints.edm.zip."""
    name, _, ending = file.partition(".")
    return _dump(request, name, ending)


@router.get(_VOID)
@router.head(_VOID, include_in_schema=False)
@router.get(_VOID + ".{suffix}", include_in_schema=False)
def void(request: Request) -> Response:
    """All datasets in VoID and DCAT. Turtle, unless Accept or a suffix asks for another syntax."""
    path, media_type = split_suffix(request.url.path)
    if not path.endswith(_VOID):
        raise NotFound("There is no such format. Use .jsonld, .ttl, .rdf, .nt or .html.")
    if not media_type and request.headers.get("accept", "*/*") == "*/*":
        media_type = "text/turtle"
    with open_journal(request) as journal, journal.reading():
        names = datasets.names(journal)
        described = [line for name in names for line in datasets.description(journal, name)]
    lines = quads.lines(_whole(settings_of(request).title, names), iris.CATALOG_GRAPH) + described
    return represent(request, lines, lambda: pages.resource(request, lines), media_type)


def _whole(title: str, names: list[str]) -> list[Node]:
    document = Node(_VOID, "void:DatasetDescription", {"dcterms:title": [Literal(title)]})
    whole = Node("/", "dcat:Catalog", {"rdf:type": [expand("void:Dataset")]})
    document.add("foaf:primaryTopic", whole.id)
    document.set("foaf:topic", [*map(iris.dataset, names)])
    whole.add("dcterms:title", Literal(title))
    whole.add("void:sparqlEndpoint", "/sparql")
    whole.set("void:dataDump", [forms.address(None, forms.FORMS[form]) for form in SYNTAXES])
    for name in ("dcat:dataset", "void:subset"):
        whole.set(name, document.get("foaf:topic"))
    files = list(catalog.downloads(_VOID, None))
    whole.set("dcat:distribution", [file.id for file in files])
    return [document, whole, *files]


def _dump(request: Request, dataset: str | None, ending: str) -> Response:
    if ending not in _BY_ENDING:
        raise NotFound(f"No dump ends like that. Use .{', .'.join(_BY_ENDING)}.")
    settings, form = settings_of(request), forms.FORMS[_BY_ENDING[ending]]
    with ExitStack() as view:
        journal = view.enter_context(Journal(settings.data, any_thread=True))
        view.enter_context(journal.reading())
        if dataset is not None and dataset not in datasets.names(journal):
            if datasets.was_removed(journal, dataset):
                raise Gone(f"The dataset {dataset} was removed.")
            raise NotFound(f"There is no dataset {dataset}.")
        state = f"{journal.identity} {changes.head(journal)} {settings.base_url}"
        tag = f'"{hashlib.blake2b(state.encode(), digest_size=12).hexdigest()}"'
        headers = {"ETag": f"W/{tag}", "Cache-Control": "no-cache", "Vary": "Accept-Encoding"}
        if tag in ",".join(request.headers.getlist("if-none-match")):
            return Response(status_code=304, headers=headers)
        headers["Content-Disposition"] = f'attachment; filename="{dataset or "dump"}.{ending}"'
        headers["X-Content-Type-Options"] = "nosniff"
        pieces = writing.as_bytes(journal, dataset, _BY_ENDING[ending], settings.base_url)
        if not form.is_binary and takes_gzip(request):
            pieces, headers["Content-Encoding"] = _compressed(pieces), "gzip"
        return downloads.Download(request, pieces, view, headers, form.media_type)


def takes_gzip(request: Request) -> bool:
    offers = request.headers.get("accept-encoding", "").lower().replace(" ", "").split(",")
    refusals = ("q=0", "q=0.", "q=0.0", "q=0.00", "q=0.000")
    parts = (offer.partition(";") for offer in offers)
    return any(coding == "gzip" and weight not in refusals for coding, _, weight in parts)


def _compressed(pieces: Generator[bytes, None, None]) -> Generator[bytes, None, None]:
    packer = zlib.compressobj(1, wbits=16 + zlib.MAX_WBITS)
    with closing(pieces):
        yield from map(packer.compress, pieces)
    yield packer.flush()
