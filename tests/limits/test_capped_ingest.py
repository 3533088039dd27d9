"""Files past a limit, given to `muniment ingest` in a process with too little memory for them."""

import bz2
import gzip
import io
import json
import lzma
import subprocess
import sys
import tracemalloc
import zipfile
import zlib

import openpyxl
import pytest

from muniment.ingest.sources.zip_members import open_member
from muniment.kg.settings import MB
from support.records import NAMESPACES, described, rdf, text

# One process runs the command for every file, since starting it costs more than a refusal.
EACH_FILE = """
import contextlib, io, json, sys
from muniment.api.cli import main
for number, file in enumerate(sys.argv[2:]):
    with contextlib.redirect_stdout(said := io.StringIO()), contextlib.redirect_stderr(said):
        status = main(["ingest", file, "--dataset", f"d{number}", "--data", sys.argv[1]])
    print(json.dumps([status, said.getvalue()]), flush=True)
"""
MEGABYTE = b" " * MB
GIGABYTES = 2


def zipped(members, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", method) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return packed.getvalue()


def with_bomb(name, others=(), method=zipfile.ZIP_DEFLATED):
    """One packed megabyte is repeated, and stored under the label of its method."""
    packer = zlib.compressobj(wbits=-15)
    block = packer.compress(MEGABYTE) + packer.flush(zlib.Z_FULL_FLUSH)
    block = bz2.compress(MEGABYTE) if method == zipfile.ZIP_BZIP2 else block
    with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
        for other in others:
            archive.writestr(*other)
        archive.writestr(name, block * 1024 * GIGABYTES)
        entry = archive.getinfo(name)
        entry.compress_type, entry.file_size = method, 1024 * GIGABYTES * MB
    return packed.getvalue()


def nested(times):
    return zipped({"inner.zip": nested(times - 1)}) if times else rdf(described()).encode()


def workbook_parts():
    openpyxl.Workbook().save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def workbook(rows, shared=""):
    sheet = f"<worksheet><sheetData>{rows}</sheetData></worksheet>"
    strings = f"<sst><si><t>{shared}</t></si></sst>"
    changed = {"xl/worksheets/sheet1.xml": sheet, "xl/sharedStrings.xml": strings}
    return zipped(workbook_parts() | changed)


def two_cells(far):
    return workbook(f'<row><c r="A1"><v>1</v></c></row><row><c {far}><v>1</v></c></row>')


def with_entities(declarations, title):
    return f"<!DOCTYPE rdf:RDF [{declarations}]>{rdf(described(text('dc:subject', title)))}"


def listed(content):
    return f"<list {NAMESPACES}>{rdf(described())}{content}</list>"


def json_ld(depth):
    return '{"@context": {"@vocab": "urn:x:"}, "a": ' + '{"a":' * depth + "1" + "}" * (depth + 1)


def many_macros():
    fields = ",".join(f"f{n}=b#{n}" for n in range(3000))
    return f'@string{{a="{"a" * 9999}"}} @string{{b=a{"#a" * 98}}} @book{{c,{fields}}}'


LAUGHS = '<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(10))
UNPACKS = "unpacks to more than 200 times its size"
FILES = {
    "bomb.xml.gz": (lambda: gzip.compress(MEGABYTE) * 1024 * GIGABYTES, UNPACKS),
    "bomb.xml.bz2": (lambda: bz2.compress(MEGABYTE) * 1024 * GIGABYTES, UNPACKS),
    "bomb.xml.xz": (lambda: lzma.compress(MEGABYTE, preset=0) * 1024 * GIGABYTES, UNPACKS),
    "bomb.zip": (lambda: with_bomb("a.xml"), UNPACKS),
    "bzip2.zip": (lambda: with_bomb("a.xml", method=zipfile.ZIP_BZIP2), UNPACKS),
    "bomb-inside.zip": (lambda: zipped({"a.zip": with_bomb("a.xml")}), UNPACKS),
    "nested.zip": (lambda: nested(6), "packed more than 5 times over"),
    "bomb.xlsx": (lambda: with_bomb("xl/a.xml", workbook_parts().items()), "unpacks to far more"),
    "media.xlsx": (lambda: with_bomb("xl/media/a", workbook_parts().items()), "unpacks to far"),
    "far.xlsx": (lambda: two_cells('r="XFD1048576"'), "more than 50,000,000 cells"),
    "far-unseen.xlsx": (lambda: two_cells("t='n' r='ALL90000'"), "too much memory"),
    "repeated.xlsx": (
        lambda: workbook('<row><c t="s"><v>0</v></c></row>' * 5000, "a" * MB),
        "too much memory",
    ),
    "laughs.xml": (lambda: with_entities(LAUGHS, "&e10;"), "cannot be expanded safely"),
    "wide-entity.xml": (
        lambda: with_entities(f'<!ENTITY e "{"a" * 100_000}">', "&e;" * 50_000),
        "cannot be expanded safely",
    ),
    "outside-entity.xml": (
        lambda: with_entities('<!ENTITY e SYSTEM "laughs.xml">', "&e;"),
        "entity from another file",
    ),
    "deep.xml": (lambda: "<a>" * 3_000_000, "nested too deep"),
    "deep-record.xml": (lambda: rdf(described("<a>" * 9000 + "</a>" * 9000)), "nested too deep"),
    "deep-list.xml": (lambda: listed("<a>" * 3_000_000), "more than 2,048 elements deep"),
    "namespaces.xml": (
        lambda: listed("".join(f'<a xmlns:n{n}="urn:x">' for n in range(2000))),
        "more than 1,000 namespaces",
    ),
    "long-namespace.xml": (lambda: listed(f'<a xmlns="{"a" * MB}"/>'), "more than 256 kB"),
    "sitemap.xml.gz": (
        lambda: gzip.compress(b"<urlset>" + b"<a/>" * 2_500_000 + b"</urlset>", 1),
        "over 500,000 tags",
    ),
    "deep.json": (lambda: '{"a":' * 1_000_000, "nested"),
    "deep-list.json": (lambda: '[{"title": ' + "[" * 1_000_000, "nested"),
    "deep.jsonl": (lambda: ('{"title":' + "[" * 9000 + "]" * 9000 + "}\n") * 2, "nested"),
    "deep.jsonld": (lambda: json_ld(70), "more than 64 levels"),
    "deeper.jsonld": (lambda: json_ld(100_000), "nested"),
    "bad.ttl": (lambda: "@prefix : <urn:> . :a :b 1 ." + "\n:a :b ?? ." * 200, "over 100 places"),
    "macros.bib": (many_macros, "more than 10 times its size"),
    "large.xml": (lambda: rdf(described(text("dc:subject", "a" * 11 * MB))), "max_document_mb"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory, capped):
    folder = tmp_path_factory.mktemp("capped")
    (folder / "data").mkdir()
    (folder / "data/settings.toml").write_text("max_document_mb = 10\nmax_source_mb = 16\n")
    for name, (make, _) in FILES.items():
        (folder / name).write_bytes(data.encode() if isinstance(data := make(), str) else data)
    (folder / "sound.xml").write_text(rdf(described()))
    names = [*FILES, "sound.xml"]
    command = [sys.executable, "-c", EACH_FILE, "data", *names]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, **capped)
    found = dict(zip(names, map(json.loads, done.stdout.splitlines()), strict=False))
    return lambda name: found.get(name) or pytest.fail(f"{done.returncode}: {done.stderr[-2000:]}")


@pytest.mark.parametrize("name", FILES)
def test_it_is_refused_and_the_limit_is_named(outcomes, name):
    status, said = outcomes(name)
    assert status == 1 and FILES[name][1] in said, said


def test_a_sound_file_is_ingested_under_the_same_cap(outcomes):
    assert outcomes("sound.xml")[0] == 0


def test_bzip2_in_a_zip_is_unpacked_no_further_than_it_is_read():
    with zipfile.ZipFile(io.BytesIO(zipped({"a": MEGABYTE * 8}, zipfile.ZIP_BZIP2))) as archive:
        tracemalloc.start()
        try:
            assert open_member(archive, archive.getinfo("a")).read1(10) == b" " * 10
            assert tracemalloc.get_traced_memory()[1] < 6 * MB
        finally:
            tracemalloc.stop()
