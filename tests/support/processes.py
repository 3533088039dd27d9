"""The command's own processes: a server in the background, and killing one without warning."""

import re
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil

_SERVING = re.compile(r"^Serving at https?://localhost:(\d+)\D", re.MULTILINE)


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.01)
    return found


@contextmanager
def started(cli, *arguments, **options):
    with cli.start(*arguments, **options) as process:
        try:
            yield process
        finally:
            process.kill()


@contextmanager
def server_process(cli, *flags):
    """Yield `muniment serve` on a free port, and its URL. A failure shows what the server said."""
    # A file, since a pipe that nobody reads fills up and stops the server.
    with (
        tempfile.NamedTemporaryFile() as log,
        started(cli, "serve", "--port", 0, *flags, stderr=log) as process,
    ):

        def said():
            return Path(log.name).read_text(errors="replace")

        try:
            wait_for(lambda: process.poll() is not None or _SERVING.search(said()))
            assert process.poll() is None, f"the server ended with status {process.returncode}"
            yield process, f"http://127.0.0.1:{_SERVING.search(said())[1]}"
        except Exception as error:
            error.add_note(f"The server's standard error:\n{said()}")
            raise


def kill(process):
    """SIGKILL it alone, and wait for its workers to end of themselves. Returns their number."""
    workers = psutil.Process(process.pid).children(recursive=True)
    process.kill()
    process.wait()
    wait_for(lambda: not any(map(_is_at_work, workers)))
    return len(workers)


def _is_at_work(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False
