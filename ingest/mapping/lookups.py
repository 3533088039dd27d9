"""Look-up tables: written in place, named under [lookups], or in a CSV file."""

import csv
import io
from dataclasses import replace

from muniment.ingest.decoding import decode
from muniment.ingest.draft import Repair
from muniment.ingest.mapping.filters import comparable
from muniment.ingest.mapping.options import Options, nearest
from muniment.kg.errors import FormatError


def lookup_table(options: Options, key: str = "lookup") -> dict[str, list[str]]:
    """From each text, as `comparable` gives it, to the texts that replace it."""
    if not isinstance(name := options.values[key], str):
        table = options.table(key)
        return {comparable(text): table.texts(text) for text in table.values}
    if name in options.lookups:
        return lookup_table(
            replace(options, values=options.lookups, key="lookups", lookups={}), name
        )
    if "." not in name:
        close = nearest(name, options.lookups)
        advice = f"Did you mean {close}?" if close else f"Add [lookups.{name}], or name a CSV file."
        raise options.mistake(key, f"there is no look-up table {name}. {advice}")
    guesses: list[Repair] = []
    try:
        text = decode(options.read(name), guesses)
        if any(guess.lossy for guess in guesses):
            raise options.mistake(key, f"{name} is not UTF-8. Save it as CSV UTF-8.")
        return _from_csv(text)
    except FormatError as error:
        raise options.mistake(key, f"{name} is not UTF-8. Save it as CSV UTF-8.") from error
    except OSError as error:
        raise options.mistake(key, f"{name} cannot be read: {error.strerror}.") from error
    except csv.Error as error:
        raise options.mistake(key, f"{name}: {error}. Save it as CSV with two columns.") from error


def _from_csv(text: str) -> dict[str, list[str]]:
    def rows(delimiter: str) -> list[list[str]]:
        found = csv.reader(io.StringIO(text, newline=""), delimiter=delimiter)
        return [row for row in found if any(cell.strip() for cell in row)]

    best = max(map(rows, "\t;,"), key=lambda found: sum(len(row) > 1 for row in found))
    if not best:
        raise csv.Error("it is empty")
    table: dict[str, list[str]] = {}
    for row in best:
        if len(row) < 2:
            raise csv.Error(f"the row {row[0]!r} has one column")
        table.setdefault(comparable(row[0]), []).append(row[1].strip())
    return table
