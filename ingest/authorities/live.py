"""Ask live services about what could not be linked offline, and add their answers to the index."""

import time
from contextlib import closing
from typing import TypeAlias

from muniment.ingest.authorities.live_cache import Cache
from muniment.ingest.authorities.live_calls import Stopped
from muniment.ingest.authorities.live_geonames import GeoNames
from muniment.ingest.authorities.live_wikidata import Wikidata
from muniment.kg.linking.authorities import OWN_DATA, keys, open_index
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import Mention
from muniment.kg.settings import Settings

Key: TypeAlias = tuple[str, str]
_Asking: TypeAlias = list[tuple[Mention, list[str]]]

# So many mentions share their calls for whole items.
_TOGETHER = 50


def look_up(settings: Settings, mentions: list[Mention]) -> tuple[set[Key], list[str]]:
    """The kind and identity of the mentions for which new data arrived, and notices."""
    enabled, notices = _enabled(settings)
    if not enabled:
        return set(), notices

    # GeoNames comes first, so that it gets the places if both are on.
    services: dict[str, type[GeoNames | Wikidata]] = {"geonames": GeoNames, "wikidata": Wikidata}
    work: dict[str, _Asking] = {}
    for mention in mentions:
        for name, service in services.items():
            if name in enabled and (questions := service.questions(mention)):
                work.setdefault(name, []).append((mention, questions))
                break
    answered: set[Key] = set()
    done: set[str] = set()
    end = time.monotonic() + settings.live_max_seconds
    with (
        closing(open_index(settings.data, create=True)) as index,
        closing(Cache(index.path, settings.live_cache_days)) as cache,
    ):
        for turn, (name, asking) in enumerate(work.items()):
            now = time.monotonic()
            deadline = now + (end - now) / (len(work) - turn)
            with closing(services[name](settings, cache, deadline)) as client:
                _ask(client, asking)
                answered |= _file_answers(client, asking, cache, index, done)
                notices += client.notices
        cache.acted_on(done)
    return answered, notices


def _enabled(settings: Settings) -> tuple[set[str], list[str]]:
    enabled = set(settings.live_authorities)
    if enabled and not settings.contact:
        return set(), [
            "No live authority was asked: they must be able to reach you. "
            "Put your email address or web page in the setting contact."
        ]
    if "geonames" in enabled and settings.geonames_user.lower() in ("", "demo"):
        return enabled - {"geonames"}, [
            "GeoNames was not asked. Put your own account's name in the setting geonames_user."
        ]
    return enabled, []


def _ask(client: GeoNames | Wikidata, asking: _Asking) -> None:

    try:
        for start in range(0, len(asking), _TOGETHER):
            together = asking[start : start + _TOGETHER]
            client.ask([question for _, questions in together for question in questions])
    except Stopped as cause:
        client.notices.append(f"{client.title} was given up for this run: {cause}.")


def _file_answers(
    client: GeoNames | Wikidata,
    asking: _Asking,
    cache: Cache,
    index: AuthorityIndex,
    done: set[str],
) -> set[Key]:
    """Adds to `done` the questions whose answers are now in the index."""
    answered, waiting = set(), set()
    for mention, questions in asking:
        key = mention.kind, mention.identity
        for question in questions:
            entries = client.entries(question, mention.kind)
            if entries is None:
                waiting.add(key)
            elif entries and cache.is_new(question):
                index.merge(entries, keys, client.title, OWN_DATA, versioned=False)
                answered.add(key)
                done.add(question)
    if waiting:
        client.notices.append(
            f"Names that wait for {client.title}: {len(waiting):,}. The next run asks again."
        )
    return answered
