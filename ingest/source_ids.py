"""Choose the id that a record goes by."""

import hashlib

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.events import Item
from muniment.kg import edm, quads


def chosen_id(draft: Draft, name: str) -> str:
    if not name:
        return ""
    own = (node for node in draft.nodes if node.kind in edm.OWN_CLASSES)
    texts = (text.strip() for node in own for text in node.texts(name))
    if found := next(filter(None, texts), ""):
        return found
    problem = f"The record has no {name} to take its id from."
    draft.repairs.append(Repair("no-id", problem, "Its usual id was used.", "Add one.", lossy=True))
    return ""


def natural_id(draft: Draft, item: Item, alone: bool) -> str:
    if item.key and alone:
        return item.key
    if draft.source_id:
        return f"{item.key} {draft.source_id}".lstrip()
    if alone and not item.position:
        source_id, action = item.document, "It goes by the name of its file."
    else:
        said = [
            f"{name} {quads.term(value)}"
            for node in draft.nodes[:2]
            for name, values in node.properties.items()
            for value in values
            if not (isinstance(value, str) and value.startswith("_:"))
        ]
        source_id = hashlib.blake2b("\n".join(sorted(said)).encode(), digest_size=10).hexdigest()
        action = "It goes by a hash of its content, so any change gives it a new IRI."
    draft.repairs.append(Repair("no-id", "The record has no id.", action, "Add one.", lossy=True))
    return source_id
