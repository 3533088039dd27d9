import re

import pyoxigraph
import pytest

from muniment.kg.linking.dates import centuries, mentions, parse
from muniment.kg.model import Literal, Node

READINGS = {
    "1930–2": "1930/1932",
    "1799–05": "1799/1805",
    "1906-09": "1906-09",
    "ca. 1906-09": "1906~/1909~",
    "1900-01/1901-02": "1900-01/1901-02",
    "?c.1825": "1825%",
    "between 1900 and 1910": "1900/1910",
    "not before 1900": "1900/..",
    "1793 or earlier": "../1793",
    "1990-": "1990/..",
    "1860's": "186X",
    "early 1840s": "1840/1844",
    "late 19th-early 20th century": "1867/1932",
    "March 3-5, 1900": "1900-03-03/1900-03-05",
    "Winter 1900/01": "1900-12/1901-02",
    "537-329 BC": "-0536/-0328",
    "1000 BC - 1 AD": "-0999/0001",
    "AD 850-60": "0850/0860",
    "15.3.44 BC": "-0043-03-15",
    "10,000 BC": "-9999",
    "-750..-400": "-0750/-0400",
    "-750-1-1": "-0750-01-01",
    "Y-170000": "Y-170000",
    "50000-500 BC": "Y-49999/-0499",
    "50000 BC - ca. 500 BC": "Y-49999/-0499~",
    "before 50000 BC": "../Y-49999",
    "50-1 BC": "-0049/0000",
    "1950/0000": "1950",
    "1850¹": "1850",
    "start=ca. 1900; end=1910": "1900~/1910",
    "Mitte November bis letztem Drittel Januar 1807": "1806-11-11/1807-01-31",
    "[187-?]": "187X?",
    "19--": "19XX",
    "[18]95": "1895",
    "1796 [i.e. 1798]": "1798",
    "M.DCC.LXX": "1770",
    "1938, cast 1960": "1938",
    "1946, printed later": "1946",
    "1976, printed 2000": "1976/2000",
    "exhibited 1860": "1860",
    "name=Reign; start=1837; end=1901-01-22": "1837/1901-01-22",
    "2001-05-04T10:00:00+02:00": "2001-05-04",
    "1900-02-30": "1900-02",
    "2. H. 19. Jh.": "1850/1899",
    "17.-19.11.1810": "1810-11-17/1810-11-19",
    "nach 21. März und vor 11. April 1796": "1796-03-21/1796-04-11",
    "Mitte bis Ende Juli 1805": "1805-07-11/1805-07-31",
    "<12. III. 1900>": "1900-03-12",
    "25. 8br 1797": "1797-10-25",
    "fin du XIXe s.": "1867/1899",
    "IIIe millénaire av. J.-C.": "-2999/-2000",
    "1er janvier 1900": "1900-01-01",
    "tweede helft 17e eeuw": "1650/1699",
    "sec. XVI, prima metà": "1500/1549",
    "anni '50 del XX secolo": "1950/1959",
    "12 de mayo de 1900": "1900-05-12",
    "1800-talet": "18XX",
    "slutet av 1760-talet": "1765/1769",
    "1800-luku": "18XX",
    "1850'erne": "185X",
    "prva polovina XIX veka": "1800/1849",
    "око 1900. године": "1900~",
    "5. век п. н. е.": "-0499/-0400",
    "12. март 1901.": "1901-03-12",
}
NOT_DATES = """undated|n.d.|o.J.|Inv. 1234|N01234|MS 1234|1998.23.4|1985/45|123/1985|1/100
1200 x 1800 mm|1234 p.|350 S.|0000-00-00|9999|12345|Louis XIV|5000 BP|14:27|12½|185½|Y-20000/x| """


@pytest.mark.parametrize(("text", "expected"), READINGS.items())
def test_a_display_date_gives_edtf_that_reads_back_as_the_same_days(text, expected):
    span = parse(text)
    assert span.edtf == expected
    assert parse(expected)[1:3] == span[1:3]


