from dataclasses import fields

import pytest

from muniment import UsageError
from muniment.kg.settings import Settings, load_settings


def test_arguments_win_over_variables_which_win_over_the_file(tmp_path, monkeypatch):
    (tmp_path / "settings.toml").write_text("port = 1\nworkers = 1\nhttp_retries = 1\n")
    monkeypatch.setenv("MUNIMENT_DATA", str(tmp_path))
    monkeypatch.setenv("MUNIMENT_PORT", "2")
    monkeypatch.setenv("MUNIMENT_WORKERS", "2")
    found = load_settings(port=3)
    assert (found.port, found.workers, found.http_retries, found.host) == (3, 2, 1, "127.0.0.1")


def test_every_setting_has_a_variable(monkeypatch):
    special = {"base_url": "https://example.org/kg/", "live_authorities": "wikidata"}
    for field in fields(Settings):
        usual = "https://example.org/api" if field.name.endswith("_url") else "7"
        default = getattr(Settings(), field.name)
        by_type = {bool: str(not default), dict: '{ name = { key = "value" } }'}
        value = special.get(field.name) or by_type.get(type(default), usual)
        monkeypatch.setenv(f"MUNIMENT_{field.name.upper()}", value)
    found = load_settings()
    assert [name for name, value in vars(found).items() if value == vars(Settings())[name]] == []
    assert (found.base_url, found.service_hosts) == ("https://example.org/kg", ("7",))


@pytest.mark.parametrize(
    ("variable", "value"),
    [
        ("MUNIMENT_PORT", "http"),
        ("MUNIMENT_PORT", "70000"),
        ("MUNIMENT_WORKERS", "-1"),
        ("MUNIMENT_WORKERS", "9" * 400),
        ("MUNIMENT_QUERY_TIMEOUT", "0"),
        ("MUNIMENT_QUERY_TIMEOUT", "nan"),
        ("MUNIMENT_BASE_URL", "example.org"),
        ("MUNIMENT_BASE_URL", "http://example.org/a b"),
        ("MUNIMENT_BASE_URL", "http://example.org:99999"),
    ],
    ids=lambda text: text[:24],
)
def test_wrong_value_names_its_variable(tmp_path, monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    with pytest.raises(UsageError, match=f"{variable} is .*Give"):
        load_settings(tmp_path)


def test_misspelt_key_gets_a_suggestion(tmp_path):
    (tmp_path / "settings.toml").write_text('baseurl = "https://example.org"')
    with pytest.raises(UsageError, match=r"settings\.toml.*Did you mean base_url"):
        load_settings(tmp_path)
