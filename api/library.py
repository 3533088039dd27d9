"""The Python API. The command line is a thin layer over it."""

import difflib
import json
import logging
import os
from collections.abc import Iterator
from dataclasses import asdict, replace
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from muniment.ingest import definitions, pipeline, previews, reviewing, stored_items
from muniment.ingest.previews import Judgement
from muniment.ingest.run import Progress
from muniment.ingest.summary import Summary
from muniment.kg import backups, iris, replicas, serialise
from muniment.kg.dumps import forms, writing
from muniment.kg.errors import MunimentError, UsageError
from muniment.kg.journal import datasets, records
from muniment.kg.journal.database import Journal
from muniment.kg.settings import load_settings
from muniment.kg.sparql import QueryPool
from muniment.kg.store import check, follower
from muniment.kg.store.snapshots import GraphFolder
from muniment.kg.validation import PROFILES

if TYPE_CHECKING:
    import rdflib.query

log = logging.getLogger(__name__)

Location: TypeAlias = str | os.PathLike[str]

_NAMING_KEYS = ("title", "description")


class Muniment:
    """One installation. It keeps nothing open, and works beside a running server."""

    def __init__(self, data: Location | None = None, **settings: object) -> None:
        self._settings, self._given = load_settings(data, **settings), settings

    def ingest(
        self,
        source: Location,
        dataset: str,
        *,
        full: bool = False,
        allow_deletions: bool = False,
        progress: Progress | None = None,
        **options: object,
    ) -> Summary:
        """Define a dataset, or define it anew, and bring it up to date with `source`."""
        replicas.refuse(self._settings)
        data = self._settings.data
        definition = definitions.define({"source": source, **options})
        dropped = {}
        if definitions.path_of(data, iris.check_dataset_name(dataset)).exists():
            saved = asdict(definitions.load(data, dataset))
            names = {key: saved[key] for key in _NAMING_KEYS if key not in options}
            definition = replace(definition, **names)
            dropped = {
                key: saved[key]
                for key, new in asdict(definition).items()
                if saved[key] != new == getattr(definitions.Definition, key, "")
            }
        summary = pipeline.run(
            *(self._settings, dataset, definition),
            full=full,
            allow_deletions=allow_deletions,
            progress=progress,
        )
        if dropped and definitions.load(data, dataset) == definition:
            listed = ", ".join(
                f"{key} = {json.dumps(value, ensure_ascii=False)}" for key, value in dropped.items()
            )
            summary.notices.append(
                f"These saved options were not given, and so are gone: {listed}."
            )
        return summary

    def harvest(
        self,
        dataset: str,
        *,
        full: bool = False,
        allow_deletions: bool = False,
        progress: Progress | None = None,
    ) -> Summary:
        """Bring a saved dataset up to date."""
        replicas.refuse(self._settings)
        # People name these files themselves, and the name goes into IRIs.
        iris.check_dataset_name(self._known(dataset))
        definition = definitions.load(self._settings.data, dataset)
        return pipeline.run(
            *(self._settings, dataset, definition),
            full=full,
            allow_deletions=allow_deletions,
            progress=progress,
        )

    def remap(self, dataset: str, *, progress: Progress | None = None) -> Summary:
        """Apply a changed mapping or definition to the stored bytes. The source is not asked."""
        replicas.refuse(self._settings)
        iris.check_dataset_name(self._known(dataset))
        definition = definitions.load(self._settings.data, dataset)
        return pipeline.run(self._settings, dataset, definition, offline=True, progress=progress)

    def suggest_mapping(self, source: Location, **options: object) -> str:
        """The text of a mapping file, drafted from a table, or from JSON or XML records."""
        from muniment.ingest.mapping.suggesting import suggest

        definition = definitions.define({"source": source, **options})
        return suggest(replace(definition.request(self._settings), full=True))

    def validate(
        self,
        source: Location,
        *,
        profile: str = "external",
        repair: bool = False,
        **options: object,
    ) -> Iterator[Judgement]:
        """Judge each record as delivered or, with `repair`, as we would publish it."""
        if profile not in PROFILES:
            raise UsageError(f"There is no profile {profile!r}. Use {' or '.join(PROFILES)}.")
        definition = definitions.define({"source": source, **options})
        return previews.judge(self._settings, definition, profile=profile, repair=repair)

    def convert(
        self, source: Location, to: str = "turtle", *, dataset: str = "converted", **options: object
    ) -> Iterator[str]:
        """The source's records as EDM, in pieces of one document."""
        definition = definitions.define({"source": source, **options})
        found = previews.converted(self._settings, definition, iris.check_dataset_name(dataset))
        return serialise.write_many(found, to, self._settings.base_url)

    def probe(self, source: Location, *, sample: int = 20, **options: object) -> dict[str, Any]:
        """What a source offers, and how a sample of its records would fare."""
        from muniment.ingest.probing import probe

        return probe(self._settings, definitions.define({"source": source, **options}), sample)

    def query(self, sparql: str) -> "rdflib.query.Result":
        """Iterate over the result for rows or triples; for ASK, take its truth value."""
        from rdflib.query import Result

        follower.catch_up(self._settings, wait=False)
        with QueryPool(self._settings) as pool:
            answer = pool.run(sparql)
        return Result.parse(BytesIO(answer.body), content_type=answer.media_type)

    def search(self, q: str = "", **options: Any) -> dict[str, Any]:
        """One page of the records that match, with `total`, `items`, `facets` and `next`."""
        from muniment.kg import search

        found = search.ask(self._settings, q, **options)
        self._warn_of_another_base_url()
        return found

    def export(self, dataset: str | None = None, to: str = "nquads") -> Iterator[str]:
        """Everything published, or what one dataset's records state, in pieces of one document."""
        if forms.named(to).is_binary:
            raise UsageError(f"{to} is not text. Use dump, which gives bytes.")
        return (piece.decode() for piece in self.dump(dataset, to))

    def dump(self, dataset: str | None = None, to: str = "nquads") -> Iterator[bytes]:
        """As `export`, in bytes, and so also as a zip or a workbook."""
        forms.named(to)
        if dataset is not None:
            self._known(dataset)
        self._warn_of_another_base_url()
        return writing.dump(self._settings, dataset, to)

    def source(self, dataset: str, id: str) -> bytes:
        """A record as its provider last sent it, by the provider's id or the end of its IRI."""
        replicas.refuse(self._settings)
        self._known(dataset)
        with Journal(self._settings.data) as journal, journal.reading():
            number = records.source_of(journal, dataset, id)
            if number is None:
                raise MunimentError(f"{dataset} has no record {id}. Its report lists the ids.")
            return stored_items.load(journal, number).data

    def datasets(self) -> list[str]:
        with Journal(self._settings.data) as journal:
            return sorted({*datasets.names(journal), *definitions.saved_names(self._settings.data)})

    def status(self) -> dict[str, Any]:
        """Each dataset's counts and last run, and how far the graph is behind the journal."""
        names, replica = self.datasets(), replicas.standing(self._settings)
        with Journal(self._settings.data) as journal, journal.reading():
            return {
                "data": str(self._settings.data),
                "base_url": self._settings.base_url,
                "pending_changes": follower.pending_changes(self._settings.data, journal),
                **follower.store_status(self._settings),
                **({"replica": replica.to_json()} if replica else {}),
                "datasets": [
                    {"name": name}
                    | records.counts(journal, name)._asdict()
                    | {"last_run": datasets.last_run(journal, name)}
                    for name in names
                ],
            }

    def report(self, dataset: str, rule: str | None = None) -> dict[str, Any]:
        """The findings by cause, and in full those of unpublished records or of one `rule`."""
        replicas.refuse(self._settings)
        self._known(dataset)
        from muniment.ingest.reporting.building import report

        return report(self._settings, dataset, rule)

    def load_authorities(self, *files: Location) -> dict[str, Any]:
        """Add authority data, and link the stored records again."""
        replicas.refuse(self._settings)
        from muniment.ingest.authorities.loading import load

        return load(self._settings, [Path(file) for file in files])

    def links(
        self, dataset: str | None = None, *, status: str = "doubtful", search: str = ""
    ) -> list[dict[str, Any]]:
        """The names whose links await review, or have another `status`; the commonest first."""
        replicas.refuse(self._settings)
        return reviewing.listed(self._settings, dataset and self._known(dataset), status, search)

    def accept_link(self, id: str, iri: str = "") -> dict[str, Any]:
        """Link a name to any authority's IRI or, without one, to its only candidate."""
        replicas.refuse(self._settings)
        return reviewing.decide(self._settings, "accept", id, iri)

    def reject_link(self, id: str, iri: str = "") -> dict[str, Any]:
        """Refuse one authority for a name or, without an IRI, its link or else its candidates."""
        replicas.refuse(self._settings)
        return reviewing.decide(self._settings, "reject", id, iri)

    def undo_link(self, id: str) -> dict[str, Any]:
        """Forget what was decided about a name."""
        replicas.refuse(self._settings)
        return reviewing.decide(self._settings, "undo", id)

    def analyse_media(
        self, dataset: str, *, again: bool = False, limit: int | None = None
    ) -> dict[str, Any]:
        """Fetch and measure the files and pages that a dataset's records link to."""
        replicas.refuse(self._settings)
        from muniment.ingest.media.run import analyse

        return analyse(self._settings, self._known(dataset), again=again, limit=limit)

    def remove(self, dataset: str) -> int:
        """Withdraw a dataset's records and forget its definition. Returns how many there were."""
        replicas.refuse(self._settings)
        self._known(dataset)
        with Journal(self._settings.data) as journal, datasets.exclusive(journal, dataset):
            count = datasets.remove(journal, dataset)
            definitions.path_of(self._settings.data, dataset).unlink(missing_ok=True)
        follower.catch_up(self._settings)
        return count

    def rebuild(self) -> None:
        """Make the graph and the search index again from the journal."""
        from muniment.ingest.uploads import publishing

        if not replicas.standing(self._settings):
            publishing.catch_up(self._settings)  # their records name their files by the base URL
        follower.rebuild(self._settings)

    def check(self) -> list[str]:
        """What journal, graph and search index disagree on. Empty when all is well."""
        return check.check(self._settings)

    def backup(self, path: Location) -> int:
        """Copy all that cannot be made again into a new folder. Returns the number of bytes."""
        return backups.back_up(self._settings.data, Path(path))

    def restore(self, path: Location) -> str:
        """Fill this empty data directory from a backup. Returns when that was made."""
        made = backups.restore(Path(path), self._settings.data)
        self._settings = load_settings(self._settings.data, **self._given)
        follower.catch_up(self._settings)
        return made

    def serve(self) -> None:
        """Answer HTTP requests until interrupted."""
        from muniment.api.http import server
        from muniment.api.replicas.following import check_directory

        check_directory(self._settings)
        with server.listen(self._settings) as listener:
            server.serve(self._settings, listener)

    def _warn_of_another_base_url(self) -> None:
        """For what names records without the graph, and so does not rebuild it."""
        state = GraphFolder(self._settings.data).state()
        if state and state.base_url != self._settings.base_url:
            log.warning(
                "These records are named under %s, though the graph was last built for %s. "
                "Set base_url in settings.toml, so that all commands agree.",
                *(self._settings.base_url, state.base_url),
            )

    def _known(self, dataset: str) -> str:
        names = self.datasets()
        if dataset not in names:
            nearest = difflib.get_close_matches(dataset, names, n=1)
            advice = f"Did you mean {nearest[0]}?" if nearest else "`muniment status` lists them."
            raise MunimentError(f"There is no dataset {dataset} in {self._settings.data}. {advice}")
        return dataset
