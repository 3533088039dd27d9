"""Measure PDFs: whether they have text, and how finely their pages were scanned."""

from collections.abc import Iterator
from contextlib import closing
from dataclasses import replace
from math import ceil
from pathlib import Path

import pypdfium2  # type: ignore[import-untyped]

from muniment.ingest.media.images import as_jpeg
from muniment.ingest.media.reading import THUMBNAIL_PIXELS, Reading
from muniment.kg.media.model import Measurement

_MOST_PAGES = 100


def read(path: Path, known: Measurement, whole: bool) -> Reading:
    if not whole:
        return Reading(known)
    with closing(pypdfium2.PdfDocument(path)) as document:
        known = replace(
            known,
            has_text=any(page.get_textpage().get_text_range().strip() for page in _pages(document)),
            pixels_per_inch=next(filter(None, map(_resolution, _pages(document))), 0),
        )
        cover = document[0]
        picture = cover.render(scale=THUMBNAIL_PIXELS / max(cover.get_size())).to_pil()
        picture.thumbnail((THUMBNAIL_PIXELS, THUMBNAIL_PIXELS))
        return Reading(known, as_jpeg(picture.convert("RGB")))


def _pages(document: pypdfium2.PdfDocument) -> Iterator[pypdfium2.PdfPage]:
    """All of a short document, and an even sample of a long one."""
    for number in range(0, len(document), ceil(len(document) / _MOST_PAGES)):
        with closing(document[number]) as page:
            yield page


def _resolution(page: pypdfium2.PdfPage) -> int:
    """Of the page's largest image, since a logo says nothing about the scan."""
    images = page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])
    largest = max(images, key=_pixels, default=None)
    if largest is None:
        return 0
    # The matrix maps a unit square onto the page, so its determinant is the area in points.
    matrix = largest.get_matrix()
    square_inches = abs(matrix.a * matrix.d - matrix.b * matrix.c) / 72**2
    return round((_pixels(largest) / square_inches) ** 0.5) if square_inches else 0


def _pixels(image: pypdfium2.PdfImage) -> int:
    width, height = image.get_px_size()
    return int(width * height)
