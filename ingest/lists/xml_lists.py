"""Any XML: the records are what an XPath selects, or else the element that repeats."""

import copy
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Generator, Iterator

from lxml import etree

from muniment.ingest import plugins
from muniment.ingest.draft import Repair
from muniment.ingest.events import Event, Item, Notice, Reading, Unreadable
from muniment.ingest.lists import Buffer, Candidate, ListReader
from muniment.ingest.lists.rows import choices, loosely
from muniment.ingest.oai_records import record_event
from muniment.ingest.sniffing import Syntax
from muniment.ingest.xml_parsing import Element, local_name, parse_xml
from muniment.ingest.xml_splitting import Splitter, in_narrow_form
from muniment.kg.errors import FormatError, SourceError, UsageError
from muniment.kg.settings import MB

_STEP = r"(?:(?:[^\W\d][\w.-]*:)?[^\W\d][\w.-]*|\*)"
_SIMPLE_PATH = re.compile(rf"(?:\.?//?)?{_STEP}(?://?{_STEP})*")
_PREFIX = re.compile(r"""("[^"]*"|'[^']*')|(?<![\w.-])(?!xml:)[^\W\d][\w.-]*:(?=[\w*])""")
_SURVEYED_BYTES = 2 * MB
_Path = tuple[str, ...]


def _recognises(candidate: Candidate) -> bool:
    reading = candidate.request.reading
    if candidate.syntax != Syntax.XML or not (reading.records or reading.fields):
        return False
    if candidate.in_collection and re.search(r"\.(xsd|xslt?|svg)$", candidate.name, re.I):
        return False
    return bool(reading.records or _repeated(in_narrow_form(candidate.buffer), reading))


def _read(candidate: Candidate) -> Iterator[Event]:
    buffer, reading = in_narrow_form(candidate.buffer), candidate.request.reading
    path = reading.records.strip() or "/" + "/".join(_repeated(buffer, reading))
    if not reading.records and not candidate.in_collection:
        yield Notice(f"Each {path} was taken for a record. To choose another, give --records.")
    if not _SIMPLE_PATH.fullmatch(path):
        count = yield from _selected(candidate, path)
    else:
        declared = dict(reading.namespaces)
        count = yield from _streamed(candidate, buffer, _matcher(path, declared))
        if declared and not count:
            count = yield from _streamed(candidate, buffer, _matcher(path, {}))
    if not count:
        known = sorted({found[-1] for found in _survey(buffer)[0]})
        hint = choices(re.split(r"[/:]", path.partition("[")[0])[-1], known)
        message = f"No element matches {path}. {hint} Correct `records`."
        if candidate.in_collection:
            raise FormatError(message)
        raise UsageError(f"{candidate.name}: {message}")


def _matcher(path: str, namespaces: dict[str, str]) -> Callable[[list[str]], bool]:
    """A name matches in any namespace, unless its prefix is among `namespaces`."""
    pattern = "" if re.match("/[^/]", path) else "(?:.*)"
    for slashes, step in re.findall(rf"(/*)({_STEP})", path.removeprefix(".")):
        prefix, _, local = step.rpartition(":")
        space = (
            re.escape(f"{{{namespaces[prefix]}}}") if prefix in namespaces else r"(?:\{[^ ]*\})?"
        )
        # The splitter gives the bytes of a name as Latin-1.
        spellings = {local, local.encode().decode("latin-1")}
        name = "[^ ]+" if local == "*" else f"(?:{'|'.join(map(re.escape, spellings))})"
        pattern += (
            "(?: [^ ]+)*" if slashes == "//" and pattern != "(?:.*)" else ""
        ) + f" {space}{name}"
    compiled = re.compile(pattern)
    return lambda names: bool(compiled.fullmatch(" " + " ".join(names)))


def _streamed(
    candidate: Candidate, buffer: Buffer, chosen: Callable[[list[str]], bool]
) -> Generator[Event, None, int]:
    splitter, count = Splitter(buffer, chosen=chosen), 0
    most = candidate.request.settings.max_document_mb
    for count, piece in enumerate(splitter, 1):
        position = 0 if piece.is_root else count
        if len(piece.data) > most * MB:
            reason = f"It is larger than max_document_mb ({most}). Split it, or raise that."
            yield Unreadable(Item(b"", candidate.name, position=position), reason)
        else:
            yield record_event(piece.data, candidate.name, position, candidate.encoding)
    if not splitter.complete:
        raise SourceError(f"{candidate.name} {splitter.fault(count)}")
    return count


