"""Add, change and delete uploads on a user's behalf. Call these outside any transaction."""

import io
import logging
import secrets
import time
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from muniment.ingest.media.measuring import Measurer
from muniment.ingest.uploads import checking, publishing
from muniment.kg import access
from muniment.kg.access import Actor, Level
from muniment.kg.errors import Conflict, MunimentError, TooLarge
from muniment.kg.groups import following
from muniment.kg.journal.database import Journal
from muniment.kg.settings import MB, Settings
from muniment.kg.uploads import files, loans, personal, stored
from muniment.kg.uploads.files import Staged
from muniment.kg.uploads.model import Details, Upload

log = logging.getLogger(__name__)


class Offer(NamedTuple):
    """A file to upload. It is copied, and `name` is only for showing."""

    path: Path
    name: str
    details: Details
    public: bool = False


def add(settings: Settings, actor: Actor, offer: Offer) -> Upload:
    return add_all(settings, actor, [offer])[0]


def add_all(settings: Settings, actor: Actor, offers: Sequence[Offer]) -> list[Upload]:
    """All or none, so that a batch which was refused can be sent again as it is."""
    with Journal(settings.data) as journal, ExitStack() as stack:
        access.require(journal, actor, access.MEMBERSHIP)
        offers = [_checked(settings, offer) for offer in offers]
        size = sum(offer.path.stat().st_size for offer in offers)
        _refuse_beyond_quota(settings, journal, actor, size)
        with Measurer(settings) as measurer:
            ready = [_prepared(settings, actor, offer, measurer, stack) for offer in offers]
        added = [upload for upload, _ in ready]
        with journal.writing():
            _refuse_beyond_quota(settings, journal, actor, size)
            for upload, staged in ready:
                for file in staged:
                    files.keep(settings.data, file)
                stored.insert(journal, upload)
        with publishing.turn(settings):
            _describe_privately(settings, journal, [each.id for each in added if not each.public])
            if public := [upload for upload in added if upload.public]:
                _publish_anew(settings, journal, actor, public)
    return added


def change(
    settings: Settings, actor: Actor, id: str, *, public: bool | None = None, **details: str
) -> Upload:
    """`details` are fields of Details. Only who owns an upload decides whether it is public.

    With `public` False it returns only when nothing shows the record, or raises StillShown.
    """
    with Journal(settings.data) as journal:
        with publishing.turn(settings):
            with journal.writing():
                before = loans.required(journal, actor, id, Level.WRITE)
                after = replace(
                    before,
                    public=before.public if public is None else public,
                    details=checking.checked(replace(before.details, **details)),
                )
                if (after.public, after.details.rights) != (before.public, before.details.rights):
                    loans.required(journal, actor, id, Level.OWN)
                stored.update(journal, after)
            if after.public and not before.public:
                _publish_anew(settings, journal, actor, [after])
            else:
                publishing.publish(settings, journal, [id])
        if public is False:
            publishing.confirm_withdrawal(settings, journal, id)
    return after


def delete(settings: Settings, actor: Actor, id: str) -> None:
    """The record goes first, so that a deletion which was cut short can be asked for again."""
    with Journal(settings.data) as journal:
        loans.required(journal, actor, id, Level.OWN)
        change(settings, actor, id, public=False)
        with publishing.turn(settings), journal.writing():
            upload = loans.required(journal, actor, id, Level.OWN)
            if upload.public:
                raise Conflict("The upload has just been made public again. Delete it once more.")
            stored.remove(journal, upload)
            personal.forget_sources(journal)
        files.release(journal, upload.digest, upload.thumbnail)
        stored.tell_watchers(journal, upload)
        personal.scrub(journal, settings)


def room_for(settings: Settings, journal: Journal, actor: Actor) -> int:
    """How many more bytes the user may upload."""
    return max(settings.quota_mb * MB - stored.bytes_used(journal, actor), 0)


def _checked(settings: Settings, offer: Offer) -> Offer:
    name = checking.plain_name(offer.name)
    if offer.path.stat().st_size > settings.upload_max_mb * MB:
        raise TooLarge(f"{name} is larger than {settings.upload_max_mb:,} MB. Send a smaller copy.")
    return offer._replace(name=name, details=checking.checked(offer.details))


def _refuse_beyond_quota(settings: Settings, journal: Journal, actor: Actor, size: int) -> None:
    if size > (room := room_for(settings, journal, actor)):
        raise TooLarge(
            f"This takes {size:,} bytes, and {room:,} are left of your quota of "
            f"{settings.quota_mb:,} MB. Delete some uploads, or ask the operator for more."
        )


def _prepared(
    settings: Settings, actor: Actor, offer: Offer, measurer: Measurer, stack: ExitStack
) -> tuple[Upload, list[Staged]]:
    measurement, jpeg, notice = checking.examined(measurer, offer.path, offer.name)
    with offer.path.open("rb") as content:
        staged = [stack.enter_context(files.staged(settings.data, content))]
    if jpeg:
        staged.append(stack.enter_context(files.staged(settings.data, io.BytesIO(jpeg))))
    upload = Upload(
        *(secrets.token_hex(16), actor.id, offer.public, int(time.time()), offer.name),
        *(staged[0].digest, staged[1].digest if jpeg else "", offer.details, measurement, notice),
    )
    return upload, staged


def _describe_privately(settings: Settings, journal: Journal, ids: list[str]) -> None:
    """The files are kept by now, and the server's next start makes the records that are missing."""
    try:
        publishing.publish(settings, journal, ids)
    except MunimentError as error:
        log.warning("Private uploads have no records yet: %s", error)


def _publish_anew(settings: Settings, journal: Journal, actor: Actor, new: list[Upload]) -> None:
    ids = [upload.id for upload in new]
    try:
        publishing.publish(settings, journal, ids)
    except MunimentError as error:
        with journal.writing():
            for upload in new:
                stored.update(journal, replace(upload, public=False))
        _describe_privately(settings, journal, ids)
        raise Conflict(f"{error} What you sent is among your uploads, as private.") from error
    # Of a batch, followers hear once.
    with journal.writing():
        following.announce(journal, actor, new[0].thing)
