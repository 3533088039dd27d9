"""Run the installed `muniment` command, as a user would."""

import json
import os
import subprocess
import sys
from pathlib import Path

COMMAND = str(Path(sys.executable).with_name("muniment"))


class Cli:
    def __init__(self, data, **environment):
        self.data = Path(data)
        self.environment = {"MUNIMENT_DATA": str(data), "MUNIMENT_HTTP_BACKOFF": "0.01"}
        self.environment |= {"MUNIMENT_SERVE_PROCESSES": "1"} | environment

    def run(self, *arguments, expect=0, input=None):
        """`expect=None` takes any exit status. A traceback is never acceptable."""
        done = subprocess.run(
            [COMMAND, *map(str, arguments)],
            env=os.environ | self.environment,
            input=input,
            capture_output=True,
            encoding="utf-8",
            timeout=300,
        )
        assert "Traceback" not in done.stderr, done.stderr
        assert expect in (None, done.returncode), f"exit {done.returncode}: {done.stderr}"
        return done

    def json(self, *arguments, expect=0):
        return json.loads(self.run(*arguments, "--json", expect=expect).stdout)

    def start(self, *arguments, **options):
        return subprocess.Popen(
            [COMMAND, *map(str, arguments)], env=os.environ | self.environment, **options
        )

    def select(self, sparql):
        """The rows of a SELECT, as dictionaries of plain strings."""
        found = json.loads(self.run("query", sparql, "--format", "json").stdout)
        return [{k: v["value"] for k, v in row.items()} for row in found["results"]["bindings"]]
