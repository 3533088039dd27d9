import pytest

from muniment import UsageError

TABLE = "Inv. Nº,Object Name,Thèmes,Side,Made\n7 a,Rider,horse; rider,N,c. 440 BC\n8,Jug,,S,\n"
ID = 'id = "inv. nº"\ntitle = "object_name"\n'


def test_columns_are_found_whatever_their_case_spaces_and_accents(desk):
    mapping = 'id = "Inv. Nº"\n"dc:title" = "objectname"\nsubject = {from="themes", split=";"}'
    found = desk.convert(desk.write("a.csv", TABLE), 'lang = "en"\n' + mapping)
    first = next(record for record in found.values() if record.get("dc:title") == ["Rider@en"])
    assert first["dc:subject"] == ["horse@en", "rider@en"]


@pytest.mark.parametrize(
    ("rule", "expected"),
    [
        ('{ value = "marble", lang = "en" }', ["marble@en"]),
        ('{ template = "{Object Name} ({Side})" }', ["Jug (S)"]),
        ('{ template = ["{Side}, {Made}", "{{{Side}}}"] }', ["{S}"]),
        ('{ from = ["Made", "Side", "Object Name"], join = ", " }', ["S, Jug"]),
        ('{ from = ["Made", "Side", "Object Name"], first = true }', ["S"]),
        ('{ from = "Made", default = "undated" }', ["undated"]),
        ('{ from = "Side", lookup = { s = ["south", "outer"] } }', ["outer", "south"]),
        ('{ from = "Side", lookup = { n = "north" }, otherwise = "other" }', ["other"]),
        ('{ from = "Side", lookup = "sides.csv" }', ["Süd"]),
        ('{ from = "Side", lookup = "sides" }\n[lookups.sides]\nS = "south"', ["south"]),
        ('{ from = "Object Name", pattern = "J(.)" }', ["u"]),
        ("{ from = 'Object Name', pattern = 'J(.)', replace = 'M\\1' }", ["Mug"]),
        ('{ from = "Side", skip = "s" }', None),
        ('{ value = "x", when = { field = "Made", exists = true } }', None),
    ],
)
def test_a_rule_shapes_its_values(desk, rule, expected):
    desk.write("sides.csv", "\ufeffN;Nord\r\nS;Süd\r\n")
    found = desk.convert(desk.write("a.csv", TABLE), f"{ID}description = {rule}")
    assert found["8"].get("dc:description") == expected


def test_a_field_in_an_address_is_escaped_and_further_images_are_views(desk):
    source = desk.write("a.jsonl", [{"id": 1, "files": ["a #1.jpg", "b.jpg"]}])
    found = desk.convert(source, 'id = "id"\nimage = {template = "https://example.org/{files}"}')
    assert found["1#aggregation"]["edm:isShownBy"] == ["https://example.org/a%20%231.jpg"]
    assert found["1#aggregation"]["edm:hasView"] == ["https://example.org/b.jpg"]


def test_nested_json_gives_agents_places_languages_and_the_leaves_of_a_tree(desk):
    row = {
        "id": 1,
        "titles": [{"text": "Kanne", "in": "ger"}, {"text": "Jug", "in": "en"}],
        "people": [{"name": "Anon", "role": "engraver", "born": 1700, "gnd": "42", "note": "?"}],
        "found": {"name": "Delft", "at": [4.36, 52.01]},
        "tree": {"name": "all", "children": [{"name": "a", "children": [{"name": "b"}]}]},
        "parent": "2",
    }
    source = desk.write("a.jsonl", [row, {"id": 2, "titles": [{"text": "Set"}]}])
    mapping = """ignore = ["tree"]
        id = "id"
        title = { each = "titles", from = "text", lang_from = "in" }
        place = { each = "found", latitude = "at[1]", longitude = "at[0]" }
        subject = { each = "tree.**", when = { field = "children", exists = false } }
        isPartOf = { from = "parent", link = true }
        [agent]
        each = "people"
        role = "role"
        birth = "born"
        authority = { template = "https://example.org/gnd/{gnd}" }"""
    found, agent = desk.convert(source, mapping), "https://example.org/gnd/42"
    assert found["1"]["dc:title"] == ["Jug@en", "Kanne@de"]
    assert found["1"]["dc:subject"] == ["b"]
    assert found["1"]["dcterms:isPartOf"] == ["2"]
    assert found["1"]["dc:creator"] == found["1"]["marcrel:egr"] == [agent]
    assert found[agent]["rdaGr2:dateOfBirth"] == ["1700"]
    assert found[found["1"]["dcterms:spatial"][0]]["wgs84_pos:lat"] == ["52.01"]
    (unread,) = desk.findings(source, mapping, "not-mapped")
    assert "mapped: people.note." in unread


XML = """<export xmlns="urn:museum" xmlns:x="urn:extra">
<thing no="1"><name xml:lang="nl">Kan</name><x:size>3</x:size><shelf>B</shelf></thing>
<thing no="2"><name>Jug</name></thing></export>"""


