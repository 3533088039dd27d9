"""The short form of bench/faults.py: kills, a full disk and a cut source lose nothing."""

import os
import subprocess
import sys
from pathlib import Path

SCRIPT = Path(__file__).parents[2] / "bench" / "faults.py"


def test_nothing_is_lost():
    # Under a limit on the size of files, Python 3.11 would leave cut-off bytecode behind.
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": "1"}
    command = [sys.executable, SCRIPT, "--short"]
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "equal a clean run's" in done.stdout
    assert "6 kills" in done.stdout
