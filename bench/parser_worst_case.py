"""The longest that one value keeps the date and name parsers busy, among repetitive texts."""

import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

from measuring import verdict

from muniment.kg.linking import agents, dates
from muniment.kg.linking.index import AuthorityIndex
from muniment.kg.linking.model import AGENT, TIME_SPAN
from muniment.kg.model import Literal, Node

UNITS = (
    " |1|a|,|.|-|(|[|<|;|\n|?|; a|c.|ca |1850 |1850-|.1234|,000|1/|1st |1850 or |(1850 |A, |"
    "Aa, A. |Aa Bb, |Aa Bb and | / |I |M.D.|de |Sir |King |active |workshop |http://|start=|ﷺ"
)
# Just under the longest date or name, just under the longest list of names, and far over both.
LENGTHS = (298, 5_990, 100_000)
SECONDS = 0.5


def records(text: str) -> Iterator[list[Node]]:
    for field in ("dc:date", "dc:subject", "dc:creator", "dc:publisher"):
        yield [Node("urn:x:work", "edm:ProvidedCHO", {field: [Literal(text)]})]
        work = Node("urn:x:work", "edm:ProvidedCHO", {field: ["urn:x:it"]})
        kind = TIME_SPAN if field == "dc:date" else AGENT
        for name in ("skos:prefLabel", "edm:begin"):
            said = {"skos:prefLabel": "Jan Smith", name: text}
            yield [work, Node("urn:x:it", kind, {k: [Literal(v)] for k, v in said.items()})]


def main() -> bool:
    slowest = (0.0, "", 0)
    with tempfile.TemporaryDirectory() as folder:
        index = AuthorityIndex(Path(folder) / "index")
        for unit in UNITS.split("|"):
            for length in LENGTHS:
                for nodes in records(unit * (length // len(unit)) + "!x"):
                    start = time.process_time()
                    dates.mentions(nodes)
                    agents.mentions(nodes, index)
                    slowest = max(slowest, (time.process_time() - start, unit, length))
        index.close()
    seconds, unit, length = slowest
    name = f"{length} characters of {unit!r}"
    return verdict(name, f"{seconds:.2f} s", f"{SECONDS} s", seconds <= SECONDS)


if __name__ == "__main__":
    sys.exit(not main())
