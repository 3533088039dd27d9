"""Formats that a user's XSLT makes."""

from dataclasses import replace

import pytest

from muniment.api.oai import ahead
from muniment.api.oai.provider import Provider
from muniment.kg.errors import UsageError
from support.oai_client import Mirror, providing
from support.works import work

CARD = {
    "file": "card.xsl",
    "namespace": "https://example.org/card",
    "schema": "https://example.org/card.xsd",
    "parameters": {"mark": "№"},
}
STYLESHEET = """<xsl:stylesheet version="{version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
  xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:c="https://example.org/card">
<xsl:output encoding="ISO-8859-1"/><xsl:param name="mark"/>
<xsl:template match="/"><xsl:choose>
  <xsl:when test="//dc:title = 'stop'"><xsl:message terminate="yes">No.</xsl:message></xsl:when>
  <xsl:when test="//dc:title = 'nothing'"/>
  <xsl:when test="//dc:title = 'two'"><c:card/><c:card/></xsl:when>
  <xsl:when test="//dc:title = 'astray'"><card/></xsl:when>
  <xsl:otherwise><c:card><title><xsl:value-of select="concat($mark, '{gap}', //dc:title)"/></title>
  </c:card></xsl:otherwise>
</xsl:choose></xsl:template></xsl:stylesheet>"""


def with_card(settings, version="1.0", gap=" ", **more):
    settings.data.mkdir(exist_ok=True)
    (settings.data / "card.xsl").write_text(STYLESHEET.format(version=version, gap=gap))
    return replace(settings, oai_formats={"card": CARD | more}, oai_page_size=2)


@pytest.mark.parametrize(("version", "input"), [("1.0", "edm"), ("3.0", "oai_dc")])
def test_a_record_that_fails_breaks_no_page(settings, publish, caplog, version, input):
    failing = ["stop", "nothing", "two", "astray"]
    publish(*(work(id, id) for id in failing), work("good", "Ђорђе é"))
    with providing(with_card(settings, version, input=input)) as oai:
        records = oai.records(prefix="card")
        assert records["good"].metadata.findtext("title") == "№ Ђорђе é"
        for found in (records, oai.records("ListIdentifiers", "card")):
            assert [id for id, record in found.items() if record.deleted] == failing
        assert not any(record.deleted for record in oai.records().values())
        stopped, good = (records[id].identifier for id in ("stop", "good"))
        refused = oai.ask("GetRecord", identifier=stopped, metadataPrefix="card")
        assert refused.error == "cannotDisseminateFormat"
        for identifier, has_card in ((stopped, False), (good, True)):
            offered = oai.ask("ListMetadataFormats", identifier=identifier).texts("metadataPrefix")
            assert ("card" in offered) == has_card
    assert "oai_formats.card: /item/art/stop is not served" in caplog.text


def test_an_edited_stylesheet_redates_only_its_own_format(settings, publish, shift_clock):
    publish(work("a", "A"))
    mirror = Mirror(prefix="card")
    for gap in " -":
        shift_clock(100)
        with providing(with_card(settings, gap=gap)) as oai:
            assert mirror.update(oai) == {"a": f"№{gap}A"}
            assert oai.records(since=oai.ask("Identify").date[:17] + "00Z") == {}


@pytest.mark.parametrize(
    ("slip", "told"),
    [
        ({"file": "absent.xsl"}, "oai_formats.card: .*absent.xsl cannot be read"),
        ({"namespace": "not a URI"}, "oai_formats.card.namespace"),
        ({"input": "marc"}, "oai_formats.card.input"),
        ({"gap": "'"}, "oai_formats.card: card.xsl does not compile"),
    ],
)
def test_a_mistake_names_its_key(settings, slip, told):
    with pytest.raises(UsageError, match=told):
        Provider(with_card(settings, **slip))


def test_a_long_list_is_the_same_when_its_pages_are_prepared(settings, publish, monkeypatch):
    monkeypatch.setattr(ahead, "FEWEST_RECORDS", 3)
    titles = ["a", "b", "c", "stop", "e", "f", "g"]
    publish(*(work(title, title) for title in titles))
    with providing(with_card(settings)) as oai:
        found = [record.title for record in oai.records(prefix="card").values()]
    assert found == [None if title == "stop" else f"№ {title}" for title in titles]
