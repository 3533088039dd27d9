"""Turn bytes into text. This is the one place that decides about character sets."""

import codecs
import mmap
import re

from muniment.ingest.draft import Repair
from muniment.kg.errors import FormatError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_NO_CHARACTER_SETS = ("punycode", "unicode-escape", "raw-unicode-escape", "charmap")
_DECLARED = re.compile(rb"""(?:\xef\xbb\xbf)?\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_PAGE_CHARSET = re.compile(rb"""<meta\s[^<>]*?charset\s*=\s*["']?([\w.:-]+)""", re.IGNORECASE)
_UNDECODED = re.compile("[\udc80-\udcff]")
_ADVICE = "Save the file as UTF-8, and say so in its XML declaration if it has one."
ANOTHER_SCRIPT = (
    "is neither UTF-8 nor Western European text. Save it as UTF-8, or give --encoding, such as "
    "windows-1251 (Cyrillic), windows-1253 (Greek), gbk (Chinese) or shift_jis (Japanese)."
)
# The second byte of a Japanese or Chinese character may look like an ASCII letter.
_RUN = re.compile("(?:[\udc81-\udcbf][@-~]|[^\0-\x7f])+")
# An emoji that was cut short or written as two halves is damaged UTF-8, and no script.
_BROKEN_EMOJI = re.compile("[\udcf0\udced][\udc9f-\udcbf][\udc80-\udcbf]")
_SIGNS = "€…‘’“”„•–—™\xa0¡£§©«®°²³´·»¼½¾¿×ºª".encode("cp1252")
_WESTERN_SIGNS = _SIGNS.decode("ascii", "surrogateescape")
# A letter before such signs, as in „groß“, is valid UTF-8 by chance. This finds any other.
_REAL_UTF8 = re.compile(
    rb"(?![\xc6-\xcd\xd2-\xdf][%b]|[\xe0\xe1\xe3-\xee][%b]{2})" % (_SIGNS, _SIGNS)
    + rb"(?:[\xc2-\xdf]|[\xe0-\xef][\x80-\xbf]|[\xf0-\xf4][\x80-\xbf]{2})[\x80-\xbf]"
)
# What `stream_encoding` gives when it guesses. If the operator names it, it is "cp1252".
GUESSED = "windows-1252"


def wide_encoding(head: bytes) -> str:
    """The name of the UTF-16 or UTF-32 form that a file starts in, or "" for any other."""
    for mark, name in _MARKS:
        if head.startswith(mark):
            return name
    if re.match(rb"(?:[\t-~]\0){4}", head):
        return "utf-16-le"
    return "utf-16-be" if re.match(rb"(?:\0[\t-~]){4}", head) else ""


def codec_name(name: str) -> str:
    """Python's name for a character set, or "" if it knows none."""
    try:
        b"a".decode(name, "ignore")
        found = codecs.lookup(name).name
    except (LookupError, ValueError):
        return ""
    if found in _NO_CHARACTER_SETS:
        return ""
    # As in browsers: what is labelled Latin-1 is nearly always Windows-1252.
    return "cp1252" if found == "iso8859-1" else found


def decode(data: bytes, repairs: list[Repair], hint: str = "") -> str:
    """Decode by the byte order mark, else as UTF-8 if that fits, else by `hint` or declaration.

    Raises FormatError for text in another script whose character set nobody has named.
    """
    if wide := wide_encoding(data[:8]):
        return _decode_as(data, wide, repairs)
    match = _DECLARED.match(data)
    declared = codec_name(match[1].decode()) if match else ""
    # Bytes that could be read as ASCII so far are not in UTF-16, whatever they claim.
    legacy = [name for name in (codec_name(hint), declared) if name and not name.startswith("utf-")]
    try:
        text = data.decode().removeprefix("\ufeff")
    except UnicodeDecodeError:
        if not legacy and (page := _PAGE_CHARSET.search(data, 0, 4096)):
            name = codec_name(page[1].decode())
            legacy = [name] if name and not name.startswith("utf-") else []
        if legacy and legacy[0] != "ascii":
            return _decode_as(data, legacy[0], repairs)
        return _decode_mixed(data, repairs)
    if legacy and legacy[0].startswith("iso2022"):
        return _decode_as(data, legacy[0], repairs)
    if declared in legacy and not text.isascii():
        problem = f"The text is declared as {declared} and written in UTF-8."
        repairs.append(Repair("encoding", problem, "It was read as UTF-8.", _ADVICE))
    return text


def _decode_as(data: bytes, encoding: str, repairs: list[Repair]) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        problem = f"Byte {error.start} is not valid in {encoding}."
        action = "Such bytes were replaced with �."
        repairs.append(Repair("encoding", problem, action, _ADVICE, refused=True, lossy=True))
        return data.decode(encoding, "replace")


def _decode_mixed(data: bytes, repairs: list[Repair]) -> str:
    """Keep whatever is UTF-8, and read the other bytes as Windows-1252."""

    def western(match: re.Match[str]) -> str:
        return bytes([ord(match[0]) - 0xDC00]).decode("cp1252", "replace")

    text = data.decode("utf-8-sig", "surrogateescape")
    first = next(_UNDECODED.finditer(text)).start()
    text = data.decode(GUESSED, "replace") if _is_western(data) else _UNDECODED.sub(western, text)
    sample = " ".join(text[max(first - 15, 0) : first + 15].split())
    if is_another_script(data):
        raise FormatError(f"The text at “{sample}” {ANOTHER_SCRIPT}")
    problem = f"The text is not valid UTF-8, first at “{sample}”."
    action = "The bad bytes were read as Windows-1252; if that is wrong, give --encoding."
    repairs.append(Repair("encoding", problem, action, _ADVICE, refused=True, lossy=True))
    return text


def _is_western(data: bytes | mmap.mmap) -> bool:
    return not _REAL_UTF8.search(data)


def is_another_script(data: bytes) -> bool:
    """Whether the bytes that are no UTF-8 come in runs. Western accents stand among ASCII."""
    in_runs = total = 0
    text = _BROKEN_EMOJI.sub(" ", data.decode("utf-8", "surrogateescape"))
    for match in _RUN.finditer(text):
        run = match[0]
        bad = [byte for byte in _UNDECODED.findall(run) if byte not in _WESTERN_SIGNS]
        total += len(bad)
        # A few stray bytes in a long run of good UTF-8 do not count.
        if len(bad) >= 3 and len(set(run)) >= 3 and 4 * len(bad) >= len(run):
            if len(bad) >= 6:
                return True
            in_runs += len(bad)
    # Icelandic has a short word of such letters now and then; Greek has nothing else.
    return 2 * in_runs > total


def stream_encoding(data: bytes | mmap.mmap, hint: str = "") -> tuple[str, int]:
    """As `decode` decides, for text that is read in pieces with `errors=WESTERN`.

    The number is the place of the first byte that does not fit, or -1.
    """
    if wide := wide_encoding(data[:8]):
        return wide, -1
    legacy = codec_name(hint)
    if legacy in ("utf-16", "utf-32"):  # read in pieces, these insist on a byte order mark
        legacy += "-le"
    if legacy.startswith("iso2022"):
        return legacy, -1
    misfit = _first_misfit(data, "utf-8")
    if misfit < 0 or legacy in ("", "ascii", "utf-8", "utf-8-sig"):
        return GUESSED if misfit >= 0 and _is_western(data) else "utf-8-sig", misfit
    return legacy, _first_misfit(data, legacy)


def _first_misfit(data: bytes | mmap.mmap, encoding: str) -> int:
    decoder = codecs.getincrementaldecoder(encoding)()
    step = 1 << 20
    for start in range(0, len(data), step):
        try:
            decoder.decode(data[start : start + step], final=start + step >= len(data))
        except UnicodeDecodeError as error:
            return start + error.start
    return -1


def _as_western(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeDecodeError):
        raise error
    bad = error.object[error.start : error.end]
    return bad.decode("cp1252", "replace") if error.encoding == "utf-8" else "\ufffd", error.end


WESTERN = "muniment-western"
codecs.register_error(WESTERN, _as_western)
