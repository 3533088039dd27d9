"""Measure one local file, in a process that may crash or be killed."""

import os
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from typing import Self

from muniment.ingest.media import mime_types
from muniment.ingest.media.reading import MissingLibrary, Reading
from muniment.kg.media.model import Measurement
from muniment.kg.memory_cap import impose, share
from muniment.kg.settings import MB, Settings
from muniment.kg.worker import Worker, WorkerDied

MEMORY_MB = 2048
_RASTERS = ("jpeg", "png", "gif", "tiff", "webp", "bmp", "jp2", "avif")
# Other formats have variants that Pillow lacks, so a failure need not be the file's fault.
_ALWAYS_READABLE = ("image/jpeg", "image/png", "image/gif")
_DISTRIBUTIONS = {"PIL": "Pillow", "cv2": "opencv-python-headless"}


class _OutOfTime(Exception):
    """The worker was killed for it."""


class Measurer:
    """Threads may share one. It starts workers as they are needed."""

    def __init__(self, settings: Settings) -> None:
        self._timeout = settings.media_timeout
        self._slots = threading.Semaphore(settings.workers or min(os.cpu_count() or 1, 4))
        self._idle: list[Worker] = []
        self._closed = threading.Event()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._closed.set()
        with suppress(IndexError):
            while True:
                self._idle.pop().kill()

    def measure(self, path: Path, declared: str = "", *, whole: bool = True) -> Reading:
        """Whatever is wrong with the file, its type and size are told. May raise MissingLibrary.

        `declared` is the type that it came with. If not `whole`, parts of it are missing, and
        only its headers are read.
        """
        known = type_and_size(path, declared)
        if not (reader := _reader_for(known.mime_type)):
            return Reading(known)
        reading = self._read(reader, path, known, whole)
        if reader != "recordings" or not (whole and reading.measurement.width):
            return reading
        # A call of its own, so that what the headers told outlasts a decoder that fails.
        try:
            return self._read("frames", path, reading.measurement, whole)
        except MissingLibrary as missing:
            return reading._replace(shortfall=f"It has no thumbnail. {missing}")

    def _read(self, reader: str, path: Path, known: Measurement, whole: bool) -> Reading:
        try:
            with self._slots:
                return self._in_worker(reader, path, known, whole)
        except _OutOfTime:
            cause = f"Measuring took over {self._timeout:g} s. Raise the setting media_timeout."
        except WorkerDied:
            cause = "Reading it crashed the decoder. Check the file."
        return Reading(known, shortfall=cause)

    def _in_worker(self, reader: str, path: Path, known: Measurement, whole: bool) -> Reading:
        end = time.monotonic() + self._timeout

        def watch() -> None:
            if time.monotonic() > end or self._closed.is_set():
                raise _OutOfTime

        try:
            worker = self._idle.pop()
        except IndexError:
            worker = Worker()
        try:
            return worker.call(_read_capped, reader, path, known, whole, watch=watch)
        finally:
            if worker.process.poll() is None:
                self._idle.append(worker)
            if self._closed.is_set():
                self.close()


def type_and_size(path: Path, declared: str) -> Measurement:
    with path.open("rb") as file:
        head = file.read(mime_types.HEAD_BYTES)
    return Measurement(mime_types.mime_type(head, declared), path.stat().st_size)


def _reader_for(mime_type: str) -> str:
    family, _, kind = mime_type.partition("/")
    if family == "image" and kind in _RASTERS:
        return "images"
    if family in ("audio", "video") and "mpegurl" not in kind:
        return "recordings"
    return "pdfs" if mime_type == mime_types.PDF else ""


def _read_capped(reader: str, path: Path, known: Measurement, whole: bool) -> Reading:
    impose(MEMORY_MB * MB)
    try:
        module = import_module(f"{__package__}.{reader}")
    except ImportError as error:
        name = (error.name or "a library").partition(".")[0]
        needed = _DISTRIBUTIONS.get(name, name)
        # Outside Linux the extra leaves OpenCV out, for its licence.
        wanted = needed if name == "cv2" and sys.platform != "linux" else "'muniment[media]'"
        message = f"Measuring such files needs {needed}. Run: pip install {wanted}"
        raise MissingLibrary(message) from None
    try:
        reading: Reading = module.read(path, known, whole)
    except MissingLibrary:
        raise
    except MemoryError:
        most = share(MEMORY_MB * MB, part=1) // MB
        cause = f"Reading it takes over {most:,} MB of memory. Link to a smaller copy."
        return Reading(known, shortfall=cause)
    except Exception as error:  # decoders raise all kinds on a damaged file
        detail = str(error).replace(repr(str(path)), "").strip(" .")
        cause = f"It cannot be read as {known.mime_type} ({detail}). Check the file."
        is_damaged = whole and known.mime_type in _ALWAYS_READABLE
        return Reading(replace(known, is_damaged=is_damaged), shortfall=cause)
    return reading
