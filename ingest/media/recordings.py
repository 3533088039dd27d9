"""Measure sound and video."""

import base64
import io
import re
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from pymediainfo import MediaInfo, Track

from muniment.ingest.media import images
from muniment.ingest.media.reading import MissingLibrary, Reading
from muniment.kg.media.model import Measurement

# Containers whose first bytes do not say whether there is a picture.
_AS_SOUND = {
    "video/mp4": "audio/mp4",
    "video/webm": "audio/webm",
    "video/x-matroska": "audio/x-matroska",
    "video/x-ms-asf": "audio/x-ms-wma",
}
# Where MediaInfo's name for a format is not the one that Europeana has from FFmpeg.
_CODECS = {"AVC": "h264", "MPEG-4 Visual": "mpeg4", "MPEG Video": "mpegvideo"}
_NUMBER = re.compile(r"\d+(\.\d+)?")


def read(path: Path, known: Measurement, whole: bool) -> Reading:
    if not MediaInfo.can_parse():
        raise MissingLibrary(
            "pymediainfo finds no libmediainfo, which measures sound and video. "
            "Install it, as with `apt install libmediainfo0v5`."
        )
    # Given a name, MediaInfo would also open the files that this one refers to.
    with path.open("rb") as file:
        info = MediaInfo.parse(file, cover_data=True)
    if not (tracks := info.video_tracks or info.audio_tracks):
        return Reading(known, shortfall="No sound or video was found in it. Check the file.")
    main, general = tracks[0], info.general_tracks[0]
    known = replace(
        known,
        milliseconds=round(_number(general, "duration") or _number(main, "duration")),
        codec=_codec(main),
    )
    for sound in info.audio_tracks[:1]:
        known = replace(
            known,
            sample_rate=round(_number(sound, "sampling_rate")),
            bit_depth=round(_number(sound, "bit_depth")),
            channels=round(_number(sound, "channel_s")),
        )
    overall = round(_number(general, "overall_bit_rate"))
    if not info.video_tracks:
        kind = _AS_SOUND.get(known.mime_type, known.mime_type)
        bit_rate = round(_number(main, "bit_rate")) or overall
        return Reading(replace(known, mime_type=kind, bit_rate=bit_rate), _cover(general))
    width, height = round(_number(main, "width")), round(_number(main, "height"))
    if _number(main, "rotation") in (90, 270):
        width, height = height, width
    frame_rate = _number(main, "frame_rate")
    return Reading(
        replace(known, width=width, height=height, frame_rate=frame_rate, bit_rate=overall)
    )


def _cover(general: Track) -> bytes:
    """A damaged one is as none."""
    for encoded in str(general.cover_data or "").split(" / "):
        with suppress(OSError, ValueError, SyntaxError):
            return images.thumbnail_of(io.BytesIO(base64.b64decode(encoded)))
    return b""


def _number(track: Track, name: str) -> float:
    """MediaInfo gives a number, nothing, or a text such as "48000 / 24000"."""
    found = _NUMBER.match(str(getattr(track, name)))
    return float(found[0]) if found else 0.0


def _codec(track: Track) -> str:
    name = str(track.format or "")
    if name == "MPEG Audio" and track.format_profile:
        return f"mp{str(track.format_profile)[-1]}"
    return _CODECS.get(name, name.lower())
