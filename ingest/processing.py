"""From an item's bytes to finished records: read, repair, mint, validate, enrich.

Nothing here touches the journal or the network, so batches can run on any core.
"""

import hashlib
import logging
from collections.abc import Iterator
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import NamedTuple, TypeAlias

from muniment.ingest import plugins
from muniment.ingest.draft import Draft, Repair
from muniment.ingest.enriching import Additions, Knowledge, enricher_for
from muniment.ingest.events import Item
from muniment.ingest.formats.document import Document, UnknownLayout
from muniment.ingest.gaps import fill_from_defaults, fill_from_list
from muniment.ingest.mapping.file import Mapping, Snapshot, mapping_in
from muniment.ingest.minting import drop_former_additions, mint
from muniment.ingest.repairs.provider_form import fold_in
from muniment.ingest.repairs.syntax import make_legal
from muniment.ingest.repairs.values import mend_values
from muniment.kg import edm, quads, quality
from muniment.kg.errors import FormatError
from muniment.kg.findings import ERROR, INFO, SEVERITIES, Finding
from muniment.kg.journal.ledger import FILTERED, UNREADABLE
from muniment.kg.model import Node
from muniment.kg.quality import Grade
from muniment.kg.quality.parts import is_europeanas
from muniment.kg.validation import Validator, shapes_text

log = logging.getLogger(__name__)

# Raise this with any change to what the code makes of a record, so that stored ones are redone.
LOGIC_VERSION = 2


@dataclass(frozen=True)
class Recipe:
    """Everything besides its bytes that decides what becomes of an item."""

    dataset: str
    # Pairs of an EDM property and the value that fills a gap in it.
    defaults: tuple[tuple[str, str], ...] = ()
    id_from: str = ""
    user_shapes: tuple[str, ...] = ()
    strict: bool = False
    profile: str = "external"
    repair: bool = True
    mapping: Snapshot | None = None
    linking: bool = True
    # The version of the authority data.
    authorities: str = ""
    # Without it nothing is added. A change in it outdates only some records, so it is no part
    # of the fingerprint.
    knowledge: Knowledge | None = field(default=None, repr=False)

    @property
    def rules(self) -> Mapping | None:
        return mapping_in(self.mapping) if self.mapping else None

    @cached_property
    def fingerprint(self) -> str:
        shapes = shapes_text("common", "external", "resources")
        parts = (LOGIC_VERSION, self, shapes, plugins.versions())
        return hashlib.blake2b(repr(parts).encode(), digest_size=8).hexdigest()


class Record(NamedTuple):
    source_id: str
    iri: str
    # The object, then (in a repaired record) its aggregation, then the rest.
    nodes: list[Node]
    findings: list[Finding]
    # Of the records that share one, only one is published.
    duplicate_key: str = ""
    # These three are there only if the recipe has knowledge.
    grade: Grade | None = None
    enriched_tier: str | None = None
    additions: Additions = Additions()


class Filtered(NamedTuple):
    """A record that the mapping's filter leaves out."""

    source_id: str

    def finding(self, item: Item) -> Finding:
        return Finding(INFO, FILTERED, f"{item.place}: the mapping's filter leaves it out.")


class Failure(NamedTuple):
    reason: str
    # Further records may have been lost with the end of the document.
    cut_short: bool = False
    # The document's other records fail in the same way, and once is enough to say so.
    of_document: bool = False

    def finding(self, item: Item) -> Finding:
        place = item.document if self.of_document else item.place
        return Finding(ERROR, UNREADABLE, f"{place}: {self.reason}")


Result: TypeAlias = Record | Filtered | Failure


