import io
import zipfile
from dataclasses import replace

import pytest

from muniment.ingest.events import Item, Request
from muniment.ingest.http import HttpError
from muniment.ingest.sources.oai import SOURCE
from support.oai_server import Answer, OaiServer, envelope, oai_error, read_source
from support.web_server import WebServer, in_turn

RECORD = "<record><header><identifier>a</identifier></header></record>"


@pytest.fixture
def server():
    with OaiServer() as server:
        server.fill(2)
        yield server


def recognised(url, settings, **options):
    return SOURCE.recognises(Request(url, replace(settings, http_retries=0), **options))


def zipped(data):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr("identify.xml", data)
    return file.getvalue()


@pytest.mark.parametrize("query", ["", "?verb=Identify", "?verb=ListRecords&metadataPrefix=oai_dc"])
def test_repository_is_recognised_with_one_request(server, settings, query):
    assert recognised(server.url + query, settings)
    assert [asked.params for asked in server.requests] == [{"verb": "Identify"}]


def test_path_and_request_for_one_record_are_left_to_other_sources(server, settings):
    assert not recognised("records/oai", settings, prefix="oai_dc")
    assert not recognised(f"{server.url}?verb=GetRecord&identifier=a&metadataPrefix=x", settings)


@pytest.mark.parametrize("options", [{}, {"prefix": "oai_dc"}])
@pytest.mark.parametrize(
    "file",
    [
        envelope(f"<ListRecords>{RECORD}</ListRecords>"),
        envelope(f"<GetRecord>{RECORD}</GetRecord>"),
        oai_error("noRecordsMatch"),
        Answer(zipped(envelope("<Identify/>").body)),
    ],
)
def test_saved_response_or_archive_at_a_url_is_not_a_repository(settings, file, options):
    with WebServer(in_turn(file)) as server:
        assert not recognised(f"{server.origin}/file", settings, **options)


@pytest.mark.parametrize("answer", [Answer(b"<rdf:RDF/>"), Answer(status=404)])
def test_other_address_is_a_repository_only_if_the_operator_implies_so(settings, answer):
    with WebServer(in_turn(answer)) as server:
        assert not recognised(server.origin, settings)
        assert recognised(server.origin, settings, set="maps")


@pytest.mark.parametrize("broken", [{"Identify"}, {"Identify", "ListMetadataFormats"}])
@pytest.mark.parametrize(
    "fault", [Answer(status=500), Answer(status=404), Answer(b"<html>"), Answer(status=None)]
)
def test_repository_with_broken_identify_is_harvested(server, settings, broken, fault):
    server.fault = lambda params, answer: fault if params["verb"] in broken else None
    assert recognised(server.url, settings)
    assert len(read_source(server.url, replace(settings, http_retries=0)).keys) == 2


@pytest.mark.parametrize("headers", [{}, {"Retry-After": "86400"}])
def test_busy_host_is_an_error_and_not_a_no(server, settings, headers):
    server.fault = lambda params, answer: Answer(status=503, headers=headers)
    with pytest.raises(HttpError, match=r"again (later|after)"):
        recognised(server.url, settings)


def test_unreachable_host_is_an_error_and_not_a_no(settings):
    with OaiServer() as server:
        pass
    with pytest.raises(HttpError, match="no connection"):
        recognised(server.url, settings)


def test_pasted_request_gives_the_set_and_prefix(server, settings):
    server.formats["own"] = "urn:own"
    server.add("map", {"own": "<map/>"}, sets=["a:b"])
    query = "?verb=ListRecords&metadataPrefix=own&set=a%3Ab&from=2030-01-01"
    run = read_source(server.url + query, settings)
    assert run.keys == ["map"]
    assert "dates or the token in the address are not used" in run.notices


def test_other_parameters_are_kept_and_credentials_are_not_recorded(settings):
    with WebServer(in_turn(envelope(f"<ListRecords>{RECORD}</ListRecords>"))) as server:
        url = server.origin.replace("://", "://reader:hidden@") + "/?page=oai&verb=Identify"
        run = read_source(url, replace(settings, http_retries=0), prefix="oai_dc")
    assert {asked.params["page"] for asked in server.requests} == {"oai"}
    assert run.of(Item)[0].document == f"{server.origin}/?page=oai"
    assert "hidden" not in repr(run.events)
