"""The real service on a loopback port, in a thread of the test's process."""

import socket
import threading
import time
from contextlib import contextmanager
from dataclasses import replace

import uvicorn

from muniment.api.http.app import create_app


@contextmanager
def serving(settings, *, keep_base_url=False):
    """Yield the server's URL, which is also its base URL unless `keep_base_url` is set.

    Another base URL means a rebuild from the journal, so keep it for a graph loaded by hand.
    """
    # asyncio turns off Nagle's delay only on sockets that name their protocol.
    with socket.socket(proto=socket.IPPROTO_TCP) as listener:
        listener.bind(("127.0.0.1", 0))
        port = listener.getsockname()[1]
        url = f"http://127.0.0.1:{port}"
        base_url = settings.base_url if keep_base_url else url
        app = create_app(replace(settings, port=port, base_url=base_url))
        config = uvicorn.Config(app, log_config=None, lifespan="on", timeout_graceful_shutdown=1)
        server = uvicorn.Server(config)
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
