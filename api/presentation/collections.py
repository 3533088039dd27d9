"""IIIF collections: of the datasets, of one dataset, of a user's collection, and of any records."""

from collections.abc import Iterable

from muniment.api.presentation import addresses, listings, manifests, texts
from muniment.api.presentation.record import Record
from muniment.api.presentation.texts import Json, present
from muniment.kg import iris, quads
from muniment.kg.collections.stored import Collection, Member
from muniment.kg.errors import Gone, NotFound
from muniment.kg.journal import datasets, records
from muniment.kg.journal.database import Journal
from muniment.kg.model import Literal, Node


def of_items(
    journal: Journal, base_url: str, iri: str, title: str, items: Iterable[str], summary: str = ""
) -> Json:
    """A collection of the manifests of `items`, in their order. IRIs are relative.

    What is not a published record with media is left out.
    """
    members = []
    for item in items:
        dataset, _, local = item.removeprefix("/item/").partition("/")
        stored = records.find(journal, dataset, local)
        if stored and stored.lines and (record := Record(stored.lines, base_url)).media_links:
            members.append(manifests.reference(record))
    return _collection(base_url + iri, title, summary, members)


def of_curated(
    journal: Journal, base_url: str, collection: Collection, members: list[Member]
) -> Json:
    """A member's caption, or else its note, is the summary of its manifest."""
    items = [member.item for member in members if member.item.startswith("/item/")]
    found = of_items(
        journal, base_url, collection.iiif, collection.title, items, collection.description
    )
    said = {base_url + addresses.manifest(each.item): each.caption or each.note for each in members}
    for reference in found["items"]:
        if words := said[reference["id"]]:
            reference["summary"] = texts.value([Literal(words)])
    page = {"id": base_url + collection.iri, "type": "Text", "label": found["label"]}
    return found | {"homepage": [page | {"format": "text/html"}]}


def of_datasets(journal: Journal, base_url: str, title: str) -> Json:
    with_media = dict.fromkeys(page.dataset for page in listings.pages(journal) if page.with_media)
    members = [
        _reference(base_url + addresses.collection(name), _about(journal, name)[0])
        for name in with_media
    ]
    stream = {
        "id": base_url + addresses.STREAM,
        "type": "Dataset",
        "label": texts.english("Changes, as a IIIF Change Discovery stream"),
        "format": "application/ld+json",
        "profile": "http://iiif.io/api/discovery/1/context.json",
    }
    return _collection(base_url + addresses.COLLECTION, title, "", members) | {"seeAlso": [stream]}


def of_dataset(journal: Journal, base_url: str, name: str) -> Json:
    """Its manifests, or if they fill several pages, a collection for each page."""
    pages = [page for page in pages_of(journal, name) if page.with_media]
    title, summary = _about(journal, name)
    iri = addresses.collection(name)
    if sum(page.with_media for page in pages) <= listings.PAGE_SIZE:
        items = (item for page in pages for item in _items(journal, name, page.number))
        found = of_items(journal, base_url, iri, title, items, summary)
    else:
        members = [
            _reference(base_url + addresses.collection(name, number), _part_title(title, number))
            for number in (page.number for page in pages)
        ]
        found = _collection(base_url + iri, title, summary, members)
    page = {"id": base_url + iris.dataset(name), "type": "Text", "label": found["label"]}
    return found | {
        "homepage": [page | {"format": "text/html"}],
        "partOf": [{"id": base_url + addresses.COLLECTION, "type": "Collection"}],
    }


def of_page(journal: Journal, base_url: str, name: str, number: int) -> Json:
    check_page(journal, name, number)
    title = _part_title(_about(journal, name)[0], number)
    iri, items = addresses.collection(name, number), _items(journal, name, number)
    parent = {"id": base_url + addresses.collection(name), "type": "Collection"}
    return of_items(journal, base_url, iri, title, items) | {"partOf": [parent]}


def pages_of(journal: Journal, name: str) -> list[listings.Page]:
    """Raises NotFound or Gone unless there is such a dataset."""
    if datasets.was_removed(journal, name):
        raise Gone(f"The dataset {name} was removed.")
    pages = listings.pages(journal, name)
    if not pages and name not in datasets.names(journal):
        raise NotFound(f"There is no dataset {name}.")
    return pages


def check_page(journal: Journal, name: str, number: int) -> None:
    if all(page.number != number for page in pages_of(journal, name)):
        raise NotFound(f"The dataset {name} has no page {number}.")


def _items(journal: Journal, name: str, page: int) -> list[str]:
    entries = listings.entries(journal, name, page)
    return [iris.item(name, entry.id) for entry in entries if entry.has_media]


def _about(journal: Journal, name: str) -> tuple[str, str]:
    """Title and description. A dataset has neither until its first run ends."""
    node = next(iter(quads.to_nodes(datasets.description(journal, name), "")), Node(""))
    return "".join(node.texts("dcterms:title")) or name, "".join(node.texts("dcterms:description"))


def _part_title(title: str, number: int) -> str:
    return f"{title} ({number})"


def _reference(iri: str, title: str) -> Json:
    return {"id": iri, "type": "Collection", "label": texts.label([Literal(title)])}


def _collection(iri: str, title: str, summary: str, members: list[Json]) -> Json:
    about = present({"summary": summary and texts.value([Literal(summary)])})
    return {"@context": manifests.CONTEXT, **_reference(iri, title), **about, "items": members}
