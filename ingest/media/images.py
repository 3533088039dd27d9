"""Measure images, and make thumbnails."""

import io
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from math import dist
from pathlib import Path
from typing import BinaryIO, cast

from PIL import ExifTags, Image, ImageColor, ImageOps

from muniment.ingest.media.reading import THUMBNAIL_PIXELS, Reading
from muniment.kg.media.model import Measurement

MOST_PIXELS = 150_000_000
_PALETTE_SIZE = 6
_SMALLEST_SHARE = 0.01
# Pillow reads many more, and some of those by starting other programs.
_FORMATS = ("JPEG", "PNG", "GIF", "TIFF", "WEBP", "BMP", "JPEG2000", "AVIF")
_QUARTER_TURNS = (5, 6, 7, 8)
_COLOUR_SPACES = {"CMYK": "CMYK", "LAB": "CIELab", "YCbCr": "YCbCr"}
# Europeana's palettes hold only the named colours of CSS, which makes them searchable.
_NAMED_COLOURS = sorted({ImageColor.getrgb(name)[:3] for name in list(ImageColor.colormap)})


def read(path: Path, known: Measurement, whole: bool) -> Reading:
    with _opened(path) as image:
        width, height = _upright_size(image)
        known = replace(known, width=width, height=height, colour_space=_colour_space(image))
        if not whole:
            return Reading(known)
        image.draft(None, (2 * THUMBNAIL_PIXELS, 2 * THUMBNAIL_PIXELS))
        if image.width * image.height > MOST_PIXELS:
            cause = f"It has over {MOST_PIXELS:,} pixels, too many for a thumbnail."
            return Reading(known, shortfall=f"{cause} Give a smaller copy as edm:object.")
        try:
            small = _shrunk(image)
        except (OSError, ValueError, SyntaxError) as error:
            cause = f"The image is damaged ({error}). Replace the file."
            return Reading(replace(known, is_damaged=True), shortfall=cause)
    return Reading(replace(known, palette=_palette(small)), as_jpeg(small))


def thumbnail_of(file: BinaryIO) -> bytes:
    with _opened(file) as image:
        return as_jpeg(_shrunk(image)) if image.width * image.height <= MOST_PIXELS else b""


def _opened(file: Path | BinaryIO) -> Image.Image:
    # Pillow's own cap would hide the size, and would refuse a JPEG that can be read scaled down.
    Image.MAX_IMAGE_PIXELS = None
    Image.init()
    return Image.open(file, formats=[name for name in _FORMATS if name in Image.OPEN])


def as_jpeg(image: Image.Image) -> bytes:
    file = io.BytesIO()
    image.save(file, "JPEG", quality=85)
    return file.getvalue()


def _upright_size(image: Image.Image) -> tuple[int, int]:
    # Pillow turns a TIFF itself, and decodes a whole PNG in search of Exif that it has not met.
    with suppress(OSError, ValueError, SyntaxError):
        if (
            "exif" in image.info
            and image.getexif().get(ExifTags.Base.Orientation) in _QUARTER_TURNS
        ):
            return image.height, image.width
    return image.size


def _colour_space(image: Image.Image) -> str:
    if Image.getmodebase(image.mode) == "L":
        return "grayscale"
    return _COLOUR_SPACES.get(image.mode, "sRGB")


def _shrunk(image: Image.Image) -> Image.Image:
    """Upright, in RGB, and on white where it is transparent."""
    if image.mode.startswith("I;16"):  # converting would clip, not scale
        image = image.convert("I").point(lambda level: level / 256).convert("L")
    elif image.mode in ("1", "I", "F"):
        image = image.convert("L")
    elif image.mode in ("P", "PA"):
        image = image.convert("RGBA")
    image.thumbnail((THUMBNAIL_PIXELS, THUMBNAIL_PIXELS))
    image = ImageOps.exif_transpose(image)
    if image.mode == "LAB":
        image = image.convert("RGB")
    paper = Image.new("RGBA", image.size, "white")
    return Image.alpha_composite(paper, image.convert("RGBA")).convert("RGB")


def _palette(image: Image.Image) -> tuple[str, ...]:
    # Sampling, since smoothing would make up colours along every edge.
    sample = image.resize((64, 64), Image.Resampling.NEAREST).quantize(24).convert("RGB")
    shares = Counter[tuple[int, ...]]()
    for count, colour in cast(list[tuple[int, tuple[int, ...]]], sample.getcolors()):
        shares[min(_NAMED_COLOURS, key=lambda named: dist(named, colour))] += count
    return tuple(
        bytes(colour).hex().upper()
        for colour, count in shares.most_common(_PALETTE_SIZE)
        if count >= _SMALLEST_SHARE * shares.total()
    )
