"""A list of Wikidata people, one JSON object a line."""

import json
import re
from typing import Any

from muniment.ingest.authorities.texts import clean
from muniment.ingest.authorities.wikidata import entity_iri, language_tag, title_as_name
from muniment.kg.errors import FormatError
from muniment.kg.linking.model import AGENT, Authority

_DATE = re.compile(r"\+?(-?\d{1,4})(?:-(\d\d)(?:-(\d\d)(?:T.*)?)?)?", re.ASCII)


def parse(line: str) -> Authority:
    person = json.loads(line.strip().removesuffix(","))
    labels = {
        language_tag(language): clean(label)
        for language, label in (person.get("labels") or {}).items()
        if clean(label)
    }
    aliases = {
        language_tag(language): _texts(names)
        for language, names in (person.get("aliases") or {}).items()
        if names
    }
    if title := title_as_name(person.get("enwiki") or ""):
        if not labels:
            labels["en"] = title
        elif title not in (labels.get("en"), *aliases.get("en", ())):
            aliases.setdefault("en", []).append(title)
    facts = {
        "birth": _dates(person.get("birth")),
        "death": _dates(person.get("death")),
        "occupations": [
            group.replace("_", " ").removesuffix("s") for group in _texts(person.get("groups"))
        ],
    }
    known = {name: value for name, value in facts.items() if value}
    return Authority(entity_iri(person["qid"]), AGENT, labels, aliases, facts=known)


def _texts(value: Any) -> list[str]:
    values = value if isinstance(value, list) else [value] if value else []
    return [text for item in values if (text := clean(str(item or "")))]


def _dates(value: Any) -> list[str]:
    return list(dict.fromkeys(map(_known_part, _texts(value))))


def _known_part(date: str) -> str:
    """The query service writes a bare year as 1 January, and a bare month as its first day."""
    found = _DATE.fullmatch(date)
    if not found:
        raise FormatError(f"{date!r} is not a date. Write it as 1853, 1853-03 or 1853-03-30.")
    year, month, day = int(found[1]), found[2] or "00", found[3] or "00"
    written = f"{year:05}" if year < 0 else f"{year:04}"
    if month == "00" or (month, day) == ("01", "01"):
        return written
    return f"{written}-{month}" if day in ("00", "01") else f"{written}-{month}-{day}"
