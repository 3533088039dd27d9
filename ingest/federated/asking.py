"""Put one query to one source, or find its answer in the cache."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import partial

from muniment.ingest.federated import cursors
from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.channels import Channel
from muniment.ingest.federated.model import Filters, Query, SearchSource, SourceFailed, Status
from muniment.ingest.federated.summaries import Summary, passes, summarise
from muniment.kg.errors import NotFound


@dataclass(frozen=True)
class Answer:
    status: Status = "ok"
    # Why there is no answer.
    message: str | None = None
    found: list[Summary] = field(default_factory=list)
    total: int | None = None
    next: str = ""
    # These were applied to the hits afterwards, so `total` is too high.
    filtered_here: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    cached: bool = False


def ask(channel: Channel | SourceFailed, query: Query) -> Callable[[], Answer]:
    """Begins at once. The function that it returns waits, no longer than the deadline."""
    if isinstance(channel, SourceFailed):
        return partial(_failure, channel)
    if reason := _why_not(channel.source.plugin, query.filters):
        return partial(Answer, "skipped", f"{channel.source.title} was not asked: {reason}.")
    if kept := channel.cache.get(query):
        return partial(replace, kept, cached=True)
    try:
        running = channel.start(query, partial(_answer, channel, query))
    except SourceFailed as error:
        return partial(_failure, error)

    def wait() -> Answer:
        try:
            return running.result()
        except (SourceFailed, NotFound) as error:
            return _failure(error)

    return wait


def _failure(error: Exception) -> Answer:
    status = error.status if isinstance(error, SourceFailed) else "refused"
    return Answer(status, str(error)[:500])


def _why_not(plugin: SearchSource, filters: Filters) -> str:
    if filters.type and set(filters.type).isdisjoint(plugin.types):
        return "it has nothing of that type"
    countries = [country.lower() for country in filters.country]
    if countries and plugin.country and plugin.country.lower() not in countries:
        return f"its country is {plugin.country}"
    return ""


def _answer(channel: Channel, query: Query, call: Call) -> Answer:
    source = call.source
    page = source.plugin.search(call, query)
    if not cursors.is_token(page.next) or not 0 <= (page.total or 0) < 2**53:
        raise ValueError("The total or the next page's token is impossible.")
    applied = {*page.applied, *(["country"] if source.plugin.country else [])}
    left = [name for name in query.filters.given() if name not in applied]
    hits = [hit for hit in page.hits[: query.size] if channel.knows_id(hit.id)]
    summaries = (summarise(source, hit) for hit in hits)
    answer = Answer(
        found=[summary for summary in summaries if passes(summary, query.filters, left)],
        total=page.total,
        next=source.without_key(page.next) if page.next != query.token else "",
        filtered_here=left,
        notes=[source.without_key(note) for note in page.notes],
    )
    channel.cache.put(query, answer)
    return answer
