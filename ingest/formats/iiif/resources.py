"""Read any IIIF resource, whichever version spelled it.

Nearly every property may be a string, an object or a list, so nothing here assumes a shape.
"""

import html
import re
from typing import Any, TypeAlias

from muniment.ingest.repairs.text import without_markup
from muniment.kg.json_values import as_list
from muniment.kg.model import Literal

Resource: TypeAlias = dict[str, Any]

_MEMBER_LISTS = ("manifests", "collections", "members")
_NO_LANGUAGE = ("none", "@none", "und")
_ANCHOR_TAG = re.compile(r"<(/?)a(?:\s[^<>]*)?>", re.IGNORECASE)
_HREF = re.compile(r"""<a\s[^<>]*?href\s*=\s*["']?(https?://[^\s"'<>]+)""", re.IGNORECASE)


def kind_of(parsed: object) -> str:
    """One of "manifest", "collection" and "". Contexts are often missing or wrong."""
    if not isinstance(parsed, dict):
        return ""
    kind = type_of(parsed)
    if kind in ("", "manifest") and "sequences" in parsed:
        return "manifest"
    if kind == "" and any(type_of(item) == "canvas" for item in objects(parsed.get("items"))):
        return "manifest"
    if kind not in ("", "manifest", "collection"):
        return ""
    context = str(parsed.get("@context", ""))
    says_iiif = bool(re.search(r"iiif\.io/api/presentation|shared-canvas\.org", context))
    if str(parsed.get("@type")).startswith("sc:") or (kind and says_iiif):
        return kind
    if kind == "manifest":
        return kind if "label" in parsed or "items" in parsed else ""
    # Activity Streams and schema.org have a Collection too, so the members must show which it is.
    members = (m for key in (*_MEMBER_LISTS, "items") for m in objects(parsed.get(key)))
    has_members = any(type_of(member) in ("manifest", "collection") for member in members)
    if kind == "collection":
        has_list = any(key in parsed for key in (*_MEMBER_LISTS, "items", "first"))
        return kind if has_members or (has_list and "label" in parsed) else ""
    return "collection" if has_members and "label" in parsed else ""


def id_of(resource: object) -> str:
    if isinstance(resource, dict):
        resource = resource.get("id") or resource.get("@id")
    return resource.strip() if isinstance(resource, str) else ""


def type_of(resource: Resource) -> str:
    """In lower case and without its prefix: "sc:Canvas" and "Canvas" are both "canvas"."""
    written = next(iter(as_list(resource.get("type") or resource.get("@type"))), "")
    return re.split("[:#/]", written)[-1].strip().lower() if isinstance(written, str) else ""


def label_of(resource: object) -> str:
    """The first label, as one line of plain text."""
    labels = texts(resource.get("label")) if isinstance(resource, dict) else []
    return " ".join(labels[0].text.split()) if labels else ""


def objects(value: Any) -> list[Resource]:
    """The resources in a property. A bare string is the id of one."""
    members = ({"id": member} if isinstance(member, str) else member for member in as_list(value))
    return [member for member in members if isinstance(member, dict)]


def web_ids(value: Any) -> list[str]:
    return [url for url in map(id_of, as_list(value)) if is_web_address(url)]


def is_web_address(text: str) -> bool:
    return text[:8].lower().startswith(("http://", "https://"))


def strings(value: Any) -> str:
    """A property that holds codes, such as `profile`, as one text to search."""
    return " ".join(filter(None, map(id_of, as_list(value)))).lower()


def texts(value: Any) -> list[Literal]:
    """Every value in every language, without markup."""
    plain = (found._replace(text=plain_text(found.text)) for found in written_texts(value))
    return list(dict.fromkeys(found for found in plain if found.text))


def written_texts(value: Any, language: str = "") -> list[Literal]:
    if isinstance(value, list):
        return [found for member in value for found in written_texts(member, language)]
    if isinstance(value, dict):
        if "@value" in value or "value" in value:
            tag = value.get("@language") or value.get("language") or language
            return written_texts(value.get("@value", value.get("value")), str(tag))
        if "@id" in value or is_web_address(id_of(value)):  # "id" is also Indonesian
            return written_texts(value.get("label"), language) or written_texts(id_of(value))
        return [found for tag, member in value.items() for found in written_texts(member, tag)]
    if value is None:
        return []
    text = str(value).lower() if isinstance(value, bool) else str(value)
    return [Literal(text, "" if language in _NO_LANGUAGE else language)]


def plain_text(written: str) -> str:
    text = written.strip()
    is_html = (text.startswith("<") and text.endswith(">")) or _HREF.search(text)
    # As spans, links lose their addresses, which have no place in a name or a title.
    return without_markup(_ANCHOR_TAG.sub(r"<\1span>", text)) if is_html else text


def links_in(written: str) -> list[str]:
    """Where the links in an HTML value lead."""
    return [html.unescape(url) for url in _HREF.findall(written)]
