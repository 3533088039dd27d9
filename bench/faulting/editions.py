"""A catalogue that is revised again and again, with painters and subjects that come and go."""

import random

from changing_repository import Repository, deletion

# Large enough together for an ingest to start its workers.
RECORDS = 800
PAGE_SIZE = 50
_WORDS = ["harbour", "mill", "orchard", "storm", "bridge", "market", "chapel", "dunes", "ferry"]


class Editions:
    def __init__(self, repository: Repository, chance: random.Random) -> None:
        self._repository, self._chance = repository, chance
        self.number = 0
        # Of the records that are not deleted.
        self.titles: set[str] = set()
        self._lasting_titles: set[str] = set()

    def revise(self) -> None:
        """Change the records. One in twenty is deleted, and may come back next time.

        Each page also brings one that never changes, so that no later edition can hide its loss.
        """
        self.number, self.titles, records = self.number + 1, set(), {}
        for place in range(RECORDS):
            if place % (PAGE_SIZE - 1) == 0:
                identifier = f"oai:museum.example:{self.number}-{place}"
                title = f"Study {self.number}-{place}"
                records[identifier] = self._record(identifier, title)
                self._lasting_titles.add(title)
            identifier = f"oai:museum.example:{place}"
            if self._chance.random() < 1 / 20 and self.number > 1:
                records[identifier] = deletion(identifier)
            else:
                title = f"View {place}, state {self.number}"
                records[identifier] = self._record(identifier, title)
                self.titles.add(title)
        self.titles |= self._lasting_titles
        self._repository.publish(records)

    def _record(self, identifier: str, title: str) -> str:
        chance = self._chance
        painter = chance.randrange(self.number, self.number + 20)
        name = f"{_WORDS[painter % len(_WORDS)].title()}{'er' * (painter // len(_WORDS) % 5)}"
        fields = {
            "title": title,
            "creator": f"{name}, Master of the, {1600 + painter}-{1660 + painter}",
            "subject": chance.choice(_WORDS),
            "description": " ".join(chance.choices(_WORDS, k=100)),
            "date": f"c. {1630 + painter}",
            "type": "painting",
            "identifier": f"https://museum.example/{identifier.rpartition(':')[2]}.jpg",
        }
        inside = "".join(f"<dc:{name}>{value}</dc:{name}>" for name, value in fields.items())
        return (
            f"<record><header><identifier>{identifier}</identifier>"
            "<datestamp>2014-10-01</datestamp></header><metadata>"
            '<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" '
            f'xmlns:dc="http://purl.org/dc/elements/1.1/">{inside}</oai_dc:dc></metadata></record>'
        )
