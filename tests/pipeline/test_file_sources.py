import bz2
import gzip
import lzma
import os

import pytest

from muniment import Muniment, UsageError
from support.oai_server import dublin_core
from support.web_server import Answer, WebServer
from support.works import counts, files, fill, numbered, rdf, tarred, titles, work, zipped

TWO = files("a", "b")
ONE_FILE = rdf(work("a"), work("b"))
PACKINGS = {
    "plain.xml": ONE_FILE,
    "utf-16.xml": ONE_FILE.decode().encode("utf-16"),
    "records.zip": zipped(TWO),
    "records.tar": tarred(TWO),
    "records.tar.gz": gzip.compress(tarred(TWO)),
    "records.xml.gz": gzip.compress(ONE_FILE),
    "records.xml.bz2": bz2.compress(ONE_FILE),
    "records.xml.xz": lzma.compress(ONE_FILE),
    "nested.zip": zipped(
        {"in/a.zip": zipped(files("a")), "b.tgz": gzip.compress(tarred(files("b")))}
    ),
    "really-a-zip.xml": zipped(TWO),
    "really-xml.zip": ONE_FILE,
    "~no-suffix": gzip.compress(ONE_FILE),
}


@pytest.fixture
def ingest_file(muniment, tmp_path):
    def ingest_file(content, name="delivery", **options):
        (tmp_path / name).write_bytes(content)
        return muniment.ingest(tmp_path / name, "art", **options)

    return ingest_file


