"""The stylesheets, scripts and icons that ship in `static/`."""

import hashlib
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

_FOLDER = Path(__file__).with_name("static")
_MEDIA_TYPES = {".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}


class StaticFile(NamedTuple):
    text: str
    media_type: str
    version: str


def find(name: str) -> StaticFile | None:
    path = _FOLDER / name
    if path.suffix not in _MEDIA_TYPES:
        return None
    try:
        is_ours = path.resolve().is_relative_to(_FOLDER.resolve())
        return _read(path, path.stat().st_mtime_ns) if is_ours else None
    except (OSError, ValueError):
        return None


def address(name: str) -> str:
    """It changes with the content, so a browser may keep the file for good."""
    file = find(name)
    if not file:
        raise FileNotFoundError(_FOLDER / name)
    return f"/static/{name}?v={file.version}"


@lru_cache(maxsize=256)
def _read(path: Path, _modified: int) -> StaticFile:
    text = path.read_text("utf-8")
    version = hashlib.blake2b(text.encode(), digest_size=6).hexdigest()
    return StaticFile(text, _MEDIA_TYPES[path.suffix], version)
