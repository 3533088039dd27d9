from contextlib import ExitStack
from dataclasses import replace

import pytest

from muniment.kg.sparql import QueryPool, errors
from muniment.kg.sparql.places import Places

RUNAWAY = "SELECT (COUNT(*) AS ?n) { " + " ".join(f"?s{n} ?p{n} ?o{n} ." for n in range(8)) + " }"


def test_long_queries_are_limited_across_a_servers_processes(settings, publish):
    publish(settings)
    settings = replace(settings, query_workers=2, query_timeout=2)
    with ExitStack() as others, QueryPool(settings, processes=8) as pool:
        taken = [Places(settings, 8).take_ticket(others) for _ in range(3)]
        assert taken == [True, True, False]
        with pytest.raises(errors.WorkersBusy, match="query_workers"):
            pool.run(RUNAWAY)
        assert pool.run("ASK {}", solutions_type="text/csv").body == b"true"
        others.close()
        assert Places(settings, 8).take_ticket(others)
