"""How often `muniment link date` finds the years that institutions give for their display dates."""

import os
import re
import subprocess
import sys
import tempfile
import zlib
from calendar import monthrange
from typing import NamedTuple

from measuring import CORPUS, MUNIMENT, verdict

Row = dict[str, str]
# Above this, a date is linked in the graph. At it, the century is a guess.
GUESS = 0.5


class GoldSet(NamedTuple):
    name: str
    target: float
    # The best of: lowest and highest four-digit number, edtf 5.0.2, unstruwwel 1.0.2.
    baseline: str
    years_off: int = 0


SETS = (
    GoldSet("tate", 0.95, "0.813"),
    GoldSet("nationalmuseum", 0.92, "0.884"),
    GoldSet("correspsearch", 0.92, "0.901"),
    GoldSet("wcma", 0.90, "0.438, but exact and on all rows", years_off=25),
)


def table(text: str) -> list[Row]:
    header, *lines = (line.split("\t") for line in text.rstrip("\n").split("\n"))
    return [dict(zip(header, line, strict=True)) for line in lines]


def gold(name: str) -> list[Row]:
    return table((CORPUS / "linking" / "dates" / f"{name}.tsv").read_text("utf-8"))


def linked(rows: list[Row], column: str) -> list[Row]:
    lines = ["text\tlang", *(f"{row[column]}\t{row.get('lang', '')}" for row in rows)]
    with tempfile.TemporaryDirectory() as data:
        output = subprocess.check_output(
            [MUNIMENT, "link", "date"],
            input="\n".join(lines) + "\n",
            encoding="utf-8",
            env=os.environ | {"MUNIMENT_DATA": data},
        )
    return table(output)


def year(date: str) -> int:
    return int(re.split(r"(?<=\d)-", date)[0])


def is_right(row: Row, answer: Row, years_off: int) -> bool:
    return all(
        answer[limit] and abs(year(answer[limit]) - year(row[limit])) <= years_off
        for limit in ("begin", "end")
    )


def measure_years(gold_set: GoldSet) -> bool:
    rows = [row for row in gold(gold_set.name) if row["begin"] and row["end"]]
    if gold_set.years_off:
        rows = [row for row in rows if re.search(r"\d", row["text"])]
    halves: tuple[list[bool], list[bool]] = ([], [])
    guessed = 0
    for row, answer in zip(rows, linked(rows, "text"), strict=True):
        right = is_right(row, answer, gold_set.years_off)
        halves[zlib.crc32(row["text"].encode()) % 2].append(right)
        guessed += right and float(answer["confidence"]) <= GUESS
    correct, target = sum(map(sum, halves)), gold_set.target
    share = correct / len(rows)
    met = verdict(f"{gold_set.name} ({len(rows)})", f"{share:.3f}", str(target), share >= target)
    tuned, held_out = (sum(half) / len(half) for half in halves)
    print(
        f"  tuning half {tuned:.3f}, other half {held_out:.3f}, "
        f"without guessed centuries {(correct - guessed) / len(rows):.3f}, "
        f"best baseline {gold_set.baseline}"
    )
    return met


def limit_of(edtf: str, *, last: bool) -> str:
    """The first or last day of an EDTF date, worked out apart from the product."""
    if edtf == "..":
        return ""
    digits, *rest = re.split(r"(?<=[\dX])-", edtf.rstrip("?~%").replace("X", "09"[last]))
    month = int(rest[0]) if rest else (12 if last else 1)
    last_day = monthrange(2000 + int(digits) % 400, month)[1]
    day = int(rest[1]) if len(rest) > 1 else (last_day if last else 1)
    return f"{digits}-{month:02}-{day:02}"


def measure_europeana() -> bool:
    rows = gold("europeana-normalisation")
    rows = [row for row in rows if row["expected"] and row["scope"] != "single-pattern"]
    same = 0
    for row, answer in zip(rows, linked(rows, "input"), strict=True):
        ends = row["expected"].split("/")
        expected = limit_of(ends[0], last=False), limit_of(ends[-1], last=True)
        same += (answer["begin"], answer["end"]) == expected
    return verdict("Europeana's cases", f"{same} of {len(rows)}", "all", same == len(rows))


if __name__ == "__main__":
    sys.exit(not all([*map(measure_years, SETS), measure_europeana()]))
