"""Follow one link and say what came of it."""

import tempfile
from dataclasses import replace
from pathlib import Path

from muniment.ingest.http import BrokenTransfer, HttpError, Reply, status_error
from muniment.ingest.http.addresses import PrivateAddress
from muniment.ingest.http.replies import Overloaded, Unreachable
from muniment.ingest.media import iiif
from muniment.ingest.media.fetching import MediaClient
from muniment.ingest.media.links import Link
from muniment.ingest.media.measuring import Measurer, type_and_size
from muniment.ingest.media.reading import THUMBNAIL_PIXELS, MissingLibrary, Reading
from muniment.kg.media import thumbnails
from muniment.kg.media.model import Measurement, Outcome, State
from muniment.kg.settings import Settings


class Checker:
    """Threads may share one. `source_url` has the only host that may be on a private address."""

    def __init__(self, settings: Settings, source_url: str) -> None:
        self._settings = settings
        self._client = MediaClient(settings, source_url)
        self._measurer = Measurer(settings)
        self.missing_libraries: set[str] = set()

    def close(self) -> None:
        self._client.close()
        self._measurer.close()

    def check(self, link: Link) -> Outcome:
        if link.is_page:
            outcome = self._download(link.url, only_head=True)
        else:
            outcome = self._from_image_service(link) or self._download(link.url)
        return outcome._replace(as_page=link.is_page, limits=limits_in(self._settings))

    def _download(self, url: str, *, only_head: bool = False) -> Outcome:
        with tempfile.TemporaryDirectory(prefix="muniment-media-") as folder:
            path = Path(folder, "file")
            try:
                fetched = self._client.save(url, path, only_head=only_head)
            except HttpError as error:
                return _failure(error)
            if not fetched.reply.ok:
                return _bad_status(fetched.reply)
            if fetched.whole and not fetched.size:
                cause = f"{fetched.reply.url} is empty. Tell the provider."
                return Outcome(State.BROKEN, cause=cause)
            known = replace(type_and_size(path, fetched.declared), byte_size=fetched.size)
            if fetched.too_slow:
                limit = f"{self._settings.media_timeout:g} s. Raise the setting media_timeout."
                return Outcome(State.POSTPONED, known, f"Fetching it took over {limit}")
            if only_head:
                return Outcome(State.MEASURED, known)
            try:
                reading = self._measurer.measure(path, fetched.declared, whole=fetched.whole)
            except MissingLibrary as error:
                self.missing_libraries.add(str(error))
                return Outcome(State.POSTPONED, known, str(error))
        if fetched.too_large:
            limit = f"{self._settings.media_max_mb:,} MB. Raise the setting media_max_mb."
            reading = reading._replace(shortfall=f"Only part was read, as it is over {limit}")
        return self._keep(reading, fetched.size)

    def _keep(self, reading: Reading, size: int) -> Outcome:
        measurement, jpeg, shortfall = reading
        digest = thumbnails.save(self._settings.data, jpeg) if jpeg else ""
        measurement = replace(measurement, byte_size=size, thumbnail=digest)
        return Outcome(State.PARTIAL if shortfall else State.MEASURED, measurement, shortfall)

    def _from_image_service(self, link: Link) -> Outcome | None:
        """None if there is no service, or it does not help."""
        request = iiif.image_request(link.url)
        # Any other URL of the service is a detail or a turned copy, unlike its thumbnail.
        is_beside_service = link.service and not link.url.startswith(f"{link.service}/")
        if request is None and is_beside_service and link.size:
            request = iiif.ImageRequest(link.service)
        if request is None:
            return None
        info = self._info(request) if request.is_full_size and not link.size else None
        size = link.size or (info.size if info else None)
        if size is None or max(size) <= THUMBNAIL_PIXELS:
            return None
        small = self._download(request.thumbnail(*size))
        if small.state is State.POSTPONED and request.mime_type and not small.measurement:
            info = info or self._info(request)
            if info is None:  # the service is down, and its largest image would not come either
                return small
        if not _thumbnail_of(small) and (info := info or self._info(request)) and info.ready_made:
            small = self._download(request.at(info.ready_made))
        if not (sample := _thumbnail_of(small)):
            return None
        own: Measurement | None = Measurement(request.mime_type)
        if not request.mime_type:  # a file beside the service, which may be gone
            own = (head := self._download(link.url, only_head=True)).measurement
            if head.state is not State.MEASURED:
                return head
        if own is None or not own.mime_type.startswith("image/"):
            return None
        return Outcome(
            State.MEASURED,
            replace(
                sample,
                mime_type=own.mime_type,
                byte_size=own.byte_size,
                width=size[0],
                height=size[1],
            ),
        )

    def _info(self, request: iiif.ImageRequest) -> iiif.Info | None:
        try:
            reply = self._client.peek(f"{request.service}/info.json")
        except HttpError:
            return None
        return iiif.read_info(reply.body) if reply.ok else None


def limits_in(settings: Settings) -> str:
    return f"{settings.media_max_mb} MB, {settings.media_timeout:g} s"


def _thumbnail_of(outcome: Outcome) -> Measurement | None:
    return outcome.measurement if outcome.measurement and outcome.measurement.thumbnail else None


def _failure(error: HttpError) -> Outcome:
    if isinstance(error.__context__, PrivateAddress):
        return Outcome(State.REFUSED, cause=str(error))
    may_pass = isinstance(error, Unreachable | Overloaded | BrokenTransfer)
    return Outcome(State.POSTPONED if may_pass else State.BROKEN, cause=str(error))


def _bad_status(reply: Reply) -> Outcome:
    may_pass = reply.status in (408, 425, 429) or reply.status >= 500
    return Outcome(State.POSTPONED if may_pass else State.BROKEN, cause=str(status_error(reply)))
