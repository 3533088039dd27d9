import os
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

import pytest


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def running(command, is_ready, stop_signal=15, **how):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with subprocess.Popen(command, **quiet, **how) as server:
        try:
            deadline = time.monotonic() + 120
            while not is_ready():
                assert server.poll() is None and time.monotonic() < deadline, command
                time.sleep(0.05)
            yield
        finally:
            server.send_signal(stop_signal)


@pytest.fixture(scope="module")
def ztest():
    """The host and port of YAZ's test server, which speaks Z39.50 and SRU."""
    if not shutil.which("yaz-ztest"):
        pytest.skip("needs yaz-ztest (apt install yaz)")
    port = free_port()

    def is_listening():
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", port)) == 0

    with running(["yaz-ztest", "-T", f"tcp:127.0.0.1:{port}"], is_listening):
        yield f"127.0.0.1:{port}"


@pytest.fixture(scope="module")
def postgresql():
    """The URL of an empty database."""
    programs = max(Path("/usr/lib/postgresql").glob("*/bin/initdb"), default=None)
    if not programs:
        pytest.skip("needs PostgreSQL (apt install postgresql)")
    programs, port = programs.parent, str(free_port())
    # PostgreSQL refuses to run as root.
    user = {"user": "nobody"} if os.geteuid() == 0 else {}
    with tempfile.TemporaryDirectory() as folder:
        if user:
            shutil.chown(folder, **user)
        Path(folder, "password").write_text("s3cret")
        Path(folder, "password").chmod(0o644)
        options = ["-U", "keeper", "--pwfile=password", "-A", "md5", "-E", "UTF8", "--no-locale"]
        initdb = [programs / "initdb", "-D", "data", "--no-sync", *options]
        subprocess.run(initdb, check=True, capture_output=True, cwd=folder, **user)
        address = ["-h", "127.0.0.1", "-p", port]

        def is_ready():
            return subprocess.run([programs / "pg_isready", "-q", *address]).returncode == 0

        server = [programs / "postgres", "-D", "data", "-F", "-k", "", *address]
        with running(server, is_ready, stop_signal=2, cwd=folder, **user):
            yield f"postgresql://keeper:s3cret@127.0.0.1:{port}/postgres"