class Processor:
    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self._validator = _validator(recipe.profile, recipe.user_shapes)
        self._mapping = recipe.rules

    def process(self, item: Item) -> Iterator[Result]:
        """Never raises: a record that cannot be read is a Failure."""
        document = Document(item)
        try:
            drafts = self._drafts(document)
        except Exception as error:
            yield _failure(error, item)
            return
        for draft in drafts:
            try:
                draft.repairs[:0] = document.repairs
                yield self._finish(draft, item, alone=len(draft.siblings) < 2)
            except Exception as error:
                yield _failure(error, item)
        if document.cut_short:
            yield Failure(document.cut_short, cut_short=bool(drafts))

    def _drafts(self, document: Document) -> list[Draft]:
        mapping = self._mapping
        if not mapping:
            return _read(document)
        drafts = []
        parts = mapping.stylesheet.documents(document) if mapping.stylesheet else [document]
        for part in parts:
            if crosswalk := mapping.crosswalk:
                drafts.append(crosswalk.draft(crosswalk.reader(part), part.item.key))
            else:
                drafts += _read(part)
        if len(parts) > 1:
            siblings = {draft.source_id or f"_:{n}" for n, draft in enumerate(drafts)}
            for draft in drafts:
                draft.siblings |= siblings
        return drafts

    def _shape(self, draft: Draft, item: Item, alone: bool) -> str:
        """Repair and modify a record. Returns its id."""
        recipe, mapping = self.recipe, self._mapping
        self._mend(draft)
        if recipe.repair:
            drop_former_additions(draft)
        if recipe.repair and recipe.profile == "external":
            if recipe.knowledge and any(map(is_europeanas, draft.nodes)):
                draft.unfolded = quality.grade(draft.nodes)
            fold_in(draft)
        source_id = (
            _chosen_id(draft, recipe.id_from)
            or (draft.source_id if self._maps_ids else "")
            or _natural_id(draft, item, alone)
        )
        # Only now, so that a new modifier or default changes no id.
        if item.listed_links:
            fill_from_list(draft, item.listed_links)
        if mapping and mapping.changes:
            mapping.modify(draft.nodes)
            self._mend(draft)
        fill_from_defaults(draft, recipe.defaults)
        return source_id

    def _mend(self, draft: Draft) -> None:
        make_legal(draft)
        if self.recipe.repair:
            mend_values(draft)

    @cached_property
    def _maps_ids(self) -> bool:
        return bool(self._mapping and self._mapping.crosswalk and self._mapping.crosswalk.id_rules)

    def _finish(self, draft: Draft, item: Item, alone: bool) -> Record | Filtered:
        recipe, mapping, duplicate_key = self.recipe, self._mapping, ""
        as_published = draft
        if mapping and mapping.leaves_out and not recipe.repair:  # so as to agree with an ingest
            as_published = deepcopy(draft)
            processor_for(replace(recipe, repair=True))._shape(as_published, item, alone)
        source_id = self._shape(draft, item, alone)
        if mapping and mapping.leaves_out:
            if not mapping.accepts(as_published.nodes):
                return Filtered(source_id)
            duplicate_key = mapping.duplicate_key(as_published.nodes)
        own_ids = not recipe.id_from and (self._maps_ids or not item.key)
        iri = mint(draft, recipe.dataset, source_id, siblings_have_own_ids=own_ids)
        repairs = dict.fromkeys(draft.repairs)
        if recipe.repair:
            notes = [repair.as_published() for repair in repairs if repair.action]
        else:
            notes = [repair.as_delivered() for repair in repairs]
        findings = self._validator.check(draft.nodes) + notes
        grade, tier, additions = None, None, Additions()
        if recipe.knowledge:  # after the verdict, which is on the provider's data
            enricher = enricher_for(recipe.knowledge, recipe.dataset)
            grade, tier, additions, faults = enricher.enrich(
                draft.nodes, draft.unfolded, linking=recipe.linking
            )
            findings += faults
        findings.sort(key=lambda finding: SEVERITIES.index(finding.severity))
        return Record(source_id, iri, draft.nodes, findings, duplicate_key, grade, tier, additions)


_validator = lru_cache(maxsize=4)(Validator)


@lru_cache(maxsize=4)
def processor_for(recipe: Recipe) -> Processor:
    return Processor(recipe)


def _read(document: Document) -> list[Draft]:
    known = plugins.formats().values()
    for candidate in known:
        if candidate.recognises(document):
            return list(candidate.read(document))
    what = (
        document.syntax.value if document.xml is None else f"XML with the root {document.xml.tag!s}"
    )
    raise FormatError(
        f"This is {what}, which is no record in a format that Muniment reads "
        f"({'; '.join(candidate.title for candidate in known)})."
    )


def _failure(error: Exception, item: Item) -> Failure:
    if isinstance(error, FormatError):
        return Failure(str(error), of_document=isinstance(error, UnknownLayout))
    if isinstance(error, RecursionError):
        return Failure("The record is nested too deeply. Flatten it.")
    log.debug("Fault while reading %s", item.place, exc_info=error)
    return Failure(f"Muniment met a fault of its own ({error!r}). Please report it with the file.")


def _chosen_id(draft: Draft, name: str) -> str:
    if not name:
        return ""
    own = (node for node in draft.nodes if node.kind in edm.OWN_CLASSES)
    texts = (text.strip() for node in own for text in node.texts(name))
    if found := next(filter(None, texts), ""):
        return found
    problem = f"The record has no {name} to take its id from."
    draft.repairs.append(Repair("no-id", problem, "Its usual id was used.", "Add one.", lossy=True))
    return ""


def _natural_id(draft: Draft, item: Item, alone: bool) -> str:
    if item.key and alone:
        return item.key
    if draft.source_id:
        return f"{item.key} {draft.source_id}".lstrip()
    if alone and not item.position:
        source_id, action = item.document, "It goes by the name of its file."
    else:
        said = [
            f"{name} {quads.term(value)}"
            for node in draft.nodes[:2]
            for name, values in node.properties.items()
            for value in values
            if not (isinstance(value, str) and value.startswith("_:"))
        ]
        source_id = hashlib.blake2b("\n".join(sorted(said)).encode(), digest_size=10).hexdigest()
        action = "It goes by a hash of its content, so any change gives it a new IRI."
    draft.repairs.append(Repair("no-id", "The record has no id.", action, "Add one.", lossy=True))
    return source_id
