"""Wikidata: names through the Action API, other authorities' ids through the query service."""

import json
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import astuple, replace
from typing import Any, TypeVar

from muniment.ingest.authorities import wikidata
from muniment.ingest.authorities.live_cache import Cache
from muniment.ingest.authorities.live_calls import LEAST_PAUSE, Busy, Caller, Rejected, Stopped
from muniment.ingest.authorities.streams import MISSHAPEN
from muniment.ingest.authorities.wikidata import ENTITY, ITEM_ID
from muniment.ingest.authorities.wikidata_terms import IDENTIFIERS
from muniment.ingest.http import Reply
from muniment.kg.linking.model import AGENT, CONCEPT, PLACE, Authority, Mention
from muniment.kg.settings import Settings

T = TypeVar("T")

_BATCH = 50
_HITS = 20
_LONGEST_NAME = 200
_ABOUT_THE_QUESTION = re.compile("no-such-entity|badvalue|unknown_|param-|invalid")


class Wikidata:
    """A question is `item ID`, `identifier PROPERTY VALUE` or `search LANGUAGE NAME`."""

    title = "Wikidata"

    def __init__(self, settings: Settings, cache: Cache, deadline: float) -> None:
        interval = 60 / settings.wikidata_per_minute
        self._cache = cache
        self._api = Caller(settings, cache, settings.wikidata_api_url, interval, deadline)
        self._query = Caller(settings, cache, settings.wikidata_query_url, interval, deadline)
        self._query_is_down = False
        self.notices: list[str] = []

    def close(self) -> None:
        self._api.close()
        self._query.close()

    @staticmethod
    def questions(mention: Mention) -> list[str]:
        if mention.match:
            return _about(mention.match.authority.iri)
        if mention.kind not in (AGENT, PLACE):
            return []
        return [
            f"search {label.language.partition('-')[0].lower() or 'en'} {label.text}"
            for label in mention.labels[:2]
            if 1 < len(label.text) <= _LONGEST_NAME
        ]

    def ask(self, questions: list[str]) -> None:
        lacking = self._cache.lacking(questions)
        self._identify([question for question in lacking if question.startswith("identifier ")])
        for question in lacking:
            if question.startswith("search "):
                with suppress(Rejected):
                    self._cache.keep({question: self._search(*question.split(" ", 2)[1:])})
        items = self._cache.lacking(item for asked in questions for item in self._items(asked))
        for batch in _batches(items):
            self._fetch([item.removeprefix("item ") for item in batch])

    def entries(self, question: str, kind: str) -> list[Authority] | None:
        """None until all are here: one namesake without the others would pass for unique."""
        items = self._items(question)
        if self._cache.lacking([question, *items]):
            return None
        found = [Authority(*fields) for item in items for fields in self._cache.answer(item)]
        if question.startswith("search "):
            return [entry for entry in found if entry.kind != CONCEPT]
        # The provider has said what it is, and we know only some of the classes.
        return [replace(entry, kind=kind) if entry.kind == CONCEPT else entry for entry in found]

    def _items(self, question: str) -> list[str]:
        if question.startswith("item "):
            return [question]
        return [f"item {qid}" for qid in self._cache.answer(question)]

    def _search(self, language: str, name: str) -> list[str]:
        params = {"search": name, "language": language, "type": "item", "limit": str(_HITS)}
        try:
            ids = self._call("wbsearchentities", params, lambda b: [h["id"] for h in b["search"]])
        except Rejected:  # it knows fewer languages than there are tags
            if language == "en":
                raise
            return self._search("en", name)
        return [qid for qid in ids if ITEM_ID.fullmatch(str(qid))]

    def _fetch(self, ids: list[str]) -> None:
        params = {"ids": "|".join(ids), "props": "labels|aliases|descriptions|claims|sitelinks"}
        try:
            entities = self._call("wbgetentities", params, lambda body: dict(body["entities"]))
        except Rejected as error:  # one bad id spoils the whole call
            if len(ids) > 1:
                self._fetch(ids[: len(ids) // 2])
                self._fetch(ids[len(ids) // 2 :])
            elif str(error) == "no-such-entity":
                self._cache.keep({f"item {ids[0]}": []})
            return
        answers: dict[str, list[Any]] = {}
        for key, entity in entities.items():
            with suppress(*MISSHAPEN):
                entry = wikidata.authority(entity)
                # A merged item may come under either id.
                for qid in (key, entity.get("redirects", {}).get("from", key)):
                    answers[f"item {qid}"] = [astuple(entry)] if entry else []
        self._cache.keep(answers)

    def _identify(self, questions: list[str]) -> None:
        try:
            for batch in _batches([] if self._query_is_down else questions):
                self._cache.keep(self._holders(batch))
        except Stopped as cause:  # it often is down, and names do not need it
            self._query_is_down = True
            self.notices.append(f"Wikidata's query service was given up for this run: {cause}.")

    def _holders(self, questions: list[str]) -> dict[str, list[Any]]:
        from SPARQLWrapper import JSON, SPARQLWrapper

        pairs = (question.split(" ", 2)[1:] for question in questions)
        values = " ".join(f"(wdt:{name} {json.dumps(value)})" for name, value in pairs)
        wrapper = SPARQLWrapper(self._query.url, returnFormat=JSON)
        wrapper.setQuery(
            "PREFIX wdt: <http://www.wikidata.org/prop/direct/>\n"
            "SELECT ?property ?value ?item WHERE "
            f"{{ VALUES (?property ?value) {{ {values} }} ?item ?property ?value }}"
        )

        def read(body: Any, _: Reply) -> dict[str, list[Any]]:
            answers: dict[str, list[Any]] = {question: [] for question in questions}
            for row in body["results"]["bindings"]:
                name, qid = (row[key]["value"].rpartition("/")[2] for key in ("property", "item"))
                if ITEM_ID.fullmatch(qid):
                    answers[f"identifier {name} {row['value']['value']}"].append(qid)
            return answers

        # Our client sends it: the wrapper's own follows any redirect and has no cap or deadline.
        request = wrapper._createRequest()
        return self._query.ask(request.full_url, {}, read, {"Accept": request.headers["Accept"]})

    def _call(self, action: str, params: dict[str, str], take: Callable[[Any], T]) -> T:
        def read(body: Any, reply: Reply) -> T:
            if "error" in body:
                raise _failure(body["error"], reply)
            return take(body)

        common = {"action": action, "format": "json", "maxlag": "5"}
        return self._api.ask(self._api.url, common | params, read)


def _failure(error: dict[str, Any], reply: Reply) -> Exception:
    code = str(error["code"])
    if _ABOUT_THE_QUESTION.match(code):
        return Rejected(code)
    cause = f"it answered {code} ({str(error.get('info', ''))[:200]})"
    if code in ("maxlag", "ratelimited"):
        wait = reply.headers.get("retry-after", "")
        return Busy(cause, int(wait[:9]) if wait.isdecimal() else LEAST_PAUSE)
    return Busy(cause)


def _about(iri: str) -> list[str]:
    if iri.startswith(ENTITY):
        qid = iri.removeprefix(ENTITY)
        return [f"item {qid}"] if ITEM_ID.fullmatch(qid) else []
    for name, start in IDENTIFIERS.items():
        value = iri.rstrip("/").rpartition("/")[2]
        if iri.startswith(start) and re.fullmatch(r"[\w-]{1,40}", value, re.ASCII):
            return [f"identifier {name} {value}"]
    return []


def _batches(items: list[str]) -> Iterator[list[str]]:
    return (items[start : start + _BATCH] for start in range(0, len(items), _BATCH))
