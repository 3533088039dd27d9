"""The Oxigraph server and Virtuoso, each on loopback with a folder of its own."""

import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx

OXIGRAPH = shutil.which("oxigraph", path=Path(sys.executable).parent)
VIRTUOSO = shutil.which("virtuoso-t")

_VIRTUOSO_INI = """\
[Database]
DatabaseFile = virtuoso.db
ErrorLogFile = virtuoso.log
LockFile = virtuoso.lck
TransactionFile = virtuoso.trx
xa_persistent_file = virtuoso.pxa
TempStorage = TempDatabase

[TempDatabase]
DatabaseFile = virtuoso-temp.db
TransactionFile = virtuoso-temp.trx

[Parameters]
ServerPort = 127.0.0.1:{sql_port}
DisableUnixSocket = 1
NumberOfBuffers = {buffers}
MaxDirtyBuffers = {dirty_buffers}
CheckpointInterval = 0
SchedulerInterval = 0
CaseMode = 2
DirsAllowed = .

[HTTPServer]
ServerPort = 127.0.0.1:{http_port}
ServerRoot = .
ServerThreads = 10
MaxClientConnections = 10
MaxKeepAlives = 10
KeepAliveTimeout = 10

[SPARQL]
ResultSetMaxRows = {max_rows}
"""


@dataclass(frozen=True)
class OutsideStore:
    query_url: str
    update_url: str
    graphs_url: str
    # The server's working directory, from which Virtuoso's bulk loader may read.
    folder: Path
    process: subprocess.Popen
    user: str = ""
    password: str = ""
    # Virtuoso's, for isql-vt.
    sql_port: int = 0

    @property
    def settings(self):
        """As arguments for Settings or Muniment."""
        names = ("query_url", "update_url", "graphs_url", "user", "password")
        return {f"store_{name}": getattr(self, name) for name in names}

    @property
    def auth(self):
        return httpx.DigestAuth(self.user, self.password) if self.user else None

    def update(self, text):
        """Behind Muniment's back."""
        with httpx.Client(auth=self.auth, trust_env=False) as client:
            client.post(self.update_url, data={"update": text}).raise_for_status()

    def graphs(self, start):
        """The graphs that have triples, of those whose names begin so."""
        where = f'GRAPH ?g {{ ?s ?p ?o }} FILTER STRSTARTS(STR(?g), "{start}")'
        answer = httpx.post(
            self.query_url,
            data={"query": f"SELECT DISTINCT ?g {{ {where} }}"},
            headers={"Accept": "application/sparql-results+json"},
            trust_env=False,
        )
        return {row["g"]["value"] for row in answer.json()["results"]["bindings"]}


def free_ports(count):
    with ExitStack() as held:
        listeners = [held.enter_context(socket.socket()) for _ in range(count)]
        for listener in listeners:
            listener.bind(("127.0.0.1", 0))
        return [listener.getsockname()[1] for listener in listeners]


@contextmanager
def oxigraph_server(*options, location=None, port=None):
    """`location` is a store that exists, or is to be kept. `options` go to `oxigraph serve`."""
    port = port or free_ports(1)[0]
    url = f"http://127.0.0.1:{port}"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        place = ["--location", location or folder / "store", "--bind", f"127.0.0.1:{port}"]
        with _running([OXIGRAPH, "serve", *place, *options], folder, f"{url}/query") as process:
            yield OutsideStore(f"{url}/query", f"{url}/update", f"{url}/store", folder, process)


@contextmanager
def virtuoso_server(*, buffers=10_000, max_rows=10_000):
    """A buffer is 8 KB. `max_rows` is ResultSetMaxRows, by default as Virtuoso is shipped."""
    sql_port, http_port = free_ports(2)
    url = f"http://127.0.0.1:{http_port}"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        ini = _VIRTUOSO_INI.format(
            sql_port=sql_port,
            http_port=http_port,
            buffers=buffers,
            dirty_buffers=buffers * 3 // 4,
            max_rows=max_rows,
        )
        (folder / "virtuoso.ini").write_text(ini)
        command = [VIRTUOSO, "+foreground", "+configfile", "virtuoso.ini"]
        with _running(command, folder, f"{url}/sparql") as process:
            urls = (f"{url}/sparql", f"{url}/sparql-auth", f"{url}/sparql-graph-crud-auth")
            # The account that every new database has.
            yield OutsideStore(*urls, folder, process, "dba", "dba", sql_port)


@contextmanager
def _running(command, folder, query_url):
    log = folder / "output.log"
    with (
        log.open("wb") as output,
        subprocess.Popen(command, cwd=folder, stdout=output, stderr=output) as process,
    ):
        try:
            deadline = time.monotonic() + 120
            with httpx.Client(trust_env=False) as client:
                while not _answers(client, query_url):
                    assert process.poll() is None, f"{command[0]} ended:\n{log.read_text()}"
                    assert time.monotonic() < deadline, f"no answer:\n{log.read_text()}"
                    time.sleep(0.05)
            yield process
        finally:
            process.kill()


def _answers(client, query_url):
    try:
        return client.get(query_url, params={"query": "ASK {}"}).is_success
    except httpx.TransportError:
        return False
