"""Take one frame of a video, with the FFmpeg in OpenCV. Only in a measuring worker."""

import os
from pathlib import Path
from typing import cast

# No playlists, which name other files and addresses, and no protocol to open one with.
_CONTAINERS = "mov,matroska,avi,ogg,asf,flv,mpeg,mpegts,mpegvideo"
os.environ["OPENCV_FFMPEG_CAPTURE_OPTIONS"] = (
    f"format_whitelist;{_CONTAINERS}|protocol_whitelist;none"
)
os.environ["OPENCV_LOG_LEVEL"], os.environ["OPENCV_FFMPEG_LOGLEVEL"] = "SILENT", "-8"
# Each of their threads reserves address space, which is what the cap on memory counts.
os.environ["OPENBLAS_NUM_THREADS"] = os.environ["OPENCV_FOR_THREADS_NUM"] = "1"

import cv2  # noqa: E402 - it reads the variables as it loads
from PIL import Image, ImageStat  # noqa: E402

from muniment.ingest.media.images import as_jpeg  # noqa: E402
from muniment.ingest.media.reading import THUMBNAIL_PIXELS, Reading  # noqa: E402
from muniment.kg.media.model import Measurement  # noqa: E402

# Films open with black or with titles, so these shares of the length are tried in turn.
_PLACES = (0.1, 0.3, 0.5)
# The standard deviation of a frame's brightness, below which it is all one shade.
_BLANK = 8


def read(path: Path, known: Measurement, whole: bool) -> Reading:
    # As a stream, so that FFmpeg never learns a name or a folder.
    with path.open("rb") as file:
        stream = cast(cv2.IStreamReader, file)  # OpenCV takes either, and its types name one
        capture = cv2.VideoCapture(stream, cv2.CAP_FFMPEG, [cv2.CAP_PROP_N_THREADS, 1])
        try:
            frame = _chosen(capture)
        finally:
            capture.release()
    if not frame:
        return Reading(known, shortfall="No frame of it can be decoded. Check the file.")
    return Reading(known, as_jpeg(frame))


def _chosen(capture: cv2.VideoCapture) -> Image.Image | None:
    first, count = _next(capture), capture.get(cv2.CAP_PROP_FRAME_COUNT)
    for share in _PLACES if first and count > 1 else ():
        capture.set(cv2.CAP_PROP_POS_FRAMES, int(share * count))
        frame = _next(capture)
        if frame and ImageStat.Stat(frame.convert("L")).stddev[0] >= _BLANK:
            return frame
    return first


def _next(capture: cv2.VideoCapture) -> Image.Image | None:
    is_read, pixels = capture.read()
    if not is_read:
        return None
    frame = Image.fromarray(cv2.cvtColor(pixels, cv2.COLOR_BGR2RGB))
    # Broadcast and DVD pixels are not square.
    across, down = capture.get(cv2.CAP_PROP_SAR_NUM), capture.get(cv2.CAP_PROP_SAR_DEN)
    stretch = across / down if across > 0 and down > 0 else 1
    if capture.get(cv2.CAP_PROP_ORIENTATION_META) % 180:
        stretch = 1 / stretch
    width, height = frame.width * stretch, frame.height
    scale = min(THUMBNAIL_PIXELS / max(width, height), 1)
    return frame.resize((max(round(width * scale), 1), max(round(height * scale), 1)))
