"""The cases of Houssos et al., with the mappings in examples/ and made-up records.

The Z39.50 client is the real YAZ library. The server is our stand-in, because yaz-ztest has only
canned MARC 21 records. It does not evaluate the query, so the filter alone selects.
"""

import ctypes.util
import sqlite3
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest
from rdflib import Graph
from sickle import Sickle

from muniment.kg.namespaces import shorten
from support.marc import iso2709, marcxml
from support.oai_client import Mirror, providing
from support.web_server import Answer, WebServer
from support.web_site import WebSite
from support.works import counts
from support.z3950_server import UNIMARC, Z3950Server

EXAMPLES = Path(__file__).parents[2] / "examples"
DEFAULTS = {"provider": "Aggregator", "rights": "http://rightsstatements.org/vocab/InC/1.0/"}
CHAMBER = "Τεχνικό Επιμελητήριο Ελλάδας"
needs_yaz = pytest.mark.skipif(
    not ctypes.util.find_library("yaz"), reason="needs YAZ (apt install libyaz5)"
)


def ingest(muniment, source, case, **options):
    mapping = EXAMPLES / case / "mapping.toml"
    return muniment.ingest(source, case, mapping=mapping, **DEFAULTS, **options)


def published(muniment, case):
    """By id and property, the values of each object and its aggregation, without our links."""
    items = {}
    graph = Graph().parse(data="".join(muniment.export(case, "ntriples")), format="nt")
    for subject, name, value in graph:
        path, _, fragment = str(subject).partition("#")
        if f"/item/{case}/" in path and fragment in ("", "aggregation") and "/entity/" not in value:
            item = items.setdefault(path.rpartition("/")[2], {})
            item.setdefault(shorten(str(name)), set()).add(str(value))
    return items


def book(number, title=None, publisher=CHAMBER, online=True):
    return [
        f"001 b{number}",
        "100   $a20100101d1985    m  y0grey50      ga",
        "101 0 $agre",
        f"200 1 $aΓέφυρες {title or number}",
        f"210   $aΑθήνα$c{publisher}$d1985",
        "606   $aΜηχανική",
        *([f"856 40$uhttps://chamber.example.org/{number}.pdf"] if online else []),
    ]


@needs_yaz
def test_the_chamber_publishes_its_own_full_texts_once_each(muniment, settings):
    books = [book(n) for n in range(1, 21)]
    books += [book(n, online=False) for n in range(21, 121)]
    books += [book(n, publisher="Άλλος εκδότης") for n in range(121, 226)]
    books += [book(225 + n, title=n) for n in range(1, 6)]
    with Z3950Server([iso2709(*fields, flag=" ") for fields in books]) as server:
        summary = ingest(muniment, server.url, "chamber", prefix="unimarc")
        assert server.pages == [(1, 100, UNIMARC), (101, 100, UNIMARC), (201, 30, UNIMARC)]
        assert (counts(summary), summary.valid, summary.filtered) == ({"created": 20}, 20, 210)
        items = published(muniment, "chamber")
        assert set(items) == {f"b{n}" for n in range(1, 21)}
        assert items["b7"]["dc:title"] == {"Γέφυρες 7"}
        assert items["b7"]["edm:isShownBy"] == {"https://chamber.example.org/7.pdf"}
        assert counts(muniment.harvest("chamber")) == {"unchanged": 20}
        del server.records[0]
        muniment.harvest("chamber")
    assert set(published(muniment, "chamber")) == set(items) - {"b1"} | {"b226"}
    assert muniment.check() == []
    with providing(settings) as oai:
        served = list(Sickle(oai.url).ListRecords(metadataPrefix="ese", set="chamber"))
    assert [r.header.identifier for r in served if r.deleted] == ["oai:localhost:chamber:b1"]
    assert len(served) == 21
    [seventh] = (r for r in served if r.header.identifier.endswith(":b7"))
    assert seventh.metadata["title"] == ["Γέφυρες 7"]
    assert seventh.metadata["dataProvider"] == ["Technical Chamber"]
    assert seventh.metadata["isShownBy"] == ["https://chamber.example.org/7.pdf"]


@needs_yaz
def test_a_catalogue_in_a_code_page_is_read_with_its_encoding(muniment):
    with Z3950Server([iso2709(*book(1), flag=" ", encoding="cp1253")]) as server:
        ingest(muniment, server.url, "chamber", prefix="unimarc", encoding="cp1253")
    assert published(muniment, "chamber")["b1"]["dc:title"] == {"Γέφυρες 1"}


def test_the_same_mapping_serves_unimarc_over_sru(muniment):
    found = "".join(
        f"<record><recordData>{marcxml(*fields)}</recordData></record>"
        for fields in (book(1), book(2, title=1), book(3, online=False))
    )
    page = (
        '<searchRetrieveResponse xmlns="http://www.loc.gov/zing/srw/"><numberOfRecords>3'
        f"</numberOfRecords><records>{found}</records></searchRetrieveResponse>"
    )
    with WebServer(lambda asked: Answer(page.encode())) as server:
        url = f"{server.origin}/sru?version=1.2&operation=searchRetrieve&query=all"
        ingest(muniment, url, "chamber", prefix="unimarcxml", query="dc.publisher=chamber")
    assert set(published(muniment, "chamber")) == {"b1"}


