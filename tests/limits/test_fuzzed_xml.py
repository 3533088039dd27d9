"""Decoding, the XML repairs, the splitter and the unpacker, on generated input."""

import bz2
import encodings
import gzip
import io
import lzma
import pkgutil
import tarfile
import zipfile
from contextlib import suppress
from xml.sax.saxutils import escape, quoteattr

from hypothesis import example, given
from hypothesis import strategies as st
from lxml import etree

from muniment.ingest.decoding import WESTERN, decode, stream_encoding
from muniment.ingest.sources.unpacking import Unpacker
from muniment.ingest.xml_parsing import parse_xml
from muniment.ingest.xml_splitting import Splitter, in_narrow_form
from muniment.kg.errors import FormatError, SourceError
from muniment.kg.settings import Settings
from support.fuzzing import quick, texts_of

MARKUP = [
    *("<a>", "</a>", "<a/>", "<record>", "</record>", "<header>", "<dc:title>", "</dc:title>"),
    *("<rdf:RDF>", "</rdf:RDF>", "<OAI-PMH>", "<a b='", '<a xmlns="', '<a xmlns:dc="', "<", ">"),
    *("<!--", "-->", "<![CDATA[", "]]>", "<?xml ", "?>", "<!DOCTYPE a [", "]>", '<!ENTITY e "'),
]
SIGNS = ["&", "&e;", "&nbsp;", "&#0;", "&#xD800;", "&#99999999;", "&#٣٣;", "'", '">', "\x0b", "é"]
SOUP = st.lists(texts_of(MARKUP, SIGNS), min_size=1, max_size=3).map("".join)
CODECS = st.sampled_from(sorted(codec.name for codec in pkgutil.iter_modules(encodings.__path__)))

TEXT = texts_of(MARKUP, ["&", "&nbsp;", " xmlns='urn:no' ", "é"]).filter(str.isprintable)
LEAF = st.one_of(
    TEXT.map(escape),
    TEXT.map(lambda text: f"<![CDATA[{text.replace(']', '')}]]>"),
    TEXT.map(lambda text: f"<!--{text.replace('-', '')}-->"),
    TEXT.map(lambda text: f"<?note {text.replace('?', '')}?>"),
    st.sampled_from(["&#233;", "&#x1F3FA;", "&own;", "\n"]),
)


def elements(names, content):
    attributes = st.dictionaries(st.sampled_from(["n", "xml:lang", "x:n"]), TEXT, max_size=2)

    def written(name, attributes, parts):
        start = name + "".join(f" {key}={quoteattr(value)}" for key, value in attributes.items())
        return f"<{start}>{''.join(parts)}</{name}>" if parts else f"<{start}/>"

    return st.builds(written, st.sampled_from(names), attributes, st.lists(content, max_size=3))


CONTENT = st.recursive(LEAF, lambda inner: elements(["a", "x:b", "item"], inner), max_leaves=4)


def document(content):
    prolog = '<!-- <!DOCTYPE old [ ]> --><!DOCTYPE list [<!ENTITY own "ours">]>'
    return f'{prolog}<list xmlns="urn:a" xmlns:x="urn:x">{content}</list>'.encode()


def strictly(data):
    return etree.fromstring(data, etree.XMLParser(remove_comments=True, remove_pis=True))


def said(root):
    return [(e.tag, dict(e.attrib), e.text or "", e is not root and e.tail) for e in root.iter()]


@quick
@given(CONTENT)
@example("<?note <!-- ?>")
def test_well_formed_xml_is_unchanged_and_a_repair_touches_only_the_fault(content):
    repairs = []
    assert said(parse_xml(document(content), repairs)) == said(strictly(document(content)))
    assert not repairs
    mended = parse_xml(document(f"{content}R & D\x01"), repairs)
    assert said(mended) == said(strictly(document(f"{content}R &amp; D")))
    assert {repair.rule for repair in repairs} == {"xml-syntax", "illegal-character"}


@quick
@given(
    st.lists(
        st.tuples(LEAF, elements(["item"], LEAF | elements(["item"], LEAF))).map("".join),
        max_size=3,
    )
)
def test_the_pieces_are_the_records_that_a_parser_finds(records):
    data = document("".join(records))
    splitter = Splitter(data, frozenset({"{urn:a}item"}))
    assert [said(strictly(piece.data)) for piece in splitter] == list(map(said, strictly(data)))
    assert splitter.complete
    assert len(strictly(splitter.envelope())) == 0


@quick
@given(SOUP, st.sampled_from(["utf-8", "utf-16", "cp1252"]))
def test_any_markup_is_read_or_refused_with_our_own_error(text, encoding):
    data = text.encode(encoding, "replace")
    splitter = Splitter(in_narrow_form(data))
    pieces = [piece.data for piece in splitter]
    assert splitter.complete or splitter.fault(len(pieces)).endswith(".")
    for piece in (data, *pieces):
        with suppress(FormatError):
            assert etree.iselement(parse_xml(piece, []))


@quick
@given(CODECS, st.binary(max_size=12))
@example("punycode", b"\xff")
@example("unicode_escape", b"\\ud800\xff")
@example("utf_16", b"\xff\x01")
def test_any_bytes_in_any_character_set_become_text_or_are_refused(codec, data):
    with suppress(FormatError):
        decode(f'<?xml version="1.0" encoding="{codec}"?>'.encode() + data, []).encode()
    data.decode(stream_encoding(data, codec)[0], WESTERN)


def archives():
    content = b"<a>some words</a>" * 20
    yield from (pack(content) for pack in (bz2.compress, lzma.compress))
    yield gzip.compress(content, mtime=0)
    for method in (zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA):
        with zipfile.ZipFile(packed := io.BytesIO(), "w") as archive:
            archive.writestr(zipfile.ZipInfo("é.xml"), content, method)
        yield packed.getvalue()
    with tarfile.open(fileobj=(packed := io.BytesIO()), mode="w") as archive:
        entry = tarfile.TarInfo("é.xml")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    yield packed.getvalue()[:3072]


def unpacked(data):
    unpacker = Unpacker(Settings())
    found = [(m.damage, m.file.read()) for m in unpacker.file(io.BytesIO(data), "packed")]
    return found, unpacker.gaps


def test_every_way_of_packing_gives_the_content_back():
    for data in archives():
        assert unpacked(data) == ([("", b"<a>some words</a>" * 20)], [])


@quick
@given(st.sampled_from(list(archives())), st.integers(0, 3072), st.binary(min_size=1, max_size=4))
def test_a_damaged_archive_raises_only_our_own_error(data, place, damage):
    place %= len(data)
    with suppress(SourceError):
        unpacked(data[:place] + damage + data[place + len(damage) :])
