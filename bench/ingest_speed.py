"""Ingest the Tate records, beside the usual script and a bare bulk load. See docs/benchmarks.md."""

import argparse
import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import tate
from measuring import CORPUS, MUNIMENT, Measured, machine, measure, verdict
from usual_script import records_per_second

BARE_LOAD = """
import sys, time, pyoxigraph
store = pyoxigraph.Store(sys.argv[2])
started = time.perf_counter()
store.bulk_load(path=sys.argv[1], format=pyoxigraph.RdfFormat.N_QUADS)
print(time.perf_counter() - started)
"""


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--corpus", type=Path, default=CORPUS)
    parser.add_argument("--subset", type=int, default=500, help="records for the usual script")
    arguments = parser.parse_args()
    if not (arguments.corpus / "museum").is_dir():
        parser.error(f"{arguments.corpus} has no museum/tate-artworks.jsonl.gz. Give --corpus.")
    print(machine())
    with tempfile.TemporaryDirectory() as name, tate.repository(arguments.corpus) as url:
        folder = Path(name)
        people = arguments.corpus / "linking" / "agents" / "wikidata-people.jsonl.gz"
        defaults = [part for key, value in tate.DEFAULTS.items() for part in (f"--{key}", value)]

        def ingest(data: str, *options: str, cache: str = "1", load: bool = True) -> Measured:
            command = ("env", f"MUNIMENT_LINK_CACHE={cache}", MUNIMENT, "--data", folder / data)
            if load:
                measure(*command, "authority", "load", people)
            # The gazetteer is indexed once for an installation, which is no part of an ingest.
            measure(*command, "link", "place", folder / "place.tsv")
            return measure(
                *command, "ingest", url, "--dataset", "tate", "--json", *defaults, *options
            )

        (folder / "place.tsv").write_text("text\nLondon\n")
        plain = ingest("plain", "--no-linking")
        first = ingest("data")
        fresh = ingest("fresh", load=False)
        uncached = ingest("uncached", cache="0")
        muniment = (MUNIMENT, "--data", folder / "data")
        again = measure(*muniment, "harvest", "--full", "--json")
        with (folder / "quads.nq").open("w+") as dump:
            subprocess.run([*muniment, "export"], stdout=dump, check=True)
            dump.seek(0)
            quads = sum(1 for _ in dump)
        loads = (measure(sys.executable, "-c", BARE_LOAD, dump.name, folder / n) for n in "abc")
        bare = statistics.median(float(load.output) for load in loads)  # it varies by a third
        files = ["common", "external", "resources"]
        usual, valid = records_per_second(url, folder / "usual", arguments.subset, files)
        # Muniment skips the last file for records like these. A careful script could, too.
        careful, _ = records_per_second(url, folder / "careful", arguments.subset, files[:-1])

    summary, repeat = json.loads(first.output), json.loads(again.output)
    assert summary["created"] == summary["read"] == repeat["unchanged"], (summary, repeat)
    rate = summary["read"] / first.seconds
    print(
        f"Muniment: {summary['read']:,} records ({summary['valid']:,} valid), {quads:,} quads, "
        f"{first.seconds:.1f} s, {rate:,.0f} records/s\n"
        f"Without linking and tiers: {plain.seconds:.1f} s\n"
        f"With no people loaded, as in a new installation: {fresh.seconds:.1f} s, "
        f"{fresh.seconds / plain.seconds:.2f} times that\n"
        f"With the linkers' caches off: {uncached.seconds:.1f} s, "
        f"{uncached.seconds / plain.seconds:.2f} times that\n"
        f"Harvested again, unchanged: {again.seconds:.1f} s\n"
        f"Usual script: {arguments.subset:,} records ({valid:,} valid), {usual:.0f} records/s\n"
        f"The same without the shapes that these records do not need: {careful:.0f} records/s, "
        f"which we beat {rate / careful:.1f} times\n"
        f"Bare bulk load: {bare:.1f} s\n"
    )
    speed_up, overhead = rate / usual, first.seconds / bare
    cost = first.seconds / plain.seconds
    return all(
        [
            verdict("Against no linking", f"{cost:.2f} ×", "1.33 or less", cost <= 4 / 3),
            verdict("Against the usual script", f"{speed_up:.1f} ×", "20 or more", speed_up >= 20),
            verdict("Against the bare load", f"{overhead:.2f} ×", "4 or less", overhead <= 4),
            verdict("Peak memory", f"{first.peak_mb:,.0f} MB", "under 1,500", first.peak_mb < 1500),
        ]
    )


if __name__ == "__main__":
    sys.exit(not main())
