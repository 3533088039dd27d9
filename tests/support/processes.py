"""The command's own processes: a server in the background, and killing one without warning."""

import re
import subprocess
import time
from contextlib import contextmanager, suppress

import psutil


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
def server_process(cli):
    """Yield `muniment serve` on a free port, and its URL."""
    with started(cli, "serve", "--port", 0, stderr=subprocess.PIPE, text=True) as process:
        for line in process.stderr:
            if found := re.match(r"Serving at http://localhost:(\d+)", line):
                yield process, f"http://127.0.0.1:{found[1]}"
                return
        raise AssertionError("the server did not start")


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
