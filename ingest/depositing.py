"""Put records into a dataset that has no source to harvest, such as uploads or collected items.

They pass through the usual pipeline and their bytes are kept, so `rebuild`, `remap` and
`harvest` treat them as any others, except that nothing is ever missing from the source.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from muniment.ingest import definitions, pipeline
from muniment.ingest.definitions import DEPOSITED, Definition
from muniment.ingest.events import Deletion, Item
from muniment.ingest.run import Run
from muniment.kg import iris, withdrawals
from muniment.kg.errors import Conflict, FormatError, StorageError
from muniment.kg.journal import changes, records
from muniment.kg.journal.database import Journal
from muniment.kg.model import Node
from muniment.kg.serialise import rdf_xml
from muniment.kg.settings import Settings

# Behind a harvest's backlog, the journal's word has to do. Who needs more waits on.
_SECONDS_UNTIL_SHOWN = 5


def edm_item(key: str, nodes: list[Node]) -> Item:
    """The ProvidedCHO comes first."""
    return Item((rdf_xml.HEAD + rdf_xml.body(nodes) + rdf_xml.TAIL).encode(), key, key)


@dataclass(frozen=True)
class Deposit:
    """The first record makes the dataset, with this title and description.

    An item holds one record, and its `key` is the record's id. IRIs are relative to the base URL.
    """

    settings: Settings
    dataset: str
    title: str = ""
    description: str = ""

    def add(self, item: Item) -> str:
        """Publish a record, in place of any that has its key."""
        (outcome,) = self.add_all([item])
        if isinstance(outcome, FormatError):
            raise outcome
        return outcome

    def add_all(self, items: Sequence[Item]) -> list[str | FormatError]:
        """For each item, its record's IRI or why it was not published."""
        if not all(item.key for item in items):
            raise ValueError("A deposited item needs a key.")
        refusals = self._run(list(items)) if items else {}
        with Journal(self.settings.data) as journal:
            return [
                (item.key not in refusals and self._find(journal, item.key))
                or FormatError(refusals.get(item.key, f"{item.place} holds no record."))
                for item in items
            ]

    def find(self, key: str) -> str | None:
        with Journal(self.settings.data) as journal:
            return self._find(journal, key)

    def withdraw(self, key: str) -> bool:
        """Whether there was such a record."""
        with Journal(self.settings.data) as journal:
            is_there = records.source_by_key(journal, self.dataset, key) is not None
        if is_there:
            self._run([Deletion(key)])
        return is_there

    def _find(self, journal: Journal, key: str) -> str | None:
        local = journal.value(
            "SELECT id FROM records WHERE dataset = ? AND key = ? AND digest IS NOT NULL",
            *(self.dataset, key),
        )
        return iris.item(self.dataset, local) if local else None

    def _run(self, handed_in: list[Item | Deletion]) -> dict[str, str]:
        """Why items were refused, by key."""
        name = iris.check_dataset_name(self.dataset)
        with Journal(self.settings.data) as journal:
            with pipeline.turn(journal, name, Definition(DEPOSITED)):
                run = Run(self.settings, journal, name, self._definition(), None)
                refusals = run.deposit(handed_in)
            if not all(event.key in refusals for event in handed_in):
                if run.summary.error:
                    raise StorageError(run.summary.error)
                head = changes.head(journal)
                withdrawals.await_applied(self.settings, journal, head, _SECONDS_UNTIL_SHOWN)
        return refusals

    def _definition(self) -> Definition:
        if not definitions.path_of(self.settings.data, self.dataset).exists():
            return Definition(DEPOSITED, self.title, self.description)
        saved = definitions.load(self.settings.data, self.dataset)
        if not saved.is_deposit:
            raise Conflict(
                f"The dataset {self.dataset} is harvested from a source, so nothing can be added "
                "to it. The operator should ingest that source under another name."
            )
        return saved
