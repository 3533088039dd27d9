"""The six verbs."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from threading import Lock

from muniment.api.oai import (
    arguments,
    bodies,
    clock,
    curated,
    formats,
    lists,
    members,
    responses,
    sets,
)
from muniment.api.oai.ahead import Ahead
from muniment.api.oai.arguments import TOKEN, OaiError, datestamp, shortened
from muniment.api.oai.formats import Format
from muniment.api.oai.lists import Entry, Place
from muniment.kg.journal import changes
from muniment.kg.journal.database import Journal
from muniment.kg.settings import Settings

# Below the minute that harvesters commonly wait for an answer.
PATIENCE_SECONDS = 40


def check_settings(settings: Settings) -> None:
    """Raise what `Provider` would, without starting its threads."""
    known = formats.formats_of(settings)
    sets.configured(settings)
    formats.kept_ready(settings, known)


class Provider:
    """One for a server. Any thread may ask it."""

    def __init__(self, settings: Settings) -> None:
        """Raises UsageError for a mistake in the settings."""
        self.settings = settings
        self.formats = formats.formats_of(settings)
        self.configured = sets.configured(settings)
        ready = formats.kept_ready(settings, self.formats)
        self.writer = bodies.Writer(settings.data)
        self.since: dict[str, int] = {}
        self._following = Lock()
        self._ahead = Ahead(settings.data, ready, self.writer.shelf, self._date)

    def close(self) -> None:
        self._ahead.close()
        self.writer.close()

    def answer(self, pairs: list[tuple[str, str]]) -> str:
        """The XML for these arguments. Raises sets.NotReady if it cannot be given yet."""
        base_url = self.settings.base_url
        with Journal(self.settings.data) as journal:
            try:
                given = arguments.checked(pairs)
            except OaiError as error:
                now = clock.read(journal).now
                return responses.envelope(base_url, now, {}, responses.error(error))
            exchange = _Exchange(self, journal, given)
            try:
                inside = exchange.answer()
            except OaiError as error:
                inside = responses.error(error)
            return responses.envelope(base_url, exchange.now, given, inside)

    @contextmanager
    def up_to_date(
        self, journal: Journal, offered: sets.Offered, *, is_resumed: bool
    ) -> Iterator[int]:
        """Take in the changes made so far, and give the responseDate.

        No more are taken in until the block ends, so records and sets agree within it.
        """
        deadline = time.monotonic() + PATIENCE_SECONDS
        if not self._following.acquire(timeout=PATIENCE_SECONDS):
            raise sets.NotReady
        try:
            for _ in self._catch_up(journal, offered):
                if time.monotonic() > deadline:
                    raise sets.NotReady
            # Only the first responseDate of a list is a place to go on from.
            yield clock.read(journal).now if is_resumed else clock.promise(journal)
        finally:
            self._following.release()

    def _date(self, journal: Journal, head: int) -> None:
        with self._following:
            while clock.take_changes(journal, head):
                pass

    def _catch_up(self, journal: Journal, offered: sets.Offered) -> Iterator[None]:
        head = changes.head(journal)
        while clock.take_changes(journal, head):
            yield
        yield from members.follow(journal, offered.virtual)
        yield from curated.follow(journal)
        self.since = self.since or formats.changed_at(journal, self.formats)


class _Exchange:
    """One request, whose arguments are in order."""

    def __init__(self, provider: Provider, journal: Journal, given: dict[str, str]) -> None:
        self._provider, self._journal, self._given = provider, journal, given
        self._settings, self._verb = provider.settings, given["verb"]
        self._offered = sets.Offered(journal, provider.configured)
        self._identifier_start = responses.identifier_start(provider.settings.base_url)
        self.now = 0

    def answer(self) -> str:
        if self._verb in ("ListRecords", "ListIdentifiers"):
            inside = self._list()
        else:
            with self._up_to_date():
                entry = self._entry() if "identifier" in self._given else None
            if self._verb == "Identify":
                earliest = clock.read(self._journal).earliest
                inside = responses.identity(self._settings, earliest or self.now)
            elif self._verb == "ListSets":
                inside = self._sets()
            elif self._verb == "GetRecord" and entry:
                inside = self._one_record(entry)
            else:
                inside = self._formats(entry)
        return f"<{self._verb}>\n{inside}</{self._verb}>"

    @contextmanager
    def _up_to_date(self) -> Iterator[None]:
        is_resumed = TOKEN in self._given
        with self._provider.up_to_date(self._journal, self._offered, is_resumed=is_resumed) as now:
            self.now = now
            yield

    def _sets(self) -> str:
        if TOKEN in self._given:
            raise OaiError("badResumptionToken", "All sets come in one answer. Send no token.")
        self._offered.require_any()
        return "".join(responses.set_entry(*one) for one in self._offered.described())

    def _formats(self, entry: Entry | None) -> str:
        if entry and entry.is_gone:
            raise OaiError("noMetadataFormats", "This record has been deleted.")
        tags = ("metadataPrefix", "schema", "metadataNamespace")
        return "".join(
            responses.group(
                "metadataFormat", zip(tags, (f.prefix, f.schema, f.namespace), strict=True)
            )
            for f in self._provider.formats.values()
            if not (entry and f.can_fail) or bodies.write(self._journal, f, [entry])[entry.seq]
        )

    def _one_record(self, entry: Entry) -> str:
        form = self._format(self._given["metadataPrefix"], "cannotDisseminateFormat")
        written = bodies.write(self._journal, form, [entry])
        if written.get(entry.seq) == "":
            message = f"This record cannot be given as {form.prefix}. Ask for another format."
            raise OaiError("cannotDisseminateFormat", message)
        return self._records(form, [entry], written)

    def _list(self) -> str:
        journal, provider, size = self._journal, self._provider, self._settings.oai_page_size
        with self._up_to_date():
            form, place = self._place()
            since = provider.since[form.prefix]
            entries, following = lists.page(journal, place, since, size)
        if not entries:
            raise OaiError("noRecordsMatch", self._offered.why_empty(place.set))
        written: bodies.Bodies = {}
        if self._verb == "ListRecords" or form.can_fail:
            written = provider.writer.page(journal, form, place, entries)
            if following:
                provider.writer.prepare(form, following, since, size)
        text = self._records(form, entries, written, place.set)
        if following or place.cursor:
            total = following.total if following else place.cursor + len(entries)
            token = following.token(journal) if following else ""
            counts = f'completeListSize="{total}" cursor="{place.cursor}"'
            text += f"<{TOKEN} {counts}>{token}</{TOKEN}>\n"
        return text

    def _place(self) -> tuple[Format, Place]:
        if TOKEN in self._given:
            place = Place.of_token(self._journal, self._given[TOKEN])
            return self._format(place.prefix, "badResumptionToken"), place
        form = self._format(self._given["metadataPrefix"], "cannotDisseminateFormat")
        if spec := self._given.get("set", ""):
            self._offered.require_any()
        is_virtual = self._offered.is_virtual(spec)
        place = Place(form.prefix, spec, is_virtual, *arguments.period(self._given))
        return form, lists.begin(self._journal, place, self._provider.since[form.prefix])

    def _format(self, prefix: str, code: str) -> Format:
        known = self._provider.formats
        if prefix not in known:
            raise OaiError(code, f"There is no format {shortened(prefix)}. Use {', '.join(known)}.")
        return known[prefix]

    def _entry(self) -> Entry:
        identifier = self._given["identifier"]
        starts = {self._identifier_start: ":", f"{self._settings.base_url}/item/": "/"}
        for start, separator in starts.items():
            dataset, _, local = identifier.removeprefix(start).partition(separator)
            if identifier.startswith(start) and (
                found := lists.find(self._journal, dataset, local)
            ):
                return found
        form = f"{self._identifier_start}DATASET:ID"
        raise OaiError("idDoesNotExist", f"No record is {shortened(identifier)}. Write {form}.")

    def _records(
        self, form: Format, entries: list[Entry], written: bodies.Bodies, spec: str = ""
    ) -> str:
        since, found = self._provider.since[form.prefix], []
        for entry in entries:
            # What a stylesheet fails on is, in that format, no longer there.
            is_gone = entry.is_gone or written.get(entry.seq) == ""
            status = ' status="deleted"' if is_gone else ""
            header = (
                f"<header{status}><identifier>{self._identifier_start}{entry.dataset}:{entry.id}"
                f"</identifier><datestamp>{datestamp(max(entry.stamp, since))}</datestamp>"
                f"{self._offered.elements(entry.dataset, entry.sets, spec)}</header>"
            )
            if self._verb == "ListIdentifiers":
                found.append(f"{header}\n")
            else:
                found.append(f"<record>{header}{'' if is_gone else written[entry.seq]}</record>\n")
        return "".join(found)
