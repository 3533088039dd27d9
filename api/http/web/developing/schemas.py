"""JSON Schemas of the OpenAPI document, as a reader wants them: fields, types and an example."""

import json
from typing import Any, NamedTuple

Json = dict[str, Any]

_DEEPEST = 3
_LIMITS = {
    "minimum": "at least {:,.0f}",
    "maximum": "at most {:,.0f}",
    "maxLength": "up to {:,} characters",
    "maxItems": "up to {:,} values",
    "pattern": "matches `{}`",
}


class Field(NamedTuple):
    name: str
    type: str
    required: bool
    description: str
    # Its allowed values, bounds and default.
    rules: str
    fields: list["Field"]
    # For a parameter: path, query or header.
    place: str = ""


class Schemas:
    def __init__(self, document: Json) -> None:
        self._named: Json = document.get("components", {}).get("schemas", {})

    def field(self, name: str, schema: Json, required: bool, depth: int = 0) -> Field:
        own = self._plain(schema)
        rules = [text.format(own[key]) for key, text in _LIMITS.items() if _is_stated(own, key)]
        if values := own.get("enum") or self._plain(own.get("items", {})).get("enum"):
            rules.insert(0, "one of " + ", ".join(f"`{_written(value)}`" for value in values))
        if own.get("default") not in (None, "", [], {}):
            rules.append(f"default `{_written(own['default'])}`")
        inner = self.fields(own, depth + 1) if depth < _DEEPEST else []
        described = own.get("description", "")
        return Field(name, self.type_of(schema), required, described, "; ".join(rules), inner)

    def fields(self, schema: Json, depth: int = 0) -> list[Field]:
        """Those of an object, or of the objects in a list."""
        own = self._plain(schema)
        own = self._plain(own["items"]) if "items" in own else own
        return [
            self.field(name, inner, name in own.get("required", ()), depth)
            for name, inner in own.get("properties", {}).items()
        ]

    def type_of(self, schema: Json) -> str:
        own = self._resolved(schema)
        if choices := own.get("anyOf") or own.get("oneOf"):
            return " or ".join(dict.fromkeys(map(self.type_of, choices)))
        if own.get("type") == "array" and own.get("items"):
            return f"list of {self.type_of(own['items'])}"
        return "file" if own.get("format") == "binary" else str(own.get("type", "any"))

    def example(self, schema: Json, name: str = "") -> Any:
        """The least that may be sent. Text that the reader must supply is its name in capitals."""
        own = self._plain(schema)
        if given := own.get("examples") or own.get("enum"):
            return given[0]
        if "const" in own:
            return own["const"]
        match own.get("type"):
            case "object":
                properties = own.get("properties", {})
                names = own.get("required") or list(properties)[:1]
                return {key: self.example(properties.get(key, {}), key) for key in names}
            case "array":
                return [self.example(own.get("items", {}), name)]
            case "integer" | "number":
                return int(min(max(own.get("minimum", 1), 1), own.get("maximum", 2**31)))
            case "boolean":
                return True
        return name.upper()

    def _resolved(self, schema: Json) -> Json:
        named: Json = self._named.get(schema.get("$ref", "").rpartition("/")[2], {})
        return named | schema

    def _plain(self, schema: Json) -> Json:
        """Of several types, the first that is not null."""
        own = self._resolved(schema)
        choices = (each for each in own.get("anyOf", ()) if each.get("type") != "null")
        return self._resolved(next(choices, {})) | own


def _is_stated(schema: Json, key: str) -> bool:
    """A bound that only keeps a number within a machine word is no news."""
    return key in schema and (isinstance(schema[key], str) or schema[key] < 2**31 - 1)


def _written(value: Any) -> str:
    return value if isinstance(value, str) else json.dumps(value)
