"""How an annotation is refused."""

import json

from muniment.kg.errors import UsageError


class InvalidAnnotation(UsageError):
    """The document breaks a rule of the Web Annotation Data Model."""

    def __init__(self, place: str, rule: str, advice: str) -> None:
        super().__init__(f"The annotation's `{place}` breaks the rule {rule}. {advice}")
        self.place, self.rule = place, rule


class NotAnAnnotation(InvalidAnnotation):
    """The document is something else, or is written in a context that we do not know."""


def shown(value: object) -> str:
    text = json.dumps(value, ensure_ascii=False)
    return text if len(text) <= 80 else f"{text[:79]}…"
