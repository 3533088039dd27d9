"""What a source gives, before any format looks at it."""

import json
from dataclasses import dataclass, field

from muniment.ingest.batches import events_of
from muniment.ingest.events import End, Item, Notice, Reading, Request, Unreadable
from muniment.kg.errors import SourceError


@dataclass
class Outcome:
    items: list[Item] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)
    notices: str = ""
    error: str = ""
    whole: bool = False

    @property
    def rows(self):
        return [json.loads(item.data) for item in self.items]


def read(settings, source, prefix="", **reading):
    outcome = Outcome()
    request = Request(str(source), settings, prefix=prefix, reading=Reading(**reading))
    try:
        for event in events_of(request):
            match event:
                case Item():
                    outcome.items.append(event)
                case Unreadable(item, reason):
                    outcome.failures.append(f"{item.place}: {reason}")
                case Notice(message):
                    outcome.notices += message + "\n"
                case End(whole):
                    outcome.whole = whole
    except SourceError as error:
        outcome.error = str(error)
    return outcome
