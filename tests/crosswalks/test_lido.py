import pytest

from support.records import CC_BY, PAGE, PICTURE, Reader, oai_record


@pytest.fixture
def read(muniment, tmp_path):
    return Reader(muniment, tmp_path)


GND = "https://d-nb.info/gnd/0000"


def lido(events="", administration="", id="obj-1", language="en", more=""):
    return f"""<lido xmlns="http://www.lido-schema.org"><lidoRecID>{id}</lidoRecID>
    <descriptiveMetadata xml:lang="{language}">
      <objectClassificationWrap><objectWorkTypeWrap><objectWorkType><term>jug</term>
      </objectWorkType></objectWorkTypeWrap></objectClassificationWrap>
      <objectIdentificationWrap><titleWrap>
        <titleSet><appellationValue pref="alternate">Pitcher</appellationValue></titleSet>
        <titleSet><appellationValue>Blue jug é</appellationValue></titleSet>
      </titleWrap></objectIdentificationWrap>
      <eventWrap>{events}</eventWrap>
    </descriptiveMetadata>{more}
    <administrativeMetadata>{administration}</administrativeMetadata></lido>"""


def event(kind, *parts):
    kind = f"<eventType><term>{kind}</term></eventType>"
    return f"<eventSet><event>{kind}{''.join(parts)}</event></eventSet>"


def actor(name, facts="", after=""):
    name = f"<nameActorSet><appellationValue>{name}</appellationValue></nameActorSet>"
    return (
        f"<eventActor><actorInRole><actor>{name}{facts}</actor>{after}</actorInRole></eventActor>"
    )


def rights(element):
    return f"<{element}><rightsType><conceptID>{CC_BY}</conceptID></rightsType></{element}>"


MASTER = f"""<actorID>{GND}</actorID><vitalDatesActor><earliestDate>1600</earliestDate>
    <latestDate>1660</latestDate></vitalDatesActor>"""
MAKING = event(
    "Herstellung",
    actor("Jug Master", MASTER, "<roleActor><term>Maler</term></roleActor>"),
    "<eventDate><displayDate>c. 1640</displayDate><date><earliestDate>1635</earliestDate>"
    "<latestDate>1645</latestDate></date></eventDate>",
    "<eventPlace><displayPlace>Delft</displayPlace></eventPlace>",
    "<eventMaterialsTech><displayMaterialsTech>clay</displayMaterialsTech></eventMaterialsTech>",
)
PURCHASE = event(
    "Acquisition", actor("Town Guild"), "<eventDate><displayDate>1901</displayDate></eventDate>"
)
SHOWN = f"""<recordWrap><recordSource><legalBodyName><appellationValue>Town Museum
    </appellationValue></legalBodyName></recordSource>
    <recordInfoSet><recordInfoLink>{PAGE}</recordInfoLink></recordInfoSet></recordWrap>
    <resourceWrap><resourceSet>
    <resourceRepresentation type="image_thumb"><linkResource>{PICTURE}?small</linkResource>
    </resourceRepresentation>
    <resourceRepresentation><linkResource>{PICTURE}</linkResource></resourceRepresentation>
    {rights("rightsResource")}</resourceSet></resourceWrap>"""


def test_production_describes_the_object(read):
    assert read.triples(lido(MAKING)) >= {
        ("<obj-1>", "dc:title", "Blue jug é@en"),
        ("<obj-1>", "dcterms:alternative", "Pitcher@en"),
        ("<obj-1>", "dc:creator", f"<{GND}>"),
        ("<obj-1>", "marcrel:art", f"<{GND}>"),
        (f"<{GND}>", "rdaGr2:dateOfDeath", "1660"),
        ("<obj-1>", "dcterms:created", "<obj-1#timespan-1>"),
        ("<obj-1#timespan-1>", "edm:begin", "1635"),
        ("<obj-1>", "dcterms:spatial", "Delft@en"),
        ("<obj-1>", "dcterms:medium", "clay@en"),
    }


def test_another_event_is_kept_and_makes_no_creator(read):
    triples = read.triples(lido(PURCHASE))
    assert triples >= {
        ("<obj-1>", "edm:wasPresentAt", "<obj-1#event-1>"),
        ("<obj-1#event-1>", "rdf:type", "<edm:Event>"),
        ("<obj-1#event-1>", "edm:hasType", "Acquisition@en"),
        ("<obj-1#event-1>", "edm:hasMet", "Town Guild"),
        ("<obj-1#event-1>", "edm:occurredAt", "1901@en"),
        ("<obj-1>", "dcterms:provenance", "Acquisition: Town Guild, 1901"),
    }
    assert not {"dc:creator", "dcterms:created"} & {name for _, name, _ in triples}


def test_events_give_one_note_and_no_warning(read):
    findings = read.findings(lido(MAKING + PURCHASE, SHOWN), provider="Hub")
    assert {found.severity for found in findings} == {"info"}
    assert [found.rule for found in findings].count("events") == 1


def test_an_event_told_in_two_languages_is_one(read):
    wrap = f"<eventWrap>{PURCHASE}</eventWrap>"
    german = f'<descriptiveMetadata xml:lang="de">{wrap}</descriptiveMetadata>'
    assert len(read.values(lido(PURCHASE, more=german), "edm:wasPresentAt")) == 1


def test_a_workshop_is_not_its_master(read):
    qualifier = "<attributionQualifierActor>workshop of</attributionQualifierActor>"
    record = lido(event("Production", actor("Jug Master", MASTER, qualifier)))
    assert read.values(record, "dc:creator") == ["Jug Master (workshop of)"]
    assert ("<obj-1>", "edm:hasMet", f"<{GND}>") in read.triples(record)


def test_a_resource_gives_media_and_rights(read):
    assert read.triples(lido(administration=SHOWN)) >= {
        ("<obj-1#aggregation>", "edm:isShownAt", f"<{PAGE}>"),
        ("<obj-1#aggregation>", "edm:isShownBy", f"<{PICTURE}>"),
        ("<obj-1#aggregation>", "edm:object", f"<{PICTURE}?small>"),
        ("<obj-1#aggregation>", "edm:rights", f"<{CC_BY}>"),
        (f"<{PICTURE}>", "edm:rights", f"<{CC_BY}>"),
    }


def test_the_licence_of_the_record_is_not_that_of_the_object(read):
    record = lido(
        administration=f"<recordWrap><recordID>1</recordID>{rights('recordRights')}</recordWrap>"
    )
    assert read.values(record, "edm:rights") == []
    [finding] = [found for found in read.findings(record) if found.rule == "not-mapped"]
    assert "recordRights" in finding.message


@pytest.mark.parametrize("wrap", [str, oai_record])
def test_a_wrap_gives_each_record(read, wrap):
    judgements = read.judge(wrap(f"<lidoWrap>{lido(id='a')}{lido(id='b')}</lidoWrap>"))
    assert [judgement.id.split()[-1] for judgement in judgements] == ["a", "b"]


@pytest.mark.parametrize("syntax", ["rdfxml", "turtle", "jsonld"])
def test_our_export_read_again_keeps_its_events_to_itself(read, syntax):
    triples = read.triples(read.convert(lido(MAKING), syntax))
    [item] = [subject for subject, _, kind in triples if kind == "<edm:ProvidedCHO>"]
    assert item != "<obj-1>"
    assert (f"{item[:-1]}#event-1>", "edm:happenedAt", "Delft@en") in triples
    assert not [subject for subject, _, _ in triples if subject.startswith("<obj-1#")]
