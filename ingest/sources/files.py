"""A file, an archive or a folder on this machine."""

import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from muniment.ingest.definitions import is_address
from muniment.ingest.events import Event, Request, Source
from muniment.ingest.sources.documents import read_documents
from muniment.ingest.sources.unpacking import Unpacker
from muniment.kg.errors import SourceError


def _read(request: Request) -> Iterator[Event]:
    path, unpacker = Path(request.location), Unpacker(request.settings)
    if path.is_dir():
        yield from read_documents(request, unpacker, unpacker.folder(path))
        return
    try:
        file = path.open("rb")
    except OSError as error:
        raise SourceError(f"{path} cannot be read: {error.strerror}. Check the path.") from error
    with file, tempfile.TemporaryFile() as copy:
        if not file.seekable():  # a pipe, such as /dev/stdin
            shutil.copyfileobj(file, copy)
        members = unpacker.file(file if file.seekable() else copy, path.name)
        yield from read_documents(request, unpacker, members)


SOURCE = Source(10, lambda request: not is_address(request.location), _read)
