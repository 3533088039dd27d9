"""Plain HTML views of records and datasets."""

from typing import Any

from fastapi import Request
from jinja2 import Environment, PackageLoader, StrictUndefined

from muniment.api.presentation import addresses, manifests, schema_org
from muniment.api.presentation.record import Record
from muniment.kg import iris, quads
from muniment.kg.dumps import forms
from muniment.kg.journal.records import StoredRecord
from muniment.kg.model import Literal, Node

_NAMES = ("dc:title", "skos:prefLabel", "dcterms:title", "foaf:name", "dc:description")
_templates = Environment(
    loader=PackageLoader("muniment.api.http"),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def root(request: Request) -> str:
    """Pages link by path, so that they work at whatever address the server is reached."""
    return str(request.scope.get("root_path", ""))


def item(request: Request, dataset: str, record: StoredRecord) -> str:
    terms = f"{request.app.state.settings.base_url}{iris.TERMS}#"
    found = _nodes(request, record.lines)
    links = [
        {name.removeprefix(terms): values for name, values in node.properties.items()}
        for node in found
        if node.kind == f"{terms}Link"
    ]
    nodes = [node for node in found if node.kind != f"{terms}Link"]
    shown = Record(record.lines, request.app.state.settings.base_url)
    return _render(
        request,
        "item.html",
        nodes,
        dataset=dataset,
        record=record,
        links=links,
        schema_org=schema_org.for_script(schema_org.describe(shown)),
        manifest=addresses.manifest(shown.item) if shown.media_links else "",
        manifest_type=manifests.MEDIA_TYPE,
    )


def dataset(
    request: Request, name: str, lines: list[str], found: list[StoredRecord], has_more: bool
) -> str:
    rows = [
        (iris.item(name, record.id), _label(_nodes(request, record.lines)[0]), record.valid)
        for record in found
    ]
    after = found[-1].id if has_more else ""
    return _render(
        request,
        "dataset.html",
        _nodes(request, lines)[:1],
        downloads=_downloads(name),
        name=name,
        rows=rows,
        after=after,
    )


def catalog(request: Request, lines: list[str]) -> str:
    return _render(request, "catalog.html", _nodes(request, lines), downloads=_downloads(None))


def resource(request: Request, lines: list[str]) -> str:
    return _render(request, "resource.html", _nodes(request, lines))


def entity(request: Request, lines: list[str], works: list[tuple[str, str]]) -> str:
    return _render(request, "entity.html", _nodes(request, lines), works=works)


def _downloads(dataset: str | None) -> list[tuple[str, str]]:
    return [(form.title, forms.address(dataset, form)) for form in forms.FORMS.values()]


def _nodes(request: Request, lines: list[str]) -> list[Node]:
    return quads.to_nodes(lines, request.app.state.settings.base_url)


def _label(node: Node) -> Literal:
    names = (value for name in _NAMES for value in node.get(name) if isinstance(value, Literal))
    return next(names, Literal(node.id))


def _render(request: Request, template: str, nodes: list[Node], **values: Any) -> str:
    base_url = request.app.state.settings.base_url
    anchors = {node.id: f"#n{index}" for index, node in enumerate(nodes)}

    def href(iri: str) -> str:
        """Empty for anything but the web, since an IRI may as well be javascript:."""
        if iri.startswith(base_url + "/"):
            return root(request) + iri.removeprefix(base_url)
        return iri if iri.lower().startswith(("http://", "https://")) else ""

    return _templates.get_template(template).render(
        nodes=nodes,
        described={node.id: node for node in nodes},
        anchors=anchors,
        root=root(request),
        href=href,
        label=_label,
        addresses=addresses,
        **values,
    )
