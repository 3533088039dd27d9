"""Records as cards: a picture, a title in the reader's language, and a line or two."""

from collections.abc import Iterable
from typing import Any

from fastapi import Request

from muniment.api.http.installation import open_journal, settings_of
from muniment.api.http.reading.languages import Reader
from muniment.api.presentation import media
from muniment.api.presentation.record import Record
from muniment.kg.journal import records
from muniment.kg.model import Value

Card = dict[str, Any]


def of_stored(request: Request, stored: Iterable[records.StoredRecord]) -> list[Card]:
    reader, base_url = Reader(request), settings_of(request).base_url
    return [_card(Record(each.lines, base_url), reader) for each in stored]


def of_found(request: Request, items: Iterable[dict[str, Any]]) -> list[Card]:
    """`items` are a search's, whose titles are in whichever language comes first."""
    reader, base_url = Reader(request), settings_of(request).base_url
    cards = []
    with open_journal(request) as journal, journal.reading():
        for item in items:
            stored = records.find(journal, *item["id"].split("/")[-2:])
            # The index may be a few seconds behind a deletion.
            if stored and stored.lines:
                card = _card(Record(stored.lines, base_url), reader)
                cards.append(card | {"highlights": item.get("highlights", {})})
    return cards


def _card(record: Record, reader: Reader) -> Card:
    def names(values: Iterable[Value]) -> list[str]:
        texts = (reader.best(record.names(value)) for value in values)
        return [text.text for text in texts if text]

    def maker(value: Value) -> Value:
        """An entity's name is shorter than a catalogue's heading."""
        entity = record.entity(value, "dc:creator")
        return entity.id if entity and record.names(entity.id) else value

    makers = record.stated(record.cho, "dc:creator")[:3]
    picture = media.thumbnail(record, media.views(record))
    dates = record.stated(record.cho, "dcterms:created", "dcterms:issued", "dc:date")
    return {
        "id": record.cho.id,
        "title": reader.best(record.titles()),
        "thumbnail": picture.url if picture else "",
        "type": "".join(record.cho.texts("edm:type")[:1]),
        "creators": list(dict.fromkeys(names(map(maker, makers)))),
        "date": "".join(names(dates[:1])),
        "provider": "".join(names(record.aggregation.get("edm:dataProvider")[:1])),
        "highlights": {},
    }
