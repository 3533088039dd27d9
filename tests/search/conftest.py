import pytest

from support.records import described, rdf


@pytest.fixture(scope="session")
def publish(tmp_path_factory):
    """Make these records, each id with its object's XML, the whole of a dataset."""
    folder = tmp_path_factory.mktemp("sources")

    def run(muniment, records, dataset="works", rest="", **options):
        parts = [
            xml if xml.startswith("<edm:") else described(xml, without="dc:title", id=id)
            for id, xml in records.items()
        ]
        path = folder / f"{dataset}.xml"
        path.write_text(rdf(*parts, rest), "utf-8")
        return muniment.ingest(path, dataset, allow_deletions=True, **options)

    return run
