"""The sets: datasets, valid records, public collections, and those that the settings define."""

import json
from collections.abc import Iterator, Set

from muniment.api.oai import curated, members
from muniment.api.oai.arguments import OaiError, shortened
from muniment.api.oai.configuration import fingerprint, named_tables
from muniment.api.oai.members import Candidate, VirtualSet
from muniment.ingest.mapping.filters import record_filter
from muniment.ingest.mapping.options import Options
from muniment.kg import iris, quads, search
from muniment.kg.collections.stored import OAI_SETS
from muniment.kg.errors import UsageError
from muniment.kg.journal import datasets
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings

VALID = VirtualSet(
    members.VALID,
    "Valid for Europeana",
    "Records that pass Europeana's EDM validation.",
    "valid",
)


class NotReady(Exception):
    """The lists are still catching up. What was done so far is kept."""


def configured(settings: Settings) -> list[VirtualSet]:
    """Raises UsageError for a mistake in the settings."""
    with Journal(settings.data) as journal:
        taken = {VALID.spec: "a built-in set"} | dict.fromkeys(datasets.names(journal), "a dataset")
    found: list[VirtualSet] = [VALID]
    for spec, table in named_tables(settings, "oai_sets"):
        if spec in taken:
            raise table.mistake("", f"{taken[spec]} has this name. Choose another.")
        if spec.startswith(OAI_SETS):
            raise table.mistake(
                "", f"names that begin {OAI_SETS} are collections'. Choose another."
            )
        found.append(_defined(settings, spec, table))
    return found


def _defined(settings: Settings, spec: str, table: Options) -> VirtualSet:
    table.allow(("title", "description", "filter", "search", "datasets"))
    table.require("filter", "search", "datasets")
    rule = {key: table.values.get(key) for key in ("filter", "search", "datasets")}
    definition = fingerprint(json.dumps(rule, sort_keys=True, default=str))
    about = (spec, table.text("title"), table.text("description"), definition)
    names = frozenset(table.texts("datasets"))
    for key, value in rule.items():
        if value in ("", [], {}):
            raise table.mistake(key, "this is empty. Fill it in, or take it out.")
    holds = record_filter(table.tables("filter")) if "filter" in table else None

    query = _search(table) if "search" in table else None

    def select(journal: Journal, candidates: list[Candidate]) -> Set[str]:
        versions = {
            one.item: one.seq
            for one in candidates
            if (not names or one.dataset in names)
            and (not holds or (one.nodes and holds(one.nodes)))
        }
        if query and versions:
            return search.matching(settings, journal, query, versions)
        return versions.keys()

    return VirtualSet(*about, select, search.retagged) if query else VirtualSet(*about, select)


def _search(table: Options) -> search.Search:
    given = table.table("search", shorthand="q")
    filters = {name: given.texts(name) for name in given.values if name != "q"}
    words = given.text("q")
    try:
        query = search.Search(words, filters)
        search.validate(query)
    except UsageError as error:
        raise table.mistake("search", str(error)) from error
    return query


class Offered:
    """The sets that one request sees."""

    def __init__(self, journal: Journal, configured: list[VirtualSet]) -> None:
        self._journal = journal
        self.virtual = configured
        self._specs = {one.spec for one in self.virtual} | curated.specs(journal)
        # A removed dataset stays, since its deletions do.
        rows = journal.db.execute("SELECT name FROM datasets ORDER BY name")
        self._datasets = [name for (name,) in rows if name not in self._specs]
        self._elements: dict[tuple[str, str | None, str], str] = {}

    def described(self) -> Iterator[tuple[str, str, str]]:
        """The spec, title and description of each."""
        for name in self._datasets:
            nodes = quads.to_nodes(datasets.description(self._journal, name), "")
            if own := next((node for node in nodes if node.id == iris.dataset(name)), None):
                title, text = (own.texts(f"dcterms:{key}") for key in ("title", "description"))
                yield name, " ".join(title), " ".join(text)
            else:
                is_removed = datasets.was_removed(self._journal, name)
                yield name, f"{name} (removed)" if is_removed else name, ""
        yield from ((one.spec, one.title, one.description) for one in self.virtual)
        yield from curated.described(self._journal)

    def require_any(self) -> None:
        if not self._datasets and self._specs == {VALID.spec}:
            raise OaiError("noSetHierarchy", "There are no sets until there is a dataset.")

    def is_virtual(self, spec: str) -> bool:
        """Also true of a set that is no longer defined, whose departures are still told."""
        was_defined = self._journal.value("SELECT 1 FROM oai_sets WHERE spec = ?", spec)
        return bool(was_defined) and spec not in self._datasets

    def is_hidden_collection(self, spec: str) -> bool:
        return spec.startswith(OAI_SETS) and spec not in self._specs

    def why_empty(self, spec: str) -> str:
        if spec and spec not in self._specs and spec not in self._datasets:
            return f"There is no set {shortened(spec)}. ListSets names them all."
        return "No record fits these arguments."

    def elements(self, dataset: str, virtual: str | None, asked: str) -> str:
        """A header's setSpecs. A record that left the set that was asked for still names it."""
        key = (dataset, virtual, asked)
        if key not in self._elements:
            own = [] if dataset in self._specs else [dataset]
            specs = [*own, *sorted(self._specs.intersection((virtual or "").split())), asked]
            self._elements[key] = "".join(
                f"<setSpec>{spec}</setSpec>" for spec in dict.fromkeys(specs) if spec
            )
        return self._elements[key]
