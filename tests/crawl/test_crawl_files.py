import csv
import gzip
import json
import shutil

import pytest

from muniment.ingest.crawl.listing import Role
from muniment.ingest.crawl.recognition import recognised, unzipped
from muniment.ingest.formats.iiif import label_of
from muniment.ingest.http import addresses
from support.web_site import collection, edm, manifest, sitemap


@pytest.fixture
def folder(site, tmp_path):
    site.add_manifests("a", seeAlso="~/record.xml")
    site.add_manifests("b", "c")
    site["/top"], site["/record.xml"] = collection("/m/a", "/m/b", "/m/c"), edm("From the record")
    (folder := tmp_path / "saved").mkdir()
    for name, path in (("1.json", "/top"), ("2.json", "/m/a"), ("3", "/m/b")):
        (folder / name).write_bytes(site.pages[path])
    return folder


@pytest.fixture
def site_is_public(monkeypatch):
    monkeypatch.setattr(addresses, "is_public", lambda address: address == "127.0.0.1")


@pytest.mark.parametrize("packed", [False, True])
def test_links_in_files_are_counted_and_left(site, folder, muniment, packed):
    source = shutil.make_archive(folder, "zip", folder) if packed else folder
    summary = muniment.ingest(source, "crawled")
    assert (summary.complete, summary.read, site.log) == (True, 2, [])
    assert "2 links were not followed" in summary.notices[0]


def test_saved_manifests_have_the_ids_that_they_have_by_url(folder, muniment, crawl, titles):
    crawl("/top")
    summary = muniment.ingest(folder, "crawled")
    assert (summary.created, summary.deleted, summary.read) == (0, 0, 2)
    assert "c" in titles()


@pytest.mark.parametrize("full", [False, True])
def test_list_alone_is_complete_and_deletes_nothing(site, folder, muniment, crawl, titles, full):
    crawl("/top")
    (folder / "map").write_bytes(gzip.compress(site.filled(sitemap("/m/a", "/m/z"))))
    summary = muniment.ingest(folder / "map", "crawled", full=full)
    assert (summary.complete, summary.read, len(titles())) == (True, 0, 3)
    assert "2 links were not followed" in summary.notices[0]


def test_follow_links_fetches_what_the_folder_lacks(site, folder, muniment, titles, site_is_public):
    assert muniment.ingest(folder, "crawled", follow_links=True).read == 3
    assert set(site.asked()) == {"/record.xml", "/m/c"}
    assert "From the record" in titles()
    assert muniment.ingest(folder, "crawled", follow_links=True).unchanged == 3
    assert set(site.asked().values()) == {304}


def test_links_in_files_never_lead_to_a_private_address(site, folder, muniment):
    summary = muniment.ingest(folder, "crawled", follow_links=True)
    assert (summary.created, summary.failed, site.log) == (2, 1, [])
    assert "private address" in summary.findings[0].message + summary.notices[0]


def test_manifest_removed_from_a_folder_of_manifests_is_deleted(site, folder, muniment):
    (folder / "1.json").write_bytes(site.filled(json.dumps(manifest("d"))))
    muniment.ingest(folder, "crawled")
    (folder / "3").unlink()
    assert muniment.ingest(folder, "crawled").deleted == 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("User-agent: *\nDisallow:", "names no sitemap"),
        ("<urlset><url><loc>http://example.org/</url></urlset>", "not well-formed"),
        ('{"@type": "sc:Collection", "manifests": [', "JSON"),
    ],
)
def test_file_that_is_no_usable_list_names_the_cause(tmp_path, muniment, text, cause):
    (tmp_path / "list").write_text(text)
    summary = muniment.ingest(tmp_path / "list", "crawled")
    assert not summary.complete
    assert cause in " ".join([summary.error, *(found.message for found in summary.findings)])


def expected_in(folder):
    with (folder / "expected.tsv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE):
            yield row, unzipped((folder / row["file"]).read_bytes(), 100)


def test_corpus_sitemaps_give_their_count_and_first_address(corpus):
    for row, data in expected_in(corpus / "sitemaps"):
        targets = recognised(data, "").targets
        # The feed's one entry has three links, and only the first alternate is its page.
        count = 1 if row["kind"] == "feed" else int(row["records"])
        assert len(targets) == count, row
        assert sum(target.role == Role.DELETED for target in targets) == int(row["deleted"]), row
        assert not row["first_title"] or targets[0].url == row["first_title"], row


def test_corpus_collections_and_streams_give_their_members(corpus):
    for row, data in expected_in(corpus / "iiif"):
        content = recognised(data, "")
        if "Collection" not in row["kind"]:
            assert isinstance(content, dict) == ("Manifest" in row["kind"]), row
            continue
        members = [target for target in content.targets if not target.is_continuation]
        # A Move is one activity with two addresses.
        assert len(members) == int(row["records"]) + ("page-move" in row["file"]), row
        assert label_of(json.loads(data)) == row["first_title"], row
