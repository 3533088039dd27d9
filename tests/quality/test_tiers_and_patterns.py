import pytest

from support.records import PAGE, PICTURE, Reader, described, edm, link, rdf, resource, text

IN_COPYRIGHT = "http://rightsstatements.org/vocab/InC/1.0/"
NON_COMMERCIAL = "http://creativecommons.org/licenses/by-nc/4.0/"
TAGGED = text("dc:title", "Harbour", "en") + text("dc:type", "painting", "en")
FOUR_ELEMENTS = TAGGED + text("dcterms:created", "long ago") + link("dc:creator", "#maker")
FOUR_ELEMENTS += link("dcterms:spatial", "#town")
MAKER = resource("edm:Agent", "#maker", text("skos:prefLabel", "Anon"), text("edm:end", "1900"))
TOWN = resource(
    *("edm:Place", "#town", text("skos:prefLabel", "Quayside", "en")),
    *(text("wgs84_pos:lat", "1"), text("wgs84_pos:long", "2")),
)
LONG = "A view of the harbour with three fishing boats, painted from the pier."


@pytest.fixture
def reader(muniment, tmp_path):
    return Reader(muniment, tmp_path)


def file(url, mime, width=0, height=0, more=""):
    size = text("ebucore:width", width) + text("ebucore:height", height) if width else ""
    return resource("edm:WebResource", url, mime and text("ebucore:hasMimeType", mime), size, more)


@pytest.mark.parametrize(
    ("cho", "rest", "tier"),
    [
        (text("dc:title", "Harbour") + text("dc:type", "painting"), "", "0"),
        (text("dc:title", "Harbour", "en") + text("dc:date", "1900"), "", "0"),
        (text("dc:title", "Harbour", "en") + text("dc:type", " "), "", "0"),
        (TAGGED, "", "A"),
        (FOUR_ELEMENTS, "", "A"),
        (FOUR_ELEMENTS, MAKER, "B"),
        (FOUR_ELEMENTS, MAKER + TOWN, "C"),
        (FOUR_ELEMENTS, MAKER + TOWN.replace(text("wgs84_pos:lat", "1"), ""), "B"),
        (FOUR_ELEMENTS + text("dc:source", "a"), MAKER + TOWN, "C"),
        (FOUR_ELEMENTS + text("dc:source", "a") + text("dc:rights", "b"), MAKER + TOWN, "B"),
    ],
)
def test_the_metadata_tier_is_the_lowest_of_three_marks(reader, cho, rest, tier):
    [found] = reader.judge(edm(cho, rest=rest, without="dc:title dc:type"))
    assert found.metadata_tier == tier


@pytest.mark.parametrize("repair", [False, True])
def test_europeanas_proxy_counts_only_after_enrichment(reader, repair):
    proxy = resource(
        *("ore:Proxy", "#europeana", link("ore:proxyFor", "one")),
        *(text("edm:europeanaProxy", "true"), TAGGED, text("dc:description", LONG, "en")),
    )
    [found] = reader.judge(edm(rest=proxy), repair=repair)
    assert (found.metadata_tier, found.enriched_metadata_tier) == ("0", "A")
    assert found.patterns == {"P7": 1}


