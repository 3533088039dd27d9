"""Parse a mapping's TOML, and explain a fault to someone who has never met the language."""

import re
import tomllib
from typing import Any

from muniment.kg.errors import UsageError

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
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        advice = next((a for sign, a in _ADVICE.items() if re.search(sign, str(error))), _QUOTE_IT)
        if place := re.search(r"at line (\d+)", str(error)):
            line = text.split("\n")[int(place[1]) - 1].strip()
            if "\xa0" in line:
                advice = "The line has a no-break space, as copied text often does. Type it again."
            advice = f"It reads: {line[:100]}\n{advice}"
        raise UsageError(f"{path} is not valid TOML: {error}. {advice}") from error