def test_xml_is_read_by_xpath_with_or_without_prefixes(desk):
    mapping = """id = "@no"\ntitle = "name"\nextent = { template = "{x:size} cm" }
        [source]\nrecords = "/export/thing" """
    source = desk.write("a.xml", XML)
    found = desk.convert(source, mapping)
    assert (found["1"]["dc:title"], found["1"]["dcterms:extent"]) == (["Kan@nl"], ["3 cm"])
    assert found["2"]["dc:title"] == ["Jug"]
    assert "mapped: shelf." in desk.findings(source, mapping, "not-mapped")[0]


def test_child_rows_are_joined(desk):
    desk.write("subjects.csv", "block,term\n8,water\n8,wine\n9,other\n")
    join = 'name = "terms"\nfile = "subjects.csv"\nkey = "Inv. Nº"\nchild_key = "block"'
    found = desk.convert(
        desk.write("a.csv", TABLE), f'{ID}subject = "terms.term"\n[[join]]\n{join}'
    )
    assert found["8"]["dc:subject"] == ["water", "wine"]


@pytest.mark.parametrize(
    ("mapping", "words"),
    [
        ('titel = "Side"', ["titel", "Did you mean title?"]),
        ('title = "Object Nmae"', ["title", "Object Nmae", "Object Name"]),
        ('title = { from = "Side", splt = ";" }', ["title", "splt", "split?"]),
        ('title = { from = "Side", pattern = "(" }', ["title.pattern"]),
        ('title = { from = "Side", lookup = "gone.csv" }', ["title.lookup", "gone.csv"]),
        ('title = { template = "{Side" }', ["title.template", "brace"]),
        ("title = Side", ["line 1", "quotation marks"]),
        ('[source]\nsheet = "a"\ntitle = "Side"', ["source.title", "Move"]),
        ('[filtre]\nfield = "title"', ["filtre", "filter?"]),
        ('[filter]\nfield = "titl"\nexists = true', ["filter.field", "title?"]),
        ('[[modify]]\naction = "remov"', ["modify.action", "remove?"]),
    ],
)
def test_a_mistake_is_named_before_anything_is_stored(desk, muniment, mapping, words):
    with pytest.raises(UsageError) as refusal:
        desk.ingest(desk.write("a.csv", TABLE), mapping)
    assert all(word in str(refusal.value) for word in ["mapping.toml", *words]), refusal.value
    assert muniment.datasets() == []


@pytest.mark.parametrize(
    ("name", "content", "path", "advice"),
    [
        ("a.jsonl", [{"maker": {"surname": "A"}}] * 2, "maker.surnme", "'surname'"),
        ("a.xml", XML, "shelff", "'shelf'"),
        ("a.xml", XML, "name[", "no XPath"),
    ],
)
def test_a_slip_in_a_path_is_refused(desk, name, content, path, advice):
    with pytest.raises(UsageError, match=f"mapping.toml: title: .*{advice}"):
        desk.ingest(desk.write(name, content), f'title = "{path}"')


@pytest.mark.parametrize(
    "header", ["Inv.-Nr.;Titel;Künstler;Wert", "dc:identifier;dc.title;dc.contributor.author;Wert"]
)
def test_plain_headers_need_no_mapping(desk, header):
    source = desk.write("a.csv", f"{header}\nK1;Kanne;Anon;900\nK2;;Anon;\n")
    found = desk.convert(source, None)
    assert (found["K1"]["dc:title"], found["K2"]["dc:creator"]) == (["Kanne"], ["Anon"])
    assert "Wert" in desk.findings(source, None, "not-mapped")[0]


def test_a_table_without_plain_headers_fails_once_with_advice(desk, muniment):
    summary = desk.ingest(desk.write("a.csv", "f1,f2,f3\n1,a,b\n2,,c\n3,d,\n"), None)
    assert (summary.complete, summary.failed, muniment.datasets()) == (False, 1, [])
    assert "mapping suggest" in summary.findings[0].message
    assert "3 rows" in summary.notices[-1]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        (
            "a.csv",
            'f1,"the ""thing""",f3\n1,Blue jug,http://example.org/1\n2,Jug,http://example.org/2\n',
        ),
        ("a.jsonl", [{"k": 1, "about": {"title": "A"}}, {"k": 2, "about": {"title": "Jug"}}]),
        ("a.xml", XML),
    ],
)
def test_a_suggested_mapping_works_as_it_stands(desk, muniment, name, content):
    source = desk.write(name, content)
    assert desk.convert(source, muniment.suggest_mapping(source))["2"]["dc:title"] == ["Jug"]


@pytest.mark.parametrize(("content", "cause"), [(b"S,S\xfcd", "not UTF-8"), (b"", "empty")])
def test_a_look_up_file_that_could_mislead_is_refused(desk, content, cause):
    (desk.folder / "sides.csv").write_bytes(content)
    with pytest.raises(UsageError, match=cause):
        desk.ingest(desk.write("a.csv", TABLE), 'title = { from = "Side", lookup = "sides.csv" }')
