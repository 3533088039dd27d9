"""`muniment search`."""

import json
from argparse import Namespace
from typing import Any

from muniment.api.cli import wording
from muniment.api.cli.terminal import say, show, table
from muniment.api.library import Muniment
from muniment.kg.errors import UsageError
from muniment.kg.search.fields import FILTERS

_WIDEST_CELL = 60


def search(arguments: Namespace) -> bool:
    found = Muniment(arguments.data).search(
        " ".join(arguments.words),
        facets=arguments.facets or (None if arguments.json else []),
        **{name: getattr(arguments, name) for name in ("sort", "limit", "cursor", "facet_limit")},
        **_filters(arguments.filter),
    )
    if arguments.json:
        show(json.dumps(found))
        return True
    if found["items"]:
        show(table(["Title", "Creator", "Year", "Record"], [*map(_row, found["items"])]))
    for name, counted in found["facets"].items():
        rows = [[str(each["value"]), f"{each['count']:,}"] for each in counted]
        show("\n" + table([name, "Records"], rows))
    more = f" For the next page, add --cursor {found['next']}" if found["next"] else ""
    say(f"{wording.records(found['total'])} found.{more}")
    return True


def _filters(given: list[str]) -> dict[str, list[str]]:
    filters: dict[str, list[str]] = {}
    for pair in given:
        name, _, value = pair.partition("=")
        if name not in FILTERS or not value:
            raise UsageError(
                f"--filter is {pair[:60]!r}. Write NAME=VALUE, with one of {', '.join(FILTERS)}."
            )
        filters.setdefault(name, []).append(value)
    return filters


def _row(item: dict[str, Any]) -> list[str]:
    texts = [item["title"] or "", "; ".join(item["creators"])]
    cells = [
        text if len(text) <= _WIDEST_CELL else text[: _WIDEST_CELL - 1] + "…" for text in texts
    ]
    return [*cells, "" if item["year"] is None else str(item["year"]), item["id"]]
