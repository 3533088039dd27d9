"""Text for XML that is written by hand, which is many times faster than building a tree."""

import re

from muniment.kg.namespaces import PREFIXES

DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'

_SPECIAL = re.compile('[&<>"\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]')
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\r": "&#13;"}


def escaped(text: str) -> str:
    """For an element or an attribute in double quotes. What XML cannot hold becomes U+FFFD."""
    return _SPECIAL.sub(_escape, text) if _SPECIAL.search(text) else text


def element(tag: str, text: str, language: str = "") -> str:
    # Quicker than the pattern, and nearly always false.
    if "&" in text or "<" in text or ">" in text or '"' in text or not text.isprintable():
        text = escaped(text)
    if language:
        return f'<{tag} xml:lang="{escaped(language)}">{text}</{tag}>'
    return f"<{tag}>{text}</{tag}>"


def declarations(*prefixes: str) -> str:
    return "".join(f' xmlns:{prefix}="{PREFIXES[prefix]}"' for prefix in prefixes)


def schema_location(namespace: str, schema: str) -> str:
    return (
        ' xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"'
        f' xsi:schemaLocation="{namespace} {schema}"'
    )


def _escape(found: re.Match[str]) -> str:
    return _ESCAPES.get(found[0], "\ufffd")
