"""Plain JSON: a list of objects, such a list under some keys, or one object."""

import json
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from typing import Any

from muniment.ingest.events import Item, Notice, Unreadable
from muniment.ingest.lists import Candidate
from muniment.ingest.lists.rows import Row, choices, first_step, loosely, named, own_fields
from muniment.ingest.lists.text_streams import Text, head_of
from muniment.ingest.sniffing import Syntax
from muniment.kg.errors import FormatError, SourceError, UsageError
from muniment.kg.settings import MB

_KEYWORD = re.compile(r'"@(?:context|graph|id|type)"\s*:')
_SURVEYED_EVENTS = 200_000
_DEEPEST = 200
_USUAL_LISTS = {"records", "items", "results", "data", "objects", "docs", "hits", "rows", "entries"}
_OF_A_RECORD = {"id", "identifier", "title", "name", "label"}


def recognises(candidate: Candidate) -> bool:
    if candidate.syntax != Syntax.JSON:
        return False
    reading = candidate.request.reading
    if reading.records or reading.fields:
        return True
    return not _KEYWORD.search(head_of(candidate)) and candidate.buffer.find(b'"@context"') < 0


def rows(candidate: Candidate) -> Iterator[Row | Unreadable | Notice]:
    import ijson

    name, text, count = candidate.name, Text(candidate), 0
    yield from text.notices
    survey = _Survey(text)
    if wanted := candidate.request.reading.records:
        path = survey.named(wanted, candidate)
    else:
        path = survey.likeliest(own_fields(candidate.request.reading))
        if others := survey.rivals(path):
            yield Notice(
                f"{name} has several lists: {_shown(path)} was read, and not {others}. "
                "To choose, give --records."
            )
    try:
        for count, entry in enumerate(_entries(text, path), 1):
            if isinstance(entry, dict):
                yield Row(count, entry)
            else:
                item = Item(str(entry).encode(errors="replace"), name, position=count)
                yield Unreadable(item, "The entry is not an object in { }. Make it one.")
    except (ijson.JSONError, UnicodeError) as error:
        fault = _fault(error, text, len(candidate.buffer))
        if not count:
            raise FormatError(f"The JSON {fault}") from error
        raise SourceError(f"{name}, after {count:,} whole records, {fault}") from error
    if wanted and not count and path not in survey.lists:
        raise survey.lacks(wanted, candidate)


class _Utf8:
    def __init__(self, text: Text) -> None:
        self._stream = text.open()

    def read(self, size: int) -> bytes:
        return self._stream.read(size).encode()


def _entries(text: Text, path: str) -> Iterator[Any]:
    import ijson

    if path.endswith("*"):
        for key, entry in ijson.kvitems(_Utf8(text), path[:-1].rstrip(".")):
            yield {"key": key} | entry if isinstance(entry, dict) else entry
        return
    # In small pieces, because the entries in the same piece as a fault are lost with it.
    for entry in ijson.items(_Utf8(text), path, multiple_values=True, buf_size=2048):
        yield from entry if isinstance(entry, list) else [entry]


class _Survey:
    """The shape of a document's start. Paths are ijson's: "a.item" is each entry of the list a."""

    def __init__(self, text: Text) -> None:
        import ijson

        self.lists: set[str] = set()
        self._objects: Counter[str] = Counter()
        self._keys: defaultdict[str, set[str]] = defaultdict(set)
        self._is_whole = False
        depth = 0
        with suppress(ijson.JSONError, UnicodeError):  # reading will come to it, and say so
            events = ijson.parse(_Utf8(text), multiple_values=True, buf_size=256)
            for path, event, value in islice(events, _SURVEYED_EVENTS):
                depth += event.startswith("start") - event.startswith("end")
                if depth > _DEEPEST:
                    raise FormatError("The JSON is nested too deeply. Flatten it.")
                if event == "start_array":
                    self.lists.add(f"{path}.item".lstrip("."))
                elif event == "start_map":
                    self._objects[path] += 1
                elif event == "map_key":
                    self._keys[path].add(value)
            self._is_whole = not depth

    def named(self, wanted: str, candidate: Candidate) -> str:
        path = re.sub(r"\[\*?\]", "", wanted).replace("/", ".").strip("$.")
        if path.endswith("*"):
            return path
        for known in (self.lists, self._objects):
            shown = {_shown(found): found for found in sorted(known, key=len, reverse=True)}
            if (found := named(path, shown)) is not None:
                return shown[found]
        if self._is_whole:
            raise self.lacks(wanted, candidate)
        return f"{path}.item"

    def lacks(self, wanted: str, candidate: Candidate) -> Exception:
        hint = choices(wanted, sorted(map(_shown, self.lists)))
        error = FormatError if candidate.in_collection else UsageError
        return error(f"{candidate.name} has no list “{wanted}”. {hint} Correct `records`.")

    def likeliest(self, fields: list[str]) -> str:
        if "item" in self.lists:
            return "item"
        wanted = {*map(first_step, fields), *map(loosely, fields)}

        def matches(path: str, names: set[str]) -> int:
            return len(names & set(map(loosely, self._keys[path])))

        def is_usual(path: str) -> bool:
            return loosely(_shown(path).rpartition(".")[2]) in _USUAL_LISTS

        best = max(
            self._outermost(),
            key=lambda path: (matches(path, wanted), is_usual(path), self._objects[path]),
            default="",
        )
        if matches(best, wanted) != matches("", wanted):
            return best if matches(best, wanted) > matches("", wanted) else ""
        # An object with an id or a title is a record, and its lists are its values.
        return best if is_usual(best) or not matches("", _OF_A_RECORD) else ""

    def rivals(self, chosen: str) -> str:
        others = [path for path in self._outermost() if path != chosen and self._objects[path]]
        return ", ".join(map(_shown, others[:5])) if chosen else ""

    def _outermost(self) -> list[str]:
        return sorted(
            path
            for path in self.lists
            if path.split(".").count("item") == 1 or path.endswith("item.item")
            if self._objects[path] or _shown(path) in _USUAL_LISTS
        )


def _shown(path: str) -> str:
    return re.sub(r"(^|\.)item(?=\.|$)", "", path).lstrip(".") or path.removesuffix("item")[:-1]


def _fault(error: Exception, text: Text, size: int) -> str:
    if "premature EOF" in str(error) or "Incomplete" in str(error):
        return "breaks off. Export it again or mend its end."
    cause = str(error).partition("\n")[0].rstrip(".")
    constants: list[str] = []
    if size < 32 * MB:  # ijson gives no line
        try:
            json.loads(text.open().read(), parse_constant=constants.append)
        except json.JSONDecodeError as exact:
            cause = f"{exact.msg}: line {exact.lineno}, column {exact.colno}"
        except (RecursionError, ValueError):
            pass
    if constants:
        cause = f"JSON has no {constants[0]}: write null"
    return f"is not well-formed ({cause}). Correct that place."
