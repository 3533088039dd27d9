"""Change what the operator chose. A running node follows within a second."""

from pathlib import Path
from typing import Any

import tomlkit

from muniment.api.peers import configuration
from muniment.kg.errors import Conflict, NotFound
from muniment.kg.files import write_atomically
from muniment.kg.journal import datasets
from muniment.kg.journal.database import Journal
from muniment.kg.settings import read_config_text

_SOURCE = "peers"


def join(
    data: Path, name: str, bootstrap: list[str] | None, invitation: str | None, bridge: bool | None
) -> None:
    """What is None stays as it was."""
    with configuration.editing(data) as document:
        is_first = not document.get("overlays")
        overlays = document.setdefault("overlays", tomlkit.table(is_super_table=True))
        if name not in overlays:
            overlays[name] = {"bridge": not invitation}
        elif invitation is not None and invitation != overlays[name].get("invitation", ""):
            raise Conflict(
                f"This node is in another overlay named {name}. Leave that one first, with "
                f"`muniment peer leave {name}`."
            )
        given = {"bootstrap": bootstrap, "invitation": invitation, "bridge": bridge}
        overlays[name].update({key: value for key, value in given.items() if value is not None})
    if is_first:
        _offer_as_source(data, True)


def leave(data: Path, name: str) -> None:
    configuration.load(data).require(name)
    with configuration.editing(data) as document:
        del document["overlays"][name]
    if not configuration.load(data).overlays:
        _offer_as_source(data, False)


def publish(data: Path, dataset: str, overlays: list[str]) -> None:
    configuration.load(data).require(*overlays)
    with Journal(data) as journal:
        if dataset not in datasets.names(journal):
            raise NotFound(f"There is no dataset {dataset[:64]!r}. `muniment status` lists them.")
    with configuration.editing(data) as document:
        document.setdefault("published", tomlkit.table())[dataset] = overlays


def unpublish(data: Path, dataset: str) -> None:
    if dataset not in configuration.load(data).published:
        raise NotFound(f"{dataset[:64]!r} is not published. `muniment peer status` says what is.")
    with configuration.editing(data) as document:
        del document["published"][dataset]


def _offer_as_source(data: Path, is_offered: bool) -> None:
    """In federated search. The file may hold keys, so it is saved for its owner alone."""
    path = data / "settings.toml"
    document: Any = tomlkit.parse(read_config_text(path) if path.is_file() else "")
    if is_offered == (_SOURCE in document.get("search_sources", {})):
        return
    if is_offered:
        document.setdefault("search_sources", tomlkit.table())[_SOURCE] = tomlkit.inline_table()
    else:
        del document["search_sources"][_SOURCE]
    write_atomically(path, tomlkit.dumps(document), private=True)
