"""Ask our OAI-PMH provider, and hold every answer to the protocol's grammar.

The grammar is written here from the specification, with the datatypes that its schema uses.
"""

from contextlib import contextmanager
from typing import NamedTuple

import httpx
from lxml import etree

from support.serving import serving

OAI = "http://www.openarchives.org/OAI/2.0/"
_NAME = r"[A-Za-z0-9_.!~*'()\-]+"
_ERRORS = (
    "bad(Verb|Argument|ResumptionToken)|cannotDisseminateFormat|idDoesNotExist"
    "|no(RecordsMatch|MetadataFormats|SetHierarchy)"
)
_REPEATS = {"?": "optional", "*": "zeroOrMore", "+": "oneOrMore"}


def _data(kind, pattern=""):
    limit = f'<param name="pattern">{pattern}</param>' if pattern else ""
    return f'<data type="{kind}">{limit}</data>'


def _named(kind, name, inside):
    rule = f'<{kind} name="{name.rstrip("?*+")}">{"".join(inside) or "<text/>"}</{kind}>'
    return f"<{_REPEATS[name[-1]]}>{rule}</{_REPEATS[name[-1]]}>" if name[-1] in _REPEATS else rule


def _e(name, *inside):
    return _named("element", name, inside)


def _a(name, *inside):
    return _named("attribute", name, inside)


def _grammar():
    uri, second = _data("anyURI"), _data("dateTime", "[^.]+Z")
    date = f"<choice>{_data('date')}{second}</choice>"
    prefix, spec = _data("string", _NAME), _data("string", f"{_NAME}(:{_NAME})*")
    anything = '<zeroOrMore><ref name="any"/></zeroOrMore>'
    foreign = (
        f'<element><anyName><except><nsName/><nsName ns=""/></except></anyName>{anything}</element>'
    )
    header = (
        *(_a("status?", "<value>deleted</value>"), _e("identifier", uri)),
        *(_e("datestamp", second), _e("setSpec*", spec)),
    )
    record = (_e("header", *header), _e("metadata?", foreign), _e("about*", foreign))
    counts = _a("completeListSize?", _data("positiveInteger"))
    token = _e("resumptionToken?", counts, _a("cursor?", _data("nonNegativeInteger")), "<text/>")
    answers = (
        _e("error+", _a("code", _data("string", _ERRORS)), "<text/>"),
        _e(
            "Identify",
            *(
                _e("repositoryName"),
                _e("baseURL", uri),
                _e("protocolVersion", "<value>2.0</value>"),
            ),
            *(_e("adminEmail+", _data("string", r"\S+@\S+\.\S+")), _e("earliestDatestamp", second)),
            *(_e("deletedRecord"), _e("granularity"), _e("description*", foreign)),
        ),
        _e(
            "ListMetadataFormats",
            _e(
                "metadataFormat+",
                *(_e("metadataPrefix", prefix), _e("schema", uri), _e("metadataNamespace", uri)),
            ),
        ),
        _e(
            "ListSets",
            _e("set+", _e("setSpec", spec), _e("setName"), _e("setDescription*", foreign)),
        ),
        _e("GetRecord", _e("record", *record)),
        _e("ListIdentifiers", _e("header+", *header), token),
        _e("ListRecords", _e("record+", *record), token),
    )
    request = _e(
        "request",
        *(_a("verb?"), _a("identifier?", uri), _a("metadataPrefix?", prefix), _a("set?", spec)),
        *(_a("from?", date), _a("until?", date), _a("resumptionToken?"), uri),
    )
    location = '<attribute name="schemaLocation" ns="http://www.w3.org/2001/XMLSchema-instance"/>'
    root = _e(
        "OAI-PMH", location, _e("responseDate", second), request, "<choice>", *answers, "</choice>"
    )
    return (
        f'<grammar xmlns="http://relaxng.org/ns/structure/1.0" ns="{OAI}" '
        f'datatypeLibrary="http://www.w3.org/2001/XMLSchema-datatypes"><start>{root}</start>'
        '<define name="any"><choice><text/><attribute><anyName/></attribute>'
        f"<element><anyName/>{anything}</element></choice></define></grammar>"
    )


GRAMMAR = etree.RelaxNG(etree.fromstring(_grammar()))


class Record(NamedTuple):
    identifier: str
    datestamp: str
    sets: list[str]
    deleted: bool
    metadata: etree._Element | None

    @property
    def id(self):
        return self.identifier.split(":", 3)[3]

    @property
    def title(self):
        return None if self.deleted else self.metadata.findtext(".//{*}title")


class Answer:
    def __init__(self, response):
        assert response.status_code == 200, response.text
        assert response.headers["content-type"] == "text/xml; charset=utf-8"
        self.root = etree.fromstring(response.content)
        GRAMMAR.assertValid(self.root)
        self.date, self.request = self.root[0].text, dict(self.root[1].attrib)
        self.error = self.root[2].get("code")
        self.token = self.root.findtext(".//{*}resumptionToken")
        self.records = [_record(header) for header in self.root.iter(f"{{{OAI}}}header")]

    def texts(self, name):
        return [element.text for element in self.root.iter(f"{{*}}{name}")]


def _record(header):
    identifier, datestamp, *sets = (element.text for element in header)
    metadata = header.getparent().find("{*}metadata/*")
    return Record(identifier, datestamp, sets, header.get("status") == "deleted", metadata)


class OaiClient:
    def __init__(self, base, http):
        self.base, self.url, self.http = base, f"{base}/oai", http

    def ask(self, verb, **arguments):
        """`since` stands for `from`."""
        given = {"from" if k == "since" else k: v for k, v in arguments.items() if v is not None}
        return Answer(self.http.get(self.url, params={"verb": verb, **given}))

    def pages(self, verb="ListRecords", prefix="oai_dc", **arguments):
        yield (page := self.ask(verb, metadataPrefix=prefix, **arguments))
        assert page.error in (None, "noRecordsMatch")
        while page.token:
            yield (page := self.ask(verb, resumptionToken=page.token))
            assert not page.error

    def records(self, *arguments, **options):
        """By id."""
        found = [record for page in self.pages(*arguments, **options) for record in page.records]
        assert len({record.identifier for record in found}) == len(found)
        return {record.id: record for record in found}


class Mirror:
    """An incremental harvester. It keeps each record's title."""

    def __init__(self, **arguments):
        self.titles, self._arguments, self._since = {}, arguments, None

    def update(self, oai, between_pages=lambda: None):
        for number, page in enumerate(oai.pages(since=self._since, **self._arguments)):
            self._since = self._since if number else page.date
            self.titles |= {record.id: record.title for record in page.records}
            between_pages()
        self.titles = {id: title for id, title in self.titles.items() if title}
        return self.titles


@contextmanager
def providing(settings):
    with serving(settings, keep_base_url=True) as url, httpx.Client(timeout=60) as http:
        yield OaiClient(url, http)
