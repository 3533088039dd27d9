"""The OpenAPI document's operations, each with a command line that calls it."""

import json
import re
import shlex
from collections.abc import Iterator
from http import HTTPStatus
from typing import NamedTuple
from urllib.parse import urlencode

from muniment.api.http.web.developing.schemas import Field, Json, Schemas

_INITIALS = re.compile(r"\b(iiif|oai|sparql|edm|void)\b", re.IGNORECASE)
_FORMS = {"multipart/form-data": "-F", "application/x-www-form-urlencoded": "--data-urlencode"}


class Message(NamedTuple):
    """A request's body or an answer."""

    status: str
    description: str
    media_types: list[str]
    type: str
    fields: list[Field]


class Operation(NamedTuple):
    method: str
    path: str
    anchor: str
    tag: str
    title: str
    paragraphs: list[str]
    takes_token: bool
    parameters: list[Field]
    body: Message | None
    answers: list[Message]
    curl: str


def operations(document: Json, base_url: str) -> Iterator[Operation]:
    schemas = Schemas(document)
    for path, methods in document["paths"].items():
        for method, said in methods.items():
            yield Operation(
                method.upper(),
                path,
                re.sub(r"[^a-z0-9]+", "-", f"{method} {path}").strip("-"),
                next(iter(said.get("tags", ())), ""),
                _sentence(said.get("summary", "")),
                [" ".join(part.split()) for part in said.get("description", "").split("\n\n")],
                "security" in said,
                [_parameter(schemas, each) for each in said.get("parameters", ())],
                _message(schemas, "", said["requestBody"]) if "requestBody" in said else None,
                [
                    _message(schemas, status, answer)
                    for status, answer in said["responses"].items()
                    # FastAPI lists its own 422, which the service never sends.
                    if "HTTPValidationError" not in str(answer)
                ],
                _curl(schemas, method.upper(), base_url + path, said),
            )


def _sentence(summary: str) -> str:
    """FastAPI makes a missing summary from the function's name, with a capital to each word."""
    text = summary.capitalize() if summary.istitle() else summary
    return _INITIALS.sub(lambda found: found[0].upper().replace("VOID", "VoID"), text)


def _parameter(schemas: Schemas, said: Json) -> Field:
    field = schemas.field(said["name"], said.get("schema", {}), said.get("required", False))
    return field._replace(
        # A parameter is left out, and never null.
        type=field.type.removesuffix(" or null"),
        description=said.get("description", field.description),
        place=said["in"],
    )


def _message(schemas: Schemas, status: str, said: Json) -> Message:
    content: Json = said.get("content", {})
    # This is what FastAPI says of a route that makes its own response, whatever its type.
    if content == {"application/json": {"schema": {}}}:
        content = {}
    schema = next((each.get("schema", Json()) for each in content.values()), Json())
    description = said.get("description", "")
    if description == "Successful Response":
        description = HTTPStatus(int(status)).phrase
    # Every refusal has the same fields, which the first page gives.
    fields = [] if "application/problem+json" in content else schemas.fields(schema)
    return Message(status, description, list(content), schemas.type_of(schema), fields)


def _curl(schemas: Schemas, method: str, template: str, said: Json) -> str:
    address = re.sub(r"\{(\w+)\}", lambda found: found[1].upper(), template)
    needed = {
        each["name"]: schemas.example(each.get("schema", {}), each["name"])
        for each in said.get("parameters", ())
        if each["in"] == "query" and each.get("required")
    }
    address += f"?{urlencode(needed, doseq=True)}" if needed else ""
    parts = [f"curl {'' if method == 'GET' else f'-X {method} '}{shlex.quote(address)}"]
    if "security" in said:
        parts.append('-H "Authorization: Bearer $TOKEN"')
    if content := said.get("requestBody", {}).get("content"):
        media_type, body = next(iter(content.items()))
        parts += _sending(schemas, media_type, body.get("schema", {}))
    return " \\\n  ".join(parts)


def _sending(schemas: Schemas, media_type: str, schema: Json) -> list[str]:
    example, fields = schemas.example(schema), schemas.fields(schema)
    if media_type in _FORMS and fields:
        files = {field.name for field in fields if field.type.endswith("file")}
        pairs = (f"{key}={'@FILE' if key in files else value}" for key, value in example.items())
        return [f"{_FORMS[media_type]} {shlex.quote(pair)}" for pair in pairs]
    header = f"-H 'Content-Type: {media_type}'"
    if media_type.endswith("json") and fields:
        return [header, f"-d {shlex.quote(json.dumps(example, ensure_ascii=False))}"]
    return [header, "--data-binary @FILE"]
