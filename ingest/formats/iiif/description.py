"""Describe the object from a manifest's own fields, which were written for display."""

import re
import tomllib
from collections.abc import Iterator
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

from muniment.ingest.draft import Draft
from muniment.ingest.folding import fold
from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.formats.iiif.resources import (
    Resource,
    id_of,
    is_web_address,
    links_in,
    objects,
    plain_text,
    strings,
    texts,
    web_ids,
    written_texts,
)
from muniment.ingest.repairs import languages, rights
from muniment.kg.json_values import as_list
from muniment.kg.model import Literal, Node

# In these, where a link leads is part of what is said.
_KEEP_LINKS = ("dc:rights", "dc:description", "dc:relation", "dc:source")
# More is a sentence about the institution.
_MOST_WORDS_IN_A_NAME = 9


def described(manifest: Resource) -> Draft:
    record = RecordBuilder(id_of(manifest))
    cho = record.cho
    for title in texts(manifest.get("label")):
        _add_title(cho, title)
    for key in ("summary", "description"):
        _add(cho, "dc:description", manifest.get(key))
    _add_provider(cho, manifest)
    _add_pages(cho, manifest)
    _add_rights(cho, manifest)
    for label, value in _pairs(manifest.get("metadata")):
        _add_pair(cho, texts(label), value)
    _add_other_pages(cho, manifest)
    for parent in objects(manifest.get("partOf") or manifest.get("within")):
        record.link("dcterms:isPartOf", id_of(parent) if is_web_address(id_of(parent)) else "")
        _add(cho, "dcterms:isPartOf", parent.get("label"))
    return record.finish()


def stated_rights(resource: Resource) -> list[str]:
    values = as_list(resource.get("rights")) + as_list(resource.get("license"))
    written = (id_of(value) or "".join(text.text for text in texts(value)[:1]) for value in values)
    return list(dict.fromkeys(filter(None, written)))


def property_for(labels: list[Literal]) -> str:
    """The EDM property that a display label means, in any of its languages, or ""."""
    return next((name for label in labels if (name := _property_for(label.text))), "")


def _pairs(metadata: Any) -> Iterator[tuple[Any, Any]]:
    for entry in as_list(metadata):
        if not isinstance(entry, dict):
            yield None, entry
        elif "value" in entry or "label" in entry:
            yield entry.get("label"), entry.get("value")
        else:
            yield from entry.items()


def _add_pair(cho: Node, labels: list[Literal], value: Any) -> None:
    name = property_for(labels)
    values = _values(value, keep_links=not name or name in _KEEP_LINKS)
    if name == "dc:title":
        for title in values:
            _add_title(cho, title)
    elif name == "edm:isShownAt" and (pages := _addresses(value)):
        for page in pages:
            _add_page(cho, page)
    elif name == "edm:dataProvider" and values and _is_new_provider(cho, values):
        cho.set(name, cho.get(name) or [values[0]])
        _add_labelled(cho, labels, [v for v in values if v.text not in cho.texts(name)])
    elif name == "dc:language" and values:
        _add_languages(cho, labels, values)
    elif name and not name.startswith("edm:"):
        cho.set(name, [*cho.get(name), *values])
    else:
        _add_labelled(cho, labels, _values(value, keep_links=True))


def _is_new_provider(cho: Node, values: list[Literal]) -> bool:
    known = cho.texts("edm:dataProvider")
    name = values[0].text
    is_name = not is_web_address(name) and len(name.split()) <= _MOST_WORDS_IN_A_NAME
    return is_name and (not known or name in known)


def _add_languages(cho: Node, labels: list[Literal], values: list[Literal]) -> None:
    """A language is often named once in each language of the interface."""
    known = [value for value in values if languages.tags_for(value.text)]
    cho.set("dc:language", [*cho.get("dc:language"), *(known or values)])
    _add_labelled(cho, labels, [value for value in values if known and value not in known])


def _add_labelled(cho: Node, labels: list[Literal], values: list[Literal]) -> None:
    names = {label.language: label.text.rstrip(": ") for label in reversed(labels)}
    for value in values:
        label = names.get(value.language) or (labels[0].text.rstrip(": ") if labels else "")
        text = f"{label}: {value.text}" if label else value.text
        cho.add("dc:description", value._replace(text=text))