@pytest.mark.parametrize(
    ("kind", "without", "rest", "tier"),
    [
        ("IMAGE", "", "", None),
        ("IMAGE", "edm:isShownBy", "", 0),
        ("IMAGE", "", file(PICTURE, "image/jpeg"), None),
        ("IMAGE", "", file(PICTURE, "image/jpeg", 999, 100), 0),
        ("IMAGE", "", file(PICTURE, "image/jpeg", 1000, 100), 1),
        ("IMAGE", "", file(PICTURE, "Image/JPEG; q=1", 1000, 420), 2),
        ("IMAGE", "", file(PICTURE, "image/jpeg", 1000, 950), 4),
        ("IMAGE", "", file(PICTURE, "", 1000, 950, link("svcs:has_service", PAGE + "/iiif")), 4),
        ("IMAGE", "", file(PICTURE, "image/png", 999, 999, link("edm:rights", NON_COMMERCIAL)), 3),
        ("IMAGE", "", file(PICTURE, "image/png", 999, 999, link("edm:rights", IN_COPYRIGHT)), 2),
        ("IMAGE", "edm:rights", file(PICTURE, "image/png", 999, 999), 2),
        ("TEXT", "", file(PICTURE, "application/pdf"), 4),
        ("TEXT", "edm:isShownBy", "", None),
        ("TEXT", "edm:isShownBy", file(PAGE, "text/html"), 1),
        ("TEXT", "edm:isShownBy edm:isShownAt", "", 0),
        ("SOUND", "", file(PICTURE, "audio/ogg"), 4),
        ("VIDEO", "", file(PICTURE, "video/mp4", 640, 479), 1),
        ("VIDEO", "", file(PICTURE, "video/mp4", 640, 480), 4),
        ("VIDEO", "", file(PICTURE, "application/json+oembed"), 4),
        ("3D", "", file(PICTURE, "model/stl"), 4),
        ("3D", "", file(PICTURE, "application/pdf") + file(PAGE, "text/html"), 0),
    ],
)
def test_the_content_tier_is_given_when_no_measurement_could_change_it(
    reader, kind, without, rest, tier
):
    [found] = reader.judge(edm(text("edm:type", kind), rest=rest, without=f"edm:type {without}"))
    assert found.content_tier == tier


def test_a_known_player_needs_no_measurement(reader):
    player = link("edm:isShownBy", "https://vimeo.com/1")
    [found] = reader.judge(edm(text("edm:type", "VIDEO"), player, without="edm:type edm:isShownBy"))
    assert found.content_tier == 4


@pytest.mark.parametrize(
    ("title", "description", "patterns"),
    [
        ("Harbour", LONG, {}),
        ("Harbour", " ", {"P7": 1}),
        ("Harbour", "x" * 50, {"P9": 1}),
        ("Harbour", "x" * 51, {}),
        (LONG, LONG.upper(), {"P2": 1}),
        (LONG, LONG.replace("three", "two"), {"P3": 1}),
        ("a" * 300_000, "a" * 300_000 + "b", {"P3": 1, "P12": 1}),
        ("Harbour ?!?!?", LONG, {}),
        ("Harbour ?!?!?_", LONG, {"P5": 1}),
        ("Harbour N17", LONG, {"P5": 1}),
        ("किताबों की दुनिया में", LONG, {}),
        ("Ox", LONG, {"P6": 1}),
        ("Ox ", LONG, {}),
    ],
    ids=lambda value: str(value)[:20],
)
def test_problem_patterns(reader, title, description, patterns):
    cho = text("dc:title", title) + text("dc:description", description)
    [found] = reader.judge(edm(cho + text("dc:identifier", "N17"), without="dc:title"))
    assert found.patterns == patterns


def test_every_record_that_shares_a_title_has_p1(reader):
    titles = {"a": "Harbour", "b": "Pier", "c": "HARBOUR"}
    records = (described(text("dc:title", t), without="dc:title", id=n) for n, t in titles.items())
    found = {one.id: one.patterns.get("P1") for one in reader.judge(rdf(*records))}
    assert found == {"a": 1, "b": None, "c": 1}


def test_validate_gives_the_keys_for_unreadable_records_too_and_stores_nothing(cli, tmp_path):
    (folder := tmp_path / "records").mkdir()
    (folder / "a.xml").write_text(edm(TAGGED))
    (folder / "b.xml").write_text("<broken")
    keys = ("metadata_tier", "enriched_metadata_tier", "content_tier", "patterns")
    found = [[one[key] for key in keys] for one in cli.json("validate", folder, expect=1)]
    assert found == [["A", "A", None, {"P7": 1}], ["0", "0", 0, {}]]
    assert not cli.data.exists()
