"""As many records as are wanted, made from Tate's so that no copy merely repeats another.

The first copy is Tate's own. In each later one, every record has a new id, new URLs and other
dimensions, and its title gains a word from another title and, one time in four, an invented word.
Half of the artists have another surname, and a third of the subjects a qualifier, both invented
anew for each copy. So entities, index terms and the store's dictionary grow with the records.
"""

import random
import re
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

import tate

Work = dict[str, Any]

_SYLLABLES = [
    first + second for first in "bdfghklmnprstvw" for second in ("a", "e", "in", "or", "ul")
]


def identifier(work: Work) -> str:
    return f"oai:tate.org.uk:{work['acno']}"


def works(corpus: Path, in_one_copy: int, count: int) -> Iterator[Work]:
    originals = list(tate.artworks(corpus))
    originals = originals[:: max(len(originals) // in_one_copy, 1)][:in_one_copy]
    words = sorted({word for work in originals for word in re.findall(r"\w{4,}", work["title"])})
    chance = random.Random(0)
    for number in range(count):
        copy, place = divmod(number, len(originals))
        yield _varied(originals[place], copy, words, chance) if copy else originals[place]


def _varied(work: Work, copy: int, words: list[str], chance: random.Random) -> Work:
    title = f"{work['title']}, {chance.choice(words)}"
    return work | {
        "acno": f"{work['acno']}-{copy}",
        "url": f"{work['url']}-{copy}",
        "thumbnailUrl": (work.get("thumbnailUrl") or "").replace(".jpg", f"-{copy}.jpg"),
        "title": f"{title} {_invented(chance)}" if chance.random() < 1 / 4 else title,
        "dimensions": re.sub(r"\d+", lambda n: str(int(n[0]) + copy), work.get("dimensions") or ""),
        "contributors": [_artist(person, copy) for person in work["contributors"]],
        "subjects": work.get("subjects") and _subject(work["subjects"], copy),
    }


def _artist(person: Work, copy: int) -> Work:
    if (person["id"] + copy) % 2:
        return person
    _, comma, forenames = person["mda"].partition(",")
    return person | {"mda": _word_for("artist", person["id"], copy) + comma + forenames}


def _subject(subject: Work, copy: int) -> Work:
    if "children" in subject:
        return {"children": [_subject(child, copy) for child in subject["children"]]}
    if (subject["id"] + copy) % 3:
        return subject
    return {"name": f"{subject['name']}, {_word_for('subject', subject['id'], copy)}"}


@cache
def _word_for(*seed: object) -> str:
    return _invented(random.Random(str(seed)))


def _invented(chance: random.Random) -> str:
    return "".join(chance.choices(_SYLLABLES, k=3)).capitalize()
