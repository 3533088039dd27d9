"""Which changes would lift a record a tier: each is made on a copy, which is graded again."""

from collections.abc import Iterator
from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

from muniment.kg.model import Literal, Node
from muniment.kg.quality.content import BEST, Media, View, bounds
from muniment.kg.quality.metadata import (
    AGENT,
    COMPLETE,
    CONCEPT,
    LANGUAGE_FIELDS,
    PLACE,
    TIME,
    Evidence,
    evidence,
)
from muniment.kg.quality.parts import Description

_ENTITY_OF = {
    **dict.fromkeys(("dc:creator", "dc:contributor"), AGENT),
    **dict.fromkeys(("dc:subject", "dc:type", "dcterms:medium"), CONCEPT),
    "dcterms:spatial": PLACE,
    **dict.fromkeys(("dcterms:created", "dcterms:issued", "dcterms:temporal", "dc:date"), TIME),
}
_COMPLETE_IN_WORDS = {
    AGENT: "an edm:Agent that has a name and a life date or profession",
    CONCEPT: "a skos:Concept that has a label with a language, and a note or broader term",
    PLACE: "an edm:Place that has a name with a language, and coordinates",
    TIME: "an edm:TimeSpan that has a begin and an end",
}
_WORTH_ADDING = {
    "dc:type": "the kind of object in dc:type, with a language tag",
    "dc:creator": "the maker in dc:creator",
    "dcterms:created": "the date of making in dcterms:created (dc:date does not count)",
    "dcterms:medium": "the material in dcterms:medium, with a language tag",
    "dcterms:spatial": "a place in dcterms:spatial, with a language tag",
}
_CONTENT_ADVICE = {
    "file": "Link straight to a good file in edm:isShownBy: an image of 0.95 megapixels, a PDF "
    "for a text, an audio file, a video 480 pixels high, or a 3D model",
    "rights": "Use an open rights statement, if the rights allow it: the Public Domain Mark, "
    "CC0, CC BY or CC BY-SA",
    "page": "Link to a working web page in edm:isShownAt",
}
_MOST_TOGETHER = 3
_MOST_REMEMBERED = 50_000


class Change(NamedTuple):
    """`action` is tag, add or link, done to a field (or, to tag, to all); or about the media."""

    action: str
    field: str = ""

    @property
    def name(self) -> str:
        return f"{self.action} {self.field}".strip()

    @property
    def advice(self) -> str:
        match self.action:
            case "tag":
                return f"State the language (xml:lang) of {self.field or 'every text field'}"
            case "add":
                return f"Give {_WORTH_ADDING[self.field]}"
            case "link":
                return f"Link {self.field} to {_COMPLETE_IN_WORDS[_ENTITY_OF[self.field]]}"
            case _:
                return _CONTENT_ADVICE[self.action]


class Lift(NamedTuple):
    """Changes that together take a record to `tier`."""

    changes: tuple[Change, ...]
    tier: str


class MetadataLifts:
    """Records with the same evidence and fields gain alike, so only the first is tried."""

    def __init__(self) -> None:
        self._known: dict[object, list[Lift]] = {}

    def of(self, said: Description, entities: dict[str, Node], now: Evidence) -> list[Lift]:
        untagged = frozenset(
            name
            for name in now.used - now.tagged
            if any(isinstance(value, Literal) and value.text.strip() for value in said[name])
        )
        key = now, untagged, frozenset(_ENTITY_OF.keys() & said.keys())
        if key not in self._known:
            if len(self._known) >= _MOST_REMEMBERED:
                self._known.clear()
            self._known[key] = _metadata_lifts(said, entities, now, sorted(untagged))
        return self._known[key]


def _metadata_lifts(
    said: Description, entities: dict[str, Node], now: Evidence, untagged: list[str]
) -> list[Lift]:
    """Each change that is enough alone. If none is, the first smallest set that is."""
    changes = []
    if now.language == now.tier and untagged:
        changes += [Change("tag"), *(Change("tag", name) for name in untagged)]
    if now.elements == now.tier:
        changes += [Change("add", name) for name in _WORTH_ADDING if name not in now.enabling]
    if now.context == now.tier:
        changes += [Change("link", name) for name in _ENTITY_OF if name in said]

    def lifting(choices: list[Change], size: int) -> Iterator[Lift]:
        for together in combinations(choices, size):
            changed, linked = dict(said), dict(entities)
            for change in together:
                _make(change, changed, linked)
            if (tier := evidence(changed, linked).tier) > now.tier:
                yield Lift(together, tier)

    if alone := list(lifting(changes, 1)):
        return alone
    broad = [change for change in changes if change.action != "tag" or not change.field]
    # A field that is added can then be linked.
    if now.context == now.tier:
        broad += [Change("link", name) for name in _WORTH_ADDING if name not in said]
    for size in range(2, _MOST_TOGETHER + 1):
        if first := next(lifting(broad, size), None):
            return [first]
    return []


def _make(change: Change, said: Description, entities: dict[str, Node]) -> None:
    action, field = change
    if action == "tag":
        for name in [field] if field else LANGUAGE_FIELDS.intersection(said):
            said[name] = [v if isinstance(v, str) else Literal(v.text, "en") for v in said[name]]
    elif action == "add":
        said[field] = [Literal("value", "en")]
    elif field in said:
        kind = _ENTITY_OF[field]
        entity = Node(f"_:{kind}", kind)
        for choices in COMPLETE[kind]:
            entity.add(choices[0], Literal("value", "en"))
        entities[entity.id] = entity
        said[field] = [*said[field], entity.id]


@lru_cache(maxsize=4096)
def content_lifts(media: Media) -> list[Lift]:
    """Only what is sure to help, whatever the unmeasured media turn out to be."""
    if not media.type:
        return []
    best, tier = BEST[media.type], bounds(media)[1]
    allowed = max((view.cap for view in media.views), default=media.cap)
    better_file = media._replace(
        views=media.views | {View(best, best, allowed)}, thumbnail=(True, True)
    )
    file, rights = Change("file"), Change("rights")

    def lifting(*tried: tuple[tuple[Change, ...], Media]) -> list[Lift]:
        reached = ((changes, bounds(changed)[0]) for changes, changed in tried)
        return [Lift(changes, str(new)) for changes, new in reached if new > tier]

    return lifting(
        ((file,), better_file),
        ((rights,), _opened(media)),
        ((Change("page"),), media._replace(landing_page=(True, True))),
    ) or lifting(((file, rights), _opened(better_file)))


def _opened(media: Media) -> Media:
    return media._replace(views=frozenset(view._replace(cap=4) for view in media.views))
