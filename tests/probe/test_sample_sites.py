"""The demo's web sites can be harvested at any time, though nothing serves them in between."""

import pytest


@pytest.mark.parametrize(
    ("start", "title"),
    [("iiif/collection.json", "The Starry Messenger"), ("gallery/sitemap.xml", "The Milkmaid")],
)
def test_sample_site_is_unchanged_when_harvested_from_another_port(muniment, start, title):
    assert muniment.ingest(f"sample://{start}", "site").created == 4
    again = muniment.harvest("site", full=True)
    assert (again.complete, again.unchanged, again.deleted) == (True, 4, 0)
    published = "".join(muniment.export("site"))
    assert title in published and "127.0.0.1" not in published
