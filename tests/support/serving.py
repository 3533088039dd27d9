"""The real service on a loopback port, in a thread of the test's process."""

import socket
import ssl
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from functools import cache

import trustme
import uvicorn

from muniment.api.http.engine import configuration


@cache
def _authority():
    return trustme.CA()


def trusting():
    """For a client's `verify`."""
    context = ssl.create_default_context()
    _authority().configure_trust(context)
    return context


def write_certificate(folder):
    """Return the paths of a certificate for loopback, and of its key."""
    folder.mkdir(parents=True, exist_ok=True)
    certificate, key = folder / "certificate.pem", folder / "key.pem"
    issued = _authority().issue_cert("127.0.0.1", "localhost")
    issued.cert_chain_pems[0].write_to_path(certificate)
    issued.private_key_pem.write_to_path(key)
    return str(certificate), str(key)


@contextmanager
def serving(settings, *, keep_base_url=False, tls=False):
    """Yield the server's URL, which is also its base URL unless `keep_base_url` is set.

    Another base URL means a rebuild from the journal, so keep it for a graph loaded by hand.
    """
    if tls:
        certificate, key = write_certificate(settings.data / "tls")
        settings = replace(settings, tls_certificate=certificate, tls_key=key)
    # asyncio turns off Nagle's delay only on sockets that name their protocol.
    with socket.socket(proto=socket.IPPROTO_TCP) as listener:
        listener.bind(("127.0.0.1", 0))
        port = listener.getsockname()[1]
        url = f"{'https' if tls else 'http'}://127.0.0.1:{port}"
        base_url = settings.base_url if keep_base_url else url
        served = replace(settings, port=port, base_url=base_url)
        server = uvicorn.Server(configuration(served, grace=1))
        thread = threading.Thread(target=server.run, args=[[listener]], daemon=True)
        thread.start()
        try:
            deadline = time.monotonic() + 60
            while not server.started:
                assert thread.is_alive() and time.monotonic() < deadline, "the server did not start"
                time.sleep(0.01)
            yield url
        finally:
            server.should_exit = True
            thread.join(60)
