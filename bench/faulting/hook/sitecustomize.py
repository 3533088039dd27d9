"""Python imports this into every process of a fault trial. tripwire.py is its other end.

A thread looks at the other threads' stacks. When the order's place has been seen often enough, it
says where the process is and stops it, so that the fault lands exactly there.
"""

import json
import os
import signal
import sys
import threading
import time
import traceback
from contextlib import suppress
from pathlib import Path

FOLDER = Path(os.environ["FAULT_TRIPWIRE"])


def stacks() -> list[list[str]]:
    """Each thread's calls in Muniment, the innermost first, as kg/store/writer.py:_apply:71."""
    return [
        [
            f"{frame.f_code.co_filename.rpartition('/muniment/')[2]}:{frame.f_code.co_name}:{line}"
            for frame, line in traceback.walk_stack(top)
            if "/muniment/" in frame.f_code.co_filename
        ]
        for top in sys._current_frames().values()
    ]


def watch() -> None:
    order = FOLDER / "order"
    text = order.read_text()
    places, looks = json.loads(text)
    while order.read_text() == text:
        time.sleep(0.002)
        for stack in stacks():
            is_there = all(any(call.startswith(place) for call in stack) for place in places)
            if is_there and (looks := looks - 1) < 0:
                # Only one process can rename it.
                order.rename(FOLDER / "taken")
                (FOLDER / "sprung").symlink_to(f"{os.getpid()} {stack[0]}")  # whole at once
                os.kill(os.getpid(), signal.SIGSTOP)
                return


def await_orders() -> None:
    while True:
        with suppress(OSError):
            watch()
        time.sleep(0.02)


# So that this thread also gets its turn in the middle of pure Python.
sys.setswitchinterval(0.001)
threading.Thread(target=await_orders, daemon=True).start()