@pytest.mark.parametrize("name", PACKINGS)
def test_packing_is_detected_from_content(muniment, data, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    (tmp_path / name).write_bytes(PACKINGS[name])
    assert counts(muniment.ingest(name, "art")) == {"created": 2}
    assert titles(data) == ["Work a", "Work b"]


def test_folder_is_read_to_its_depths_and_other_files_are_named(muniment, data, tmp_path):
    folder = fill(tmp_path / "in", files("a", ".hidden") | {"notes.txt": b"Scanned in May"})
    fill(folder / "deeper", {"b.zip": zipped(files("b"))})
    (folder / "loop").symlink_to(folder)
    os.mkfifo(tmp_path / "pipe")
    (folder / "pipe.xml").symlink_to(tmp_path / "pipe")
    summary = muniment.ingest(folder, "art")
    assert counts(summary) == {"created": 2}
    assert titles(data) == ["Work a", "Work b"]
    assert "notes.txt" in summary.notices[0]


def test_file_too_large_for_memory_is_split_on_disk(ingest_file):
    padding = b"<!--" + b" " * 9_000_000 + b"-->"
    content = b"<list>" + rdf(work("a")) + padding + rdf(work("b")) + b"</list>"
    assert counts(ingest_file(gzip.compress(content, 1))) == {"created": 2}


@pytest.mark.parametrize(
    ("name", "bad"),
    [("b.xml", b"<rdf:RDF <"), ("b.xml", b""), ("b.xml", b"<html>Error</html>"), ("b.zip", b"")],
)
def test_bad_member_fails_and_its_former_record_stays(ingest_file, data, name, bad):
    good = zipped(files("b")) if name == "b.zip" else rdf(work("b"))
    ingest_file(zipped(files("a", "c") | {name: good}))
    summary = ingest_file(zipped(files("a") | {name: bad}))
    assert counts(summary) == {"unchanged": 1, "failed": 1, "deleted": 1}
    assert titles(data) == ["Work a", "Work b"]
    assert name in summary.findings[0].message


def test_member_with_a_wrong_checksum_fails_alone(ingest_file):
    assert counts(ingest_file(zipped(TWO).replace(b"Work b", b"Work x"))) == {
        "created": 1,
        "failed": 1,
    }


def test_mended_member_is_no_longer_reported_as_failed(muniment, deliver):
    deliver(files("a") | {"b.xml": b"<broken"})
    assert muniment.report("art")["failed"] == 1
    deliver(TWO, keep_missing=True)
    assert muniment.report("art")["failed"] == 0


NEW = numbered(40, "new")
LIST = ("<list>" + "".join(dublin_core(title=id, identifier=id) for id in NEW) + "</list>").encode()
CUT = {
    "zip": (zipped(files(*NEW)), False),
    "tar": (tarred(files(*NEW)), True),
    "tar.gz": (gzip.compress(tarred(files(*NEW)), 0), True),
    "xml": (LIST, True),
    "xml.gz": (gzip.compress(LIST, 0), True),
}


@pytest.mark.parametrize("kind", CUT)
def test_truncated_source_keeps_whole_records_and_deletes_nothing(ingest_file, data, kind):
    content, has_whole_records = CUT[kind]
    ingest_file(ONE_FILE)
    summary = ingest_file(content[: len(content) // 2], allow_deletions=True)
    assert "deleted" not in counts(summary, complete=False)
    assert "delivery" in summary.error
    assert (0 < summary.created < 40) == has_whole_records
    assert len(titles(data)) == 2 + summary.created


def test_truncated_gzip_of_triples_does_not_publish_half_a_record(muniment, ingest_file, tmp_path):
    ingest_file(rdf(work("https://example.org/a")))
    triples = "".join(muniment.convert(tmp_path / "delivery", "ntriples")).encode()
    packed = gzip.compress(triples, 0)
    summary = ingest_file(packed[: packed.rindex(b"\n<") + 1])
    assert counts(summary, complete=False) == {}


def test_expansion_bomb_is_refused_before_its_end(ingest_file):
    # Unpacked, this is 20 GB of spaces.
    summary = ingest_file(gzip.compress(gzip.compress(b" " * 10_000_000) * 2000))
    assert counts(summary, complete=False) == {}
    assert "unpacks to more than 200 times" in summary.error


def test_endless_nesting_is_refused(ingest_file):
    content = ONE_FILE
    for _ in range(6):
        content = gzip.compress(content)
    assert "packed more than 5 times" in ingest_file(content).findings[0].message


def test_oversized_document_fails_and_names_the_setting(data, tmp_path):
    folder = fill(tmp_path / "in", files("a") | {"b.xml": rdf(work("b", "x" * 2_000_000))})
    summary = Muniment(data, max_document_mb=1).ingest(folder, "art")
    assert counts(summary) == {"created": 1, "failed": 1}
    assert "max_document_mb" in summary.findings[0].message


@pytest.mark.parametrize("name", ["absent.xml", "empty", "notes.txt"])
def test_source_without_records_replaces_nothing(muniment, deliver, tmp_path, name):
    (tmp_path / "empty").mkdir()
    (tmp_path / "notes.txt").write_text("Scanned in May")
    deliver(TWO)
    assert not muniment.ingest(tmp_path / name, "art").complete
    assert not muniment.ingest(tmp_path / name, "other").complete
    assert muniment.datasets() == ["art"]
    assert counts(muniment.harvest("art")) == {"unchanged": 2}


def test_unknown_scheme_is_a_wrong_call_and_no_run(muniment, deliver):
    deliver(TWO)
    with pytest.raises(UsageError, match="No source reads gopher"):
        muniment.ingest("gopher://127.0.0.1/records", "art")
    assert muniment.status()["datasets"][0]["last_run"]["complete"]


def test_options_for_repositories_are_said_to_have_no_effect_on_files(deliver):
    assert "no effect" in deliver(TWO, set="maps").notices[0]


def test_archive_at_a_url_is_fetched_again_by_harvest(muniment):
    served = Answer(zipped(TWO))
    with WebServer(lambda asked: served) as server:
        assert counts(muniment.ingest(f"{server.origin}/export", "art")) == {"created": 2}
        served.body = zipped(files("a", "c"))
        assert counts(muniment.harvest("art")) == {"created": 1, "unchanged": 1, "deleted": 1}
        served.status = 404
        gone = muniment.harvest("art")
    assert counts(gone, complete=False) == {}
    assert "404" in gone.error


def test_secret_in_a_url_stays_out_of_messages_and_the_journal(muniment, data):
    served = Answer(zipped(TWO))
    with WebServer(lambda asked: served) as server:
        muniment.ingest(f"{server.origin}/export?apikey=hush-hush", "art")
        served.body = zipped({})
        error = muniment.harvest("art").error
    assert "holds no records" in error and "hush-hush" not in error
    assert (data / "datasets/art.toml").stat().st_mode & 0o077 == 0
    assert not any(b"hush-hush" in path.read_bytes() for path in data.glob("journal.*"))


def test_a_flood_of_notices_does_not_hide_the_last(deliver):
    pair = "<list><note>x</note>{}{}</list>"
    lists = {
        f"{id}.xml": pair.format(dublin_core(title=id), dublin_core(title=id * 2)).encode()
        for id in numbered(30)
    }
    notices = deliver(lists | {"notes.txt": b"Scanned in May"}).notices
    assert len(notices) == 21
    assert "notes.txt" in notices[-1]