def _selected(candidate: Candidate, path: str) -> Generator[Event, None, int]:
    if len(candidate.buffer) > candidate.request.settings.max_document_mb * MB:
        raise SourceError(
            f"{candidate.name} is larger than max_document_mb, and {path} needs it all in memory. "
            "Give a plain path such as //object, and choose among the records with a filter."
        )
    repairs: list[Repair] = []
    root = parse_xml(candidate.buffer[:], repairs, candidate.encoding)
    for repair in repairs:
        yield Notice(f"{candidate.name}: {repair.problem} {repair.action}")
    found = _select(root, path, dict(candidate.request.reading.namespaces))
    for position, element in enumerate(found, 1):
        data = etree.tostring(element, encoding="utf-8", with_tail=False)
        yield record_event(data, candidate.name, position)
    return len(found)


def _select(root: Element, path: str, declared: dict[str, str]) -> list[Element]:
    """As written if that finds something, and otherwise without regard to namespaces."""
    namespaces = {prefix: uri for prefix, uri in (root.nsmap | declared).items() if prefix}
    try:
        if found := _elements(root, path, namespaces):
            return found
    except etree.XPathError:
        pass  # an unknown prefix; any other fault comes again below
    bare = copy.deepcopy(root)
    originals = dict(zip(bare.iter("*"), root.iter("*"), strict=True))
    for element in originals:
        element.tag = local_name(element)
        for name, value in element.items():
            element.set(name.rpartition("}")[2], value)
    try:
        found = _elements(bare, _PREFIX.sub(lambda match: match[1] or "", path), {})
    except etree.XPathError as error:
        raise UsageError(
            f"records is {path!r}, which is no XPath ({error}). Correct it."
        ) from error
    return [originals[element] for element in found]


def _elements(root: Element, path: str, namespaces: dict[str, str]) -> list[Element]:
    found = root.xpath(path, namespaces=namespaces)
    if not found and re.match(rf"{_STEP}[/\[]", path):
        found = root.xpath(f"//{path}", namespaces=namespaces)
    if not isinstance(found, list) or not all(etree.iselement(entry) for entry in found):
        raise UsageError(f"records is {path!r}, which selects values. Select elements.")
    return found


def _survey(buffer: Buffer) -> tuple[Counter[_Path], dict[_Path, set[str]]]:
    """In a document's start: how often each path comes, and the names directly under it."""
    counts: Counter[_Path] = Counter()
    inside: dict[_Path, set[str]] = defaultdict(set)
    # Only the shape is wanted, so nothing is lost by recovering.
    parser = etree.XMLParser(recover=True, resolve_entities=False, no_network=True)
    try:
        root = etree.fromstring(buffer[:_SURVEYED_BYTES].lstrip(), parser)
    except etree.XMLSyntaxError:
        root = None
    waiting: list[tuple[Element, _Path]] = [] if root is None else [(root, ())]
    while waiting:
        element, above = waiting.pop()
        path = (*above, local_name(element).rpartition(":")[2])
        counts[path] += 1
        inside[above].add(loosely(path[-1]))
        inside[path].update(loosely(name.rpartition("}")[2]) for name in element.keys())  # noqa: SIM118
        waiting += [(child, path) for child in element.iterchildren("*")]
    return counts, inside


def _repeated(buffer: Buffer, reading: Reading) -> _Path:
    """The path of the records. Empty if the document is one record, or a list that we know."""
    known = Splitter(buffer[:_SURVEYED_BYTES], plugins.xml_records())
    if next(iter(known), None) or known.root.endswith("OAI-PMH"):
        return ()
    counts, inside = _survey(buffer)
    steps = (re.search(r"(?:[\w.-]+:)?([^\W\d][\w.-]*)", field) for field in reading.fields)
    wanted = {loosely(step[1]) for step in steps if step}

    def fit(path: _Path) -> tuple[int, bool, int]:
        matches = len(inside[path] & wanted)
        return matches, not matches and counts[path] > 1, -len(path)

    best = max((path for path in counts if inside[path]), key=fit, default=())
    return best if len(best) > 1 and (fit(best)[0] or counts[best] > 1) else ()


READER = ListReader(80, _recognises, _read)
