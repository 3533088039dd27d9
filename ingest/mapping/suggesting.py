"""Draft a mapping from a source's columns and some of its values."""

import json
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import closing, suppress
from itertools import islice
from typing import Any, TypeAlias

from muniment.ingest.batches import events_of
from muniment.ingest.events import ROW, Item, Request, Unreadable
from muniment.ingest.formats.document import Document
from muniment.ingest.formats.object_types import of_file
from muniment.ingest.mapping import headers
from muniment.ingest.mapping.rows import row_of
from muniment.ingest.sniffing import Syntax
from muniment.ingest.xml_parsing import Element, local_name, loose_text
from muniment.kg.errors import FormatError, SourceError
from muniment.kg.findings import quoted

# One record: the texts at each of its paths.
Sample: TypeAlias = dict[str, list[str]]
Rules: TypeAlias = dict[str, list[dict[str, Any]]]

_MOST_RECORDS = 1000
_LABELS = ("name", "label", "value", "text", "term")
_ABOUT_MEDIA = re.compile("image|media|reproduction", re.IGNORECASE)
_MEASURE = re.compile("price|valu|height|width|depth|weight|date|year", re.IGNORECASE)
_HEADING = """\
# A draft mapping. Check each line, then: muniment ingest SOURCE --dataset NAME --mapping THIS_FILE
# On the left is a property of the Europeana Data Model, on the right the field it comes from.

# lang = "en"    # the language of titles, descriptions and subjects

[fields]"""
_CONSTANTS = {
    "edm:dataProvider": "Your institution",
    "edm:provider": "Your aggregator",
    "edm:rights": "http://rightsstatements.org/vocab/CNE/1.0/",
    "edm:type": "IMAGE",
}


def suggest(request: Request) -> str:
    samples, records_path = _samples(request)
    paths = list(dict.fromkeys(path for sample in samples for path in sample))
    values = {path: [text for s in samples for text in s.get(path, ())] for path in paths}
    rules = _by_names([path for path in paths if not _leads_nowhere(path, values[path])])
    _guess_from_values(rules, samples, values)
    lines = [_HEADING]
    for name, found in rules.items():
        for rule in found:
            texts = values[rule["from"]]
            separators = [s for s in rule.pop("split", ()) if any(s in text for text in texts)]
            rule.update({"split": separators} if separators else {})
            lines.append(f"# {_example(rule['from'], texts)}")
        written = [rule["from"] if len(rule) == 1 else rule for rule in found]
        lines.append(f"{_toml(name)} = {_toml(written[0] if len(written) == 1 else written)}")
    if "id" not in rules:
        lines.append("# No field tells the records apart. Without an id, a change gives a new IRI.")
    lines += ["", "# Europeana needs these. Correct the values, and remove the # before each."]
    lines += [f'# "{k}" = {{ value = "{v}" }}' for k, v in _CONSTANTS.items() if k not in rules]
    if spare := [path for path in paths if path not in _used(rules) and values[path]]:
        lines += ["", "# Not mapped. Add each to a property above, or it is reported as left out."]
        lines += [f"# {_example(path, values[path])}" for path in spare]
    keys = ("records", "sheet", "delimiter", "encoding", "table", "query")
    source = {key: getattr(request.reading, key) for key in keys}
    source["records"] = source["records"] or records_path
    if any(source.values()):
        lines += ["", "[source]", *(f"{k} = {_toml(v)}" for k, v in source.items() if v)]
    return "\n".join(lines) + "\n"


def _samples(request: Request) -> tuple[list[Sample], str]:
    """The first records, and the XPath that finds them if one is needed."""
    samples: list[Sample] = []
    records_path, reason = "", "It holds no table, JSON or XML."
    with closing(events_of(request)) as events:
        try:
            for event in islice(events, _MOST_RECORDS):
                if isinstance(event, Unreadable):
                    reason = event.reason
                elif isinstance(event, Item):
                    with suppress(FormatError, RecursionError):
                        found, path = _samples_in(Document(event), request)
                        samples += found
                        records_path = records_path or path
        except SourceError as error:
            reason = str(error)
    if not any(texts for sample in samples for texts in sample.values()):
        raise SourceError(f"No mapping can be drafted. {reason}")
    return samples[:_MOST_RECORDS], records_path


def _samples_in(document: Document, request: Request) -> tuple[list[Sample], str]:
    if document.item.kind == ROW or document.syntax == Syntax.JSON:
        return [_gathered(_in_json(row_of(document), ""))], ""
    if document.xml is None:
        return [], ""
    is_cut = document.item.position or document.item.key or request.reading.records
    records = [] if is_cut else _repeated(document.xml)
    if not records:
        return [_gathered(_in_xml(document.xml, ""))], ""
    steps = [records[0], *records[0].iterancestors()]
    path = "".join(f"/{local_name(element)}" for element in reversed(steps))
    return [_gathered(_in_xml(record, "")) for record in records[:_MOST_RECORDS]], path


