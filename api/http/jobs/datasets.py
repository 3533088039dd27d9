"""Define datasets, upload their files, and try them out."""

from datetime import UTC, datetime
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import TypeAdapter

from muniment.api.http.callers import allow_body
from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.jobs.children import children_of
from muniment.api.http.jobs.models import (
    BYTES,
    DatasetDefinition,
    DatasetName,
    DatasetState,
    DatasetStates,
    DefinitionChanges,
    DraftMapping,
    MappingPreview,
    SourceFile,
    SourceFiles,
    Trial,
)
from muniment.ingest import definitions
from muniment.ingest.jobs import defining, drafting, overview, source_files, trying
from muniment.ingest.probing.report import Report
from muniment.kg.settings import MB
from muniment.kg.uploads import files

router = APIRouter(prefix="/api/datasets", tags=["datasets"])


@router.get("")
def list_datasets(request: Request) -> DatasetStates:
    settings = settings_of(request)
    return DatasetStates(items=[_state(request, n) for n in definitions.saved_names(settings.data)])


@router.get("/{name}")
def read_dataset(request: Request, name: DatasetName) -> DatasetState:
    return _state(request, name)


@router.put("/{name}", responses={201: {"model": DatasetState}})
def define_dataset(
    request: Request, response: Response, name: DatasetName, body: DatasetDefinition
) -> DatasetState:
    """It replaces the whole definition, and starts no harvest."""
    with open_journal(request) as journal:
        if defining.define(settings_of(request), journal, name, body.model_dump()):
            response.status_code = 201
    return _state(request, name)


@router.patch("/{name}")
def amend_dataset(request: Request, name: DatasetName, body: DefinitionChanges) -> DatasetState:
    """It changes only the keys that are given, and keeps a password in the address."""
    settings, changes = settings_of(request), body.model_dump(exclude_unset=True)
    with open_journal(request) as journal:
        defining.define(settings, journal, name, defining.amended(settings, journal, name, changes))
    return _state(request, name)


@router.delete("/{name}", status_code=204)
def remove_dataset(request: Request, name: DatasetName) -> None:
    """Withdraws its records, and deletes its files, schedule and history."""
    with open_journal(request) as journal:
        defining.remove(settings_of(request), journal, name)


@router.get("/{name}/files")
def list_source_files(request: Request, name: DatasetName) -> SourceFiles:
    return SourceFiles(items=list(map(_file, source_files.listed(settings_of(request).data, name))))


@router.put(
    "/{name}/files/{file}", openapi_extra={"requestBody": {"required": True, "content": BYTES}}
)
async def upload_source_file(request: Request, name: DatasetName, file: str) -> SourceFile:
    """A source, a mapping, or what a mapping names. The dataset need not be defined yet."""
    settings = settings_of(request)
    await run_in_threadpool(_refuse_unless_open, request, name)
    source_files.path_of(settings.data, name, file)  # a wrong name is refused before the body
    allow_body(request, settings.max_source_mb * MB)
    with files.workspace(settings.data) as folder:
        with files.writing_to(folder), (folder / file).open("wb") as arriving:
            async for chunk in request.stream():
                await run_in_threadpool(arriving.write, chunk)
        path = await run_in_threadpool(source_files.store, settings.data, name, file, folder / file)
    return _file(path)


@router.delete("/{name}/files/{file}", status_code=204)
def delete_source_file(request: Request, name: DatasetName, file: str) -> None:
    _refuse_unless_open(request, name)
    source_files.find(settings_of(request).data, name, file).unlink(missing_ok=True)


@router.post("/{name}/probe")
def probe_source(request: Request, name: DatasetName, body: Trial) -> Report:
    """What the source offers, and how a sample of its records would fare."""
    found = trying.probe(settings_of(request), name, _draft(body), body.records)
    return TypeAdapter(Report).validate_python(found)


@router.post("/{name}/preview")
def preview_mapping(request: Request, name: DatasetName, body: Trial) -> MappingPreview:
    """The EDM and the findings of the first records. Nothing is stored."""
    return MappingPreview(**trying.preview(settings_of(request), name, _draft(body), body.records))


@router.post("/{name}/suggestion")
def suggest_mapping(request: Request, name: DatasetName) -> DraftMapping:
    """As `muniment mapping suggest`. Nothing is stored."""
    return DraftMapping(
        mapping=drafting.suggestion(children_of(request), settings_of(request), name)
    )


def _draft(trial: Trial) -> dict[str, Any] | None:
    return trial.definition.model_dump() if trial.definition else None


def _refuse_unless_open(request: Request, name: str) -> None:
    with open_journal(request) as journal:
        defining.refuse_unless_open(settings_of(request), journal, name)


def _state(request: Request, name: str) -> DatasetState:
    with open_journal(request) as journal:
        return DatasetState(**overview.dataset(settings_of(request), journal, name))


def _file(path: Path) -> SourceFile:
    status = path.stat()
    modified = datetime.fromtimestamp(int(status.st_mtime), UTC)
    return SourceFile(name=path.name, size=status.st_size, modified=modified)
