"""Decide which character set an ISO 2709 record is in. What it declares is often wrong."""

import re
import unicodedata
from collections.abc import Callable
from typing import TypeAlias

from muniment.ingest.decoding import codec_name
from muniment.ingest.draft import Repair
from muniment.ingest.formats.catalogue_text import table
from muniment.ingest.formats.marc import iso2022
from muniment.ingest.formats.marc.record import Record

Decoder: TypeAlias = Callable[[bytes], str]

_ADVICE = "Export the records as UTF-8."
_SWITCH = re.compile(rb"\x1b[$(,)bgpno}|-]|\x0e")
# Latin text has no such runs, in any character set but UTF-8.
_WORD_OF_HIGH_BYTES = re.compile(rb"[\xc0-\xff]{5}")
_ACCENT_ON_NO_LETTER = re.compile(r"[\s\d.,;:)\x1e][\u0300-\u036f]")
_SIGN_IN_A_WORD = re.compile(r"[a-zA-Z][§\u02ba†‡♯£¥][a-z]|[^l\W]·[a-z]|\d♭")
_WESTERN_LETTERS = frozenset("áàâãäåæçéèêëíìîïñóòôõöøúùûüºª")


def decoder_for(record: Record, data: bytes, hint: str, repairs: list[Repair]) -> Decoder:
    declared, sets = _declared(record)
    as_utf8 = data.decode("utf-8", "replace")
    bad = as_utf8.count("\ufffd") - data.count("\ufffd".encode())
    if data.isascii() and sets[0] and (_SWITCH.search(data) or b"&#x" in data or sets[0] != "B"):
        return lambda field: iso2022.decode(field, sets)
    if not bad:
        if declared != "UTF-8" and not data.isascii():
            problem = f"The record is declared as {declared} and written in UTF-8."
            repairs.append(Repair("encoding", problem, "It was read as UTF-8.", _ADVICE))
        return _codec("utf-8")
    given = codec_name(hint)
    if given and not given.startswith(("utf-", "ascii")):
        return _noting_losses(_codec(given), given, data, repairs)
    if len(as_utf8) - len(as_utf8.encode("ascii", "ignore")) > 3 * bad:
        return _noting_losses(_codec("utf-8"), "UTF-8", data, repairs)
    if _SWITCH.search(data) or _fits(data, sets):
        name = "ISO 5426" if sets[1] == "P" else "MARC-8" if sets[1] == "E" else declared
        if declared == "UTF-8":
            problem = f"The record is declared as UTF-8 and written in {name}."
            repairs.append(Repair("encoding", problem, f"It was read as {name}.", _ADVICE))
        return _noting_losses(lambda field: iso2022.decode(field, sets), name, data, repairs)
    name, decoder = _guess(record, data)
    problem = f"The record is declared as {declared}, which its bytes do not fit."
    action = f"It was read as {name}; if that is wrong, give --encoding."
    repairs.append(Repair("encoding", problem, action, _ADVICE, lossy=True))
    return decoder


def _declared(record: Record) -> tuple[str, tuple[str, ...]]:
    """Its name, and the sets to try if the bytes are not UTF-8."""
    if not record.is_unimarc:
        return "UTF-8" if record.leader[9:10] == "a" else "MARC-8", iso2022.MARC_8
    codes = record.raw("100", "a")[26:34].ljust(8)
    first, second, *more = (iso2022.UNIMARC_SETS.get(codes[n : n + 2], "") for n in (0, 2, 4, 6))
    name = "UTF-8" if codes[:2] == "50" else f"UNIMARC's character sets “{codes.strip()}”"
    # Whatever is named first, codes and Latin text are in ASCII.
    return name, ("B", second or (first if first not in ("", "B") else "P"), *more)


def _fits(data: bytes, sets: tuple[str, ...]) -> bool:
    text = "\x1e".join(iso2022.decode(field, sets) for field in data.split(b"\x1e"))
    if sets[1] not in "EP":
        return "\ufffd" not in text
    faults = text.count("\ufffd") + len(_ACCENT_ON_NO_LETTER.findall(text))
    if sets[1] == "P":  # MARC-8 is spared this: romanisation has many accents that do not compose
        faults += sum(map(bool, map(unicodedata.combining, unicodedata.normalize("NFC", text))))
        faults += len(_SIGN_IN_A_WORD.findall(text))
    high = len(data) - len(data.decode("ascii", "ignore"))
    return faults * 5 < high and not _WORD_OF_HIGH_BYTES.search(data)


def _guess(record: Record, data: bytes) -> tuple[str, Decoder]:
    language = record.raw("101", "a") if record.is_unimarc else record.raw("008")[35:38]
    pages = table("catalogues")["code_pages"]
    page = next((name for name, codes in pages.items() if language in codes.split()), "")
    if _WORD_OF_HIGH_BYTES.search(data) and page in ("", "cp1250", "cp1251"):
        # The two have their capitals and small letters the other way round.
        page = max(("cp1251", "koi8-r"), key=lambda one: sum(map(str.islower, _codec(one)(data))))
    if page:
        return page, _codec(page)
    western: dict[str, Decoder] = {
        "cp1252": _codec("cp1252"),
        "cp850": _codec("cp850"),
        "Windows-1252 that was converted from DOS once too often": _converted_twice,
    }
    letters = _WESTERN_LETTERS | ({"ß"} if language == "ger" else set())
    return max(western.items(), key=lambda one: sum(letter in letters for letter in one[1](data)))


def _converted_twice(data: bytes) -> str:
    text = data.decode("latin-1")
    return "".join(one.encode("cp850", "ignore").decode("latin-1") or one for one in text)


def _codec(name: str) -> Decoder:
    return lambda data: data.decode(name, "replace")


def _noting_losses(decode: Decoder, name: str, data: bytes, repairs: list[Repair]) -> Decoder:
    if any("\ufffd" in decode(field) for field in data.split(b"\x1e")):
        problem = f"The record has bytes that are not valid in {name}."
        action = "They were replaced with �; if it is in another character set, give --encoding."
        repairs.append(Repair("encoding", problem, action, _ADVICE, lossy=True))
    return decode
