"""A record's page."""

from contextlib import suppress
from typing import Any

from fastapi import Request

from muniment.api.http import pages, rendering
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.reading import cards, datasets, facts, languages, rights
from muniment.api.presentation import addresses, manifests, media, schema_org
from muniment.api.presentation.record import Record
from muniment.kg import quads, search
from muniment.kg.errors import NotFound
from muniment.kg.journal.records import StoredRecord
from muniment.kg.model import Literal, Node
from muniment.kg.quality import dqv
from muniment.kg.quality.patterns import MEANINGS

_SIMILAR = 5
_NEAR_FILES = 12
_PROVIDERS = {
    "edm:dataProvider": "Institution",
    "edm:intermediateProvider": "Passed on by",
    "edm:provider": "Delivered by",
}


def page(request: Request, stored: StoredRecord, *, is_private: bool = False) -> str:
    """A private record has no annotations, manifest or neighbours, which are all public."""
    base_url, reader = settings_of(request).base_url, languages.Reader(request)
    record, nodes = Record(stored.lines, base_url), quads.to_nodes(stored.lines, base_url)
    said = facts.RecordFacts(record, nodes, reader)
    heading = reader.best(record.titles()) or Literal("")
    with open_journal(request) as journal:
        source = datasets.summary(journal, record.dataset, base_url)
    shown = _media(request, record)
    graded = Node("", properties={dqv.PROPERTY: []})
    for iri in record.aggregation.links(dqv.PROPERTY):
        graded.add(dqv.PROPERTY, iri.removeprefix(base_url))
    return rendering.html(
        request,
        "item.html",
        **pages.statements(request, nodes),
        **shown,
        item=record.cho.id,
        item_path=record.item,
        dataset=record.dataset,
        record=stored,
        is_private=is_private,
        source=source,
        title=heading.text,
        heading=heading,
        card=cards.of_stored(request, [stored])[0],
        rows=said.rows(leaving_out=("edm:type", "owl:sameAs")),
        evidence=said.evidence(),
        languages=_languages(record),
        language=reader.language_of(record.words(record.cho, "dc:title", "dc:description")),
        rights=_rights(record, shown["main"]),
        credits=record.words(record.aggregation, "dc:rights"),
        providers=[
            (role, name)
            for key, role in _PROVIDERS.items()
            for value in record.aggregation.get(key)
            if (name := reader.best(record.names(value)))
        ],
        provider_pages=record.pages(),
        tiers=dqv.stated(graded),
        patterns=MEANINGS,
        similar=[] if is_private else _similar(request, record),
        schema_org=schema_org.for_script(schema_org.describe(record)),
        manifest=addresses.manifest(record.item) if record.media_links and not is_private else "",
        manifest_type=manifests.MEDIA_TYPE,
    )


def _media(request: Request, record: Record) -> dict[str, Any]:
    """The file on show, which `file` in the address counts from 1, and those around it."""
    views = media.views(record)
    viewable = [file for file in views if file.is_viewable] or [
        file for file in media.previews(record) if file.is_viewable
    ]
    numbered = {str(number): file for number, file in enumerate(viewable, 1)}
    asked = request.query_params.get("file", "")
    number = int(asked) if asked in numbered else 1
    main = numbered.get(str(number))
    start = max(0, min(number - _NEAR_FILES // 2, len(viewable) - _NEAR_FILES))
    near = list(enumerate(viewable, 1))[start : start + _NEAR_FILES]
    is_image = main and main.kind == media.IMAGE
    return {
        "main": main,
        "image": main.url if main and is_image else "",
        "image_source": _for_browsers(main) if main and is_image else "",
        "file_number": number,
        "file_count": len(viewable),
        "near_files": [(at, file.kind, _for_browsers(file)) for at, file in near],
        "downloads": [file for file in views if not file.is_viewable][:_NEAR_FILES],
    }


def _for_browsers(file: media.File) -> str:
    """A TIFF or the like can be shown only through its image service."""
    if not file.service or file._replace(service=None).is_viewable:
        return file.url
    size = "1200," if file.service.level else "max" if file.service.version == 3 else "full"
    quality = "native" if file.service.version == 1 else "default"
    return f"{file.service.id}/full/{size}/0/{quality}.jpg"


def _rights(record: Record, main: media.File | None) -> rights.Rights:
    """A file's own statement overrides the record's."""
    node = main.node if main and main.node.get("edm:rights") else record.aggregation
    stated = node.texts("edm:rights")
    # Of several, none can be said to hold.
    known = record.rights(node) or (stated[0] if len(stated) == 1 else " ".join(stated))
    return rights.explained(known)


def _languages(record: Record) -> list[tuple[str, str]]:
    texts = record.words(record.cho, "dc:title", "dc:description")
    tags = {languages.primary(text.language) for text in texts if text.language}
    return sorted((languages.name_of(tag), tag) for tag in tags)


def _similar(request: Request, record: Record) -> list[cards.Card]:
    with suppress(NotFound):  # search is turned off, or has not reached the record
        found = search.similar(settings_of(request), record.cho.id, _SIMILAR)
        return cards.of_found(request, found)
    return []
