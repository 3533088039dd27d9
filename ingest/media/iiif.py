"""What a IIIF image service can tell without sending the image."""

import json
import re
from typing import Any, NamedTuple

from muniment.ingest.media.reading import THUMBNAIL_PIXELS

_REQUEST = re.compile(
    r"(?P<service>[^?#]+)/full/(?P<size>full|max|\^?!?\d*,\d*|pct:[\d.]+)/0/"
    r"(?P<quality>default|native|color|gray|bitonal)\.(?P<format>jpg|png|tif|gif|jp2|webp)"
)
_SUBTYPES = {"jpg": "jpeg", "tif": "tiff"}


class ImageRequest(NamedTuple):
    """The URL of a whole, unturned image."""

    service: str
    is_full_size: bool = False
    quality: str = "default"
    mime_type: str = ""

    def at(self, size: str) -> str:
        return f"{self.service}/full/{size}/0/{self.quality}.jpg"

    def thumbnail(self, width: int, height: int) -> str:
        """By width alone, which every level but 0 must offer."""
        return self.at(f"{max(width * THUMBNAIL_PIXELS // max(width, height), 1)},")


class Info(NamedTuple):
    # Of the largest image that the service gives.
    size: tuple[int, int]
    # The size parameter of the ready-made copy that suits a thumbnail best, if there are any.
    ready_made: str


def image_request(url: str) -> ImageRequest | None:
    if not (parts := _REQUEST.fullmatch(url)):
        return None
    mime_type = f"image/{_SUBTYPES.get(parts['format'], parts['format'])}"
    is_full_size = parts["size"] in ("full", "max")
    return ImageRequest(parts["service"], is_full_size, parts["quality"], mime_type)


def read_info(body: bytes) -> Info | None:
    """None unless this is the info.json of an image."""
    try:
        info = json.loads(body)
        size = _largest(info)
        listed = sorted((int(s["width"]), int(s["height"])) for s in info.get("sizes", ()))
    except (ValueError, TypeError, LookupError, ArithmeticError, AttributeError, RecursionError):
        return None
    if not 0 < min(size) <= max(size) < 2**31:
        return None
    if not listed:
        return Info(size, "")
    width, height = next((s for s in listed if max(s) >= THUMBNAIL_PIXELS), listed[-1])
    is_version_3 = "image/3" in str(info.get("@context"))
    return Info(size, f"{width},{height if is_version_3 else ''}")


def _largest(info: dict[str, Any]) -> tuple[int, int]:
    width, height = int(info["width"]), int(info["height"])
    limits = dict(info)
    for profile in info["profile"] if isinstance(info.get("profile"), list) else ():
        if isinstance(profile, dict):  # where version 2 keeps its limits
            limits |= profile
    scale = min(
        1,
        limits.get("maxWidth", width) / width,
        limits.get("maxHeight", limits.get("maxWidth", height)) / height,
        (limits.get("maxArea", width * height) / (width * height)) ** 0.5,
    )
    return round(width * scale), round(height * scale)
