"""Records that an idle server writes before anybody asks."""

import logging
from dataclasses import replace

import pytest

from muniment.api.oai import ahead, bodies
from muniment.api.oai.provider import Provider
from muniment.kg.errors import UsageError
from support.oai_client import providing
from support.processes import wait_for
from support.works import work


def titles(oai):
    return {id: r.metadata.findtext("{*}title") for id, r in oai.records().items() if not r.deleted}


def test_they_are_served_as_written_and_never_stale(settings, publish, monkeypatch, caplog):
    monkeypatch.setattr(ahead, "FEWEST_CHANGES", 3)
    monkeypatch.setattr(ahead, "QUIET_SECONDS", 0.05)
    monkeypatch.setattr(ahead.log, "handlers", [caplog.handler])
    caplog.set_level(logging.INFO, ahead.log.name)
    publish(work("a", "Dawn"), work("b", "Noon"), work("c", "Dusk"))
    with providing(settings) as oai:
        wait_for(lambda: "ready as oai_dc, edm" in caplog.text)
        with monkeypatch.context() as patch:
            patch.delattr(bodies, "write")
            assert titles(oai) == {"a": "Dawn", "b": "Noon", "c": "Dusk"}
        publish(work("a", "Dawn"), work("b", "Midnight"))
        assert titles(oai) == {"a": "Dawn", "b": "Midnight"}


def test_only_built_in_formats_can_be_kept_ready(settings):
    with pytest.raises(UsageError, match="oai_ready lists mods"):
        Provider(replace(settings, oai_ready=("mods",)))
