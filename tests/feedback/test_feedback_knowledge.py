import pytest
import rdflib

from muniment.kg.feedback import personal
from muniment.kg.journal.database import Journal
from support.accounts import make_user
from support.feedback import proposal

HERON = "http://www.wikidata.org/entity/Q18789"
OA = rdflib.Namespace("http://www.w3.org/ns/oa#")


def test_each_kind_of_annotation_can_be_queried_with_its_record(site):
    item, other = site.record("<dc:creator>Dürer, Albrecht (1471-1528)</dc:creator>"), site.record()
    (entity,) = site.values(f"<{item}> dc:creator ?x FILTER isIRI(?x)")
    site.post(item, motivation="tagging", body=[HERON, {"id": entity, "label": "Somebody else"}])
    comment = site.post(item, motivation="commenting", bodyValue="A proof.")
    site.post(comment, site.reader, motivation="replying", bodyValue="A late one.")
    for user, stars in ((site.author, 5), (site.reader, 2)):
        rating = {"value": str(stars), "schema:ratingValue": stars}
        site.post(item, user, motivation="assessing", body=rating)
    scan = {"source": "https://images.example/1.jpg", "scope": item}
    site.post(scan, motivation="transcribing", body={"value": "Anno 1515", "language": "la"})
    site.post(item, motivation="linking", body=other)
    site.post({"id": item, "format": "text/odd"}, **proposal("dc:title", "Rhinoceros"))

    about = f"<{item}> a edm:ProvidedCHO . ?a oa:hasTarget <{item}> ; oa:motivatedBy"
    assert site.values(f"{about} oa:tagging ; oa:hasBody ?x") == sorted([entity, HERON])
    assert site.values(f"{about} oa:commenting ; oa:bodyValue ?x") == ["A proof."]
    replies = f"{about} oa:commenting . ?r oa:hasTarget ?a ; dcterms:creator ?x"
    assert site.values(replies) == [f"{site.url}/user/reader"]
    stars = f"{about} oa:assessing ; oa:hasBody/<http://schema.org/ratingValue> ?n"
    assert site.values(f"SELECT (AVG(?n) AS ?x) {{ {stars} }}") == ["3.5"]
    text = f"?a oa:motivatedBy own:transcribing ; oa:hasTarget/oa:hasScope <{item}>"
    assert site.values(f"{text} ; oa:hasBody/rdf:value ?x") == ["Anno 1515"]
    assert site.values(f"{about} oa:linking ; oa:hasBody ?x . ?x a edm:ProvidedCHO") == [other]
    proposed = f"{about} oa:editing ; oa:hasBody [ own:field dc:title ; rdf:value ?x ]"
    assert site.values(proposed) == ["Rhinoceros"]
    assert site.values('?x ?p ?o FILTER (?o IN ("Somebody else", "text/odd"))') == []


def test_a_record_points_to_its_annotations_which_outlive_it(site):
    item = site.record()
    comment = site.post(item, bodyValue="Torn.")
    site.muniment.remove(item.split("/")[-2])
    for reply in (site.client.get(item), site.client.get(site.record() + ".html")):
        assert reply.links[str(OA.annotationService)]["url"] == f"{site.url}/annotations/"
    gone = site.client.get(item)
    assert gone.status_code == 410
    page = site.client.get(gone.links["replies"]["url"]).json()
    assert [each["id"] for each in page["items"]] == [comment]
    assert site.values(f"?x oa:hasTarget <{item}>") == [comment]


@pytest.mark.parametrize("syntax", ["ttl", "rdf", "nt"])
def test_a_reader_chooses_whose_annotations_come_with_a_record(site, syntax):
    item, me = site.record(), make_user(site.settings, f"chooser-{syntax}")
    first = site.post(item, body={"type": "Choice", "items": [{"value": "<b>\x01</b>"}, HERON]})
    second, own = site.post(f"{item}.html", site.reader), site.post(item, me)
    reply = site.post(first, site.reader, motivation="replying")

    def shown(query):
        answer = site.client.get(f"{item}.{syntax}?{query}", headers=me.headers)
        graph = rdflib.Graph().parse(data=answer.text, format={"rdf": "xml"}.get(syntax, syntax))
        return set(map(str, graph.subjects(rdflib.RDF.type, OA.Annotation)))

    assert shown("") == shown("annotations=none") == shown("creator=nobody") == set()
    assert shown("annotations=all") == {first, second, own, reply}
    assert shown("creator=reader") == {second}
    assert shown("annotations=trusted") == {own}
    site.call(me, "PUT", "me/trusted/author")
    assert site.call(me, "GET", "me/trusted").json() == {"items": ["author"]}
    assert shown("annotations=trusted") == {own, first}
    site.call(me, "DELETE", "me/trusted/author")
    assert shown("annotations=trusted") == {own}


