import gc
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

from muniment import UsageError

MODS = """<modsCollection xmlns="http://www.loc.gov/mods/v3">
<mods ID="a"><titleInfo><title>Απογραφή</title></titleInfo></mods>
<mods ID="b"><titleInfo><title>Prices</title></titleInfo></mods></modsCollection>"""
VERSIONS = pytest.mark.parametrize("version", ["1.0", "3.0"])


def stylesheet(version, inside):
    return f"""<xsl:stylesheet version="{version}" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
    xmlns:m="http://www.loc.gov/mods/v3" xmlns:dc="http://purl.org/dc/elements/1.1/"
    xmlns:o="http://www.openarchives.org/OAI/2.0/oai_dc/">{inside}</xsl:stylesheet>"""


def write_stylesheets(desk, version, title="m:titleInfo/m:title"):
    main = """<xsl:import href="the record.xsl"/><xsl:param name="office"/><xsl:template match="/">
    <all><xsl:apply-templates select="m:modsCollection/m:mods"/></all></xsl:template>"""
    record = f"""<xsl:template match="m:mods"><o:dc><dc:title><xsl:value-of select="{title}"/>
    </dc:title><dc:identifier><xsl:value-of select="@ID"/></dc:identifier>
    <dc:publisher><xsl:value-of select="$office"/></dc:publisher></o:dc></xsl:template>"""
    desk.write("main.xsl", stylesheet(version, main.replace("the record", "the%20record")))
    desk.write("the record.xsl", stylesheet(version, record))
    return '[xslt]\nfile = "main.xsl"\nparameters = { office = "It\'s ours" }\n'


@VERSIONS
@pytest.mark.parametrize("records", ["", "/*", "//mods"])
def test_a_stylesheet_maps_a_list_whole_or_record_by_record(desk, version, records):
    found = desk.convert(
        desk.write("a.xml", MODS), write_stylesheets(desk, version), records=records
    )
    assert (found["a"]["dc:title"], found["b"]["dc:publisher"]) == (["Απογραφή"], ["It's ours"])


def test_output_with_several_roots_is_several_records(desk):
    write_stylesheets(desk, "1.0")
    desk.write(
        "main.xsl",
        stylesheet("1.0", '<xsl:import href="the%20record.xsl"/><xsl:param name="office"/>'),
    )
    assert desk.ingest(desk.write("a.xml", MODS), 'xslt = "main.xsl"', records="/*").created == 2


@VERSIONS
def test_editing_an_import_remaps(desk, muniment, version):
    desk.ingest(desk.write("a.xml", MODS), write_stylesheets(desk, version))
    write_stylesheets(desk, version, title="'New'")
    assert muniment.remap("art").updated == 2


@VERSIONS
def test_a_stylesheet_cannot_read_other_files(desk, muniment, version):
    other = desk.write("other.xml", "<a>private</a>")
    mapping = write_stylesheets(desk, version, title=f"document('{other.as_uri()}')")
    judged = list(muniment.validate(desk.write("a.xml", MODS), **desk.options(mapping)))
    assert {finding.rule for record in judged for finding in record.findings} == {"unreadable"}
    assert "other.xml" in judged[0].findings[0].message


@pytest.mark.parametrize(
    ("version", "writing"),
    [
        ("1.0", '<e:document xmlns:e="http://exslt.org/common" xsl:extension-element-prefixes="e"'),
        ("3.0", "<xsl:result-document"),
    ],
)
def test_a_stylesheet_cannot_write_files(desk, version, writing):
    target, name = desk.folder / "written.xml", writing[1:].split()[0]
    body = (
        f'<xsl:template match="/">{writing} href="{target.as_uri()}"><a/></{name}></xsl:template>'
    )
    desk.write("main.xsl", stylesheet(version, body))
    (message, *_) = desk.findings(desk.write("a.xml", MODS), 'xslt = "main.xsl"', "unreadable")
    assert "main.xsl" in message
    assert not target.exists()


def test_a_missing_saxon_is_named_with_its_install_command(desk, monkeypatch):
    monkeypatch.setitem(sys.modules, "saxonche", None)
    with pytest.raises(UsageError, match=r"pip install 'muniment\[xslt\]'"):
        desk.ingest(desk.write("a.xml", MODS), write_stylesheets(desk, "2.0"))


def test_saxon_may_be_used_and_freed_in_any_thread(desk):
    source, mapping = desk.write("a.xml", MODS), write_stylesheets(desk, "3.0")
    first = desk.convert(source, mapping)
    with ThreadPoolExecutor(1) as other:
        assert other.submit(desk.convert, source, mapping).result() == first
        other.submit(gc.collect).result()
