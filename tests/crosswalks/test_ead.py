import pytest

from support.records import CC_BY, PAGE, PICTURE, Reader, oai_record


@pytest.fixture
def read(muniment, tmp_path):
    return Reader(muniment, tmp_path)


def ead(components="", attributes='xmlns="urn:isbn:1-931666-22-9"'):
    return f"""<ead {attributes}><eadheader><eadid url="{PAGE}">F1</eadid></eadheader>
    <archdesc level="fonds"><did><unittitle>Guild <emph>papers</emph> é</unittitle>
      <repository><corpname>Town Archive</corpname><address><addressline>Quay 1</addressline>
      </address></repository>
      <langmaterial><language langcode="dut"/></langmaterial>
      <origination><persname role="col" source="viaf" authfilenumber="1">Clerk, 1800-1870</persname>
      </origination></did>
      <userestrict><head>Use</head><p>{CC_BY}</p></userestrict>
      <appraisal><p>Doubles were destroyed.</p></appraisal>
      <dsc>{components}</dsc></archdesc></ead>"""


def c(title, inside="", did="", attributes=""):
    return f"<c {attributes}><did><unittitle>{title}</unittitle>{did}</did>{inside}</c>"


def by_title(triples):
    return {value: subject for subject, name, value in triples if name == "dc:title"}


@pytest.mark.parametrize(
    "save",
    [
        ead,
        lambda parts: '<!DOCTYPE ead SYSTEM "ead.dtd">' + ead(parts, ""),
        lambda parts: oai_record(ead(parts)),
    ],
    ids=["namespace", "dtd", "oai"],
)
def test_components_link_to_each_other(read, save):
    triples = read.triples(save(c("Minutes", c("1850") + c("1851", did="<unitid>NL:7</unitid>"))))
    item = by_title(triples)
    assert triples >= {
        (item["Guild papers é"], "dcterms:hasPart", item["Minutes"]),
        (item["Minutes"], "dcterms:isPartOf", item["Guild papers é"]),
        (item["Minutes"], "dcterms:hasPart", item["1851"]),
        (item["1851"], "edm:isNextInSequence", item["1850"]),
    }


@pytest.mark.parametrize("wrap", [str, oai_record])
def test_inserting_components_changes_no_id(read, wrap):
    def parts(*titles):
        return "".join(c(t, c(f"{t} 1"), attributes=f'id="d1e{n}"') for n, t in enumerate(titles))

    versions = [parts(), parts("A", "C"), parts("New", "A", "B", "C")]
    first, second, third = (by_title(read.triples(wrap(ead(v)))).items() for v in versions)
    assert first < second < third


def test_like_components_stay_apart(read):
    twins = c("Letters", did="<unitid>1</unitid>") * 2
    assert len({judgement.id for judgement in read.judge(ead(twins))}) == 3


def test_a_component_inherits_what_it_does_not_state(read):
    own = "<langmaterial><language langcode='fre'/></langmaterial>"
    inner = c("B", did=f'<dao href="{PICTURE}"/>', attributes='id="b"')
    triples = read.triples(ead(c("A", inner, own)))
    assert triples >= {
        ("<F1_b>", "dc:language", "fr"),
        ("<F1_b>", "edm:type", "IMAGE"),
        ("<F1_b#aggregation>", "edm:dataProvider", "Town Archive"),
        ("<F1_b#aggregation>", "edm:rights", f"<{CC_BY}>"),
        ("<F1_b#aggregation>", "edm:isShownBy", f"<{PICTURE}>"),
    }
    assert ("<F1_b>", "dc:language", "nl") not in triples
    assert ("<F1#aggregation>", "edm:isShownBy", f"<{PICTURE}>") not in triples


def test_a_creator_keeps_role_dates_and_authority(read):
    assert read.triples(ead()) >= {
        ("<F1>", "dc:creator", "<http://viaf.org/viaf/1>"),
        ("<F1>", "marcrel:col", "<http://viaf.org/viaf/1>"),
        ("<http://viaf.org/viaf/1>", "rdaGr2:dateOfBirth", "1800"),
    }


def test_what_is_internal_is_withheld_and_reported(read):
    document = ead(c("Staff file", c("Illness"), attributes='audience="internal"') + c("Open"))
    assert read.values(document, "dc:title") == ["Guild papers é", "Open"]
    messages = {found.rule: found.message for found in read.judge(document)[0].findings}
    assert "1 c" in messages["internal"]
    assert "appraisal" in messages["not-mapped"]


def test_ead3_names_dates_and_links(read):
    document = f"""<ead xmlns="http://ead3.archivists.org/schema/">
    <control><recordid>F3</recordid></control><archdesc level="item"><did>
    <unittitle>Map</unittitle><dao href="{PAGE}"/>
    <unitdatestructured><daterange><fromdate>1900</fromdate><todate>1910</todate></daterange>
    </unitdatestructured></did><controlaccess><subject><part>Ports</part><part>Maps</part>
    </subject></controlaccess></archdesc></ead>"""
    assert read.triples(document) >= {
        ("<F3>", "dcterms:created", "1900-1910"),
        ("<F3>", "dc:subject", "Ports -- Maps"),
        ("<F3#aggregation>", "edm:isShownAt", f"<{PAGE}>"),
    }


def test_a_finding_aid_without_a_description_says_so(read):
    [finding] = read.findings("<ead><eadheader/></ead>")
    assert "no archdesc" in finding.message
