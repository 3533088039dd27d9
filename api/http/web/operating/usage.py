"""Usage statistics."""

from collections import Counter

from fastapi import APIRouter, Request, Response

from muniment.api.http.jobs.usage import Days, read_usage
from muniment.api.http.web.operating.shared import page

router = APIRouter()


@router.get("/admin/usage")
def statistics(request: Request, days: Days = 30) -> Response:
    found = read_usage(request, days)
    kinds = sum((Counter(day.requests) for day in found.days), Counter[str]())
    totals = [sum(day.requests.values()) for day in found.days]
    return page(request, "usage", usage=found, days=days, kinds=kinds, totals=totals)
