"""Commands beside a running server. tests/operating/test_faults.py kills either of them."""

import httpx

from support.processes import server_process
from support.works import files, fill

COUNT = "SELECT (COUNT(*) AS ?n) { ?item a edm:ProvidedCHO }"


def served_count(url):
    answer = httpx.get(f"{url}/sparql", params={"query": COUNT}, timeout=120)
    return int(answer.json()["results"]["bindings"][0]["n"]["value"])


def test_commands_work_beside_a_running_server(cli, tmp_path):
    with server_process(cli) as (_, url):
        assert served_count(url) == 0
        cli.run("ingest", fill(tmp_path / "in", files("a", "b")), "--dataset", "art")
        assert served_count(url) == 2
        assert cli.select(COUNT) == [{"n": "2"}]
        snapshots = set((cli.data / "graph/snapshots").iterdir())
        cli.run("rebuild")
        assert set((cli.data / "graph/snapshots").iterdir()) - snapshots
        cli.run("check")
        assert served_count(url) == 2
        cli.run("remove", "art")
        assert served_count(url) == 0
        assert httpx.get(f"{url}/item/art/a", timeout=120).status_code == 410
