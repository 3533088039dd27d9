"""Read a collected record from the JSON that its source sent, so that it can be mapped again."""

import json
from collections.abc import Iterator

from muniment.ingest.draft import Draft
from muniment.ingest.formats.document import Document, Format
from muniment.kg.errors import FormatError

# An item's kind is this, and then the name of its source's plug-in.
KIND = "collected from "


def _read(document: Document) -> Iterator[Draft]:
    # Every worker loads every format, and few need the search sources.
    from muniment.ingest.federated.configuration import kinds

    name = document.item.kind.removeprefix(KIND)
    plugin = kinds().get(name)
    if not (plugin and plugin.to_edm):
        raise FormatError(f"It needs the search source {name}. Install that plug-in again.")
    try:
        nodes = plugin.to_edm(json.loads(document.text))
    except (LookupError, TypeError, AttributeError, ValueError) as error:
        raise FormatError(f"It is not in the shape of a record of {plugin.title}.") from error
    yield Draft(nodes[0].id, nodes)


FORMAT = Format(
    "records collected from search sources",
    0,
    lambda document: document.item.kind.startswith(KIND),
    _read,
)
