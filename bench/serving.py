"""Start a server for a benchmark, on a free port of loopback, and stop it afterwards."""

import os
import socket
import subprocess
import tempfile
import time
from collections.abc import Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

import httpx
import psutil
from measuring import MUNIMENT


class Server(NamedTuple):
    url: str
    process: psutil.Popen
    # It grows for as long as the server runs.
    log: Path

    def family(self) -> list[psutil.Process]:
        return [self.process, *self.process.children(recursive=True)]

    def processor_seconds(self) -> float:
        """Of all its processes so far."""
        seconds = 0.0
        for member in self.family():
            with suppress(psutil.NoSuchProcess):
                seconds += sum(member.cpu_times()[:4])
        return seconds


def muniment(data: Path, **settings: object) -> AbstractContextManager[Server]:
    """`muniment serve`, with settings such as `serve_processes=1`."""
    environment = {f"MUNIMENT_{name.upper()}": str(value) for name, value in settings.items()}
    return server(MUNIMENT, "--data", data, "serve", "--port", "{port}", environment=environment)


@contextmanager
def server(*command: object, environment: Mapping[str, str] | None = None) -> Iterator[Server]:
    """Any HTTP server, once it answers. `{port}` in the command stands for a free one."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    arguments = [str(part).replace("{port}", str(port)) for part in command]
    with tempfile.NamedTemporaryFile() as log:
        variables = {**os.environ, **(environment or {})}
        process = psutil.Popen(arguments, env=variables, stdout=log, stderr=subprocess.STDOUT)
        started = Server(f"http://127.0.0.1:{port}", process, Path(log.name))
        try:
            while not _answers(started.url):
                _pause(started)
            yield started
        finally:
            with suppress(psutil.NoSuchProcess):
                process.terminate()
            process.wait()


def _answers(url: str) -> bool:
    with suppress(httpx.TransportError):
        return bool(httpx.get(f"{url}/healthz", timeout=600))
    return False


def _pause(started: Server) -> None:
    if started.process.poll() is not None:
        raise RuntimeError(f"The server ended:\n{started.log.read_text(errors='replace')}")
    time.sleep(0.1)
