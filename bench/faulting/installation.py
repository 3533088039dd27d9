"""The installation under trial: its commands, its server, and what must be true of it."""

import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import psutil
import serving
from measuring import MUNIMENT
from pyoxigraph import Quad, Store

from faulting.editions import Editions
from faulting.traffic import Traffic
from faulting.tripwire import PATIENCE_SECONDS, family, until
from muniment import Muniment
from muniment.kg.store.snapshots import GraphFolder

_DEFAULTS = {
    "rights": "http://creativecommons.org/publicdomain/zero/1.0/",
    "data_provider": "Test Museum",
    "provider": "Test Aggregator",
    "type": "IMAGE",
}
_SETTINGS = {"WORKERS": "2", "SERVE_PROCESSES": "2", "HTTP_BACKOFF": "0.01", "HTTP_RETRIES": "1"}


class Command:
    def __init__(self, process: psutil.Popen) -> None:
        self.process = process

    def has_ended(self) -> bool:
        return self.process.poll() is not None

    def outcome(self) -> tuple[int, str]:
        """Its exit status and its messages, among which a traceback is never acceptable."""
        said = self.process.communicate(timeout=PATIENCE_SECONDS)[1]
        assert "Traceback" not in said, said
        return self.process.returncode, said


class Installation:
    def __init__(self, data: Path, source: str, environment: dict[str, str]) -> None:
        self.data, self._source = data, source
        self._environment = environment | {f"MUNIMENT_{k}": v for k, v in _SETTINGS.items()}
        self.server: serving.Server | None = None
        self._serving = ExitStack()
        Muniment(data, workers=1).ingest(source, "art", **_DEFAULTS)
        with self.command("user", "add", "author") as command:
            assert command.outcome()[0] == 0
        token = [MUNIMENT, "--data", data, "token", "create", "author"]
        self.traffic = Traffic(subprocess.check_output(token, text=True).strip())

    @contextmanager
    def command(self, *arguments: str) -> Iterator[Command]:
        with psutil.Popen(
            [MUNIMENT, "--data", self.data, *arguments],
            env=os.environ | self._environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
        ) as process:
            try:
                yield Command(process)
            finally:
                kill(family(process))

    def serve(self) -> serving.Server:
        """The server, with users at work on it. It is started unless it runs."""
        if not self.server:
            command = (MUNIMENT, "--data", self.data, "serve", "--port", "{port}")
            started = serving.server(*command, environment=self._environment)
            self.server = self._serving.enter_context(started)
            self._serving.enter_context(self.traffic.going_to(self.server.url))
            self.await_service()
        return self.server

    def await_service(self) -> None:
        traffic, writes, reads = self.traffic, self.traffic.writes, self.traffic.reads
        until(lambda: traffic.writes > writes and traffic.reads > reads, "a write and a query")

    def stop_serving(self) -> None:
        if self.server:
            said, self.server = self.server.log.read_text(errors="replace"), None
            self._serving.close()
            assert "Traceback" not in said, said

    def abandon(self) -> str:
        """After a failure, when a process may still be stopped. Returns what the server said."""
        said = ""
        if self.server:
            said = self.server.log.read_text(errors="replace")
            kill(family(self.server.process))
        self._serving.close()
        return said

    def check(self) -> None:
        assert (problems := Muniment(self.data).check()) == [], problems

    def compare(self, editions: Editions) -> int:
        """Harvest to the end, and hold the result to a clean run. Returns the number of quads."""
        self.stop_serving()
        assert Muniment(self.data, workers=1).harvest("art").complete
        self.check()
        with tempfile.TemporaryDirectory() as clean:
            Muniment(clean, workers=1, search_index=False).ingest(self._source, "art", **_DEFAULTS)
            expected = _harvested(_quads(Path(clean)))
        quads = _quads(self.data)
        different = sorted(map(str, _harvested(quads) ^ expected))
        assert not different, f"{len(different)} quads differ from a clean run's: {different[:5]}"
        assert _values(quads, "elements/1.1/title") == editions.titles
        notes = _values(quads, "oa#bodyValue")
        assert not (lost := self.traffic.kept.keys() - notes), f"Lost: {lost}"
        assert not (back := self.traffic.deleted.keys() & notes), f"Deleted in vain: {back}"
        assert not self.traffic.problems, self.traffic.problems[:5]
        return len(expected)


def kill(processes: list[psutil.Process]) -> None:
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def _quads(data: Path) -> list[Quad]:
    with GraphFolder(data).lease() as lease:
        return list(Store.read_only(str(lease.path)))


def _harvested(quads: list[Quad]) -> set[Quad]:
    """Without annotations, and without the time of the last change."""
    return {
        quad
        for quad in quads
        if not quad.graph_name.value.endswith("/graph/annotations")
        and not quad.predicate.value.endswith("/terms/modified")
    }


def _values(quads: list[Quad], ending: str) -> set[str]:
    return {quad.object.value for quad in quads if quad.predicate.value.endswith(ending)}
