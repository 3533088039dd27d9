import os
import subprocess
import sys
from contextlib import closing

import pytest
from hypothesis import given
from hypothesis import strategies as st

from muniment.kg.linking import places
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import PLACE, Authority
from muniment.kg.linking.places import gazetteer
from muniment.kg.model import Literal, Node


def geonames(number):
    return f"https://sws.geonames.org/{number}/"


PARIS, PARIS_TEXAS, FRANCE, TEXAS, USA = map(
    geonames, (2988507, 4717560, 3017382, 4736286, 6252001)
)
CAMBRIDGE, CAMBRIDGE_MASS, BELGRADE = map(geonames, (2653941, 4931972, 792680))
LEIPZIG, BERLIN = geonames(2879139), geonames(2950159)


@pytest.fixture(scope="module")
def nothing(tmp_path_factory):
    return AuthorityIndex(tmp_path_factory.mktemp("places") / "none")


@pytest.fixture
def loaded(tmp_path):
    def town(number, name, lat, long, admin1, population, feature="P.PPL"):
        facts = {"lat": lat, "long": long, "country": "DE", "admin1": admin1}
        facts |= {"population": population, "feature": feature}
        return Authority(geonames(number), PLACE, {"": name}, facts=facts)

    with closing(AuthorityIndex(tmp_path / "index")) as index:
        entries = [
            town(1, "Mühlthal", 51.4, 12.4, "13", 900),
            town(2, "Mühlthal", 48.1, 11.4, "02", 1200),
            town(3, "Eichenrode", 51.0, 11.0, "15", 2000),
            town(4, "Eichenrode", 51.1, 11.2, "15", 2500, "A.ADM4"),
            town(2879139, "Leipzig", 51.3, 12.3, "13", 7),
        ]
        index.add(entries, places.keys)
        yield index


def record(*values, name="dcterms:spatial", nodes=()):
    values = [v if v.startswith(("http", "#")) else Literal(v) for v in values]
    return [Node("item", "edm:ProvidedCHO", {name: values}), Node("aggregation"), *nodes]


def links(nodes, index):
    return [m.match and m.match.authority.iri for m in places.mentions(nodes, index)]


@pytest.mark.parametrize(
    ("iri", "texts"),
    [
        (PARIS, ["Paris", "[Paris?] :", "à Paris", "Europe, France, Paris", "Par[is]"]),
        (PARIS_TEXAS, ["Paris, Texas", "Paris (Tex.)", "United States -- Texas -- Paris"]),
        (CAMBRIDGE, ["Cambridge [England] :", "England, Cambridge", "Cambridge, UK"]),
        (BELGRADE, ["Београд", "Beograd", "Belgrad (Serbien)"]),
        (FRANCE, ["France", "Frankreich", "Француска", "Γαλλία"]),
        (geonames(2911522), ["Halle (Saale)", "Halle a. S.", "Halle/Saale"]),
        (geonames(2925535), ["Frankfurt an der Oder", "Frankfurt/O."]),
        (geonames(2951825), ["Bayreuth", "Baireuth"]),
        (geonames(1850147), ["東京"]),
        (geonames(5128581), ["New York", "New York, N.Y."]),
        (geonames(5128638), ["New York (State)"]),
        (geonames(2634895), ["Wales", "United Kingdom, Wales"]),
        (geonames(3277605), ["Bosnia and Herzegovina"]),
    ],
)
def test_ways_of_writing_a_place_link_without_loaded_data(nothing, iri, texts):
    assert {text: links(record(text), nothing) for text in texts} == {t: [iri] for t in texts}


def test_a_match_has_coordinates_region_and_country(nothing):
    place = places.identify("Paris, TX", "", nothing).match.authority
    assert place.parents == [TEXAS, USA]
    assert (round(place.facts["lat"]), round(place.facts["long"])) == (34, -96)
    assert places.find(TEXAS, nothing).parents == [USA]
    assert places.find(USA, nothing).labels["de"] == "Vereinigte Staaten"


