"""Records that were entered one at a time: a file each in peers/records/."""

import hashlib
import json
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

from muniment.api.peers import configuration, records
from muniment.api.peers.records import Record
from muniment.ingest.xml_parsing import local_name, parse_xml, text_content
from muniment.kg.errors import Conflict, FormatError, NotFound, TooLarge, UsageError
from muniment.kg.files import locked, write_atomically

MAX_XML_BYTES = 64 * 1024
_KEY = re.compile(r"[a-z0-9][a-z0-9_-]{0,63}")


def from_xml(data: bytes) -> Record:
    if len(data) > MAX_XML_BYTES:
        raise TooLarge(f"The XML is over {MAX_XML_BYTES // 1024} kB. Send one digitalObject.")
    root = parse_xml(data, [])
    if local_name(root) != "digitalObject":
        raise FormatError(f"The root element is {local_name(root)[:60]}. Make it digitalObject.")
    given: dict[str, list[str]] = {}
    for child in root.iterchildren("{*}*"):
        given.setdefault(local_name(child), []).append(text_content(child))
    return records.checked(given)


def save(data: Path, record: Record, overlays: list[str], key: str = "") -> str:
    """Returns its key. Without one, the same record entered twice is one record."""
    chosen = configuration.load(data)
    if not chosen.overlays:
        raise Conflict("This node is in no overlay. Run `muniment peer join OVERLAY` first.")
    chosen.require(*overlays)
    key = key or hashlib.sha256(records.encode(record).encode()).hexdigest()[:16]
    if not _KEY.fullmatch(key):
        raise UsageError("A record's key is up to 64 small letters, digits and hyphens.")
    _folder(data).mkdir(exist_ok=True)
    text = json.dumps({"overlays": overlays, "record": record})
    with locked(configuration.folder_of(data) / "records.lock"):
        write_atomically(_folder(data) / f"{key}.json", text)
    return key


def find(data: Path, key: str) -> dict[str, Any]:
    return _read(_existing(data, key))


def remove(data: Path, key: str) -> None:
    _existing(data, key).unlink(missing_ok=True)


def stamp(data: Path) -> tuple[tuple[str, int, int], ...]:
    """It differs after any change."""
    try:
        found = ((path.name, path.stat()) for path in _paths(data))
        return tuple((name, about.st_ino, about.st_mtime_ns) for name, about in found)
    except FileNotFoundError:
        return stamp(data)


def listed(data: Path) -> list[dict[str, Any]]:
    """`key`, `overlays` (empty for all) and `record` of each."""
    found = []
    for path in _paths(data):
        with suppress(FileNotFoundError):
            found.append(_read(path))
    return found


def _read(path: Path) -> dict[str, Any]:
    try:
        saved = json.loads(path.read_bytes())
        record, overlays = records.checked(saved["record"]), list(saved["overlays"])
    except (ValueError, LookupError, TypeError, AttributeError, FormatError) as error:
        raise UsageError(
            f"peers/records/{path.name} is damaged. Withdraw it, or enter it again."
        ) from error
    return {"key": path.stem, "overlays": overlays, "record": record}


def _existing(data: Path, key: str) -> Path:
    if _KEY.fullmatch(key) and (path := _folder(data) / f"{key}.json").is_file():
        return path
    raise NotFound(f"There is no record {key[:64]!r} here. `muniment peer status` lists them.")


def _paths(data: Path) -> list[Path]:
    return sorted(path for path in _folder(data).glob("*.json") if path.is_file())


def _folder(data: Path) -> Path:
    return configuration.folder_of(data) / "records"