@pytest.mark.parametrize(
    "text", [*re.split("[|\n]", NOT_DATES), "1900 " * 10_000], ids=lambda text: text[:20]
)
def test_other_numbers_and_words_give_no_date(text):
    assert parse(text) is None


@pytest.mark.parametrize(
    ("language", "expected"),
    [("", "1900"), ("en", "1900"), ("en-US", "1900-01-02"), ("fr", "1900-02-01")],
)
def test_only_the_language_settles_the_order_of_day_and_month(language, expected):
    assert parse("01/02/1900", language).edtf == expected


def test_a_season_has_its_months():
    assert parse("spring 1900")[:3] == ("1900-21", "1900-03-01", "1900-05-31")


def record(**properties):
    return Node(
        "urn:x:work", "edm:ProvidedCHO", {k.replace("_", ":"): v for k, v in properties.items()}
    )


def test_equal_spans_are_one_mention_and_subjects_must_be_dates_alone():
    subjects = [Literal(t) for t in ("World War, 1914-1918", "750", "horse", "19th century")]
    work = record(
        dc_date=[Literal("c.1900")], dcterms_created=[Literal("um 1900")], dc_subject=subjects
    )
    about, century = mentions([work], None)
    assert (about.identity, len(about.written)) == ("1900~", 2)
    assert ("skos:note", Literal("approximate", "en")) in about.facts
    assert century.match.authority.iri == "http://data.europeana.eu/timespan/19"


def test_a_guessed_century_is_marked_and_not_linked():
    assert parse("21.5.88") == ("1988-05-21?", "1988-05-21", "1988-05-21", 0.5)
    assert mentions([record(dc_date=[Literal("21.5.88")])], None) == []


def test_the_limits_of_a_providers_time_span_outrank_its_label():
    facts = {"skos:prefLabel": "c. 1900", "edm:begin": "1895", "edm:end": "1905"}
    own = Node("urn:x:span", "edm:TimeSpan", {k: [Literal(v)] for k, v in facts.items()})
    (mention,) = mentions([record(dcterms_created=[own.id]), own], None)
    assert (mention.identity, mention.written) == ("1895/1905", (("dcterms:created", own.id),))


@pytest.mark.parametrize(
    ("begin", "expected"), [("-0099-01-01", "-0099-01-01/0000-12-31"), ("1950", "1950/..")]
)
def test_an_end_in_the_year_zero_is_real_only_after_a_begin_before_it(begin, expected):
    limits = {"edm:begin": [Literal(begin)], "edm:end": [Literal("0000-12-31")]}
    own = Node("urn:x:span", "edm:TimeSpan", limits)
    (mention,) = mentions([record(dc_date=[own.id]), own], None)
    assert mention.identity == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("19th century", ["18XX"]),
        ("1890-1910", ["18XX", "19XX"]),
        ("after 1850", ["18XX"]),
        ("150 BC - AD 20", ["-0199/-0100", "-0099/0000", "00XX"]),
        ("1 BC", ["-0099/0000"]),
        ("9000 BC - AD 1900", []),
    ],
)
def test_a_span_is_tied_to_the_centuries_it_touches(text, expected):
    assert [century.identity for century in centuries(*parse(text)[1:3])] == expected


@pytest.mark.parametrize("text", ["44 BC", "1 BC", "40000-10000 BC", "1st century"])
def test_begin_and_end_compare_as_dates_in_sparql(text):
    facts = dict(mentions([record(dc_date=[Literal(text)])], None)[0].facts)
    begin, end = (f'"{facts[k].text}"^^<{facts[k].datatype}>' for k in ("edm:begin", "edm:end"))
    assert pyoxigraph.Store().query(f"ASK {{ FILTER({begin} < {end} && YEAR({end}) < 100) }}")


def test_europeanas_cases_give_the_same_span(corpus):
    lines = (corpus / "linking/dates/europeana-normalisation.tsv").read_text("utf-8").splitlines()
    cases = [c for line in lines if (c := line.split("\t"))[1] and c[2].endswith("-field")]
    assert cases
    for text, expected, scope, _ in cases:
        assert parse(text, strict=scope == "generic-field")[1:3] == parse(expected)[1:3], text
