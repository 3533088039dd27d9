"""Parse a mapping's TOML, and explain a fault to someone who has never met the language."""

import re
import tomllib
from typing import Any

from muniment.kg.errors import UsageError

MAX_DEPTH = 64
# tomllib takes quadratic time and memory over the dots of one key.
_DOTTED = re.compile(
    r"""^[ \t\[]*+(?:(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+){200}""", re.M
)
_QUOTE_IT = (
    'Text, and a key with a colon such as "dc:title", needs straight quotation marks; a pattern '
    "is best in single ones."
)
_ADVICE = {
    "Cannot overwrite|Duplicate": (
        'A name may stand only once. For several fields, give a list: title = ["Title", "Name"].'
    ),
    "Cannot declare": "A section may stand only once. [[modify]] and [[join]] can be repeated.",
    "hex value|Unescaped|Escaped": "Put text that has a backslash in single quotation marks.",
}


def parsed(path: str, text: str) -> dict[str, Any]:
    # With a last line ending, a fault in the last line is given its number.
    text = re.sub(r"\r\n?", "\n", text) + "\n"
    if _DOTTED.search(text):
        raise _too_deep(path)
    try:
        return _shallow(path, tomllib.loads(text))
    except RecursionError as error:
        raise _too_deep(path) from error
    except tomllib.TOMLDecodeError as error:
        advice = next((a for sign, a in _ADVICE.items() if re.search(sign, str(error))), _QUOTE_IT)
        if place := re.search(r"at line (\d+)", str(error)):
            line = text.split("\n")[int(place[1]) - 1].strip()
            if "\xa0" in line:
                advice = "The line has a no-break space, as copied text often does. Type it again."
            advice = f"It reads: {line[:100]}\n{advice}"
        raise UsageError(f"{path} is not valid TOML: {error}. {advice}") from error
    except ValueError as error:
        raise UsageError(f"{path} has a number that is too long. {_QUOTE_IT}") from error


def _shallow(path: str, document: dict[str, Any]) -> dict[str, Any]:
    level: list[Any] = [document]
    for _ in range(MAX_DEPTH + 1):
        inner = (value.values() if isinstance(value, dict) else value for value in level)
        level = [value for values in inner for value in values if isinstance(value, dict | list)]
    if level:
        raise _too_deep(path)
    return document


def _too_deep(path: str) -> UsageError:
    return UsageError(f"{path} is nested more than {MAX_DEPTH} levels deep. Flatten it.")
