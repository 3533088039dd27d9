"""How much the server is used."""

from datetime import date
from typing import Annotated

from fastapi import APIRouter, Query, Request
from pydantic import BaseModel, Field

from muniment.api.http.installation import open_journal, settings_of
from muniment.api.presentation.record import Record
from muniment.kg import iris, usage
from muniment.kg.journal import records

Days = Annotated[int, Query(ge=1, le=usage.DAYS_OF_VIEWS)]

_MOST_VIEWED = 20

router = APIRouter(tags=["usage"])


class DayOfUse(BaseModel):
    day: date
    requests: dict[str, int] = Field(description="By kind")


class ViewedRecord(BaseModel):
    id: str
    dataset: str
    title: str
    views: int


class Usage(BaseModel):
    days: list[DayOfUse]
    most_viewed: list[ViewedRecord]


@router.get("/api/usage")
def read_usage(request: Request, days: Days = 30) -> Usage:
    """Answered requests by day (UTC) and kind, and the published records most asked for."""
    request.app.state.usage.save()
    base_url, viewed = settings_of(request).base_url, []
    with open_journal(request) as journal, journal.reading():
        for dataset, id, views in usage.most_viewed(journal, days, _MOST_VIEWED):
            if stored := records.find(journal, dataset, id):
                title = Record(stored.lines, base_url).titles()[0].text
                iri = base_url + iris.item(dataset, id)
                viewed.append(ViewedRecord(id=iri, dataset=dataset, title=title, views=views))
        found = [DayOfUse(**day._asdict()) for day in usage.by_day(journal, days)]
    return Usage(days=found, most_viewed=viewed)
