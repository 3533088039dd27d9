from support.works import counts, files, fill, rdf, work

OAI = "http://www.openarchives.org/OAI/2.0/"
TABLE = "no,code,name\n1,2,Jug\n2,3,Map\n3,x,Jug\n"
RULES = 'id = "no"\ntitle = "name"\n'
JUGS = 'filter = { field = "title", equals = "Jug" }'
UNIQUE = 'duplicates.key = "title"'


def test_a_filter_withdraws_and_loosening_it_needs_no_source(desk, muniment):
    source = desk.write("a.csv", TABLE)
    desk.ingest(source, RULES)
    summary = desk.ingest(source, RULES + JUGS)
    assert (counts(summary), summary.filtered) == ({"unchanged": 2, "deleted": 1}, 1)
    assert desk.ids() == ["1", "3"]
    assert muniment.report("art")["filtered"] == 1
    source.unlink()
    desk.options(RULES)
    assert counts(muniment.remap("art")) == {"created": 1, "unchanged": 2}
    assert counts(muniment.remap("art")) == {}
    assert muniment.report("art")["filtered"] == 0
    assert muniment.check() == []


def test_a_harvest_applies_an_edited_look_up_though_the_source_is_gone(desk, muniment):
    source = desk.write("a.csv", TABLE)
    desk.write("names.csv", "Map,Chart\n")
    desk.ingest(source, 'id = "no"\ntitle = { from = "name", lookup = "names.csv" }')
    source.unlink()
    desk.write("names.csv", "Map,Plan\n")
    assert counts(muniment.harvest("art"), complete=False) == {"updated": 1, "unchanged": 2}
    assert desk.published()["2"]["dc:title"] == ["Plan"]


def test_the_mapping_of_an_ingest_that_reads_nothing_changes_nothing(desk, muniment):
    muniment.ingest(desk.write("a.csv", TABLE), "art", mapping=desk.write("first.toml", RULES))
    assert counts(desk.ingest(desk.folder / "mistyped.csv", RULES + JUGS), complete=False) == {}
    assert desk.ids() == ["1", "2", "3"]


def test_new_ids_leave_no_stale_item(desk, muniment):
    desk.ingest(desk.write("a.csv", TABLE), RULES)
    desk.options('id = "code"\ntitle = "name"')
    assert muniment.remap("art").complete
    assert desk.ids() == ["2", "3", "x"]
    desk.options('id = "name"\ntitle = "code"')
    assert counts(muniment.harvest("art")) == {"created": 2, "failed": 1, "deleted": 3}
    assert desk.ids() == ["Jug", "Map"]
    desk.options(RULES)
    assert counts(muniment.remap("art")) == {"created": 3, "deleted": 2}
    assert muniment.report("art")["failed"] == 0


def test_a_published_record_keeps_its_place_and_a_duplicate_inherits_it(desk, muniment):
    summary = desk.ingest(desk.write("a.csv", TABLE), RULES + UNIQUE)
    assert (desk.ids(), summary.filtered) == (["1", "2"], 1)
    desk.write("a.csv", "no,code,name\n3,x,Jug\n2,3,Map\n1,2,Jug\n")
    assert counts(muniment.harvest("art")) == {"unchanged": 2}
    desk.write("a.csv", "no,code,name\n3,x,Jug\n2,3,Map\n")
    summary = muniment.harvest("art")
    assert (counts(summary), summary.filtered) == ({"created": 1, "unchanged": 1, "deleted": 1}, 0)
    assert desk.ids() == ["2", "3"]


def response(*records):
    return f'<OAI-PMH xmlns="{OAI}"><ListRecords>{"".join(records)}</ListRecords></OAI-PMH>'


def test_duplicates_are_settled_across_partial_updates(desk, muniment):
    def jug(id):
        metadata = rdf(work(id, "Jug")).decode()
        header = f"<header><identifier>{id}</identifier></header>"
        return f"<record>{header}<metadata>{metadata}</metadata></record>"

    more = "<resumptionToken>more</resumptionToken>"
    gone = '<record><header status="deleted"><identifier>b</identifier></header></record>'
    desk.ingest(desk.write("page.xml", response(jug("b"), more)), UNIQUE)
    desk.write("page.xml", response(jug("a"), jug("c"), more))
    assert (muniment.harvest("art").filtered, desk.ids()) == (2, ["b"])
    desk.write("page.xml", response(gone, more))
    assert counts(muniment.harvest("art")) == {"created": 1, "deleted": 1}
    assert desk.ids() == ["a"]


def test_a_filtered_record_does_not_displace_a_kept_one_with_its_id(desk, muniment):
    desk.ingest(desk.write("a.csv", "no,name\n1,Map\n1,Jug\n"), RULES + JUGS)
    assert counts(muniment.harvest("art")) == {"unchanged": 1}
    assert desk.ids() == ["1"]


def test_a_row_that_was_cut_off_is_not_published_by_a_new_mapping(desk, muniment):
    assert desk.ingest(desk.write("a.csv", TABLE + '4,y,"Bro'), RULES).failed == 1
    desk.options(RULES + 'description = "code"')
    assert counts(muniment.remap("art")) == {"updated": 3}


def test_a_filter_that_keeps_nothing_still_defines_the_dataset(desk, muniment):
    summary = desk.ingest(fill(desk.folder / "edm", files("a", "b")), JUGS)
    assert (counts(summary), summary.filtered) == ({}, 2)
    desk.options("")
    assert counts(muniment.remap("art")) == {"created": 2}


def test_the_commands_draft_apply_and_reapply_a_mapping(desk, cli):
    source = desk.write("a.csv", TABLE)
    mapping = desk.write("m.toml", cli.run("mapping", "suggest", source).stdout)
    assert cli.json("ingest", source, "--dataset", "art", "--mapping", mapping)["created"] == 3
    desk.write("m.toml", RULES + JUGS)
    assert cli.json("remap", "art")["filtered"] == 1
