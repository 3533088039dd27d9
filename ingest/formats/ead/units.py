"""The hierarchy of a finding aid, and an id for each unit that does not depend on its position."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field

from muniment.ingest.formats.ead.prose import prose
from muniment.ingest.xml_parsing import Element

COMPONENTS = frozenset({"c", *(f"c{level:02}" for level in range(1, 13))})
# Ids that XSLT processors and export scripts count out anew each time.
_COUNTED_ID = re.compile(r"d\d+e\d+|id[pm]?\d+|N[0-9A-F]{5,6}|c\d{1,2}([._-]\d+)*")
_IDENTITY = ("unittitle", "unitdate", "unitdatestructured", "unitid", "container")


@dataclass(eq=False)
class Unit:
    """The archdesc or a component."""

    element: Element
    id: str = ""
    parent: "Unit | None" = None
    previous: "Unit | None" = None
    parts: list["Unit"] = field(default_factory=list)
    # It has no id of its own, and goes by what it says.
    is_hashed: bool = False


def units_of(archdesc: Element, own_id: str) -> list[Unit]:
    """In the order of the document."""
    # With a colon, a link to the unit would be taken for an absolute IRI.
    units = list(_walk(Unit(archdesc, own_id.replace(":", "_"))))
    uses = Counter(name for unit in units[1:] for name in set(_names(unit.element)))
    twins: Counter[str] = Counter()
    for unit in units[1:]:
        assert unit.parent
        name = next((name for name in _names(unit.element) if uses[name] == 1), "")
        if not name:
            said = (prose(one) for one in unit.element.iterfind("did/*") if one.tag in _IDENTITY)
            identity = "\n".join([unit.parent.id, *said])
            twins[identity] += 1
            digest = hashlib.blake2b(f"{identity}\n{twins[identity]}".encode(), digest_size=8)
            name, unit.is_hashed = digest.hexdigest(), True
        unit.id = f"{units[0].id}_{name}"
    return units


def reference_codes(unit: Element) -> list[str]:
    """Its unitids, without those that a system counts for its own use."""
    return [
        text
        for code in unit.iterfind("did/unitid")
        if (text := prose(code))
        and not re.search("internal|structure", code.get("label", "") + code.get("type", ""))
    ]


def _walk(unit: Unit) -> Iterator[Unit]:
    yield unit
    for element in _components(unit.element):
        unit.parts.append(Unit(element, "", unit, unit.parts[-1] if unit.parts else None))
        yield from _walk(unit.parts[-1])


def _components(parent: Element) -> Iterator[Element]:
    for child in parent:
        if child.tag in COMPONENTS:
            yield child
        elif child.tag == "dsc":
            yield from _components(child)


def _names(component: Element) -> list[str]:
    own = component.get("id", "").strip()
    names = ["" if _COUNTED_ID.fullmatch(own) else own, *reference_codes(component)[:1]]
    return [name.replace(":", "_") for name in names if name]
