"""Python imports this into every process of a fault trial. tripwire.py is its other end.

A thread looks at the other threads' stacks. When one has worked long enough at the order's place,
it says where the process is and stops it, so that the fault lands exactly there.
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


def is_at(stack: list[str], places: list[str]) -> bool:
    is_importing = any(":<module>:" in call for call in stack[:-1])
    return not is_importing and all(any(c.startswith(place) for c in stack) for place in places)


def watch() -> None:
    order = FOLDER / "order"
    text = order.read_text()
    places, seconds = json.loads(text)
    while order.read_text() == text:
        # The processor's time, so that a busy machine does not move the moment.
        before = time.process_time()
        time.sleep(0.001)
        stack = next((stack for stack in stacks() if is_at(stack, places)), None)
        if stack and (seconds := seconds - (time.process_time() - before)) < 0:
            order.rename(FOLDER / "taken")  # which only one process can
            call = next(call for call in stack if "database.py:value" not in call)
            (FOLDER / "sprung").symlink_to(f"{os.getpid()} {call}")  # whole at once
            os.kill(os.getpid(), signal.SIGSTOP)


def await_orders() -> None:
    while True:
        with suppress(OSError):
            watch()
        time.sleep(0.02)


# So that this thread also gets its turn in the middle of pure Python.
sys.setswitchinterval(0.001)
threading.Thread(target=await_orders, daemon=True).start()
