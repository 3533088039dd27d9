"""The case of Domazet et al., with made-up records: COMARC in, EDM out by OAI-PMH, in sets."""

from lxml import etree

from support.marc import marcxml
from support.oai_client import providing
from support.records import CC_BY


def comarc(number, *more):
    return marcxml(
        f"000   $x{number}",
        "001   $an$bk$cm",
        "100   $bd$c1937$hsrp",
        "101 0 $asrp",
        f"200 0 $aKrvavo zlato {number}",
        "606   $aRudari",
        "700  1$35$aAndrejević-Kun$bĐorđe$f1904-1964$4040",
        "904  1$35$aАндрејевић-Кун$bЂорђе$f1904-1964",
        *more,
    )


def test_enriched_records_leave_as_edm_in_sets(muniment, settings, tmp_path):
    online = "856 40$uhttps://library.example.org/1.jpg"
    defaults = {"rights": CC_BY, "provider": "Aggregator", "data_provider": "Library"}
    for name, record in (("prints", comarc(1, online)), ("drafts", comarc(2))):
        (tmp_path / f"{name}.xml").write_text(record)
        muniment.ingest(tmp_path / f"{name}.xml", name, **defaults)
    with providing(settings) as oai:
        sets = {
            spec: oai.records(prefix="edm", set=spec)
            for spec in oai.ask("ListSets").texts("setSpec")
        }
    members = {spec: list(records) for spec, records in sets.items()}
    assert members == {"prints": ["1"], "drafts": ["2"], "europeana.valid": ["1"]}
    edm = sets["europeana.valid"]["1"].metadata
    agent, shared = edm.findall("{*}Agent")
    assert "/entity/agent/" in shared.values()[0]
    assert {(*label.values(), label.text) for label in agent.findall("{*}prefLabel")} == {
        ("sr-Latn", "Andrejević-Kun, Đorđe"),
        ("sr-Cyrl", "Андрејевић-Кун, Ђорђе"),
    }
    assert agent.findtext("{*}dateOfDeath") == "1964"
    assert edm.findtext("{*}TimeSpan/{*}prefLabel") == "1937"
    (tmp_path / "delivered.xml").write_bytes(etree.tostring(edm))
    assert [found.valid for found in muniment.validate(tmp_path / "delivered.xml")] == [True]
