"""Open a workbook once in a process with a memory cap, to learn whether ours can bear it.

A few kilobytes can repeat a row or a long text without end, and calamine aborts the process
when memory runs out. This file is also that process's script, so it imports little.
"""

import io
import resource
import subprocess
import sys
from contextlib import suppress

from muniment.kg import memory_cap

MEMORY_MB = 2048
MEMORY_PER_BYTE = 100


def can_be_opened(workbook: bytes) -> bool:
    cap = max(MEMORY_MB << 20, MEMORY_PER_BYTE * len(workbook))
    command = [sys.executable, "-P", __file__, str(cap)]
    return subprocess.run(command, input=workbook, capture_output=True).returncode == 0


def _open_every_sheet(cap: int) -> None:
    from python_calamine import CalamineError, CalamineWorkbook

    memory_cap.impose(cap, resource.RLIMIT_DATA)
    # The reader proper meets these errors too, and explains them.
    with suppress(CalamineError):
        book = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
        for name in book.sheet_names:
            with suppress(CalamineError):
                book.get_sheet_by_name(name)


if __name__ == "__main__":
    _open_every_sheet(int(sys.argv[1]))
