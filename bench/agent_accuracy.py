"""Precision and recall of `muniment link agent` on the corpus's gold sets.

    python bench/agent_accuracy.py [--halves]

--halves also scores each half of a set. The rules were developed on the first half only.
"""

import argparse
import csv
import subprocess
import sys
import tempfile
import zlib
from typing import NamedTuple

from measuring import CORPUS, MUNIMENT, verdict

GOLD = CORPUS / "linking" / "agents"
Row = dict[str, str]


class Trial(NamedTuple):
    title: str
    file: str
    column: str
    years: bool
    # Precision and recall.
    baseline: str
    target: tuple[float, float] | None = None


TRIALS = (
    Trial("gold-nga, with years", "gold-nga", "name", True, "0.999 / 0.778", (0.995, 0.92)),
    Trial("gold-nga, no years", "gold-nga", "name", False, "0.964 / 0.828"),
    Trial("gold-nga forward, with years", "gold-nga", "name_forward", True, "0.999 / 0.768"),
    Trial("gold-nga forward, no years", "gold-nga", "name_forward", False, "0.964 / 0.819"),
    Trial("variants, with years", "gold-nga-variants", "name", True, "1.000 / 0.177", (0.99, 0.4)),
    Trial(
        "digital-scriptorium",
        "gold-digital-scriptorium",
        "name",
        False,
        "0.850 / 0.369",
        (0.95, 0.6),
    ),
)


def read(name: str) -> list[Row]:
    with (GOLD / f"{name}.tsv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def link(data: str, rows: list[Row], column: str, years: bool) -> list[str]:
    """The Wikidata id for each row, or ""."""
    columns = [column, "begin_year", "end_year"] if years else [column]
    lines = ["text\tbirth\tdeath" if years else "text"]
    lines += ["\t".join(row[name] for name in columns) for row in rows]
    output = muniment(data, "link", "agent", text="\n".join(lines) + "\n")
    header, *answers = (line.split("\t") for line in output.rstrip("\n").split("\n"))
    return [answer[header.index("uri")].rpartition("/")[2] for answer in answers]


def muniment(data: str, *arguments: str, text: str = "") -> str:
    command = [MUNIMENT, "--data", data, *arguments]
    done = subprocess.run(command, input=text, stdout=subprocess.PIPE, encoding="utf-8", check=True)
    return done.stdout


def score(answers: list[tuple[Row, str]]) -> tuple[float, float]:
    right = sum(bool(qid) and qid == row["expected"] for row, qid in answers)
    linked = sum(bool(qid) for _, qid in answers)
    return right / max(linked, 1), right / sum(bool(row["expected"]) for row, _ in answers)


def half(row: Row) -> int:
    """By person, so that nobody is in both halves."""
    return zlib.crc32(row["qid"].encode()) % 2


def report(trial: Trial, answers: list[tuple[Row, str]], halves: bool) -> bool:
    precision, recall = score(answers)
    figure, met = f"{precision:.4f} / {recall:.3f}", True
    if trial.target:
        met = precision >= trial.target[0] and recall >= trial.target[1]
        verdict(trial.title, figure, "{} / {}".format(*trial.target), met)
    else:
        print(f"{trial.title:<34}{figure}")
    print(f"{'  best baseline':<34}{trial.baseline}")
    for number, title in enumerate(("  development half", "  held-out half") if halves else ()):
        part = [answer for answer in answers if half(answer[0]) == number]
        print("{:<34}{:.4f} / {:.3f}".format(title, *score(part)))
    return met


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--halves", action="store_true")
    halves = parser.parse_args().halves
    met = []
    with tempfile.TemporaryDirectory() as data:
        muniment(data, "authority", "load", str(GOLD / "wikidata-people.jsonl.gz"))
        print(f"{'':<34}precision / recall")
        for trial in TRIALS:
            rows = read(trial.file)
            ids = link(data, rows, trial.column, trial.years)
            met.append(report(trial, list(zip(rows, ids, strict=True)), halves))
        rows = read("nga-anonymous")
        links = sum(bool(q) for c in ("name", "name_forward") for q in link(data, rows, c, False))
        met.append(verdict("nga-anonymous", f"{links} links", "no links", not links))
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