def test_the_frieze_joins_its_blocks_to_their_subjects(muniment, settings, tmp_path):
    blocks = [
        (n, "Riders" if n % 2 else None, "A procession.", f"n {n}.jpg", -442, -438, "North", "city")
        for n in range(1, 120)
    ]
    with closing(sqlite3.connect(tmp_path / "frieze.sqlite", isolation_level=None)) as database:
        database.execute("PRAGMA synchronous = OFF")
        database.execute('CREATE TABLE blocks(id, title, text, image, start, "end", side, museum)')
        database.execute("CREATE TABLE subjects(block, term)")
        database.executemany("INSERT INTO blocks VALUES (?, ?, ?, ?, ?, ?, ?, ?)", blocks)
        database.execute("INSERT INTO subjects VALUES (1, 'horses'), (2, 'gods'), (1, 'youths')")
        summary = ingest(muniment, tmp_path / "frieze.sqlite", "frieze")
        assert (counts(summary), summary.valid) == ({"created": 119}, 119)
        items = published(muniment, "frieze")
        assert items["1"]["dc:title"] == {"North frieze, block 1: Riders"}
        assert items["2"]["dc:title"] == {"North frieze, block 2"}
        assert items["1"]["dc:subject"] == {"horses", "youths"}
        assert items["1"]["dcterms:spatial"] == {"North side of the Parthenon; now in the city"}
        assert items["1"]["dcterms:medium"] == {"Pentelic marble"}
        assert items["1"]["edm:isShownBy"] == {"https://frieze.example.org/images/n%201.jpg"}
        database.execute("UPDATE subjects SET term = 'heroes' WHERE block = 2")
        database.execute("DELETE FROM blocks WHERE id = 119")
    assert counts(muniment.harvest("frieze")) == {"updated": 1, "unchanged": 117, "deleted": 1}
    assert published(muniment, "frieze")["2"]["dc:subject"] == {"heroes"}
    with providing(replace(settings, oai_page_size=50)) as oai:
        for prefix in ("oai_dc", "ese"):
            served = oai.records(prefix=prefix, set="frieze")
            assert (len(served), served["119"].deleted) == (119, True)
            assert served["1"].title == "North frieze, block 1: Riders"
            assert served["2"].metadata.findtext("{*}subject") == "heroes"


def mods(**titles):
    records = "".join(
        f"<mods><titleInfo><title>{title}</title></titleInfo><subject><topic>Census</topic>"
        "</subject><language><languageTerm>gre</languageTerm></language><location><url>"
        f"https://statistics.example.org/{name}</url></location><recordInfo><recordIdentifier>"
        f"{name}</recordIdentifier></recordInfo></mods>"
        for name, title in titles.items()
    )
    return f'<modsCollection xmlns="http://www.loc.gov/mods/v3">{records}</modsCollection>'


def test_the_statistics_office_replaces_its_file(muniment):
    def values(name="dc:title"):
        items = published(muniment, "statistics").values()
        return {min(item["dc:identifier"], key=len): item[name] for item in items}

    with WebSite() as site:
        site["/mods.xml"] = mods(a="Απογραφή", b="Prices", c="Trade", d="Ships")
        summary = ingest(muniment, f"{site.origin}/mods.xml", "statistics")
        assert (counts(summary), summary.valid) == ({"created": 4}, 4)
        assert values("dc:publisher")["a"] == {"Statistics Office"}
        site["/mods.xml"] = mods(e="Farms", d="Ships", b="Wages", a="Απογραφή")
        changed = counts(muniment.harvest("statistics"))
        assert changed == {"created": 1, "updated": 1, "unchanged": 2, "deleted": 1}
        expected = {"a": {"Απογραφή"}, "b": {"Wages"}, "d": {"Ships"}, "e": {"Farms"}}
        assert values() == expected
        site["/mods.xml"] = mods(e="Farms", d="Ships")[:-40]  # fetched while it is being replaced
        assert muniment.harvest("statistics").deleted == 0
    assert values() == expected


def test_the_statistics_office_is_harvested_by_date_through_a_virtual_set(muniment, settings):
    census = {"filter": {"field": "title", "contains": "census"}}
    mirror = Mirror(set="census")
    with WebSite() as site, providing(replace(settings, oai_sets={"census": census})) as oai:
        site["/mods.xml"] = mods(a="Census 1951", b="Prices", c="Census 1961", d="Census 1971")
        ingest(muniment, f"{site.origin}/mods.xml", "statistics")
        assert set(mirror.update(oai).values()) == {"Census 1951", "Census 1961", "Census 1971"}
        site["/mods.xml"] = mods(a="Census 1951", b="Census of prices", c="Trade")
        muniment.harvest("statistics")
        assert set(mirror.update(oai).values()) == {"Census 1951", "Census of prices"}
