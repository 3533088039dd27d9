"""Thumbnails on disk, named by the hash of their content."""

import hashlib
import re
import uuid
from pathlib import Path

from muniment.kg.errors import StorageError

MIME_TYPE = "image/jpeg"
_DIGEST = re.compile(r"[0-9a-f]{32}")


def iri(digest: str) -> str:
    return f"/thumbnail/{digest}.jpg"


def find(data: Path, digest: str) -> Path | None:
    if _DIGEST.fullmatch(digest) and (path := _path(data, digest)).is_file():
        return path
    return None


def save(data: Path, jpeg: bytes) -> str:
    digest = hashlib.blake2b(jpeg, digest_size=16).hexdigest()
    path = _path(data, digest)
    draft = path.with_name(f".{uuid.uuid4().hex}.tmp")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        draft.write_bytes(jpeg)
        draft.replace(path)
    except OSError as error:
        raise StorageError(
            f"{path} cannot be written: {error.strerror}. Check the disk's free space and run "
            "again; earlier measurements are safe."
        ) from error
    return digest


def _path(data: Path, digest: str) -> Path:
    return data / "media" / "thumbnails" / digest[:2] / f"{digest}.jpg"
