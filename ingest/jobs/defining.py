"""Datasets defined over HTTP. The operator's own can be read and harvested, not changed."""

import hashlib
import os
import shutil
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

import tomlkit

from muniment.ingest import definitions
from muniment.ingest.definitions import Definition, is_address
from muniment.ingest.http import without_credentials
from muniment.ingest.jobs import outbound, queue, schedules, source_files
from muniment.kg import iris
from muniment.kg.errors import Conflict, MunimentError, NotFound, UsageError
from muniment.kg.files import write_atomically
from muniment.kg.journal import datasets
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings
from muniment.kg.uploads import files
from muniment.kg.uploads.model import DATASET as UPLOADS

# The source that stands for all of a dataset's uploaded files.
ALL_FILES = "."


class Defined(NamedTuple):
    definition: Definition
    over_http: bool


def saved(settings: Settings, journal: Journal, name: str) -> Defined:
    if not _exists(settings, name):
        raise NotFound(f"There is no dataset {name}. Define it first.")
    definition = definitions.load(settings.data, name)
    named = journal.value("SELECT source_digest FROM web_datasets WHERE name = ?", name)
    return Defined(definition, named == _digest(settings, name, definition))


def drafted(settings: Settings, name: str, values: dict[str, Any]) -> Definition:
    """`values` are a definition's keys, with the names of uploaded files for its paths."""
    data, given = settings.data, dict(values)
    folder = source_files.folder_of(data, name)
    if "shapes" in given:
        raise UsageError(
            "shapes cannot be given over HTTP. Ask the operator to define the dataset."
        )
    if is_address(source := given.get("source", "").strip()):
        outbound.check_address(settings, source)
    elif source != ALL_FILES or not source_files.listed(data, name):
        given["source"] = _uploaded(data, name, "source", source)
    if mapping := given.get("mapping"):
        if not mapping.endswith(source_files.MAPPING_ENDING):
            raise UsageError(f"mapping is {mapping[:80]!r}. Name an uploaded .toml file.")
        given["mapping"] = _uploaded(data, name, "mapping", mapping)
    source_files.check_query(given.get("query", ""))
    with source_files.in_short(folder):
        definition = definitions.define(given, name, folder)
        definition.reading()  # which finds the mapping's mistakes
    return definition


def define(settings: Settings, journal: Journal, name: str, values: dict[str, Any]) -> bool:
    """Returns whether the dataset is new. Nothing is harvested yet."""
    refuse_unless_open(settings, journal, name)
    definition = drafted(settings, name, values)
    path, is_new = definitions.path_of(settings.data, name), not _exists(settings, name)
    # Relative, so that they are still found when the data directory moves.
    keys = {
        key: os.path.relpath(value, path.parent) if _is_path(key, value) else value
        for key, value in asdict(definition).items()
        if value != getattr(Definition, key, "")
    }
    with _idle(journal, name), journal.writing(), files.writing_to(path.parent):
        journal.db.execute(
            "REPLACE INTO web_datasets VALUES (?, ?)", (name, _digest(settings, name, definition))
        )
        has_secret = without_credentials(definition.source) != definition.source
        write_atomically(path, tomlkit.dumps(keys), private=has_secret)
    return is_new


def amended(
    settings: Settings, journal: Journal, name: str, changes: dict[str, Any]
) -> dict[str, Any]:
    """The saved keys with `changes`. An address that is given as it was shown keeps its secret."""
    definition = saved(settings, journal, name).definition
    refuse_unless_open(settings, journal, name)
    before = shown(settings, name, definition)
    values = before | changes
    if is_address(definition.source) and values["source"] == before["source"]:
        values["source"] = definition.source
    return values


def remove(settings: Settings, journal: Journal, name: str) -> None:
    """With its records, files, schedule and jobs."""
    saved(settings, journal, name)
    refuse_unless_open(settings, journal, name)
    with _idle(journal, name):
        datasets.remove(journal, name)
        definitions.path_of(settings.data, name).unlink(missing_ok=True)
        shutil.rmtree(source_files.folder_of(settings.data, name), ignore_errors=True)
        schedules.clear(journal, name)
        with journal.writing():
            journal.db.execute("DELETE FROM jobs WHERE dataset = ?", (name,))
            journal.db.execute("DELETE FROM web_datasets WHERE name = ?", (name,))


def refuse_unless_open(settings: Settings, journal: Journal, name: str) -> None:
    """Another mapping or query could read more of the operator's source than was meant."""
    if name == UPLOADS or name.startswith("collected-"):
        raise Conflict(f"{name} is for what users upload or collect. Choose another name.")
    if _exists(settings, name) and not saved(settings, journal, name).over_http:
        raise Conflict(
            f"The operator defined {name}, so over HTTP it can be harvested and not changed. "
            "Ask the operator, or choose another name."
        )


def shown(settings: Settings, name: str, definition: Definition) -> dict[str, Any]:
    """Its keys, with no password, and with files by their names alone."""
    values = asdict(definition)
    del values["shapes"]
    names = {key: Path(value).name for key, value in values.items() if _is_path(key, value)}
    if Path(definition.source) == source_files.folder_of(settings.data, name):
        names["source"] = ALL_FILES
    return values | {"source": without_credentials(definition.source)} | names


def _exists(settings: Settings, name: str) -> bool:
    return definitions.path_of(settings.data, iris.check_dataset_name(name)).exists()


def _is_path(key: str, value: Any) -> bool:
    return key in ("source", "mapping") and bool(value) and not is_address(value)


def _uploaded(data: Path, dataset: str, key: str, name: str) -> str:
    try:
        return source_files.find(data, dataset, name).name
    except (NotFound, UsageError):
        other = "an http or https address, or " if key == "source" else ""
        raise UsageError(
            f"{key} is {name[:80]!r}. Give {other}the name of a file uploaded for {dataset}."
        ) from None


def _digest(settings: Settings, name: str, definition: Definition) -> str:
    source = definition.source.removeprefix(str(source_files.folder_of(settings.data, name)))
    return hashlib.sha256(source.encode(errors="backslashreplace")).hexdigest()


@contextmanager
def _idle(journal: Journal, name: str) -> Iterator[None]:
    """A run saves the definition that it began with, which would undo a change."""
    queue.refuse_if_unfinished(journal, name)
    with ExitStack() as held:
        try:
            held.enter_context(datasets.exclusive(journal, name))
        except MunimentError as taken:
            raise Conflict(str(taken)) from None
        yield
