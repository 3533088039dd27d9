import pytest

DC = 'xmlns:dc="http://purl.org/dc/elements/1.1/"'


def listing(count):
    records = [
        f"<record>\n<dc:identifier>r{n}</dc:identifier><dc:title>Map {n}</dc:title>\n</record>"
        for n in range(count)
    ]
    return records, lambda: f"<records {DC}>\n{''.join(records)}\n</records>"


@pytest.mark.parametrize("tag", ["<record>", "</record>"])
def test_a_record_that_lost_a_tag_is_not_taken_for_deleted(muniment, tmp_path, tag):
    records, text = listing(8)
    path = tmp_path / "list.xml"
    path.write_text(text())
    muniment.ingest(path, "maps")
    records[2] = records[2].replace(tag, "")
    path.write_text(text())

    summary = muniment.harvest("maps")

    assert (summary.unchanged, summary.deleted) == (7, 0)
    assert summary.failed == 1 or "</record> in line" in summary.error


def test_a_record_is_kept_when_its_file_is_both_renamed_and_broken(muniment, tmp_path):
    folder = tmp_path / "export"
    folder.mkdir()
    records = [record.replace("<record>", f"<record {DC}>") for record in listing(8)[0]]
    for number, record in enumerate(records):
        (folder / f"old-{number}.xml").write_text(record)
    muniment.ingest(folder, "maps")
    for path in list(folder.iterdir()):
        path.rename(folder / path.name.replace("old", "new"))
    (folder / "new-2.xml").write_text(records[2][:-20])
    (folder / "new-5.xml").unlink()

    summary = muniment.harvest("maps")

    assert (summary.unchanged, summary.failed, summary.deleted) == (6, 1, 1)
    assert muniment.query('ASK { ?item dc:title "Map 2" }')
