"""A record's files: what each one is, and their order."""

import re
from collections import defaultdict
from typing import NamedTuple

from muniment.api.presentation.record import Record, as_uri, is_on_web
from muniment.kg.model import Node
from muniment.kg.quality.content import PLAYER

IMAGE, SOUND, VIDEO, TEXT, MODEL = "Image", "Sound", "Video", "Text", "Model"
_KINDS = {"image": IMAGE, "audio": SOUND, "video": VIDEO, "model": MODEL}
_STREAMS = ("application/dash+xml", "application/vnd.apple.mpegurl", "application/x-mpegurl")
_EXTENSIONS = """image/jpeg jpg jpeg jpe, image/png png, image/gif gif, image/webp webp,
image/avif avif, image/svg+xml svg, image/bmp bmp, image/tiff tif tiff, image/jp2 jp2,
image/vnd.djvu djvu, audio/mpeg mp3, audio/wav wav, audio/flac flac, audio/ogg ogg oga opus,
audio/mp4 m4a, audio/aiff aif aiff, video/mp4 mp4 m4v, video/mpeg mpg mpeg, video/quicktime mov,
video/webm webm, video/ogg ogv, video/x-msvideo avi, video/x-ms-wmv wmv, video/x-matroska mkv,
application/dash+xml mpd, application/vnd.apple.mpegurl m3u8, model/gltf-binary glb,
model/gltf+json gltf, model/obj obj, model/stl stl, application/pdf pdf, application/epub+zip epub,
application/zip zip, text/plain txt, text/vtt vtt, text/html html htm, application/json json,
application/xml xml"""
_BY_EXTENSION = {
    extension: media_type
    for media_type, *extensions in map(str.split, _EXTENSIONS.split(","))
    for extension in extensions
}
_EXTENSION = re.compile(r"\.(\w{2,5})(?=$|[?#&;])")
_MEDIA_TYPE = re.compile(r"(?:image|audio|video|model|text|application)/[\w.+-]+", re.ASCII)
_NOT_FOR_BROWSERS = ("image/tiff", "image/jp2", "image/vnd.")
_IMAGE_API = re.compile(r"iiif\.io/api/image(?:/([123]))?|iiif/image-api/()")
_NUMBER = re.compile(r"([1-9][0-9]{0,11})(?:\.[0-9]*)?")
_THUMBNAIL_WIDTH = 400


class Service(NamedTuple):
    """A IIIF Image API service."""

    id: str
    version: int
    level: int


class File(NamedTuple):
    """What is unknown is empty or 0."""

    url: str
    node: Node
    kind: str
    media_type: str = ""
    width: int = 0
    height: int = 0
    seconds: float = 0
    service: Service | None = None

    @property
    def is_viewable(self) -> bool:
        """Whether a browser can show or play it."""
        if self.kind == IMAGE:
            return bool(self.service) or not self.media_type.startswith(_NOT_FOR_BROWSERS)
        return self.kind in (SOUND, VIDEO)


def views(record: Record) -> list[File]:
    """edm:isShownBy and then edm:hasView, unless edm:isNextInSequence says otherwise."""
    links = [url for name in ("isShownBy", "hasView") for url in _links(record, name)]
    return [_file(record, url) for url in _in_sequence(record, list(dict.fromkeys(links)))]


def previews(record: Record) -> list[File]:
    """edm:object."""
    return [_file(record, url) for url in _links(record, "object")]


def thumbnail(record: Record, shown: list[File]) -> File | None:
    """The smallest likeness to be had. `shown` are the record's views."""
    if made := next(filter(is_on_web, record.aggregation.links("edm:preview")), ""):
        return _file(record, made)._replace(kind=IMAGE)
    pictures = (f for f in previews(record) + shown if f.kind == IMAGE and f.is_viewable)
    picture = next(pictures, None)
    service = picture.service if picture else None
    if picture and service and service.level and not 0 < picture.width <= _THUMBNAIL_WIDTH:
        quality = "native" if service.version == 1 else "default"
        url = f"{service.id}/full/{_THUMBNAIL_WIDTH},/0/{quality}.jpg"
        return File(url, picture.node, IMAGE, "image/jpeg", service=service)
    return picture


def _links(record: Record, name: str) -> list[str]:
    return [url for link, url in record.media_links if link == name]


def _in_sequence(record: Record, urls: list[str]) -> list[str]:
    known, followers, starts = set(urls), defaultdict(list), []
    for url in urls:
        earlier = record.node(url).links("edm:isNextInSequence")
        if before := next((other for other in earlier if other in known and other != url), ""):
            followers[before].append(url)
        else:
            starts.append(url)
    ordered: dict[str, None] = {}
    waiting = [*starts, *urls][::-1]  # a circle has no start
    while waiting:
        if (url := waiting.pop()) not in ordered:
            ordered[url] = None
            waiting += reversed(followers[url])
    return list(ordered)


def _file(record: Record, url: str) -> File:
    node = record.node(url)
    service, media_type = _service(record, node), _media_type(node)
    if service and not media_type.startswith("image/"):
        media_type = ""
    stated = node.texts("edm:type") or record.cho.texts("edm:type")
    if PLAYER.match(url):
        kind, media_type = TEXT, "text/html"
    elif media_type in _STREAMS:
        kind = SOUND if stated == ["SOUND"] else VIDEO
    elif media_type:
        kind = _KINDS.get(media_type.partition("/")[0], TEXT)
    else:
        # Sound and video without a file name are mostly players' pages, so only images are guessed.
        is_picture = stated == ["IMAGE"] and not node.get("svcs:has_service")
        kind = IMAGE if service or is_picture or url in _links(record, "object") else TEXT
    width, height = _number(node, "ebucore:width"), _number(node, "ebucore:height")
    if not (width and height and kind in (IMAGE, VIDEO)):
        width = height = 0
    seconds = _number(node, "ebucore:duration") / 1000 if kind in (SOUND, VIDEO) else 0
    return File(as_uri(url), node, kind, media_type, width, height, seconds, service)


def _media_type(node: Node) -> str:
    def stated(name: str) -> list[str]:
        found = (_MEDIA_TYPE.match(text.strip().lower()) for text in node.texts(name))
        return [m[0] for m in found if m and not m[0].endswith("/octet-stream")]

    path = node.id.lower().partition("://")[2].partition("/")[2]
    by_name = filter(None, map(_BY_EXTENSION.get, reversed(_EXTENSION.findall(path))))
    # dc:format often describes the original, of which this is a copy.
    best = next(iter([*stated("ebucore:hasMimeType"), *by_name, *stated("dc:format")]), "")
    return "image/jpeg" if best == "image/jpg" else best


def _service(record: Record, file: Node) -> Service | None:
    for iri in filter(record.is_outside, file.links("svcs:has_service")):
        said = " ".join(record.node(iri).texts("doap:implements", "dcterms:conformsTo"))
        base = iri.removesuffix("/info.json").rstrip("/")
        if (api := _IMAGE_API.search(said)) or (not said and file.id.startswith(f"{base}/full/")):
            guess = 3 if "/full/max/" in file.id else 1 if "/native." in file.id else 2
            level = re.search("level([012])", said)
            version = int(api[1]) if api and api[1] else guess
            return Service(as_uri(base), version, int(level[1]) if level else 0)
    return None


def _number(node: Node, name: str) -> int:
    found = (_NUMBER.fullmatch(text.strip()) for text in node.texts(name))
    return next((int(number[1]) for number in found if number), 0)