@pytest.mark.parametrize(
    "text",
    ["Cambridge", "Georgia", "Paris, Ontario", "bei Leipzig", "Paris or Lyon", "Maur am See"],
)
def test_near_misses_are_left_to_a_curator(nothing, text):
    mention = places.identify(text, "", nothing)
    assert mention.match is None
    assert mention.doubtful


@pytest.mark.parametrize("text", ["unknown", "[S.l.] : [s.n.]", "o. O.", "?", "1921", "x" * 400])
def test_what_names_no_place_gives_no_mention(nothing, text):
    assert places.mentions(record(text), nothing) == []


def test_an_unmatched_name_is_local_in_a_place_field_only(nothing):
    [mention] = places.mentions(record("Југославија"), nothing)
    assert (mention.labels, mention.match) == ((Literal("Југославија"),), None)
    assert mention.identity == places.identify("Jugoslavija", "", nothing).identity
    coverage = record("Југославија", "Baroque", "1900-1950", "Paris", name="dc:coverage")
    assert links(coverage, nothing) == [PARIS]


@pytest.mark.parametrize("text", ["Leipzig; Berlin", "Leipzig und Berlin", "Leipzig, Berlin"])
def test_one_value_can_name_several_places(nothing, text):
    assert links(record(text), nothing) == [LEIPZIG, BERLIN]


@pytest.mark.parametrize("text", ["Southern France", "France, Picardy", "Le Vieux Puits, France"])
def test_an_unknown_place_still_links_to_the_country_around_it(nothing, text):
    assert links(record(text), nothing) == [None, FRANCE]


def test_the_records_other_places_tell_namesakes_apart(nothing):
    american = places.mentions(record("Cambridge", "Massachusetts"), nothing)[0]
    english = places.mentions(record("Cambridge; England"), nothing)[0]
    assert american.match.authority.iri == CAMBRIDGE_MASS
    assert english.match.authority.iri == CAMBRIDGE
    assert american.identity != english.identity


def test_where_an_object_is_kept_is_no_evidence(nothing):
    nodes = record("Paris")
    nodes[0].add("edm:currentLocation", Literal("Texas"))
    assert links(nodes, nothing) == [PARIS, TEXAS]


@pytest.mark.parametrize(
    ("lat", "long", "iri"),
    [("33.66", "-95.55", PARIS_TEXAS), ("10", "10", None), ("0", "0", PARIS), ("nan", "x", PARIS)],
)
def test_a_place_nodes_coordinates_decide(nothing, lat, long, iri):
    said = {"skos:prefLabel": "Paris", "wgs84_pos:lat": lat, "wgs84_pos:long": long}
    node = Node("#place", PLACE, {name: [Literal(text)] for name, text in said.items()})
    assert links(record("#place", nodes=[node]), nothing) == [iri]


def test_gazetteer_iris_are_followed_even_if_unknown(nothing):
    written = ["http://sws.geonames.org/792680", "http://geonames.org/5", "http://example.org/5"]
    known, unknown = places.mentions(record(*written, name="edm:currentLocation"), nothing)
    assert known.match.authority.labels[""] == "Belgrade"
    assert unknown.match.authority.iri == geonames(5)


def test_loaded_data_adds_to_the_gazetteer_and_wins(loaded, nothing):
    assert links(record("Mühlthal"), loaded) == [None]
    assert links(record("Muehlthal bei Leipzig"), loaded) == [geonames(1)]
    assert links(record("Mühltal (Bayern)"), loaded) == [geonames(2)]
    assert links(record("Eichenrode"), loaded) == [geonames(3)]
    assert places.find(LEIPZIG, loaded).facts["population"] == 7
    identities = {places.identify("Mühlthal, Sachsen", "", i).identity for i in (loaded, nothing)}
    assert len(identities) == 1


@given(st.lists(st.sampled_from([*"()[],;/?-. ", " bei ", " or ", " am ", "Paris", "Bad ", "UK"])))
def test_any_jumble_is_read_without_an_error(nothing, pieces):
    for mention in places.mentions(record("".join(pieces)), nothing):
        assert mention.identity
        assert mention.labels[0].text