def test_annotations_in_json_and_on_the_page(site):
    item = site.record()
    comment = site.post(item, bodyValue="<script>1</script>")
    assert comment in [
        n["@id"] for n in site.client.get(f"{item}?annotations=all").json()["included"]
    ]
    page = site.client.get(f"{item}.html?annotations=all").text
    assert "&lt;script&gt;1" in page and "<script>1" not in page
    assert site.client.get(f"{item}?annotations=trusted").status_code == 401
    assert site.client.get(f"{item}?annotations=some").is_client_error
    mine = site.client.get(f"{item}?annotations=trusted", headers=site.reader.headers)
    assert mine.headers["cache-control"] == "private, no-cache"


def test_a_private_annotation_is_in_no_record_and_no_queue(site):
    item = site.record()
    made = site.call(site.author, "POST", "containers", label="Notes", public=False)
    note = site.post(item, container=made.headers["location"], **proposal("dc:title", "Secret"))
    assert site.call(site.author, "PUT", "feedback/flag", note).status_code == 204
    assert "Secret" not in site.client.get(f"{item}?annotations=all").text
    assert note not in site.queue("flags") | site.queue("proposals")
    assert site.call(site.reader, "GET", "feedback", note).status_code == 404
    assert site.call(site.reader, "PUT", "feedback/vote", note, value=1).status_code == 404
    assert site.judge(note).status_code == 404
    admin = make_user(site.settings, "admin", admin=True)
    forced = site.call(admin, "PUT", "moderation/verdict", note, verdict="accepted", version=1)
    assert forced.status_code == 409


def test_each_user_has_one_vote(site):
    comment = site.post(site.record())
    for user, value in ((site.reader, 1), (site.reader, 1), (site.curator, 1), (site.curator, -1)):
        site.call(user, "PUT", "feedback/vote", comment, value=value).raise_for_status()
    assert site.call(site.author, "PUT", "feedback/vote", comment, value=1).status_code == 403
    assert site.call(site.reader, "PUT", "feedback/vote", comment, value=2).is_client_error
    found = site.call(site.curator, "GET", "feedback", comment).json()
    assert (found["up"], found["down"], found["vote"]) == (1, 1, -1)
    site.call(site.reader, "PUT", "feedback/vote", comment, value=0)
    assert site.call(site.reader, "GET", "feedback", comment).json()["up"] == 0


def test_a_moderator_hides_what_was_flagged_or_dismisses_the_flags(site):
    item = site.record()
    spam, fair = site.post(item, bodyValue="Buy now"), site.post(item, bodyValue="Faded")
    for each in (spam, fair):
        site.call(site.reader, "PUT", "feedback/flag", each, reason="Spam")
    assert [(f["user"], f["reason"]) for f in site.queue("flags")[spam]["flags"]] == [
        ("reader", "Spam")
    ]
    site.call(site.curator, "PUT", "moderation/hidden", spam)
    site.call(site.curator, "DELETE", "moderation/flags", fair)
    assert not {spam, fair} & site.queue("flags").keys()
    assert spam in site.queue("hidden")
    assert site.values(f"?x oa:hasTarget <{item}>") == [fair]
    assert "Buy now" not in site.client.get(f"{item}?annotations=all").text
    assert site.call(site.author, "GET", "feedback", spam).json()["hidden"]
    site.call(site.curator, "DELETE", "moderation/hidden", spam)
    assert site.values(f"?x oa:hasTarget <{item}>") == sorted([spam, fair])


def test_a_queue_comes_in_pages(site, monkeypatch):
    item = site.record()
    posted = {site.post(item, **proposal("dc:title", f"Title {n}")) for n in range(3)}
    monkeypatch.setattr("muniment.api.http.feedback._PAGE_SIZE", 2)
    url, found = "/api/moderation/proposals", []
    while url:
        page = site.client.get(url, headers=site.curator.headers).json()
        url, found = page["next"], found + [each["annotation"]["id"] for each in page["items"]]
    assert posted <= set(found) and len(found) == len(set(found))


def test_a_users_feedback_is_exported_and_deleted(site):
    leaver, comment = make_user(site.settings, "leaver"), site.post(site.record())
    site.call(leaver, "PUT", "feedback/vote", comment, value=-1)
    site.call(leaver, "PUT", "feedback/flag", comment, reason="Rude")
    site.call(leaver, "PUT", "me/trusted/curator")
    site.call(site.reader, "PUT", "me/trusted/leaver")
    with Journal(site.settings.data) as journal:
        data = personal.export_of(journal, leaver.actor, site.url)
        personal.delete_of(journal, leaver.actor)
        assert not any(personal.export_of(journal, leaver.actor, site.url).values())
    assert data["votes"] == [{"annotation": comment, "value": -1}]
    assert (data["flags"][0]["reason"], data["trusted"]) == ("Rude", ["curator"])
    assert site.call(site.reader, "GET", "me/trusted").json() == {"items": []}
