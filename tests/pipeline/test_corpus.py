"""Real deliveries: every record is accounted for, and comes back."""

import csv
import gzip
import os
import re
from collections import Counter

import httpx

from support.serving import serving
from support.works import counts

# Records in each zip, as its SOURCES.md gives them.
ZIPS = {
    "ese/ese": 1249,
    "external/albertina-oai": 20,
    "external/bronbeek": 1393,
    "external/ekt-books": 20,
    "external/ekt-paintings": 20,
    "external/ekt-sculptures": 20,
    "external/kassel": 10,
    "external/kb-centsprenten": 1255,
    "external/kulturpool": 18,
    "external/mimo": 205,
    "external/ncsu": 250,
    "external/sandbox-mixed": 17,
    "external/singles": 19,
    "internal/amsab": 1506,
    "internal/dismarc": 2 * 853,
    "internal/multi-record": 351,
    "internal/national-libraries": 211,
    "internal/singles": 12,
}
# Ids that come again: how many with the same content, and how many with other content.
REPEATS = {
    "external/kulturpool": (2, 1),
    "external/singles": (2, 2),
    "internal/dismarc": (148, 9),
    "internal/national-libraries": (0, 4),
}
DUBLIN_CORE = ("dc", "qualifieddc", "nsdl_dc", "dpla")
# In full these two tests take a seventh of the suite's time. Otherwise they leave out the zips of
# over 1,000 records but one, and take every third page.
IN_FULL = bool(os.environ.get("CORPUS_IN_FULL"))
ITEMS = (
    "SELECT ?g ?item { GRAPH ?g { ?item a edm:ProvidedCHO } FILTER(!CONTAINS(STR(?item), '#')) }"
)


def rows_of(path):
    with path.open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def assert_served(muniment, settings, published):
    """SPARQL finds as many objects as were published, and a spread of them come as JSON-LD."""
    assert muniment.check() == []
    with (
        serving(settings, keep_base_url=True) as url,
        httpx.Client(base_url=url, timeout=120) as client,
    ):
        rows = client.get("/sparql", params={"query": ITEMS}).json()["results"]["bindings"]
        assert Counter(row["g"]["value"].rpartition("/")[2] for row in rows) == +published
        for item in sorted(row["item"]["value"] for row in rows)[::20]:
            record = client.get(item.removeprefix(settings.base_url)).json()
            assert (record["@id"], record["aggregation"]["@id"]) == (item, f"{item}#aggregation")


def test_zips_ingest_with_each_record_accounted_for(corpus, muniment, settings):
    edm = corpus / "edm"
    assert sorted(edm.glob("*/*.zip")) == sorted(edm / f"{name}.zip" for name in ZIPS)
    listed = Counter(
        row["file"].split(".zip!")[0] for row in rows_of(edm / "external/expected.tsv")
    )
    assert {f"external/{name}": count for name, count in listed.items()}.items() <= ZIPS.items()
    published = Counter()
    for name, total in ZIPS.items():
        if total > 1000 and name != "internal/dismarc" and not IN_FULL:
            continue
        dataset = name.replace("/", "-")
        same, other = REPEATS.get(name, (0, 0))
        published[dataset] = total - same - other
        summary = muniment.ingest(edm / f"{name}.zip", dataset)
        assert counts(summary) == +Counter(created=published[dataset], unchanged=same, failed=other)
        assert sum(c.records for c in summary.findings if c.rule == "duplicate-id") == other
    assert_served(muniment, settings, published)


def test_dublin_core_and_ese_pages_ingest_as_listed(corpus, muniment, settings):
    pages = [
        row
        for row in rows_of(corpus / "oai/expected.tsv")
        if row["payload_root"] in DUBLIN_CORE or "_ese_" in row["file"]
    ]
    assert len(pages) == 91
    published = Counter()
    for number, row in enumerate(pages if IN_FULL else pages[::3]):
        path, dataset = corpus / "oai" / row["file"], f"page-{number}"
        # These pages call every record "ndf".
        options = {"id_from": "dc:identifier"} if "_ese_" in row["file"] else {}
        summary = muniment.ingest(path, dataset, **options)
        live = int(row["records"]) - int(row["deleted"])
        published[dataset] = live if options else distinct_live_ids(path)
        assert counts(summary) == +Counter(
            created=published[dataset],
            unchanged=live - published[dataset],
            deleted=int(row["deleted"]),
        ), row["file"]
    assert_served(muniment, settings, published)


def distinct_live_ids(path):
    data = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    headers = re.findall(rb"<(?:\w+:)?header\b([^>]*)>\s*<(?:\w+:)?identifier[^>]*>([^<]*)", data)
    return len({id for attributes, id in headers if b"deleted" not in attributes})
