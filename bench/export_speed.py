"""Time each form of dump of the Tate records, with its peak of memory."""

import argparse
import os

import tate_installation
from measuring import MUNIMENT, machine, measure

from muniment.kg.dumps.forms import FORMS


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    tate_installation.add_option(parser)
    parser.add_argument("--forms", nargs="*", choices=FORMS, default=list(FORMS))
    arguments = parser.parse_args()
    print(machine())
    with tate_installation.installed(arguments.keep) as data:
        for form in arguments.forms:
            run = measure(MUNIMENT, "export", "--data", data, "--to", form, "--output", os.devnull)
            print(f"export --to {form:<22}{run.seconds:>10.1f} s{run.peak_mb:>8.0f} MB")


if __name__ == "__main__":
    main()
