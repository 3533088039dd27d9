"""The W3C's MUST assertions about annotations, run from the corpus."""

import json
from datetime import datetime
from functools import cache

from jsonschema import Draft4Validator, FormatChecker
from pyoxigraph import NamedNode
from referencing import Registry
from referencing.jsonschema import DRAFT4

GROUPS = {
    "annotation": "annotations/annotationMusts.test",
    "collection": "collections/collectionMusts.test",
    "page": "collections/pages/pageMusts.test",
}
# jsonschema checks these two formats only with further packages, one of them under the GPL.
FORMATS = FormatChecker(())


@FORMATS.checks("uri", raises=ValueError)
def _is_uri(text):
    return not isinstance(text, str) or bool(NamedNode(text))


@FORMATS.checks("date-time", raises=ValueError)
def _is_moment(text):
    return not isinstance(text, str) or datetime.fromisoformat(text).tzinfo is not None


@cache
def _assertions(corpus, group):
    folder = corpus / "annotations" / "assertions"
    registry = Registry().with_resources(
        (path.name, DRAFT4.create_resource(json.loads(path.read_bytes())))
        for path in (folder / "definitions").glob("*.json")
    )
    names = json.loads((folder / GROUPS[group]).read_bytes())["assertions"]
    return {
        name: Draft4Validator(
            json.loads((folder / name).read_bytes()), registry=registry, format_checker=FORMATS
        )
        for name in names
    }


def failed_musts(corpus, document, group="annotation"):
    return [
        name
        for name, assertion in _assertions(corpus, group).items()
        if assertion.is_valid(document) != (assertion.schema["expectedResult"] == "valid")
    ]
