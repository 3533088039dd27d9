"""A small, correct OAI-PMH repository on loopback, with a hook for making it misbehave.

with OaiServer(page_size=2) as server:
    server.add("oai:test:1", title="Night Watch", sets=["paintings"])
    server.fault = lambda params, answer: Answer(status=500) if "from" in params else None
    harvest(server.url)
"""

import json
from base64 import urlsafe_b64decode, urlsafe_b64encode
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from xml.sax.saxutils import escape

from muniment.ingest.events import Checkpoint, End, Item, Notice, Request
from muniment.ingest.sources.oai import SOURCE
from muniment.kg.errors import SourceError
from support.web_server import Answer, WebServer

__all__ = ["Answer", "OaiServer", "dublin_core", "envelope", "oai_error", "read_source"]

OAI_DC = "http://www.openarchives.org/OAI/2.0/oai_dc/"
_LIST = ({"metadataPrefix"}, {"from", "until", "set"})
# Required and optional arguments.
_VERBS = {
    "Identify": (set(), set()),
    "ListMetadataFormats": (set(), {"identifier"}),
    "ListSets": (set(), set()),
    "GetRecord": ({"identifier", "metadataPrefix"}, set()),
    "ListIdentifiers": _LIST,
    "ListRecords": _LIST,
}


def dublin_core(**fields):
    """An oai_dc payload. A value is a string or a list of them."""
    elements = "".join(
        f"<dc:{name}>{escape(value)}</dc:{name}>"
        for name, values in fields.items()
        for value in ([values] if isinstance(values, str) else values)
    )
    namespaces = f'xmlns:oai_dc="{OAI_DC}" xmlns:dc="http://purl.org/dc/elements/1.1/"'
    return f"<oai_dc:dc {namespaces}>{elements}</oai_dc:dc>"


def envelope(content, date="2024-05-01T12:00:00Z", url="http://localhost/oai", status=200):
    text = (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
        f"<responseDate>{date}</responseDate><request>{url}</request>{content}</OAI-PMH>"
    )
    return Answer(text.encode(), status, {"Content-Type": "text/xml; charset=UTF-8"})


def oai_error(code, status=200):
    return envelope(f'<error code="{code}"/>', status=status)


@dataclass
class Record:
    datestamp: str
    # Payloads by prefix. None for a deleted record.
    metadata: dict[str, str] | None
    sets: tuple[str, ...]


class _ProtocolError(Exception):
    pass


