"""Say in other standard words what stores get wrong. A query is a list of its tokens' texts."""

from collections.abc import Iterator

from muniment.kg.store.outside.terms import XSD

# What comes between a datatype's namespace and the digits that are asked for.
_BEFORE_PART = {
    "YEAR": "(date|dateTime|gYear|gYearMonth) ",
    "MONTH": "(date|dateTime|gYearMonth) -?[0-9]+-",
    "DAY": "(date|dateTime) -?[0-9]+-[0-9]+-",
}


def reworded(words: list[str]) -> list[str]:
    return list(_with_separators(_with_date_parts(words)))


def _with_date_parts(words: list[str]) -> Iterator[str]:
    """Virtuoso fails the whole query if one value is no date to it, as a verbatim one is not."""
    place = 0
    while place < len(words):
        word, call = words[place], words[place + 1 : place + 4]
        if word in _BEFORE_PART and call[::2] == ["(", ")"] and call[1][0] in "?$":
            # The cast fails on a text that did not match, since that starts with a letter.
            text = f'CONCAT("x", STR(DATATYPE({call[1]})), " ", STR({call[1]}))'
            pattern = f"^x[^ ]*/XMLSchema#{_BEFORE_PART[word]}(-?[0-9]+).*$"
            yield f'<{XSD}integer>(REPLACE({text}, "{pattern}", "$2"))'
            place += 4
        else:
            yield word
            place += 1


def _with_separators(words: Iterator[str]) -> Iterator[str]:
    """Virtuoso has no default separator for GROUP_CONCAT."""
    lacks_one: list[bool] = []  # for each open bracket
    previous = ""
    for word in words:
        if word == "(":
            lacks_one.append(previous == "GROUP_CONCAT")
        elif word == "SEPARATOR":
            lacks_one[-1] = False
        elif word == ")" and lacks_one.pop():
            yield '; SEPARATOR = " "'
        yield word
        previous = word
