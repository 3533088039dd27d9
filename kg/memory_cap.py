"""Fit work to `ulimit -d` or `ulimit -v`, which count what is reserved, used or not."""

import resource
from contextlib import suppress

from muniment.kg.settings import MB

_STACK_BYTES = max(resource.getrlimit(resource.RLIMIT_STACK)[0], 8 * MB)
_TIGHT_BYTES = 2048 * MB
# For mallopt: M_TRIM_THRESHOLD, M_MMAP_THRESHOLD and M_ARENA_MAX.
_ALLOCATION = {-1: 2 * MB, -3: MB, -8: 2}


def fitting(most: int, *, part: int, threads_each: int = 1) -> int:
    """How many tasks at once: `most`, or as many as take one `part`th of a cap in stacks."""
    each = threads_each * _STACK_BYTES
    return max(share(most * each, part=part) // each, 1)


def share(most: int, *, part: int) -> int:
    """In bytes: `most`, or one `part`th of a cap if that is less."""
    caps = (resource.getrlimit(kind)[0] for kind in (resource.RLIMIT_DATA, resource.RLIMIT_AS))
    return min([most, *(cap // part for cap in caps if cap != resource.RLIM_INFINITY)])


def impose(most: int, kind: int = resource.RLIMIT_AS) -> None:
    """On this process, for good. A lower cap stays, and running out leaves no core dump."""
    resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    soft, _ = resource.getrlimit(kind)
    cap = most if soft == resource.RLIM_INFINITY else min(soft, most)
    with suppress(ValueError, OSError):  # macOS takes no such limit
        resource.setrlimit(kind, (cap, cap))


def is_tight() -> bool:
    """Whether to save memory at the cost of speed."""
    return share(_TIGHT_BYTES, part=1) < _TIGHT_BYTES


def give_memory_back() -> None:
    """glibc keeps eight heaps a core, and each would grow to the largest answer it ever held."""
    import ctypes
    import platform

    if platform.libc_ver()[0] == "glibc":
        for option, value in _ALLOCATION.items():
            ctypes.CDLL(None).mallopt(option, value)


def is_lack_of_room(error: BaseException) -> bool:
    """Python has no class for a thread that cannot be started."""
    is_thread = isinstance(error, RuntimeError) and "can't start new thread" in str(error)
    return is_thread or isinstance(error, MemoryError)
