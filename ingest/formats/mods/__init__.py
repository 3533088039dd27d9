"""Read MODS: alone, in a collection, in METS or in any other wrapper."""

from collections.abc import Iterator
from copy import deepcopy

from muniment.ingest.draft import Draft
from muniment.ingest.formats.document import Document, Format
from muniment.ingest.formats.mods.description import Description
from muniment.ingest.formats.mods.mets import read_mets
from muniment.ingest.formats.source_tree import SourceTree, drop_namespaces

_RECORDS = ("{http://www.loc.gov/mods/v3}mods", "{http://www.loc.gov/METS/}mets")


def _recognises(document: Document) -> bool:
    root = document.xml
    return root is not None and next(root.iter("{*}mods", "{*}mets"), None) is not None


def _read(document: Document) -> Iterator[Draft]:
    assert document.xml is not None
    root, key = deepcopy(document.xml), document.item.key
    drop_namespaces(root)
    if packages := list(root.iter("mets")):
        drafts = [read_mets(package, key) for package in packages]
    else:
        records = [one for one in root.iter("mods") if not list(one.iterancestors("mods"))]
        # One record in a wrapper is what the wrapper is about, so the rest of that is named too.
        is_wrapped = len(records) == 1 and root.tag not in ("mods", "modsCollection")
        drafts = []
        for mods in records:
            tree = SourceTree(root if is_wrapped else mods)
            description = Description(mods, tree, root.get("id", "") if is_wrapped else "")
            drafts.append(description.finish(key))
    for draft in drafts:
        if len(drafts) > 1:
            draft.siblings = frozenset(one.source_id or f"_:{n}" for n, one in enumerate(drafts))
        yield draft


FORMAT = Format("MODS, also in METS", 50, _recognises, _read, _RECORDS)
