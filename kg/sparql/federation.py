"""Keep SERVICE to the hosts that the operator allows, as the store would call any address."""

import ctypes
import errno
import platform
import re
import struct
import sys
from collections.abc import Collection
from urllib.parse import urlsplit

from muniment.kg.sparql.errors import QueryRefused
from muniment.kg.sparql.text import FLAGS, GAP, NAME, QueryText, misspell

# Matches at every SERVICE clause, and at look-alikes in strings, comments and names.
_CANDIDATE = re.compile(rf"(?=(SERVICE){GAP}(?>(SILENT))?+{GAP}(<[^>]*+>|{NAME}){GAP}\{{)", FLAGS)

# For each machine: the kernel's name for its architecture, and the number of socket(2).
_SOCKET_CALLS = {"x86_64": (0xC000003E, 41), "aarch64": (0xC00000B7, 198)}


def check_services(query: QueryText, hosts: Collection[str]) -> bool:
    """Refuse the query if it calls a service elsewhere. True if it may call an allowed one."""
    if "service" not in query.text.lower():
        return False
    candidates = list(_CANDIDATE.finditer(query.text))
    allowed = [c for c in candidates if hosts and is_allowed(query.resolve(c[3]), hosts)]
    if len(allowed) == len(candidates):
        return bool(allowed)
    # With the allowed clauses out of the way, only a query that has no other still parses.
    if not query.parse_error(misspell("service", _as_graph_clauses(query.text, allowed))):
        return bool(allowed)
    if error := query.parse_error(query.text):
        raise query.explain(error)
    advice = f"Name a service on {', '.join(hosts)} by its IRI" if hosts else "Remove the clause"
    raise QueryRefused(
        f"SERVICE may call only the hosts in the setting service_hosts. {advice}, "
        "or ask the operator to add the host."
    )


def is_allowed(iri: str | None, hosts: Collection[str]) -> bool:
    try:
        url = urlsplit(iri or "")
        port = url.port or {"http": 80, "https": 443}.get(url.scheme)
    except ValueError:
        return False
    # HTTP clients disagree about where the host starts when a user name comes before it.
    if url.scheme not in ("http", "https") or not url.hostname or "@" in url.netloc:
        return False
    host = f"[{url.hostname}]" if ":" in url.hostname else url.hostname
    return any(entry.lower() in (host, f"{host}:{port}") for entry in hosts)


def _as_graph_clauses(text: str, clauses: list[re.Match[str]]) -> str:
    """GRAPH has the syntax of SERVICE without SILENT, and calls nobody."""
    characters = list(text)
    for clause in clauses:
        characters[clause.start(1) : clause.end(1)] = "GRAPH  "
        if clause[2]:
            characters[clause.start(2) : clause.end(2)] = " " * len("SILENT")
    return "".join(characters)


def forbid_sockets() -> bool:
    """Have Linux deny new sockets to this thread, for good. False where that is not on offer."""
    if sys.platform != "linux" or platform.machine() not in _SOCKET_CALLS:
        return False
    architecture, socket_call = _SOCKET_CALLS[platform.machine()]
    load, jump_if_equal, verdict = 0x20, 0x15, 0x06
    allow, fail_with = 0x7FFF0000, 0x00050000
    # A seccomp filter. Each step is an operation, the steps to skip if true and if false, a value.
    steps = [
        (load, 0, 0, 4),
        (jump_if_equal, 0, 3, architecture),
        (load, 0, 0, 0),
        (jump_if_equal, 0, 1, socket_call),
        (verdict, 0, 0, fail_with | errno.EACCES),
        (verdict, 0, 0, allow),
    ]
    code = ctypes.create_string_buffer(b"".join(struct.pack("HBBI", *step) for step in steps))
    program = ctypes.create_string_buffer(struct.pack("HP", len(steps), ctypes.addressof(code)))
    prctl = ctypes.CDLL(None).prctl
    prctl.argtypes = [ctypes.c_int, *[ctypes.c_ulong] * 4]
    set_no_new_privileges, set_seccomp, filter_mode = 38, 22, 2
    return not (
        prctl(set_no_new_privileges, 1, 0, 0, 0)
        or prctl(set_seccomp, filter_mode, ctypes.addressof(program), 0, 0)
    )
