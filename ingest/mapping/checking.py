"""Hold a mapping against a source's first records, so that a slip stops a run before it stores."""

import re
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing, suppress

from muniment.ingest.events import ROW, End, Event, Item
from muniment.ingest.formats.document import Document
from muniment.ingest.mapping import elements, rows
from muniment.ingest.mapping.crosswalk import Crosswalk, is_ignored
from muniment.ingest.mapping.file import Mapping
from muniment.ingest.mapping.options import nearest, plain
from muniment.kg.errors import FormatError, SourceError, UsageError

SAMPLE = 200
# A field that is merely rare must not be taken for a slip.
_VERY_CLOSE = 0.8


def checked(
    mapping: Mapping | None, events: Generator[Event, None, None], *, is_new: bool = True
) -> Generator[Event, None, None]:
    """A mapping that has served before is not held against a few changed records."""
    with closing(events):
        try:
            if is_new and mapping and mapping.crosswalk:
                yield from _first_checked(mapping, events)
            yield from events
        except UsageError as error:
            # A table's reader knows the column that is missing, and we know who asked for it.
            paths = mapping.crosswalk.paths if mapping and mapping.crosswalk else []
            places = {f"“{path.text}”": path.place for path in reversed(paths)}
            for name in re.findall("“[^”]*”", str(error))[:1]:
                if name in places:
                    raise UsageError(f"{places[name]}: {error}") from error
            raise


def _first_checked(mapping: Mapping, events: Iterator[Event]) -> Iterator[Event]:
    first: list[Event] = []
    failure = None
    try:
        for event in events:
            first.append(event)
            if len(first) >= SAMPLE or isinstance(event, End):
                break
    except SourceError as error:
        failure = error
    items = [event for event in first if isinstance(event, Item)]
    # A table's reader has seen its columns in the header, though these rows may leave them empty.
    is_table = all(item.kind == ROW and "json" not in item.document.lower() for item in items)
    check(mapping, items, mapping.reading.fields if is_table else ())
    yield from first
    if failure:
        raise failure


def check(mapping: Mapping, items: Iterable[Item], columns: Iterable[str] = ()) -> None:
    """Raises UsageError for a name that looks like a slip. `columns` are known to be there."""
    crosswalk = mapping.crosswalk
    if not crosswalk or mapping.stylesheet:
        return
    names = set(columns)
    readers = []
    for item in items:
        with suppress(FormatError, RecursionError):
            reader = crosswalk.reader(Document(item))
            names |= reader.names()
            readers.append(reader)
    kinds = set(map(type, readers))
    if len(kinds) != 1:
        return
    is_xml = elements.Elements in kinds
    for path in crosswalk.paths if is_xml else ():
        if fault := elements.fault_in(path.text):
            raise UsageError(f"{path.place}: {path.text!r} is no XPath ({fault}). Correct it.")
    try:
        has_ids = any(rule.texts(reader) for reader in readers for rule in crosswalk.id_rules)
    except FormatError as error:
        raise UsageError(f"{crosswalk.id_rules[0].paths[0].place}: {error}") from error
    _refuse_slips(crosswalk, names, is_xml, has_ids)


def _refuse_slips(crosswalk: Crosswalk, names: set[str], is_xml: bool, has_ids: bool) -> None:
    form = str if is_xml else plain
    present = set(map(form, names))

    def needed(path: str) -> list[str]:
        if form(whole := path.removeprefix("/")) in present:
            return [whole]
        return list(elements.names_in(path) if is_xml else rows.names_in(path))

    wanted: dict[str, str] = {}
    for path in crosswalk.paths:
        for name in needed(path.text):
            wanted.setdefault(name, path.place)
    absent = {name: place for name, place in wanted.items() if form(name) not in present}
    used = set(map(form, wanted))
    spare = sorted(n for n in names if form(n) not in used and not is_ignored(n, crosswalk.ignored))
    for name, place in absent.items():
        if close := nearest(name, spare, _VERY_CLOSE):
            raise UsageError(
                f"{place}: the first records have no {name!r}. Did you mean {close!r}? "
                f'If not, put ignore = ["{close}"] at the top of the mapping.'
            )
        if len(absent) == len(wanted):
            raise UsageError(
                f"{place}: the first records have no {name!r}, nor any other field that the "
                f"mapping reads. They have: {', '.join(spare[:30])}."
            )
    # Other fields may be rare, but without this one every item would get another IRI.
    id_paths = [path for rule in crosswalk.id_rules for path in rule.paths]
    if id_paths and not has_ids and all(absent.keys() & needed(path.text) for path in id_paths):
        raise UsageError(
            f"{id_paths[0].place}: the first records have no {id_paths[0].text!r}. Name a field "
            f"that every record has. They have: {', '.join(sorted(names)[:30])}."
        )