def test_workers_share_one_rebuild_of_a_damaged_gazetteer_outside_an_unusable_cache(tmp_path):
    (tmp_path / "file").touch()
    folder = tmp_path / f"muniment-cache-{os.getuid()}"
    folder.mkdir(mode=0o700)
    damaged = folder / gazetteer.built_in().path.name
    damaged.write_bytes(b"not a database" * 100)
    script = (
        "from muniment.kg.linking.places.gazetteer import built_in as index;"
        f"print(index().path.stat().st_ino, index().find('{PARIS}').labels[''])"
    )
    env = os.environ | {"XDG_CACHE_HOME": str(tmp_path / "file"), "TMPDIR": str(tmp_path)}
    command = [sys.executable, "-c", script]
    workers = [subprocess.Popen(command, env=env, stdout=subprocess.PIPE, text=True) for _ in "ab"]
    assert {worker.communicate()[0] for worker in workers} == {f"{damaged.stat().st_ino} Paris\n"}
    assert {path.name for path in folder.iterdir()} == {damaged.name, "places.lock"}


def test_a_country_in_a_buildings_name_is_no_qualifier(nothing):
    found = places.identify("Paris, Hôtel de Russie", "", nothing)
    assert found.match.authority.facts["country"] == "FR"


def test_a_town_said_to_be_near_one_that_is_far_from_it_is_left_to_a_curator(tmp_path):
    def town(number, name, country, lat, long):
        facts = {"country": country, "population": 4000, "lat": lat, "long": long}
        return Authority(geonames(number), PLACE, {"": name}, facts=facts)

    with closing(AuthorityIndex(tmp_path / "index")) as index:
        towns = [town(1, "Quarlingen", "DE", 54, 10), town(2, "Zembach", "AT", 47, 14)]
        index.add(towns, places.keys)
        assert places.identify("Quarlingen", "", index).match
        found = places.identify("Quarlingen bei Zembach", "", index)
    assert found.match is None
    assert found.doubtful


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("North side of the Parthenon; now in the city", ["North side of the Parthenon"]),
        ("Found by workmen while digging a new cellar", []),
        ("san juan de ulua", ["san juan de ulua"]),
        ("Church of the Holy Trinity at Little Snoring", None),
    ],
)
def test_prose_in_a_place_field_gives_no_entity(nothing, text, labels):
    found = [mention.labels[0].text for mention in places.mentions(record(text), nothing)]
    assert found == ([text] if labels is None else labels)


@pytest.mark.parametrize(
    ("text", "area"),
    [
        ("Harpers Mill, West Virginia", "West Virginia"),
        ("Ballyvoy, Northern Ireland", "Northern Ireland"),
        ("Kleinplaas, South Africa", "South Africa"),
        ("Rock House (Polk County, North Carolina)", "North Carolina"),
        ("Snow Camp (N.C.).", "North Carolina"),
        ("Yosemite National Park (Calif.)", "California"),
        ("Cascina Vecchia (MI)", None),
    ],
)
def test_the_surrounding_area_is_the_one_that_is_named(nothing, text, area):
    found = [m.match.authority.labels["en"] for m in places.mentions(record(text), nothing)[1:]]
    assert found == ([area] if area else [])


@pytest.mark.parametrize(
    "text",
    [
        "Guayana (Landschaft)",
        "Veracruz (Mexique ; État)",
        "County Cork",
        "Fulda (Fluss)",
        "Long Island (N.Y.)",
    ],
)
def test_a_region_or_river_is_not_the_town_of_its_name(nothing, text):
    mention = places.identify(text, "", nothing)
    assert (mention.match, mention.labels) == (None, (Literal(text),))


@pytest.mark.parametrize(
    ("text", "country"),
    [("Hong Kong (China)", "HK"), ("Cayenne, France", "GF"), ("Buffalo, New York (State)", "US")],
)
def test_a_place_links_when_qualified_by_its_state(nothing, text, country):
    assert places.identify(text, "", nothing).match.authority.facts["country"] == country


def test_a_described_place_without_a_match_links_to_the_area_around_it(nothing):
    node = Node("#spot", PLACE, {"skos:prefLabel": [Literal("Le Vieux Puits, France")]})
    assert links(record("#spot", nodes=[node]), nothing) == [None, FRANCE]