def _repeated(root: Element) -> list[Element]:
    """The outermost elements that come several times and make up most of the document."""
    size, level = sum(1 for _ in root.iter()), [root]
    while level := [child for e in level for child in e if len(child) or len(child.attrib) > 1]:
        tag, count = Counter(element.tag for element in level).most_common(1)[0]
        records = [element for element in level if element.tag == tag]
        if count > 1 and sum(1 for record in records for _ in record.iter()) > size / 2:
            return records
    return []


def _in_json(value: Any, path: str) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, child in value.items():
            yield from _in_json(child, f"{path}.{key}" if path else key)
    elif isinstance(value, list):
        for child in value:
            yield from _in_json(child, path)
    elif value is not None and path:
        yield path, str(value).strip()


def _in_xml(element: Element, path: str) -> Iterator[tuple[str, str]]:
    if path and loose_text(element):
        yield path, loose_text(element)
    for key, value in element.items():
        if not key.startswith("{"):
            yield f"{path}/@{key}".lstrip("/"), value.strip()
    for child in element:
        yield from _in_xml(child, f"{path}/{local_name(child)}".lstrip("/"))


def _gathered(pairs: Iterator[tuple[str, str]]) -> Sample:
    sample: Sample = {}
    for path, text in pairs:
        sample.setdefault(path, []).extend([text] if text else [])
    return sample


def _leads_nowhere(path: str, texts: list[str]) -> bool:
    return any(headers.is_false_link(path, text) for text in texts[:1])


def _by_names(paths: list[str]) -> Rules:
    """A nested field goes by its own name or, if that is only "name" or the like, its holder's."""
    rules = headers.rules_for(paths)
    for path in paths:
        *outer, last = re.split(r"[./]@?", path)
        if not outer or path in _used(rules):
            continue
        holder = headers.meaning(outer[-1])[0] or headers.meaning(outer[0])[0]
        if last.lower() in _LABELS:
            below = path.removesuffix(last)
            is_branch = any(p != path and p.startswith(below) and p.endswith(last) for p in paths)
            name = "" if is_branch else holder
        else:  # the date of a creator is not the object's
            is_of_a_part = holder or any(map(_ABOUT_MEDIA.search, outer))
            name = "" if is_of_a_part else headers.meaning(last)[0]
            name = "" if name in (*rules, "dc:identifier") else name
        if name:
            rules.setdefault(name, []).append({"from": path})
    return rules


def _guess_from_values(rules: Rules, samples: list[Sample], values: dict[str, list[str]]) -> None:
    def tells_apart(path: str) -> bool:
        is_single = all(len(sample.get(path, ())) == 1 for sample in samples)
        return is_single and len(set(values[path])) == len(samples)

    for path, texts in values.items():
        if path not in _used(rules) and texts and all(re.match("https?://", t) for t in texts):
            name = "edm:isShownBy" if of_file(texts[0]) else "edm:isShownAt"
            rules.setdefault(name, [{"from": path}])
    if not ("id" in rules and tells_apart(rules["id"][0]["from"])):
        rules.pop("id", None)
        named = [rule["from"] for rule in rules.get("dc:identifier", ())]
        codes = [
            p for p, texts in values.items() if all(re.fullmatch(r"\S*\d\S*", t) for t in texts)
        ]
        # Dates, sizes and prices may all differ, but they get corrected.
        codes = [p for p in codes if not (headers.meaning(p)[0] or _MEASURE.search(p))]
        if path := next(filter(tells_apart, [*named, *codes]), ""):
            rules["id"] = [{"from": path}]
    if "dc:title" not in rules:
        spare = [path for path in values if path not in _used(rules) and values[path]]
        wordiest = max(spare or values, key=lambda path: _wordiness(values[path]))
        rules["dc:title"] = [{"from": wordiest}]


def _wordiness(texts: list[str]) -> int:
    return sum(min(len(re.findall(r"[^\W\d]{2,}", t)), 4) for t in set(texts) if len(t) < 200)


def _used(rules: Rules) -> set[str]:
    return {rule["from"] for found in rules.values() for rule in found}


def _example(path: str, texts: list[str]) -> str:
    shown = ", ".join(quoted(text, 40) for text in list(dict.fromkeys(texts))[:2])
    return f"{_toml(path)}: {shown or 'empty'}".replace("\x7f", "")


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{key} = {_toml(part)}" for key, part in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
