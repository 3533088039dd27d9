"""Read EAD 2002 and EAD3. The finding aid and each of its components is a record."""

from collections import Counter
from collections.abc import Iterator
from copy import deepcopy
from pathlib import PurePosixPath

from muniment.ingest.draft import Draft, Repair
from muniment.ingest.formats import object_types
from muniment.ingest.formats.building import RecordBuilder
from muniment.ingest.formats.document import Document, Format
from muniment.ingest.formats.ead.description import Description
from muniment.ingest.formats.ead.digital_objects import add_digital_objects
from muniment.ingest.formats.ead.prose import prose
from muniment.ingest.formats.ead.units import COMPONENTS, Unit, reference_codes, units_of
from muniment.ingest.formats.media_links import URL
from muniment.ingest.formats.source_tree import drop_namespaces
from muniment.ingest.repairs import languages
from muniment.ingest.xml_parsing import Element, local_name
from muniment.kg.errors import FormatError
from muniment.kg.model import Value

_INHERITED = ("edm:dataProvider", "dc:language", "dc:rights")
_HASHED = Repair(
    "no-id",
    "The component has no lasting id attribute and no unitid of its own.",
    "It goes by its parent, title, dates and container, so changing these gives it a new IRI.",
)
_ALL_INTERNAL = Repair(
    "internal",
    "The whole finding aid is marked audience=internal.",
    "It was read all the same, since it was given as a source.",
    lossy=True,
)


def _recognises(document: Document) -> bool:
    return document.xml is not None and local_name(document.xml) == "ead"


def _read(document: Document) -> Iterator[Draft]:
    assert document.xml is not None
    root = deepcopy(document.xml)
    drop_namespaces(root)
    archdesc = root.find("archdesc")
    if archdesc is None:
        raise FormatError("The finding aid has no archdesc, so it describes nothing. Add one.")
    withheld = _withhold_internal(archdesc)
    own_id = _id_of(root, archdesc) or PurePosixPath(document.item.document).stem
    units = units_of(archdesc, own_id)
    # Never alone, or in an OAI record the finding aid would change its id with its first component.
    siblings = frozenset(["_:", *(unit.id for unit in units)])
    header = _Header(root)
    handed_down: dict[Unit | None, dict[str, list[Value]]] = {}
    for unit in units:
        builder = _describe(unit, header)
        cho = builder.cho
        for name, values in handed_down.get(unit.parent, {}).items():
            cho.set(name, cho.get(name) or [*values])
        handed_down[unit] = {name: [*cho.get(name)] for name in _INHERITED}
        if "internal" in (root.get("audience"), archdesc.get("audience")) and not unit.parent:
            builder.draft.repairs.append(_ALL_INTERNAL)
        if unit.element in withheld:
            builder.draft.repairs.append(_internal(withheld[unit.element]))
        builder.draft.siblings = siblings
        yield builder.finish()


class _Header:
    """What eadheader or control says of all the units."""

    def __init__(self, root: Element) -> None:
        self._root = root
        codes = [
            language.get("langcode", "")
            for path in (".//langusage/language", "control/languagedeclaration/language")
            for language in root.iterfind(path)
        ]
        self.language = (languages.tag_for(codes[0]) or "") if len(set(codes)) == 1 else ""
        self.title = self._text("*/filedesc/titlestmt/titleproper")
        self.agency = self._text("control/*/agencyname", "*/filedesc/publicationstmt/publisher")
        addresses = (
            element.get(name, "").strip()
            for path, name in (
                ("eadheader/eadid", "url"),
                ("control/recordid", "instanceurl"),
                ("control/representation", "href"),
            )
            for element in root.iterfind(path)
        )
        self.page = next(filter(URL.match, addresses), "")

    def _text(self, *paths: str) -> str:
        return next((prose(one) for path in paths for one in self._root.iterfind(path)), "")


def _describe(unit: Unit, header: _Header) -> RecordBuilder:
    builder = RecordBuilder(unit.id)
    cho, description = builder.cho, Description(builder, header.language)
    description.add(unit.element)
    left = add_digital_objects(builder, unit.element)
    builder.not_mapped([*description.not_mapped, *left])
    if not unit.parent and not cho.get("edm:dataProvider"):
        builder.text("edm:dataProvider", header.agency)
    if not cho.get("dc:title"):
        # Archivists let a date or a number stand for a title.
        dates = [prose(date) for date in unit.element.iterfind("did/unitdate")]
        titles = ["" if unit.parent else header.title, *dates, *cho.texts("dc:identifier")]
        builder.text("dc:title", next(filter(None, titles), ""))
    if not cho.get("edm:isShownAt") and not any(map(URL.match, cho.texts("dc:identifier"))):
        builder.link("edm:isShownAt", header.page)
    builder.text("edm:type", object_types.work_out(cho, cho.texts("edm:isShownBy")) or "TEXT")
    builder.link("dcterms:isPartOf", unit.parent.id if unit.parent else "")
    builder.link("edm:isNextInSequence", unit.previous.id if unit.previous else "")
    for part in unit.parts:
        builder.link("dcterms:hasPart", part.id)
    if unit.is_hashed:
        builder.draft.repairs.append(_HASHED)
    return builder


def _id_of(root: Element, archdesc: Element) -> str:
    names = [
        prose(one) for p in ("eadheader/eadid", "control/recordid") for one in root.iterfind(p)
    ]
    return next(filter(None, [*names, *reference_codes(archdesc)]), "")


def _withhold_internal(archdesc: Element) -> dict[Element, Counter[str]]:
    """Remove what is for staff only. Returns what each unit lost."""
    withheld: dict[Element, Counter[str]] = {}
    for element in archdesc.findall(".//*[@audience='internal']"):
        unit = next(element.iterancestors("archdesc", *COMPONENTS), None)
        if unit is not None:
            withheld.setdefault(unit, Counter())[local_name(element)] += 1
        element.clear(keep_tail=True)
        element.tag = "withheld"
    return withheld


def _internal(counts: Counter[str]) -> Repair:
    problem = ", ".join(f"{count} {tag}" for tag, count in counts.items())
    has_components = not COMPONENTS.isdisjoint(counts)
    action = "They are kept only in the source."
    return Repair("internal", f"Marked audience=internal: {problem}.", action, lossy=has_components)


_NAMESPACES = ("{urn:isbn:1-931666-22-9}", "{http://ead3.archivists.org/schema/}", "")
FORMAT = Format("EAD", 40, _recognises, _read, tuple(f"{one}ead" for one in _NAMESPACES))
