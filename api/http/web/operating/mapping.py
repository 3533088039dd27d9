"""The mapping's editor, and its preview."""

from collections.abc import Callable
from typing import Any

from fastapi import APIRouter, Request, Response

from muniment.api.http.groups.shared import Body
from muniment.api.http.installation import settings_of
from muniment.api.http.jobs.children import children_of
from muniment.api.http.jobs.models import DatasetName, DefinitionChanges
from muniment.api.http.web.operating.shared import dataset_state, page
from muniment.ingest.jobs import drafting, source_files, trying
from muniment.kg import edm
from muniment.kg.access.rates import TooOften
from muniment.kg.errors import FormatError, UsageError
from muniment.kg.settings import read_config_text

_RECORDS = 5

router = APIRouter(prefix="/admin/datasets/{name}")


class Unsaved(Body):
    mapping: str
    changes: DefinitionChanges


@router.get("/mapping")
def editor(request: Request, name: DatasetName, preview: bool = False) -> Response:
    settings, dataset = settings_of(request), dataset_state(request, name)
    file = dataset["definition"]["mapping"] if dataset["editable"] else ""
    path = source_files.path_of(settings.data, name, file or source_files.USUAL_MAPPING)
    shown: dict[str, Any] = {"preview": None, "problem": ""}
    if preview and dataset["has_source"]:
        shown = _tried(lambda: trying.preview(settings, name, None, _RECORDS))
    text = read_config_text(path) if file and path.is_file() else ""
    return page(
        request, "mapping", dataset=dataset, file=path.name, text=text, types=edm.TYPES, **shown
    )


@router.post("/preview")
def live_preview(request: Request, name: DatasetName, body: Unsaved) -> Response:
    """A part of the editor's page. A mistake in what is being typed is an answer like any other."""
    children, settings = children_of(request), settings_of(request)
    changes = body.changes.model_dump(exclude_unset=True)
    shown = _tried(
        lambda: drafting.preview(children, settings, name, changes, body.mapping, _RECORDS)
    )
    return page(request, "preview", **shown)


def _tried(preview: Callable[[], dict[str, Any]]) -> dict[str, Any]:
    try:
        return {"preview": preview(), "problem": ""}
    except (UsageError, FormatError, TooOften) as error:
        return {"preview": None, "problem": str(error)}
