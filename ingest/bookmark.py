"""How far a dataset's source has been read, kept in the journal from run to run."""

import hashlib
import json
from dataclasses import replace
from typing import Any

from muniment.ingest.definitions import Definition
from muniment.kg.journal import datasets
from muniment.kg.journal.database import Journal


class Bookmark:
    def __init__(self, journal: Journal, name: str, definition: Definition) -> None:
        self._journal, self._name = journal, name
        self._listing = _listing(definition)
        saved = datasets.state(journal, name)
        # The dataset's size when a run was last stopped from deleting much of it, or 0.
        self.guarded: int = saved.get("guarded", 0)
        self.is_same_list = saved.get("listing") == self._listing
        if not self.is_same_list:
            saved = {}
        self.mark: dict[str, Any] = saved.get("mark", {})
        self.resume: dict[str, Any] = saved.get("resume", {})
        # The run that began the list which `resume` goes on with.
        self.since: int = saved.get("since", 0)

    def move_to(self, mark: dict[str, Any]) -> None:
        """After a complete run."""
        self.mark, self.resume, self.since, self.guarded = mark, {}, 0, 0

    def save(self) -> None:
        """In the caller's transaction."""
        state = {key: getattr(self, key) for key in ("mark", "resume", "since", "guarded")}
        datasets.save_state(self._journal, self._name, state | {"listing": self._listing})


def _listing(definition: Definition) -> str:
    """A mark means nothing for another list, or once records go by other ids."""
    reading = repr(replace(definition.reading(), fields=()))
    keys = ("source", "set", "prefix", "id_from")
    text = json.dumps([reading, *(getattr(definition, key) for key in keys)])
    return hashlib.blake2b(text.encode(), digest_size=16).hexdigest()  # it may hold a password
