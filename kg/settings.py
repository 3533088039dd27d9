"""Settings: arguments win over MUNIMENT_* variables, which win over settings.toml."""

import difflib
import os
import re
import sys
import tomllib
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import Any

from muniment.kg.errors import UsageError

MB = 1024 * 1024
_BASE_URL = re.compile(
    r"https?://([\w.-]+|\[[0-9a-f:]+\])(:(?P<port>\d{1,5}))?(/[\w.~-]+)*", re.ASCII
)
_HIGHEST_PORT = 65535
_MAY_BE_ZERO = {"port", "peer_port", "workers", "http_retries", "http_backoff", "full_harvest_days"}
_MAY_BE_ZERO |= {"serve_processes", "query_cache_mb"}
_SWITCHES = {"true": True, "yes": True, "on": True, "1": True}
_SWITCHES |= {"false": False, "no": False, "off": False, "0": False}


@dataclass(frozen=True)
class Settings:
    """docs/settings.md describes each field."""

    data: Path = Path("muniment-data")
    base_url: str = "http://localhost:8000"
    host: str = "127.0.0.1"
    port: int = 8000
    workers: int = 0
    contact: str = ""
    full_harvest_days: float = 30.0
    connections: int = 4
    http_timeout: float = 60.0
    http_retries: int = 4
    http_backoff: float = 0.5
    http_max_wait: float = 300.0
    max_document_mb: int = 256
    max_source_mb: int = 20480
    source_hosts: tuple[str, ...] = ()
    media_max_mb: int = 200
    media_timeout: float = 60.0
    live_authorities: tuple[str, ...] = ()
    live_max_seconds: float = 300.0
    live_cache_days: float = 30.0
    wikidata_api_url: str = "https://www.wikidata.org/w/api.php"
    wikidata_query_url: str = "https://query.wikidata.org/sparql"
    wikidata_per_minute: float = 120.0
    geonames_url: str = "https://secure.geonames.org"
    geonames_user: str = field(default="", repr=False)
    geonames_per_hour: float = 900.0
    query_workers: int = 4
    query_timeout: float = 20.0
    query_memory_mb: int = 1024
    query_max_kb: int = 256
    result_max_mb: int = 64
    service_hosts: tuple[str, ...] = ()
    graph_max_mb: int = 64
    title: str = "Muniment"
    tls_certificate: str = ""
    tls_key: str = ""
    log_requests: bool = False
    log_json: bool = False
    open_registration: bool = False
    anonymous_annotations: bool = False
    session_days: float = 14.0
    login_attempts: int = 10
    writes_per_minute: int = 6000
    request_max_kb: int = 1024
    annotation_page_size: int = 100
    search_index: bool = True
    oai_page_size: int = 500
    oai_sets: dict[str, Any] = field(default_factory=dict, hash=False)
    oai_formats: dict[str, Any] = field(default_factory=dict, hash=False)
    upload_max_mb: int = 200
    quota_mb: int = 1024
    search_sources: dict[str, Any] = field(default_factory=dict, hash=False, repr=False)
    peer_host: str = "127.0.0.1"
    peer_port: int = 0
    serve_processes: int = 0
    query_cache_mb: int = 64
    store_query_url: str = ""
    store_update_url: str = ""
    store_graphs_url: str = ""
    store_user: str = ""
    store_password: str = field(default="", repr=False)
    primary_url: str = ""
    dask_scheduler: str = ""


def load_settings(data: str | os.PathLike[str] | None = None, **given: object) -> Settings:
    directory = Path(data or os.environ.get("MUNIMENT_DATA") or Settings.data).expanduser()
    return Settings(data=directory.absolute(), **chosen_settings(directory, **given))


def chosen_settings(directory: Path, **given: object) -> dict[str, Any]:
    """The settings that somebody set, as opposed to those left at their default."""
    names = [known.name for known in fields(Settings) if known.name != "data"]
    path = directory / "settings.toml"
    stored = read_toml(path) if path.is_file() else {}
    refuse_unknown_keys(stored, names, str(path))
    refuse_unknown_keys(given, names, "Settings")
    chosen = {}
    for name in names:
        variable = f"MUNIMENT_{name.upper()}"
        if given.get(name) is not None:
            chosen[name] = _checked(name, given[name], name)
        elif os.environ.get(variable):
            chosen[name] = _checked(name, os.environ[variable], variable)
        elif name in stored:
            chosen[name] = _checked(name, stored[name], f"{path}: {name}")
    return chosen


def read_config_text(path: Path) -> str:
    """Read a file that people edit by hand, with or without a byte order mark."""
    try:
        data = path.read_bytes()
        return data.decode("utf-16" if data[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig")
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise UsageError(f"{path}, line {line}: not UTF-8. Save the file as UTF-8.") from error
    except OSError as error:
        raise UsageError(f"{path} cannot be read: {error.strerror}.") from error


def read_toml(path: Path) -> dict[str, Any]:
    try:
        return tomllib.loads(read_config_text(path))
    except tomllib.TOMLDecodeError as error:
        raise UsageError(f"{path} is not valid TOML: {error}. Correct that line.") from error


def refuse_unknown_keys(keys: Iterable[str], known: list[str], place: str) -> None:
    for key in keys:
        if key not in known:
            nearest = difflib.get_close_matches(key, known, n=1)
            advice = f"Did you mean {nearest[0]}?" if nearest else f"Use {', '.join(known)}."
            raise UsageError(f"{place}: unknown key {key}. {advice}")


def _checked(name: str, value: object, place: str) -> object:
    default = getattr(Settings(), name)
    if isinstance(default, dict):
        return _table(value, place)
    if isinstance(default, bool):
        if (switch := _SWITCHES.get(str(value).strip().lower())) is None:
            raise UsageError(f"{place} is {value!r}. Give true or false.")
        return switch
    if isinstance(default, tuple):
        parts = value if isinstance(value, list | tuple) else str(value).split(",")
        items = tuple(str(part).strip() for part in parts if str(part).strip())
        if name == "live_authorities":
            items = tuple(item.lower() for item in items)
            if not set(items) <= {"wikidata", "geonames"}:
                raise UsageError(f"{place} is {value!r}. List wikidata, geonames, both or none.")
        return items
    text = str(value).strip()
    if name.endswith("_url") and (text or default):
        address = _BASE_URL.fullmatch(text.rstrip("/"))
        if not address or int(address["port"] or 0) > _HIGHEST_PORT:
            example = default if default and name != "base_url" else "https://example.org/heritage"
            raise UsageError(
                f"{place} is {text!r}. Give an http or https address with no query, "
                f"such as {example}."
            )
        return text.rstrip("/")
    if isinstance(default, str):
        return text
    try:
        number = type(default)(text)
    except ValueError:
        number = -1
    if not 0 <= number <= (_HIGHEST_PORT if name.endswith("port") else sys.maxsize):
        raise UsageError(f"{place} is {text!r}. Give a number such as {default}.")
    if number == 0 and name not in _MAY_BE_ZERO:
        raise UsageError(f"{place} is 0. Give a number above zero, such as {default}.")
    return number


def _table(value: object, place: str) -> dict[str, Any]:
    """The message leaves the value out, since it may hold keys to outside services."""
    if isinstance(value, str):
        with suppress(tomllib.TOMLDecodeError):
            value = tomllib.loads(f"table = {value}")["table"]
    if not isinstance(value, dict):
        raise UsageError(f'{place} must be a TOML table, such as {{ name = {{ key = "…" }} }}.')
    return value
