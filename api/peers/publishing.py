"""Keep what a node has signed in step with its datasets, its single records and its bridging."""

import hashlib
from collections import Counter
from collections.abc import Hashable

from muniment.api.peers import crosswalk, records, replication, singles
from muniment.api.peers.bridging import BRIDGES
from muniment.api.peers.configuration import Configuration
from muniment.api.peers.messages import MAX_BATCH
from muniment.api.peers.node import Change, Node
from muniment.api.peers.overlay import Overlay
from muniment.kg import quads
from muniment.kg.journal import changes
from muniment.kg.journal import records as stored
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings

# No dataset's name has a colon.
_SINGLE = "single:"
_PUBLISHED = "FROM records WHERE dataset = ? AND digest IS NOT NULL"
# A turn ends after this many records, so that a withdrawal does not wait for a large dataset.
_TURN = 5000


class Publisher:
    def __init__(self, settings: Settings, node: Node, overlay: Overlay) -> None:
        self._settings, self._node, self._overlay = settings, node, overlay
        self._state: Hashable = None
        self._journal_head: Hashable = None
        self._versions: Hashable = None
        self.waiting = 0

    async def catch_up(self, chosen: Configuration) -> None:
        name, data = self._overlay.name, self._settings.data
        datasets = chosen.datasets_in(name)
        with Journal(data) as journal:
            announcement = self._node.announcement(self._overlay)
            state = (self._versions_of(journal, datasets), singles.stamp(data), announcement)
            due = self._node.due(self._overlay)
            if state == self._state and not due:
                return
            bodies = {BRIDGES: announcement} if announcement else {}
            for single in singles.listed(data):
                if name in single["overlays"] or not single["overlays"]:
                    bodies[_SINGLE + single["key"]] = records.encode(single["record"])
            stamps = {each: _digest(body) for each, body in bodies.items()}
            base = _digest(self._settings.base_url)
            for dataset in datasets:
                rows = journal.db.execute(f"SELECT id, seq {_PUBLISHED}", (dataset,))
                stamps |= {f"{dataset}/{id}": f"{base} {seq}" for id, seq in rows}
            signed = self._node.holdings.own(self._overlay.space)
            gone = [each for each in signed if each not in stamps]
            changed = [each for each, stamp in stamps.items() if signed.get(each) != stamp]
            names = list(dict.fromkeys(gone + changed + due))
            self.waiting, dropped = len(names), Counter[str]()
            for start in range(0, min(len(names), _TURN), MAX_BATCH):
                batch: list[Change] = []
                for each in names[start : start + MAX_BATCH]:
                    body = each in stamps and (bodies.get(each) or self._body(journal, each))
                    batch.append((each, body, stamps[each]) if body else (each, None, None))
                dropped += await self._node.publish(self._overlay, batch)
                self.waiting -= len(batch)
        replication.report(self._overlay, dropped)
        self._state = None if self.waiting else state

    def _versions_of(self, journal: Journal, datasets: tuple[str, ...]) -> Hashable:
        """Counted only when something in the journal has changed."""
        if (head := (changes.head(journal), datasets)) != self._journal_head:
            sql = f"SELECT count(*), max(seq) {_PUBLISHED}"
            self._versions = tuple((d, *journal.db.execute(sql, (d,)).fetchone()) for d in datasets)
            self._journal_head = head
        return self._versions

    def _body(self, journal: Journal, name: str) -> str | None:
        with journal.reading():
            record = stored.find(journal, *name.split("/", 1))
        if not (record and record.lines):
            return None
        base_url = self._settings.base_url
        return records.encode(crosswalk.from_edm(quads.to_nodes(record.lines, base_url), base_url))


def _digest(text: str) -> str:
    return hashlib.blake2b(text.encode(), digest_size=8).hexdigest()
