"""Time each crosswalk for one record, and each form of dump with its peak of memory."""

import argparse
import os
import time
from itertools import islice

from measuring import MUNIMENT, machine, measure, verdict

from muniment.kg.dumps import rows
from muniment.kg.dumps.forms import FORMS
from muniment.kg.journal.database import Journal
from muniment.kg.serialise.crosswalks import CROSSWALKS
from muniment.kg.settings import load_settings

_MOST_MICROSECONDS = 200


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("data", help="a data directory, such as one with the Tate records")
    parser.add_argument("--records", type=int, help="for the crosswalks (default: all)")
    parser.add_argument("--forms", nargs="*", choices=FORMS, default=list(FORMS))
    arguments = parser.parse_args()
    settings = load_settings(arguments.data)
    print(machine())
    met = True
    for name, crosswalk in CROSSWALKS.items():
        seconds, count = 0.0, 0
        with Journal(settings.data) as journal:
            for row in islice(rows.published(journal, None), arguments.records):
                started = time.perf_counter()
                crosswalk.write(row.lines, settings.base_url)
                seconds, count = seconds + time.perf_counter() - started, count + 1
        each = 1e6 * seconds / count
        target = f"{_MOST_MICROSECONDS} µs"
        met &= verdict(f"{name}, a record", f"{each:.0f} µs", target, each < _MOST_MICROSECONDS)
    for form in arguments.forms:
        run = measure(
            MUNIMENT, "export", "--data", settings.data, "--to", form, "--output", os.devnull
        )
        print(f"export --to {form:<22}{run.seconds:>10.1f} s{run.peak_mb:>8.0f} MB")
    raise SystemExit(not met)


if __name__ == "__main__":
    main()