class OaiServer(WebServer):
    """Its clock, `now`, gains a minute with every change and every request."""

    def __init__(self, page_size=10, deleted_record="persistent", takes_seconds=True):
        super().__init__(self._respond)
        self.url = f"{self.origin}/oai"
        self.page_size = page_size
        self.deleted_record = deleted_record
        self.takes_seconds = takes_seconds
        self.announces_size = True
        self.formats = {"oai_dc": OAI_DC}
        self.sets: list[str] = []
        self.records: dict[str, Record] = {}
        self.now = datetime(2024, 5, 1, 12, tzinfo=UTC)
        # Called with the arguments and the correct Answer; what it returns, if any, is sent.
        self.fault = lambda params, answer: None

    def add(self, identifier, metadata=None, sets=(), **fields):
        """Add or change a record. `metadata` is an oai_dc payload, or payloads by prefix."""
        metadata = metadata or dublin_core(**({"title": identifier} | fields))
        payloads = metadata if isinstance(metadata, dict) else {"oai_dc": metadata}
        self.records[identifier] = Record(self._datestamp(), payloads, tuple(sets))
        self.sets += [spec for spec in sets if spec not in self.sets]

    def fill(self, count, **options):
        """Add numbered records, and return their identifiers."""
        identifiers = [f"oai:test:{number}" for number in range(1, count + 1)]
        for identifier in identifiers:
            self.add(identifier, **options)
        return identifiers

    def delete(self, identifier):
        if self.deleted_record == "no":
            self.vanish(identifier)
        else:
            self.records[identifier] = Record(
                self._datestamp(), None, self.records[identifier].sets
            )

    def vanish(self, identifier):
        """Remove a record without a trace, whatever Identify promises."""
        del self.records[identifier]

    def asked(self, verb):
        """The arguments of every request with this verb."""
        return [asked.params for asked in self.requests if asked.params.get("verb") == verb]

    def page_number(self, params):
        """Which page of its list a request asks for, from 1."""
        return _untoken(params["resumptionToken"])["page"] if "resumptionToken" in params else 1

    def _tick(self):
        self.now += timedelta(minutes=1)
        return f"{self.now:%Y-%m-%dT%H:%M:%SZ}"

    def _datestamp(self):
        return self._tick() if self.takes_seconds else self._tick()[:10]

    def _respond(self, asked):
        if asked.path != "/oai":
            return Answer(b"Not found", 404)
        try:
            content = self._content(asked.params)
        except _ProtocolError as error:
            content = f'<error code="{error}"/>'
        answer = envelope(content, self._tick(), self.url)
        return self.fault(asked.params, answer) or answer

    def _content(self, params):
        verb = params.pop("verb", "")
        if verb not in _VERBS:
            raise _ProtocolError("badVerb")
        required, optional = _VERBS[verb]
        if params.keys() == {"resumptionToken"} and _VERBS[verb] is _LIST:
            params = _untoken(params["resumptionToken"])
        elif not required <= params.keys() <= required | optional:
            raise _ProtocolError("badArgument")
        if required and params["metadataPrefix"] not in self.formats:
            raise _ProtocolError("cannotDisseminateFormat")
        answer = {
            "Identify": self._identify,
            "ListMetadataFormats": self._formats,
            "ListSets": self._sets,
            "GetRecord": self._get_record,
            "ListIdentifiers": lambda params: self._list(params, self._header),
            "ListRecords": lambda params: self._list(params, self._record),
        }[verb]
        return f"<{verb}>{answer(params)}</{verb}>"

    def _identify(self, params):
        time = "T00:00:00Z" if self.takes_seconds else ""
        return (
            f"<repositoryName>Test repository</repositoryName><baseURL>{self.url}</baseURL>"
            "<protocolVersion>2.0</protocolVersion><adminEmail>oai@example.org</adminEmail>"
            f"<earliestDatestamp>2024-01-01{time}</earliestDatestamp>"
            f"<deletedRecord>{self.deleted_record}</deletedRecord>"
            f"<granularity>YYYY-MM-DD{time and 'Thh:mm:ssZ'}</granularity>"
        )

    def _formats(self, params):
        return "".join(
            f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix><schema>{namespace}</schema>"
            f"<metadataNamespace>{namespace}</metadataNamespace></metadataFormat>"
            for prefix, namespace in self.formats.items()
        )

    def _sets(self, params):
        if not self.sets:
            raise _ProtocolError("noSetHierarchy")
        return "".join(
            f"<set><setSpec>{spec}</setSpec><setName>{spec}</setName></set>" for spec in self.sets
        )

    def _get_record(self, params):
        if params["identifier"] not in self.records:
            raise _ProtocolError("idDoesNotExist")
        if not _matches(self.records[params["identifier"]], params):
            raise _ProtocolError("cannotDisseminateFormat")
        return self._record(params["identifier"], params)

    def _list(self, params, write):
        if "set" in params and not self.sets:
            raise _ProtocolError("noSetHierarchy")
        lengths = {len(params[bound]) for bound in ("from", "until") if bound in params}
        if len(lengths) > 1 or lengths - ({10, 20} if self.takes_seconds else {10}):
            raise _ProtocolError("badArgument")
        found = [key for key, record in list(self.records.items()) if _matches(record, params)]
        # A token names the last record sent, so that a removal does not shift the pages.
        start = found.index(params["after"]) + 1 if params.get("after") in found else 0
        if "after" in params and not start:
            raise _ProtocolError("badResumptionToken")
        if not (page := found[start : start + self.page_size]):
            raise _ProtocolError("noRecordsMatch")
        content = "".join(write(key, params) for key in page)
        if len(page) == len(found):
            return content
        following = params | {"after": page[-1], "page": params.get("page", 1) + 1}
        token = "" if page[-1] == found[-1] else _token(following)
        size = f' completeListSize="{len(found)}"' if self.announces_size else ""
        return f'{content}<resumptionToken{size} cursor="{start}">{token}</resumptionToken>'

    def _header(self, key, params):
        record = self.records[key]
        status = "" if record.metadata else ' status="deleted"'
        sets = "".join(f"<setSpec>{spec}</setSpec>" for spec in record.sets)
        return (
            f"<header{status}><identifier>{escape(key)}</identifier>"
            f"<datestamp>{record.datestamp}</datestamp>{sets}</header>"
        )

    def _record(self, key, params):
        payloads = self.records[key].metadata
        metadata = f"<metadata>{payloads[params['metadataPrefix']]}</metadata>" if payloads else ""
        return f"<record>{self._header(key, params)}{metadata}</record>"


def _matches(record, params):
    wanted, until = params.get("set"), params.get("until", "9999")
    return (
        (not record.metadata or params["metadataPrefix"] in record.metadata)
        and (not wanted or any(f"{spec}:".startswith(f"{wanted}:") for spec in record.sets))
        and params.get("from", "") <= record.datestamp
        and record.datestamp[: len(until)] <= until
    )


def _token(state):
    return urlsafe_b64encode(json.dumps(state).encode()).decode()


def _untoken(token):
    try:
        return json.loads(urlsafe_b64decode(token))
    except ValueError:
        raise _ProtocolError("badResumptionToken") from None


@dataclass
class Run:
    """What one read of a repository gave."""

    events: list
    error: str = ""

    def of(self, kind):
        return [event for event in self.events if isinstance(event, kind)]

    @property
    def keys(self):
        return [item.key for item in self.of(Item)]

    @property
    def notices(self):
        return " ".join(notice.message for notice in self.of(Notice))

    @property
    def end(self):
        return next(iter(self.of(End)), None)

    @property
    def resume(self):
        return self.of(Checkpoint)[-1].resume


def read_source(url, settings, **options):
    """Read a repository with the OAI-PMH source alone. State goes through JSON, as when saved."""
    run = Run([])
    try:
        for event in SOURCE.read(Request(url, settings, **json.loads(json.dumps(options)))):
            run.events.append(event)
    except SourceError as error:
        run.error = str(error)
    assert run.of(End) == ([] if run.error else run.events[-1:])
    return run
