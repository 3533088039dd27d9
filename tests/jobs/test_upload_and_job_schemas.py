import schemathesis
from hypothesis import HealthCheck, Phase, assume, given
from hypothesis import settings as hypothesis_settings
from hypothesis import strategies as st
from schemathesis.checks import not_a_server_error
from schemathesis.specs.openapi.checks import response_schema_conformance

from support.records import edm
from support.uploading import upload

OURS = "^/api/(uploads|datasets|jobs)(?!.*/(grants|terms))"


def test_schemathesis_finds_no_server_error(site):
    site.ask(site.admin, "PUT", "/api/datasets/known/files/one.xml", content=edm())
    site.ask(site.admin, "PUT", "/api/datasets/known", 201, json={"source": "one.xml"})
    known = {"name": "known", "id": upload(site.client, site.admin)["id"]}
    schema = schemathesis.openapi.from_url(f"{site.settings.base_url}/openapi.json")
    operations = [found.ok() for found in schema.include(path_regex=OURS).get_all_operations()]
    assert len(operations) == 26
    for operation in sorted(operations, key=lambda each: each.method.upper() == "DELETE"):

        @given(operation.as_strategy(), st.booleans())
        @hypothesis_settings(
            max_examples=6, suppress_health_check=list(HealthCheck), phases=[Phase.generate]
        )
        def check(case, on_what_exists):
            assume("://" not in str(case.body))  # no test may call another host
            if on_what_exists and not case.path.startswith("/api/jobs"):
                given_ones = case.path_parameters or {}
                case.path_parameters = {k: known.get(k, v) for k, v in given_ones.items()}
            checks = [not_a_server_error, response_schema_conformance]
            case.call_and_validate(headers=site.admin.headers, checks=checks)

        check()
