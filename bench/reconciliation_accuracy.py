"""Reconcile Tate's own lists against an installation of its records, as OpenRefine sends them.

An artist is right if the entity is the creator of a work that Tate lists under them, and a work
if it has the accession number.
"""

import argparse
import csv
import random
import time
from collections import defaultdict
from typing import Any

import tate_installation
from measuring import CORPUS, machine
from tate import artworks

from muniment.kg.journal.database import Journal
from muniment.kg.reconciliation import service
from muniment.kg.reconciliation.things import Things
from muniment.kg.settings import Settings, load_settings
from muniment.kg.store.follower import catch_up

# As many as OpenRefine sends at once.
_BATCH = 10
Case = tuple[dict[str, Any], set[str]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    tate_installation.add_option(parser)
    parser.add_argument("--records", type=int, default=1000, help="queries of each sort")
    parser.add_argument("--show", action="store_true", help="print each wrong answer")
    arguments = parser.parse_args()
    print(machine())
    with tate_installation.installed(arguments.keep) as data, Journal(data) as journal:
        settings = load_settings(data)
        catch_up(settings)
        for name, cases in _cases(Things(journal, settings.base_url), arguments.records).items():
            _run(settings, journal, name, cases, arguments.show)


def _cases(things: Things, count: int) -> dict[str, list[Case]]:
    def item(number: str) -> str:
        return f"item/tate/oai:tate.org.uk:{number}"

    works, numbers = [], defaultdict(list)
    for work in artworks(CORPUS):
        makers = [maker for maker in work["contributors"] if maker["role"] == "artist"]
        works.append((work["acno"], work["title"], work["all_artists"], work["dateText"]))
        if len(makers) == len(work["contributors"]) == 1:
            numbers[str(makers[0]["id"])].append(work["acno"])
    with (CORPUS / "museum" / "tate-artists.csv").open(encoding="utf-8-sig") as file:
        artists = [row for row in csv.DictReader(file) if row["id"] in numbers]
    chance, cases = random.Random(1), defaultdict(list)
    for row in chance.sample(artists, min(count, len(artists))):
        made = filter(None, (things.get(item(number)) for number in numbers[row["id"]][:5]))
        if right := {iri[1:] for work in made for iri in work.node.links("dc:creator")}:
            query = {"query": row["name"], "type": "edm:Agent"}
            born = [{"pid": "rdaGr2:dateOfBirth", "v": row["yearOfBirth"]}]
            cases["artists"].append((query, right))
            cases["artists, without a type"].append(({"query": row["name"]}, right))
            cases["artists, with birth year"].append((query | {"properties": born}, right))
    for number, title, artist, date in chance.sample(works, min(count, len(works))):
        query, right = {"query": title, "type": "edm:ProvidedCHO"}, {item(number)}
        known = [{"pid": "dc:creator", "v": artist}, {"pid": "dc:date", "v": date}]
        cases["titles"].append((query, right))
        cases["titles, with artist and date"].append((query | {"properties": known}, right))
        cases["accession numbers"].append((query | {"query": number}, right))
    return cases


def _run(settings: Settings, journal: Journal, name: str, cases: list[Case], show: bool) -> None:
    started, answers = time.perf_counter(), []
    for start in range(0, len(cases), _BATCH):
        batch = {f"q{n}": query for n, (query, _) in enumerate(cases[start : start + _BATCH])}
        answers += service.reconcile(settings, Things(journal, settings.base_url), batch).values()
    milliseconds = 1000 * (time.perf_counter() - started) / len(cases)
    first = matched = wrong = 0
    for (query, right), answer in zip(cases, answers, strict=True):
        best = next(iter(answer["result"]), {"id": "", "match": False})
        first += best["id"] in right
        matched += best["match"]
        wrong += best["match"] and best["id"] not in right
        if show and best["id"] not in right:
            print("  ", query, right, best)
    print(
        f"{name:<30} {len(cases)} queries: {first} right at the top, {matched} matched, "
        f"{wrong} of them wrongly; {milliseconds:.1f} ms each"
    )


if __name__ == "__main__":
    main()
