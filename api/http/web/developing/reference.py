"""/docs: the OpenAPI document as pages, a subject to each."""

import re
import tomllib
from dataclasses import dataclass, field
from importlib.resources import files

from fastapi import APIRouter, Request, Response

from muniment.api.http.installation import settings_of
from muniment.api.http.rendering import render
from muniment.api.http.web.developing.operations import Operation, operations
from muniment.kg.errors import NotFound

router = APIRouter()


@dataclass
class _Subject:
    title: str
    lead: str = ""
    paths: str = ""
    example: str = ""
    operations: list[Operation] = field(default_factory=list)


@router.get("/docs")
def contents(request: Request) -> Response:
    return render(request, "developing/contents.html", subjects=_subjects(request), name="")


@router.get("/docs/{name}")
def subject(request: Request, name: str) -> Response:
    subjects = _subjects(request)
    if name not in subjects:
        raise NotFound(f"The reference has no such subject. It has {', '.join(subjects)}.")
    return render(request, "developing/subject.html", subjects=subjects, name=name)


def _subjects(request: Request) -> dict[str, _Subject]:
    state = request.app.state
    if not hasattr(state, "reference"):
        base_url = settings_of(request).base_url
        state.reference = _grouped(list(operations(request.app.openapi(), base_url)), base_url)
    subjects: dict[str, _Subject] = state.reference
    return subjects


def _grouped(every: list[Operation], base_url: str) -> dict[str, _Subject]:
    listed = tomllib.loads(files(__package__).joinpath("subjects.toml").read_text("utf-8"))
    subjects = {name: _Subject(**said) for name, said in listed.items()}
    for each in subjects.values():
        each.example = each.example.replace("BASE", base_url).strip()
    for operation in every:
        fitting = (name for name in listed if re.match(subjects[name].paths, operation.path))
        tag = operation.tag or "other"
        name = next(fitting, tag.replace(" ", "-"))
        subjects.setdefault(name, _Subject(tag.capitalize())).operations.append(operation)
    return {name: each for name, each in subjects.items() if each.operations}
