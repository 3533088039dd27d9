"""From an item's bytes to finished records: read, repair, mint, validate, enrich.

Nothing here touches the journal or the network, so batches can run on any core.
"""

import logging
from copy import deepcopy
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

from muniment.ingest import plugins
from muniment.ingest.draft import Draft
from muniment.ingest.enriching import Additions, enricher_for
from muniment.ingest.events import Item
from muniment.ingest.formats.document import Document, UnknownLayout
from muniment.ingest.gaps import fill_from_defaults, fill_from_list
from muniment.ingest.minting import drop_former_additions, mint
from muniment.ingest.recipe import Recipe
from muniment.ingest.repairs.provider_form import fold_in
from muniment.ingest.repairs.syntax import make_legal
from muniment.ingest.repairs.values import mend_values
from muniment.ingest.results import Failure, Filtered, Record, Result
from muniment.ingest.source_ids import chosen_id, natural_id
from muniment.kg import quality
from muniment.kg.errors import FormatError
from muniment.kg.findings import SEVERITIES, Finding
from muniment.kg.quality.parts import is_europeanas
from muniment.kg.validation import Validator

log = logging.getLogger(__name__)


@dataclass(slots=True)
class _Work:
    """A record between two stages."""

    item: Item
    draft: Draft
    source_id: str = ""
    duplicate_key: str = ""
    iri: str = ""
    findings: list[Finding] = field(default_factory=list)
    result: Result | None = None


def _result_of(work: _Work | Failure) -> Result:
    result = work.result if isinstance(work, _Work) else work
    assert result is not None
    return result


class Processor:
    def __init__(self, recipe: Recipe) -> None:
        self.recipe = recipe
        self._validator = _validator(recipe.profile, recipe.user_shapes)
        self._mapping = recipe.rules

    def process(self, item: Item) -> list[Result]:
        return self.process_all([item])[0]

    def process_all(self, items: list[Item]) -> list[list[Result]]:
        """Never raises: a record that cannot be read is a Failure.

        Each stage takes all the records before the next begins. That keeps its code in the
        processor's cache, and is a sixth faster than taking each record through all stages.
        """
        by_item = [self._begin(item) for item in items]
        works = [work for found in by_item for work in found if isinstance(work, _Work)]
        for stage in (self._name, self._mint, self._validate, self._enrich):
            for work in works:
                if work.result is None:
                    try:
                        stage(work)
                    except Exception as error:
                        work.result = _failure(error, work.item)
        return [[_result_of(work) for work in found] for found in by_item]

    def _begin(self, item: Item) -> list[_Work | Failure]:
        document = Document(item)
        try:
            drafts = self._drafts(document)
        except Exception as error:
            return [_failure(error, item)]
        for draft in drafts:
            draft.repairs[:0] = document.repairs
        begun: list[_Work | Failure] = [_Work(item, draft) for draft in drafts]
        if document.cut_short:
            begun.append(Failure(document.cut_short, cut_short=bool(drafts)))
        return begun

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
            chosen_id(draft, recipe.id_from)
            or (draft.source_id if self._maps_ids else "")
            or natural_id(draft, item, alone)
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

    def _name(self, work: _Work) -> None:
        """Shape the record, give it its id, and see whether the mapping wants it."""
        recipe, mapping, item = self.recipe, self._mapping, work.item
        as_published, alone = work.draft, len(work.draft.siblings) < 2
        if mapping and mapping.leaves_out and not recipe.repair:  # so as to agree with an ingest
            as_published = deepcopy(work.draft)
            processor_for(replace(recipe, repair=True))._shape(as_published, item, alone)
        work.source_id = self._shape(work.draft, item, alone)
        if mapping and mapping.leaves_out:
            if mapping.accepts(as_published.nodes):
                work.duplicate_key = mapping.duplicate_key(as_published.nodes)
            else:
                work.result = Filtered(work.source_id)

    def _mint(self, work: _Work) -> None:
        recipe = self.recipe
        own_ids = not recipe.id_from and (self._maps_ids or not work.item.key)
        work.iri = mint(work.draft, recipe.dataset, work.source_id, siblings_have_own_ids=own_ids)

    def _validate(self, work: _Work) -> None:
        repairs = dict.fromkeys(work.draft.repairs)
        if self.recipe.repair:
            notes = [repair.as_published() for repair in repairs if repair.action]
        else:
            notes = [repair.as_delivered() for repair in repairs]
        work.findings = self._validator.check(work.draft.nodes) + notes

    def _enrich(self, work: _Work) -> None:
        """After the verdict, which is on the provider's data."""
        recipe, draft, findings = self.recipe, work.draft, work.findings
        grade, tier, additions = None, None, Additions()
        if recipe.knowledge:
            enricher = enricher_for(recipe.knowledge, recipe.dataset)
            grade, tier, additions, faults = enricher.enrich(
                draft.nodes, draft.unfolded, linking=recipe.linking
            )
            findings += faults
        findings.sort(key=lambda finding: SEVERITIES.index(finding.severity))
        names = (work.source_id, work.iri)
        work.result = Record(
            *names, draft.nodes, findings, work.duplicate_key, grade, tier, additions
        )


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
    if isinstance(error, MemoryError):
        return Failure("The record needs more memory than there is. Split it.")
    log.debug("Fault while reading %s", item.place, exc_info=error)
    return Failure(f"Muniment met a fault of its own ({error!r}). Please report it with the file.")
