"""Find an image's Image API service, and an address at which the image itself can be had."""

import re
from typing import NamedTuple

from muniment.ingest.formats.iiif.resources import (
    Resource,
    id_of,
    is_web_address,
    objects,
    strings,
    type_of,
)
from muniment.ingest.formats.object_types import of_file
from muniment.kg.json_values import as_list

_VERSION = re.compile(r"imageservice([123])|iiif\.io/api/image/([123])|iiif/image-api/()")
_LEVEL = re.compile(r"level([012])")
_REQUEST = re.compile(
    r"/([^/]+)/([^/]+)/!?[\d.]+/(?:default|native|color|gr[ae]y|bitonal)(\.\w+)?$"
)
_SCALED = re.compile(r"\^?(!?)(\d{0,9}),(\d{0,9})")
_DESCRIBING = ("profile", "dcterms:conformsTo", "@context")
_LIMITS = ("maxWidth", "maxHeight", "maxArea")


class Size(NamedTuple):
    width: int
    height: int


class Service(NamedTuple):
    id: str
    version: int
    # None if it does not say.
    level: int | None
    written: Resource

    @property
    def profile(self) -> str:
        if self.level is None:
            return ""
        return f"http://iiif.io/api/image/{self.version}/level{self.level}.json"

    def url(self, size: str = "", region: str = "full") -> str:
        size = size or ("max" if self.version == 3 else "full")
        return f"{self.id}/{region}/{size}/0/{'native' if self.version == 1 else 'default'}.jpg"


def size_of(resource: Resource) -> Size | None:
    numbers = [str(resource.get(key)).removesuffix(".0") for key in ("width", "height")]
    if all(re.fullmatch("[1-9][0-9]{0,8}", number) for number in numbers):
        return Size(*map(int, numbers))
    return None


def service_of(image: Resource) -> Service | None:
    """Services for searching and signing in stand in the same list."""
    for service in objects(image.get("service")):
        said = " ".join((type_of(service), *(strings(service.get(k)) for k in _DESCRIBING)))
        version, level = _VERSION.search(said), _LEVEL.search(said)
        base = id_of(service).removesuffix("/info.json").rstrip("/")
        is_image_api = version or level or (not said.strip() and id_of(image).startswith(base))
        if is_image_api and is_web_address(base):
            guess = 3 if level and "id" in service else 2
            number = int(version[1] or version[2] or 1) if version else guess
            return Service(base, number, int(level[1]) if level else None, service)
    return None


def usable(
    image: Resource, service: Service | None, canvas: Size | None
) -> tuple[str, Size | None]:
    """The best address and the size of what it gives. `canvas` is the size to fall back on."""
    url, stated = id_of(image), size_of(image)
    request = _REQUEST.search(url)
    if service is None:
        return url, _scaled(request[2], stated or canvas) if request else stated or canvas
    whole = size_of(service.written)
    is_file = is_web_address(url) and url.rstrip("/") != service.id and of_file(url) == "IMAGE"
    if request and request[1] != "full":
        return url, stated  # a detail, and meant as one
    if request and request[2] in ("full", "max"):
        return url, whole or stated or canvas
    if service.level == 0 or _has_limits(service):
        if request or is_file:
            return url, _scaled(request[2], stated or whole or canvas) if request else stated
        if listed := list(filter(None, map(size_of, objects(service.written.get("sizes"))))):
            size = max(listed)
            return service.url(f"{size.width},{size.height if service.version == 3 else ''}"), size
        if service.level != 0:
            return service.url("max"), None
    if request and (copy := _scaled(request[2], stated or canvas)) and copy == (whole or canvas):
        return url, copy  # nothing says that there is a larger one
    # An image's own id need not resolve, even where it looks like a file's.
    return service.url(), whole or (canvas if request else stated or canvas)


def _has_limits(service: Service) -> bool:
    parts = [service.written, *as_list(service.written.get("profile"))]
    return any(key in part for part in parts if isinstance(part, dict) for key in _LIMITS)


def _scaled(parameter: str, size: Size | None) -> Size | None:
    """Manifests often state the original's size beside the address of a smaller copy."""
    if parameter in ("full", "max"):
        return size
    match = _SCALED.fullmatch(parameter)
    if not match:
        return None
    width, height = int(match[2] or 0), int(match[3] or 0)
    if width and height and not match[1]:
        return Size(width, height)
    if not size or not (width or height):
        return None
    factor = min(wanted / has for wanted, has in zip((width, height), size, strict=True) if wanted)
    return Size(round(size.width * factor) or 1, round(size.height * factor) or 1)
