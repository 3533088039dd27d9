"""Plain HTML views of records and datasets."""

from typing import Any

from fastapi import Request

from muniment.api.http.rendering import html, render, root
from muniment.api.presentation import addresses, manifests, schema_org
from muniment.api.presentation.record import Record
from muniment.kg import iris, quads
from muniment.kg.dumps import forms
from muniment.kg.journal.records import StoredRecord
from muniment.kg.model import Literal, Node

__all__ = ["render", "root"]

_NAMES = ("dc:title", "skos:prefLabel", "dcterms:title", "foaf:name", "dc:description")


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
        item=shown.cho.id,
        item_path=shown.item,
        title=shown.titles()[0].text,
        image=next((url for _, url in shown.media_links), ""),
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
    return html(
        request,
        template,
        nodes=nodes,
        described={node.id: node for node in nodes},
        anchors={node.id: f"#n{index}" for index, node in enumerate(nodes)},
        label=_label,
        addresses=addresses,
        **values,
    )
