"""A graph in the store that says whose our base URL is, which graphs are ours, and how far we got.

It is kept there, and not here, so that it goes when the store is emptied, goes back when the store
is restored, and outlives our `graph` folder.
"""

from collections.abc import Iterable
from typing import NamedTuple

from muniment.kg.errors import Conflict
from muniment.kg.graphs import names
from muniment.kg.settings import Settings
from muniment.kg.store.outside.client import StoreClient

_OWNS, _PROGRESS = "urn:muniment:owns", "urn:muniment:progress"


class Progress(NamedTuple):
    applied: int
    interactive: int
    journal: str
    # Tells a data directory from a copy of it.
    owner: str


class Register:
    def __init__(self, client: StoreClient, base_url: str) -> None:
        self._client, self._base_url = client, base_url
        self.iri = f"{base_url}{names.OURS}register"

    def progress(self) -> Progress | None:
        notes = [text.split(" ") for text in self._values(_PROGRESS)]
        found = [Progress(int(note[0]), int(note[1]), *note[2:]) for note in notes]
        return max(found, default=None)

    def note(self, progress: Progress) -> None:
        """The new before the old goes, since not every store makes one transaction of the two."""
        new = f'"{" ".join(map(str, progress))}"'
        old = self._quad(_PROGRESS, "?old")
        self._client.update(
            f"INSERT DATA {{ {self._quad(_PROGRESS, new)} }} ;\n"
            f"DELETE {{ {old} }} WHERE {{ {old} FILTER (STR(?old) != {new}) }}"
        )

    def graphs(self) -> set[str]:
        return set(self._values(_OWNS))

    def claim(self, graph: str) -> bool:
        """Before the first write to a graph. False if somebody else has one of that name."""
        if self.is_taken(graph):
            return False
        if self._is_reserved(graph):
            self._client.update(f"DROP SILENT GRAPH <{graph}>")
        self._client.update(f"INSERT DATA {{ {self._quad(_OWNS, f'<{graph}>')} }}")
        return True

    def drop(self, graph: str) -> None:
        self._client.update(f"DROP SILENT GRAPH <{graph}>")
        self._client.update(f"DELETE DATA {{ {self._quad(_OWNS, f'<{graph}>')} }}")

    def drop_all(self) -> None:
        for graph in self.graphs():
            self.drop(graph)

    def is_taken(self, graph: str) -> bool:
        return (
            not self._is_reserved(graph) and self._client.has(graph) and graph not in self.graphs()
        )

    def _is_reserved(self, graph: str) -> bool:
        return graph.startswith((self._base_url + names.OURS, f"{self._base_url}{names.STORE}/"))

    def _values(self, predicate: str) -> list[str]:
        rows = self._client.select(f"SELECT ?value {{ {self._quad(predicate, '?value')} }}")
        return [row["value"]["value"] for row in rows]

    def _quad(self, predicate: str, value: str) -> str:
        return f"GRAPH <{self.iri}> {{ <{self.iri}> <{predicate}> {value} }}"


def refuse_taken(settings: Settings, new_names: Iterable[str]) -> None:
    with StoreClient(settings, settings.query_timeout) as client:
        register = Register(client, settings.base_url)
        for name in new_names:
            if register.is_taken(graph := names.absolute(name, settings.base_url)):
                raise Conflict(
                    f"The outside store has a graph <{graph}> that is somebody else's. Nothing was "
                    f"changed. Choose a name such as <{settings.base_url}{names.STORE}/notes>."
                )