def _add_title(cho: Node, title: Literal) -> None:
    """EDM allows one title in each language."""
    title = title._replace(text=" ".join(title.text.split()))
    titles = [value for value in cho.get("dc:title") if isinstance(value, Literal)]
    if title in titles or (not title.language and title.text in cho.texts("dc:title")):
        return
    is_taken = any(other.language == title.language for other in titles)
    cho.add("dcterms:alternative" if is_taken else "dc:title", title)


def _add_provider(cho: Node, manifest: Resource) -> None:
    for provider in objects(manifest.get("provider")):
        if names := texts(provider.get("label")):
            is_first = not cho.get("edm:dataProvider")
            cho.add("edm:dataProvider" if is_first else "edm:intermediateProvider", names[0])
            # After its name in one language, a provider's label often goes on with its address.
            first = {name.language: name for name in reversed(names)}.values()
            translations = [name for name in first if name.text != names[0].text]
            _add_labelled(cho, [Literal("Provider")], translations)


def _add_pages(cho: Node, manifest: Resource) -> None:
    for page in objects(manifest.get("homepage")) + objects(manifest.get("related")):
        media_type = strings(page.get("format"))
        for url in web_ids(page):
            if not media_type or "html" in media_type:
                _add_page(cho, url)
            else:
                cho.add("dc:relation", url)


def _add_other_pages(cho: Node, manifest: Resource) -> None:
    for page in objects(manifest.get("rendering")) + objects(manifest.get("seeAlso")):
        if "html" in strings(page.get("format")) and not re.search("ocr", str(page), re.I):
            for url in web_ids(page):
                _add_page(cho, url)


def _add_page(cho: Node, url: str) -> None:
    if url not in cho.get("edm:isShownAt"):
        cho.add("dc:relation" if cho.get("edm:isShownAt") else "edm:isShownAt", url)


def _add_rights(cho: Node, manifest: Resource) -> None:
    """Version 2 takes any URL as a licence. Only a standard statement can be edm:rights."""
    written = stated_rights(manifest)
    standard = {rights.canonical(text): text for text in written if rights.canonical(text)}
    for text in written:
        if len(standard) == 1 and rights.canonical(text):
            cho.set("edm:rights", list(standard.values()))
        else:
            cho.add("dc:rights", text if is_web_address(text) else Literal(text))
    _add(cho, "dc:rights", manifest.get("attribution"))
    for statement in as_list(manifest.get("requiredStatement")):
        is_pair = isinstance(statement, dict) and "value" in statement
        value = statement["value"] if is_pair else statement
        _add(cho, "dc:rights", value)
        labels = texts(statement.get("label")) if is_pair else []
        if property_for(labels) == "edm:dataProvider" and not cho.get("edm:dataProvider"):
            cho.set("edm:dataProvider", [*texts(value)[:1]])


def _add(cho: Node, name: str, value: Any) -> None:
    cho.set(name, [*cho.get(name), *_values(value, keep_links=name in _KEEP_LINKS)])


def _values(value: Any, *, keep_links: bool) -> list[Literal]:
    found = []
    for written in written_texts(value):
        links = links_in(written.text)
        text = plain_text(written.text)
        unseen = [link for link in dict.fromkeys(links) if link not in text]
        if unseen and (keep_links or not text):
            text = f"{text} ({', '.join(unseen)})" if text else " ".join(unseen)
        if text:
            found.append(Literal(text, written.language))
    return list(dict.fromkeys(found))


def _addresses(value: Any) -> list[str]:
    found = (links_in(text.text) or [plain_text(text.text)] for text in written_texts(value))
    return [url for urls in found for url in urls if is_web_address(url) and " " not in url]


@lru_cache(maxsize=4096)
def _property_for(label: str) -> str:
    # "dc:title", "dc.title" and "Author(s)" are labels too.
    bare = re.sub(r"^(?:dc|dcterms|schema)[:.]|\(\w{1,3}\)", "", label.strip(), flags=re.I)
    key = _key(bare)
    return _labels().get(key) or _labels().get(key.removesuffix("s"), "")


def _key(label: str) -> str:
    return "".join(re.findall(r"[^\W_]", fold(label)))


@cache
def _labels() -> dict[str, str]:
    text = files("muniment.vocab").joinpath("display_labels.toml").read_text("utf-8")
    table = tomllib.loads(text)
    return {_key(label): name for name, labels in table.items() for label in labels.split(",")}
