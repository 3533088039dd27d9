import httpx
import pytest

from muniment.kg.settings import Settings
from support.feedback import Site
from support.serving import serving


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    settings = Settings(data=tmp_path_factory.mktemp("feedback") / "data", query_workers=1)
    with serving(settings) as url, httpx.Client(base_url=url, timeout=60) as client:
        yield Site(settings, client)
