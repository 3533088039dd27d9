"""Which sources are on: one table each in the setting search_sources."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cache
from typing import Any
from urllib.parse import quote, quote_plus

from muniment.ingest import plugins
from muniment.ingest.federated.model import SearchSource
from muniment.kg.errors import UsageError
from muniment.kg.settings import refuse_unknown_keys

GROUP = "muniment.search_sources"
_NAME = re.compile(r"[a-z0-9][a-z0-9_-]{0,39}")
# A shorter key could not be told from the words around it, and so not be kept out of answers.
_KEY = re.compile(r"[\w.~+/=:-]{8,500}", re.ASCII)
_URL = re.compile(r"https?://[^\s/?#@]+(/[^\s?#]*)?")
_COMMON = ("kind", "title", "key", "url", "deadline", "cache_seconds", "per_minute")
_HIDDEN = "hidden"


@dataclass(frozen=True)
class Configured:
    """One source of an installation."""

    name: str
    kind: str
    plugin: SearchSource
    title: str
    url: str
    deadline: float
    cache_seconds: float
    per_minute: int
    options: Mapping[str, str]
    key: str = field(repr=False)

    def without_key(self, text: str) -> str:
        """Services repeat the key in their answers, their links and their errors."""
        if key := self.key:
            for spelt in (key, quote(key), quote_plus(key), key.replace("/", r"\/")):
                text = text.replace(spelt, _HIDDEN)
        return text


@cache
def kinds() -> dict[str, SearchSource]:
    return plugins.load(GROUP, SearchSource)


def configured(name: str, table: Any, plugin: SearchSource | None = None) -> Configured:
    """Messages quote no value, since any might be a misplaced key."""
    place = f"search_sources.{name}"
    if not _NAME.fullmatch(name):
        raise UsageError(f"{place}: name it with up to 40 small letters, digits and hyphens.")
    if not isinstance(table, dict):
        raise UsageError(f'{place} must be a table, such as {{ key = "…" }}.')
    kind = str(table.get("kind", name))
    if not (plugin := plugin or kinds().get(kind)):
        raise UsageError(f"{place}: no such kind is installed. Set kind to {', '.join(kinds())}.")
    refuse_unknown_keys(table, [*_COMMON, *plugin.options], place)

    def number(key: str, default: float, least: float, most: float) -> float:
        value = table.get(key, default)
        if type(value) not in (int, float) or not least <= value <= most:
            raise UsageError(f"{place}.{key} must be a number from {least:g} to {most:,.0f}.")
        return float(value)

    key, url = str(table.get("key", "")).strip(), str(table.get("url", plugin.url or ""))
    if (key or plugin.needs_key) and not _KEY.fullmatch(key):
        raise UsageError(f"{place}.key must be the service's key, of 8 characters or more.")
    if plugin.url is not None and not _URL.fullmatch(url):
        raise UsageError(f"{place}.url must be an http or https address with no query or login.")
    options = {option: str(table.get(option, "")).strip() for option in plugin.options}
    return Configured(
        name,
        kind,
        plugin,
        title=str(table.get("title", plugin.title if kind == name else name)),
        url=url.rstrip("/"),
        deadline=number("deadline", plugin.deadline, 0.05, 60),
        cache_seconds=number("cache_seconds", plugin.cache_seconds, 0, 30 * 86400),
        per_minute=int(number("per_minute", 120, 1, 1_000_000)),
        options={option: value for option, value in options.items() if value},
        key=key,
    )
