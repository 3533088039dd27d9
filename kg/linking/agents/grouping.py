"""Put together the values of one property that stand for the same agent."""

from muniment.kg.linking.agents.candidates import compare
from muniment.kg.linking.agents.likeness import SURNAME
from muniment.kg.linking.agents.names import FOLLOWER
from muniment.kg.linking.agents.values import Said
from muniment.kg.linking.agents.words import script, sound
from muniment.kg.linking.index import AuthorityIndex

# Values are compared in pairs. A longer list is one of authors, not of one name's forms.
_MOST_COMPARED = 40


def grouped(values: list[Said], index: AuthorityIndex) -> list[Said]:
    if not 1 < len(values) <= _MOST_COMPARED:
        return values
    named = _merged([said for said in values if said.names])
    left = []
    for link in (said for said in values if not said.names):
        owner, method = _owner(link, named, values, index)
        if owner is None:
            left.append(link)
        else:
            method = named[owner].method if named[owner].iris else method
            named[owner] = named[owner].joined(link)._replace(method=method)
    return named + left


def _merged(values: list[Said]) -> list[Said]:
    groups: list[Said] = []
    for said in values:
        same = [group for group in groups if _are_one(group, said)]
        # A name without years that fits two namesakes belongs to neither.
        if not same or len({life for group in same if (life := _years(group))}) > 1:
            groups.append(said)
            continue
        whole = same[0]
        for other in (*same[1:], said):
            whole = whole.joined(other)
        groups = [whole if g is same[0] else g for g in groups if g is same[0] or g not in same]
    return groups


def _years(said: Said) -> str:
    return next((name.life.key() for name, _ in said.names if name.life), "")


def _are_one(a: Said, b: Said) -> bool:
    if a.iris and b.iris:
        return not set(a.iris).isdisjoint(b.iris)
    if _years(a) and _years(b) and _years(a) != _years(b):
        return False
    for mine, my_language in a.names:
        for theirs, their_language in b.names:
            if (mine.kind, mine.generation) != (theirs.kind, theirs.generation):
                continue
            if mine.words == theirs.words:
                return True
            other_script = script(mine.label) != script(theirs.label)
            dated = bool(mine.life and theirs.life)
            if other_script and dated and mine.life.birth and mine.life.death:
                return True
            may_be_respelt = other_script or dated or my_language != their_language
            if may_be_respelt and sorted(map(sound, mine.words)) == sorted(
                map(sound, theirs.words)
            ):
                return True
    return False


def _owner(
    link: Said, named: list[Said], values: list[Said], index: AuthorityIndex
) -> tuple[int | None, str]:
    """Which of the named agents a bare IRI belongs to, and what shows it."""
    for number, said in enumerate(named):
        if link.iris[0] in said.iris:
            return number, said.method
    if authority := index.find(link.iris[0]):
        fitting = [
            number
            for number, said in enumerate(named)
            if any(
                (found := compare(name, authority))
                and found.degree != SURNAME
                and (found.years or 0) >= 0
                for name, _ in said.names
            )
        ]
        return fitting[0] if len(fitting) == 1 else None, "authority-iri-and-name"
    return _by_order(link, named, values), "authority-iri-beside-name"


def _by_order(link: Said, named: list[Said], values: list[Said]) -> int | None:
    links = [place for place, said in enumerate(values) if not said.names]
    owners = [
        next(
            (n for n, group in enumerate(named) if said.names and said.names[0] in group.names), -1
        )
        for said in values
    ]
    place = values.index(link)
    if len(named) == len(links) == 1:
        owner = 0
    elif len(named) == len(links) and (step := _alternation(links, owners)):
        owner = owners[place + step]
    elif 0 < place < len(values) - 1 and _closes_run(place, named, owners):
        owner = owners[place - 1]
    else:
        return None
    said = named[owner]
    return None if said.iris or said.names[0][0].kind == FOLLOWER else owner


def _alternation(links: list[int], owners: list[int]) -> int:
    """-1 if each agent is followed by its own IRI, 1 if each follows its IRI, and otherwise 0."""
    for step in (-1, 1):
        beside = {owners[place + step] for place in links if 0 <= place + step < len(owners)}
        if len(beside - {-1}) == len(links):
            return step
    return 0


def _closes_run(place: int, named: list[Said], owners: list[int]) -> bool:
    """The IRI ends the forms of a name with years, and the next agent has none."""
    before, after = owners[place - 1], owners[place + 1]
    if -1 in (before, after) or before in owners[place:]:
        return False
    return len(named[before].values) > 1 and bool(
        _years(named[before]) and not _years(named[after])
    )
