"""A data directory with the Tate records, for the benchmarks that read one."""

import argparse
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import tate
from measuring import CORPUS, MUNIMENT, measure


def add_option(parser: argparse.ArgumentParser) -> None:
    told = "keep the records in this data directory, or use those that an earlier run left there"
    parser.add_argument("--keep", type=Path, metavar="DIR", help=told)


@contextmanager
def installed(kept: Path | None) -> Iterator[Path]:
    with tempfile.TemporaryDirectory() as name:
        data = kept or Path(name) / "data"
        if not data.is_dir():
            defaults = [f"--{key}={value}" for key, value in tate.DEFAULTS.items()]
            with tate.repository(CORPUS) as source:
                measure(MUNIMENT, "--data", data, "ingest", source, "--dataset", "tate", *defaults)
        yield data
