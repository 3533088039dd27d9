"""The GeoNames web service, which answers one question a call."""

import re
from contextlib import suppress
from dataclasses import astuple, replace
from typing import Any

from muniment.ingest.authorities import geonames
from muniment.ingest.authorities.live_cache import Cache
from muniment.ingest.authorities.live_calls import Busy, Caller, Rejected, Stopped
from muniment.ingest.http import Reply
from muniment.kg.linking.model import PLACE, Authority, Mention
from muniment.kg.settings import Settings

_IRI = re.compile(r"https://sws\.geonames\.org/([0-9]{1,9})/")
_LONGEST_NAME = 200
_SEARCH = "searchJSON?featureClass=P&featureClass=A&style=FULL&maxRows=50"
_NOTHING, _BAD_QUESTION, _BAD_ACCOUNT = (11, 15), (14, 21), 10
_QUOTAS = {18: "daily", 19: "hourly", 20: "weekly"}
_QUOTA_PAUSE = 3600


class GeoNames:
    """A question is `place ID` or `places NAME`."""

    title = "GeoNames"

    def __init__(self, settings: Settings, cache: Cache, deadline: float) -> None:
        interval = 3600 / settings.geonames_per_hour
        self._cache = cache
        self._user = settings.geonames_user
        self._service = Caller(settings, cache, settings.geonames_url, interval, deadline)
        self.notices: list[str] = []

    def close(self) -> None:
        self._service.close()

    @staticmethod
    def questions(mention: Mention) -> list[str]:
        if mention.match:
            found = _IRI.fullmatch(mention.match.authority.iri)
            return [f"place {found[1]}"] if found else []
        labels = mention.labels[:1] if mention.kind == PLACE else ()
        names = (re.split(r"[,(]", label.text)[0].strip() for label in labels)
        return [f"places {name.lower()}" for name in names if 1 < len(name) <= _LONGEST_NAME]

    def ask(self, questions: list[str]) -> None:
        for question in self._cache.lacking(questions):
            with suppress(Rejected):
                found = self._places(*question.split(" ", 1))
                self._cache.keep({question: [astuple(place) for place in found]})

    def entries(self, question: str, kind: str) -> list[Authority] | None:
        if self._cache.lacking([question]):
            return None
        return [Authority(*fields) for fields in self._cache.answer(question)]

    def _places(self, sort: str, value: str) -> list[Authority]:
        path, parameter = ("getJSON", "geonameId") if sort == "place" else (_SEARCH, "name_equals")

        def read(body: Any, _: Reply) -> list[Authority]:
            if "status" in body:
                if body["status"]["value"] in _NOTHING:
                    return []
                raise _failure(int(body["status"]["value"]))
            if sort == "places":
                return [geonames.from_service(found) for found in body["geonames"]]
            place, asked = geonames.from_service(body), geonames.place_iri(value)
            is_merged = place.iri != asked
            return [replace(place, same_as=[*place.same_as, asked]) if is_merged else place]

        params = {parameter: value, "username": self._user}
        return self._service.ask(f"{self._service.url}/{path}", params, read)


def _failure(code: int) -> Exception:
    """In our own words, since the service's quote the user name."""
    if code in _BAD_QUESTION:
        return Rejected()
    if code in _QUOTAS:
        return Busy(f"the account's {_QUOTAS[code]} quota is used up", _QUOTA_PAUSE)
    if code == _BAD_ACCOUNT:
        return Stopped(
            "it refuses the account. Check the setting geonames_user, and switch on the "
            "account's free web services"
        )
    return Busy(f"it answered with error {code}")
