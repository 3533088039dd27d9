from contextlib import ExitStack
from dataclasses import replace

import httpx
import pytest

from support.serving import serving, trusting


@pytest.fixture
def client_of(settings):
    """Start a server with these settings changed, and return a client of it."""
    with ExitStack() as stack:

        def start(*, tls=False, **changed):
            server = serving(
                replace(settings, query_workers=1, **changed),
                tls=tls,
                keep_base_url="base_url" in changed,
            )
            client = httpx.Client(
                base_url=stack.enter_context(server), verify=trusting(), timeout=60
            )
            return stack.enter_context(client)

        yield start
