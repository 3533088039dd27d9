"""What the readers of images, PDFs, sound and video have in common."""

from typing import NamedTuple

from muniment.kg.errors import MunimentError
from muniment.kg.media.model import Measurement

# The longer side of a thumbnail.
THUMBNAIL_PIXELS = 400


class Reading(NamedTuple):
    measurement: Measurement
    # A JPEG, if one could be made.
    thumbnail: bytes = b""
    # Why there is less than this kind of file usually tells.
    shortfall: str = ""


class MissingLibrary(MunimentError):
    """A library of the extra `media` is not installed."""
