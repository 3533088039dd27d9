"""The collections graph and sets, without a server."""

from dataclasses import replace

import pytest

from muniment.api.oai.provider import Provider
from muniment.kg.collections import editing, membership
from muniment.kg.errors import UsageError
from muniment.kg.journal.database import Journal
from support.accounts import make_user
from support.works import BASE, rdf, stored, work


def test_check_and_rebuild_hold(settings, muniment, tmp_path):
    (file := tmp_path / "art.xml").write_bytes(rdf(work("a"), work("b")))
    muniment.ingest(file, "art")
    curator = make_user(settings, "curator").actor
    with Journal(settings.data) as journal:
        kept, hidden, deleted = (editing.create(journal, curator, t, public=True).id for t in "KHD")
        for id in (kept, hidden, deleted):
            for item in ("/item/art/a", "/item/art/b"):
                membership.add(journal, curator, id, None, item, {"note": "Same"}, BASE)
        assert muniment.check() == []
        editing.revise(journal, curator, hidden, None, public=False)
        editing.delete(journal, curator, deleted)
    assert muniment.check() == []
    before = set(stored(settings.data, graph=f"{BASE}/graph/collections"))
    assert {quad.subject.value.split("#")[0] for quad in before} == {f"{BASE}/collection/{kept}"}
    muniment.rebuild()
    assert set(stored(settings.data, graph=f"{BASE}/graph/collections")) == before
    assert muniment.check() == []


def test_no_configured_set_can_take_a_collections_name(settings):
    with pytest.raises(UsageError, match="are collections'"):
        Provider(replace(settings, oai_sets={"collection.maps": {"datasets": ["maps"]}}))
