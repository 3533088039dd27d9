"""The links that lead to a record, and the formats behind seeAlso."""

import pytest

from support.web_site import collection, page, sitemap

RECORDS = {
    "mods": '<mods xmlns="http://www.loc.gov/mods/v3"><titleInfo><title>Harbour at dusk</title>'
    "</titleInfo></mods>",
    "marc": '<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nkm a2200000 a 4500'
    '</leader><datafield tag="245" ind1="0" ind2="0"><subfield code="a">Harbour at dusk'
    "</subfield></datafield></record>",
    "lido": '<lido xmlns="http://www.lido-schema.org"><lidoRecID>1</lidoRecID>'
    "<descriptiveMetadata><objectIdentificationWrap><titleWrap><titleSet><appellationValue>"
    "Harbour at dusk</appellationValue></titleSet></titleWrap></objectIdentificationWrap>"
    "</descriptiveMetadata></lido>",
}


@pytest.mark.parametrize("name", RECORDS)
def test_record_behind_see_also_gets_the_manifests_image(site, crawl, titles, muniment, name):
    site.add_manifests("Harbour", seeAlso=[{"id": "~/record", "format": "text/xml"}])
    site["/record"], site["/all.json"] = RECORDS[name], collection("/m/Harbour")
    crawl("/all.json")
    assert titles() == ["Harbour at dusk"]
    (row,) = muniment.query("SELECT ?image { ?a edm:isShownBy ?image }")
    assert "/images/Harbour.jpg" in str(row["image"])


def test_fragment_makes_no_second_record(site, crawl, titles):
    site.add_manifests("a")
    site["/all.json"] = collection("/m/a#canvas-2", "/m/a")
    crawl("/all.json")
    assert titles() == ["a"]


def test_link_that_calls_itself_a_manifest_is_followed(site, crawl, titles):
    site.add_manifests("a.json")
    links = '<a href="/m/a.json"><b>IIIF</b> Manifest</a> <a href="/x.json">Data</a>'
    site["/p"], site["/sitemap.xml"] = page(body=links), sitemap("/p")
    crawl("/sitemap.xml")
    assert titles() == ["a.json"]


def test_fault_in_a_sitemap_found_from_the_home_page_names_the_sitemap(site, muniment):
    site.add_manifests("a", "b")
    site["/"], site["/sitemap.xml"] = page(), sitemap("/m/a", "/m/b")[:-25]
    assert f"{site.origin}/sitemap.xml: " in muniment.probe(f"{site.origin}/")["error"]


def test_failure_names_an_address_once_and_without_its_key(site, muniment):
    site["/sitemap.xml"] = sitemap("/gone?wskey=hidden")
    error = muniment.probe(f"{site.origin}/sitemap.xml")["error"]
    assert error.count("/gone") == 1 and "hidden" not in error
