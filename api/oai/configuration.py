"""Read the tables `oai_sets` and `oai_formats`, so that every mistake names its key."""

import hashlib
import re
from collections.abc import Iterator
from pathlib import Path

from muniment.api.oai.arguments import NAME
from muniment.ingest.mapping.options import Options
from muniment.kg.settings import Settings


def named_tables(settings: Settings, setting: str) -> Iterator[tuple[str, Options]]:
    file = str(settings.data / "settings.toml")
    top = Options(getattr(settings, setting), file, setting, lambda name: Path(name).read_bytes())
    for name, value in top.values.items():
        if not re.fullmatch(NAME, name):
            raise top.mistake(name, "OAI-PMH allows only letters, digits and -_.!~*'() in a name.")
        if not isinstance(value, dict):
            raise top.mistake(name, f"give a table, under the heading [{setting}.{name}].")
        yield name, top.table(name)


def fingerprint(*parts: object) -> str:
    return hashlib.blake2b(repr(parts).encode(), digest_size=16).hexdigest()
