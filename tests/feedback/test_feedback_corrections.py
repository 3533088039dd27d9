from muniment.kg.store import check, follower
from support.feedback import proposal

MAKER = "<dc:creator>Dürer, Albrecht (1471-1528)</dc:creator>"


def graphs_with(site, item, statement):
    found = site.values(f"GRAPH ?x {{ <{item}> {statement} }}")
    return [graph.split("/")[-2] for graph in found]


def accepted(site, item, field, value, **more):
    iri = site.post(item, **proposal(field, value, **more))
    assert site.judge(iri).status_code == 204
    return iri


def test_an_accepted_value_joins_the_links_graph_the_record_and_search(site):
    item = site.record(MAKER)
    iri = site.post(item, **proposal("dc:title", "Rhinocerus", language="la", replaces="Rino"))
    assert site.queue("proposals")[iri]["edits"] == [
        {"field": "dc:title", "value": "Rhinocerus", "replaces": "Rino"}
    ]
    assert "Rhinocerus" not in site.client.get(item).text
    site.judge(iri).raise_for_status()

    assert iri not in site.queue("proposals")
    assert graphs_with(site, item, 'dc:title "Rhinocerus"@la') == ["links"]
    assert site.client.get(item).json()["title"]["la"] == ["Rhinocerus"]
    assert iri in site.client.get(f"{item}.html").text
    assert site.muniment.search("Rhinocerus")["total"] == 1
    (evidence,) = site.values(f'?x prov:wasDerivedFrom <{iri}> ; own:replaces "Rino"')
    assert "Rhinocerus" in site.client.get(f"{evidence}.ttl").text
    dataset = item.split("/")[-2]
    assert "Rhinocerus" in site.client.get(f"/dump/{dataset}.csv").text
    listed = {"verb": "ListRecords", "metadataPrefix": "oai_dc", "set": dataset}
    assert "Rhinocerus" in site.client.get("/oai", params=listed).text

    assert site.harvest(item, MAKER).unchanged == 2
    follower.rebuild(site.settings)
    assert graphs_with(site, item, 'dc:title "Rhinocerus"@la') == ["links"]

    site.call(site.curator, "DELETE", "moderation/verdict", iri).raise_for_status()
    assert site.values(f'<{item}> dc:title ?x FILTER (lang(?x) = "la")') == []
    assert site.client.get(evidence).status_code == 404
    assert iri in site.queue("proposals")
    assert check.check(site.settings) == []


def test_it_survives_a_harvest_that_changes_the_record(site):
    item = site.record()
    iri = accepted(site, item, "dc:subject", "herons")
    assert site.harvest(item, MAKER).updated == 2
    assert graphs_with(site, item, 'dc:subject "herons"') == ["links"]

    site.harvest(item, ids=["two"])
    assert site.values(f"<{item}> ?x ?o") == []
    site.harvest(item)
    assert graphs_with(site, item, 'dc:subject "herons"') == ["links"]

    site.harvest(item, "<dc:subject>herons</dc:subject>")
    assert graphs_with(site, item, 'dc:subject "herons"') == ["dataset"]
    site.call(site.curator, "DELETE", "moderation/verdict", iri).raise_for_status()
    assert graphs_with(site, item, 'dc:subject "herons"') == ["dataset"]
    assert check.check(site.settings) == []


def test_a_value_stays_while_anything_else_states_it(site):
    item = site.record(MAKER)
    (entity,) = site.values(f"<{item}> dc:creator ?x FILTER isIRI(?x)")
    linked = site.post(item, motivation="editing", body={"field": "dc:creator", "source": entity})
    site.judge(linked).raise_for_status()
    first, _ = (accepted(site, item, "dc:subject", "storks") for _ in range(2))
    for iri in (linked, first):
        site.call(site.curator, "DELETE", "moderation/verdict", iri).raise_for_status()
    assert graphs_with(site, item, f"dc:creator <{entity}>") == ["links"]
    assert graphs_with(site, item, 'dc:subject "storks"') == ["links"]
    assert check.check(site.settings) == []


def test_an_author_cannot_change_what_was_accepted(site):
    item = site.record()
    iri = accepted(site, item, "dc:subject", "cranes")
    changed = {"type": "Annotation", "target": item} | proposal("dc:subject", "spam")
    site.client.put(iri, json=changed, headers=site.author.headers).raise_for_status()
    assert site.judge(iri, version=1).status_code == 412
    assert site.queue("proposals")[iri]["version"] == 2
    site.judge(iri, "declined", 2).raise_for_status()
    assert iri not in site.queue("proposals")
    site.client.delete(iri, headers=site.author.headers).raise_for_status()
    pattern = f'<{item}> dc:subject ?x FILTER (?x IN ("cranes", "spam"))'
    assert site.values(pattern) == ["cranes"]
    site.call(site.curator, "DELETE", "moderation/verdict", iri).raise_for_status()
    assert site.values(pattern) == []


def test_what_cannot_be_accepted(site):
    item, edit = site.record(), proposal("dc:title", "Another")
    assert site.judge(site.post(item, bodyValue="Fine.")).status_code == 400
    assert site.judge(site.post("https://elsewhere.example/1", **edit)).status_code == 400
    assert site.judge(site.post([item, site.record()], **edit)).status_code == 400
    assert site.judge(site.post(f"{item}-missing", **edit)).status_code == 409
