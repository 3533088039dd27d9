"""Turn bytes into text. This is the one place that decides about character sets."""

import codecs
import mmap
import re

from muniment.ingest.draft import Repair

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"""(?:\xef\xbb\xbf)?\s*<\?xml[^>]*?encoding\s*=\s*["']([\w.:-]+)["']""")
_UNDECODED = re.compile("[\udc80-\udcff]")
_ADVICE = "Save the file as UTF-8, and say so in its XML declaration if it has one."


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
    # As in browsers: what is labelled Latin-1 is nearly always Windows-1252.
    return "cp1252" if found == "iso8859-1" else found


def decode(data: bytes, repairs: list[Repair], hint: str = "") -> str:
    """Decode by the byte order mark, else as UTF-8 if that fits, else by `hint` or declaration."""
    if wide := wide_encoding(data[:8]):
        return _decode_as(data, wide, repairs)
    match = _DECLARED.match(data)
    declared = codec_name(match[1].decode()) if match else ""
    # Bytes that could be read as ASCII so far are not in UTF-16, whatever they claim.
    legacy = [name for name in (codec_name(hint), declared) if name and not name.startswith("utf-")]
    try:
        text = data.decode("utf-8-sig")
    except UnicodeDecodeError:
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
    text = _UNDECODED.sub(western, text)
    sample = " ".join(text[max(first - 15, 0) : first + 15].split())
    problem = f"The text is not valid UTF-8, first at “{sample}”."
    action = "The bad bytes were read as Windows-1252; if that is wrong, give --encoding."
    repairs.append(Repair("encoding", problem, action, _ADVICE, refused=True, lossy=True))
    return text


def stream_encoding(data: bytes | mmap.mmap, hint: str = "") -> tuple[str, int]:
    """As `decode` decides, for text that is read in pieces with `errors=WESTERN`.

    The number is the place of the first byte that does not fit, or -1.
    """
    if wide := wide_encoding(data[:8]):
        return wide, -1
    legacy = codec_name(hint)
    if legacy.startswith("iso2022"):
        return legacy, -1
    misfit = _first_misfit(data, "utf-8")
    if misfit < 0 or legacy in ("", "ascii", "utf-8", "utf-8-sig"):
        return "utf-8-sig", misfit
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
