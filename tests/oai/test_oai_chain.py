"""Muniment as a link in a chain of repositories."""

import re
from dataclasses import replace

import pytest

from muniment import Muniment
from support.oai_client import providing
from support.oai_server import OAI_DC, OaiServer
from support.works import counts, place, work


class KeyedServer(OaiServer):
    def _content(self, params):
        return super()._content({name: value for name, value in params.items() if name != "key"})


def origins(oai, identifier):
    answer = oai.ask("GetRecord", identifier=identifier, metadataPrefix="oai_dc")
    found = answer.root.iter("{*}originDescription")
    return [[field.text for field in origin[:4]] for origin in found]


def statements(muniment, dataset):
    """Without the item's own name, the sameAs that a harvest adds, and datatypes, as in EDM XML."""
    text = "".join(muniment.export(dataset, "ntriples"))
    text = re.sub(r"/item/art/(oai:localhost:art:)?", "/item/", text)
    text = re.sub(r"\^\^<.*?>", "", text)
    return {line for line in text.splitlines() if "owl#sameAs" not in line}


@pytest.mark.parametrize("spec", ["", "europeana.valid"])
def test_one_muniment_harvests_another_to_the_same_records(
    settings, muniment, publish, tmp_path, spec
):
    painter = "<dc:creator>Vermeer, Johannes (1632-1675)</dc:creator><dc:date>1660</dc:date>"
    kept = [work("a", **place()), work("b", more=painter), *map(work, "cdefgh")]
    publish(*kept, work("y"), work("z"))
    copy = Muniment(tmp_path / "copy")
    with providing(replace(settings, oai_page_size=3)) as oai:
        assert counts(copy.ingest(oai.url, "art", set=spec)) == {"created": 10}
        assert statements(copy, "art") == statements(muniment, "art")
        publish(*kept, work("y", "Changed"), work("new"))
        changed = counts(copy.harvest("art"))
        assert (changed["created"], changed["updated"], changed["deleted"]) == (1, 1, 1)
        assert statements(copy, "art") == statements(muniment, "art")
        publish(*kept, work("y", rights=""), work("new"))
        assert copy.harvest("art").deleted == (1 if spec else 0)
    assert copy.check() == []


def test_provenance_goes_back_to_the_first_repository(settings, muniment, publish, tmp_path):
    publish(work("a"))
    with KeyedServer() as first:
        first.add("oai:test:1")
        first.add("no URI 100%")
        muniment.ingest(f"{first.url}?key=secret", "far")
    origin = [first.url, "oai:test:1", first.records["oai:test:1"].datestamp, OAI_DC]
    with providing(settings) as oai:
        _, one, odd = oai.records().values()
        assert origins(oai, one.identifier) == [origin]
        assert origins(oai, odd.identifier)[0][1] == "no%20URI%20100%25"
        assert origins(oai, "oai:localhost:art:a") == []
        Muniment(tmp_path / "next").ingest(oai.url, "next", prefix="oai_dc", set="far")
    with providing(replace(settings, data=tmp_path / "next")) as onward:
        found = origins(onward, f"oai:localhost:next:{one.identifier}")
    assert found == [[oai.url, one.identifier, one.datestamp, OAI_DC], origin]


def test_real_records_come_out_valid_in_every_format(settings, muniment, corpus):
    for name in ("puc-rio", "psnc", "k-samsok", "kenom"):
        muniment.ingest(corpus / "oai" / name, name)
    with providing(settings) as oai:
        sizes = {len(oai.records(prefix=prefix)) for prefix in ("oai_dc", "edm", "ese")}
    assert sizes == {sum(one["records"] for one in muniment.status()["datasets"])} != {0}
