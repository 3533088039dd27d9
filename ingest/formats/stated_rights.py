"""What a source says of rights: whose they are, and the one statement that it names."""

import re
from collections.abc import Iterable

from muniment.ingest.repairs import rights

_ABOUT_THE_RECORD = re.compile(
    r"\W*(?:(?:the|this|these|die|les) )?(?:(?:descriptive )?m[eé]tad(?:ata|aten|onnées|atos|ati)"
    r"|(?:bibliographic|catalog(?:ue|ing|uing)?|marc(?: ?21)?) (?:records?|data))\b"
    r"(?! (?:and|und|et|y|e|&) )",
    re.IGNORECASE,
)


def is_about_the_record(text: str) -> bool:
    """Catalogues often license their descriptions, which says nothing of the object."""
    return bool(_ABOUT_THE_RECORD.match(text))


def statement_of(texts: Iterable[str]) -> str:
    found = {rights.canonical(link): link for text in texts for link in rights.statements_in(text)}
    return next(iter(found.values())) if len(found) == 1 else ""
