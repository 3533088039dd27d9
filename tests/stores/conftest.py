import pytest

from support import outside_stores

# Low, so that small graphs reach Virtuoso's cap.
MAX_ROWS = 1000


@pytest.fixture(scope="package")
def oxigraph():
    if not outside_stores.OXIGRAPH:
        pytest.skip("needs the Oxigraph server")
    with outside_stores.oxigraph_server() as store:
        yield store


@pytest.fixture(scope="package")
def virtuoso():
    if not outside_stores.VIRTUOSO:
        pytest.skip("needs virtuoso-t")
    with outside_stores.virtuoso_server(max_rows=MAX_ROWS) as store:
        yield store
