"""Check a virtual environment that Muniment was installed into: all files there, demo working."""

import json
import re
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import urlopen

CHECKOUT = Path(__file__).parents[1]
FOLDERS = ("api", "ingest", "kg", "sample", "shapes", "vocab")

environment = Path(sys.argv[1]).absolute()
package = next(environment.glob("lib/*/site-packages/muniment"))
tracked = subprocess.check_output(["git", "ls-files", *FOLDERS], cwd=CHECKOUT, text=True)
missing = [name for name in tracked.splitlines() if not (package / name).exists()]
assert not missing, f"Not installed; see [tool.setuptools] in pyproject.toml: {missing}"

with tempfile.TemporaryDirectory() as folder:
    command = [environment / "bin" / "muniment", "demo", "--port", "0"]
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as demo:
        try:
            found = (re.search(r"(http://\S+?)/item/\S+\.jsonld", line) for line in demo.stdout)
            record = next(match for match in found if match)
            assert json.load(urlopen(record[0], timeout=30))["title"]
            query = urlencode({"query": "ASK { ?item a edm:ProvidedCHO }"})
            assert json.load(urlopen(f"{record[1]}/sparql?{query}", timeout=30))["boolean"]
            assert b"Sample" in urlopen(f"{record[1]}/dataset/sample-museum.html").read()
            assert b"/api/collections" in urlopen(f"{record[1]}/docs", timeout=30).read()
        finally:
            demo.send_signal(signal.SIGINT)
    assert demo.returncode == 0, demo.returncode
print("The installed package is whole, and its demo answers.")
