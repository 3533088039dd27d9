"""Read a multipart form, with its files going straight to a folder of ours."""

from collections.abc import Collection
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from fastapi import HTTPException, Request
from fastapi.concurrency import run_in_threadpool
from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header

from muniment.api.http.callers import CSRF_FIELD
from muniment.ingest.uploads.checking import plain_name
from muniment.kg.errors import FormatError, TooLarge, UsageError
from muniment.kg.settings import MB
from muniment.kg.uploads.files import writing_to

_MOST_FIELD_BYTES = 64 * 1024


@dataclass
class Form:
    texts: dict[str, str] = field(default_factory=dict)
    # By field: the name that each file came with, and where it is now.
    files: dict[str, list[tuple[str, Path]]] = field(default_factory=dict)


async def read_form(
    request: Request, folder: Path, texts: Collection[str], files: dict[str, int], file_mb: int
) -> Form:
    """`files` says how many each field may have. Each needs one at least."""
    kind, options = parse_options_header(request.headers.get("content-type"))
    if kind.lower() != b"multipart/form-data" or not options.get(b"boundary"):
        raise HTTPException(415, "Send the file and its fields as multipart/form-data.")
    reader = _Reader(folder, texts, files, file_mb)
    try:
        parser = MultipartParser(options[b"boundary"], reader.callbacks())
        async for chunk in request.stream():
            await run_in_threadpool(parser.write, chunk)
    except FormParserError as error:
        raise FormatError(f"The form is malformed: {error}. Send it again.") from error
    if not reader.has_ended:
        raise FormatError("The form ends before its last boundary. Send it again.")
    for name in files.keys() - reader.form.files.keys():
        raise UsageError(f"The form has no file in the field {name}. Add one.")
    return reader.form


class _Reader:
    def __init__(
        self, folder: Path, texts: Collection[str], files: dict[str, int], file_mb: int
    ) -> None:
        self._folder, self._texts, self._files, self._file_mb = folder, texts, files, file_mb
        self.form, self.has_ended = Form(), False
        self._begin()

    def callbacks(self) -> Any:
        return {
            "on_part_begin": self._begin,
            "on_header_field": self._header,
            "on_header_value": self._header,
            "on_header_end": lambda: self._header(b"\n", 0, 1),
            "on_headers_finished": self._open,
            "on_part_data": self._data,
            "on_part_end": self._close,
            "on_end": lambda: setattr(self, "has_ended", True),
        }

    def _begin(self) -> None:
        self._held, self._name, self._size = bytearray(), "", 0
        self._path: Path | None = None

    def _header(self, data: bytes, start: int, end: int) -> None:
        self._held += data[start:end]
        if len(self._held) > _MOST_FIELD_BYTES:
            what = f"The field {self._name}" if self._name else "A header in the form"
            raise TooLarge(f"{what} is over {_MOST_FIELD_BYTES // 1024} kB. Shorten it.")

    def _open(self) -> None:
        wanted = b"content-disposition"
        lines = (line for line in self._held.split(b"\n") if line.lower().startswith(wanted))
        options = parse_options_header(bytes(next(lines, b"")[len(wanted) :]))[1]
        is_text = b"filename" not in options and b"\ncontent-type" not in b"\n" + self._held.lower()
        self._held.clear()
        self._name = name = options.get(b"name", b"").decode(errors="replace")
        if name in self._files:
            if is_text:
                raise UsageError(
                    f"The field {name} is text, not a file. Send it with a file name: "
                    f"in curl, -F {name}=@PATH."
                )
            sent = self.form.files.setdefault(name, [])
            if len(sent) == self._files[name]:
                raise UsageError(f"The field {name} takes no more than {len(sent)}. Send fewer.")
            file_name = plain_name(options.get(b"filename", b"").decode(errors="replace"))
            # Table readers go by the ending too.
            ending = Path(file_name).suffix
            ending = ending if ending.isascii() and ending[1:].isalnum() else ""
            self._path = self._folder / f"{name}{len(sent) or ''}{ending[:10]}"
            sent.append((file_name, self._path))
            self._data(b"", 0, 0)
        elif name not in (*self._texts, CSRF_FIELD):
            known = ", ".join([*self._files, *self._texts])
            raise UsageError(f"The form has an unknown field, {name[:40]!r}. Use {known}.")
        elif name in self.form.texts:
            raise UsageError(f"The form has the field {name} twice. Send it once.")

    def _data(self, data: bytes, start: int, end: int) -> None:
        if not self._path:
            self._header(data, start, end)
            return
        self._size += end - start
        if self._size > self._file_mb * MB:
            name = self.form.files[self._name][-1][0]
            raise TooLarge(f"{name} is larger than {self._file_mb:,} MB. Send a smaller copy.")
        with writing_to(self._folder), self._path.open("ab") as file:
            file.write(data[start:end])

    def _close(self) -> None:
        if not self._path:
            try:
                self.form.texts[self._name] = self._held.decode()
            except UnicodeDecodeError as error:
                raise FormatError(f"The field {self._name} is not UTF-8. Send UTF-8.") from error
