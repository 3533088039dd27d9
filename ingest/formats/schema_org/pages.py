"""Find the JSON-LD in an HTML page."""

import re

from muniment.ingest.decoding import decode
from muniment.ingest.draft import Repair
from muniment.ingest.formats.json_ld import parse_json
from muniment.ingest.formats.schema_org.json_reading import JsonReader
from muniment.ingest.formats.schema_org.things import Things
from muniment.kg.errors import FormatError, TooLarge
from muniment.kg.json_nesting import refuse_many_values

_CHARSET = re.compile(rb"""<meta[^>]{0,200}?charset\s*=\s*["']?([\w-]+)""", re.IGNORECASE)
_COMMENT_OR_SCRIPT = re.compile(
    r"<!--.*?(?:-->|\Z)|<script\b([^<>]*+)>(.*?)(?:</script|\Z)", re.IGNORECASE | re.DOTALL
)
_JSON_LD = re.compile(r"application/ld(?:\+|&#x2b;|&#43;)json", re.IGNORECASE)
_OPENING = re.compile(r"\A(?>\s|//|/\*|\*/|<!\[CDATA\[|<!--)++")
_TRAILING_COMMA = re.compile(r'("(?>[^"\\]|\\.)*+"?)|,(?=\s*+[\]}])', re.DOTALL)


def read_page(data: bytes, encoding: str, address: str, repairs: list[Repair]) -> Things:
    """A block that is broken does not spoil the others. It gives a repair "json-ld-block"."""
    if not encoding and (declared := _CHARSET.search(data, 0, 4096)):
        encoding = declared[1].decode()
    reader = JsonReader(address)
    for found in _COMMENT_OR_SCRIPT.finditer(decode(data, repairs, encoding)):
        attributes, script = found.groups("")
        if _JSON_LD.search(attributes) and script.strip():
            try:
                refuse_many_values(script.encode(errors="replace"))
                reader.read(parse_json(_as_json(script), repairs))
            except (FormatError, TooLarge) as error:
                action = "That block of JSON-LD was left out."
                repairs.append(Repair("json-ld-block", str(error), action, lossy=True))
    return reader.things


def _as_json(script: str) -> str:
    """Templates wrap it in comments or CDATA, and leave commas after the last member."""
    text = _OPENING.sub("", script).rstrip(" \t\r\n/*->;")
    if script.count("<![CDATA[") and text.endswith("]]"):
        text = text[:-2].rstrip(" \t\r\n/*;")
    return _TRAILING_COMMA.sub(lambda match: match[1] or "", text)
