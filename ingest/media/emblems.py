"""A plain picture of a kind of file, for an upload that has no picture of its own."""

from PIL import Image, ImageDraw

from muniment.ingest.media.images import as_jpeg
from muniment.ingest.media.reading import THUMBNAIL_PIXELS

_PAPER, _INK = "#ece7dd", "#6b6459"
_WAVE = (20, 50, 90, 60, 110, 70, 40, 80, 30)
_LINES = (220, 200, 220, 180, 220, 120)


def emblem(family: str) -> bytes:
    """A JPEG for audio, video or text."""
    image = Image.new("RGB", (400, 300), _PAPER)
    pen = ImageDraw.Draw(image)
    if family == "audio":
        for number, reach in enumerate(_WAVE):
            left = 89 + 26 * number
            pen.rounded_rectangle((left, 150 - reach, left + 14, 150 + reach), 7, _INK)
    elif family == "video":
        pen.polygon([(160, 90), (160, 210), (260, 150)], _INK)
    else:
        for number, length in enumerate(_LINES):
            top = 75 + 28 * number
            pen.rounded_rectangle((90, top, 90 + length, top + 10), 5, _INK)
    image.thumbnail((THUMBNAIL_PIXELS, THUMBNAIL_PIXELS))
    return as_jpeg(image)
