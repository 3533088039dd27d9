"""Europeana's content tier, which rests on measurements of the media.

Where some are missing, the tier is worked out twice: as if all that is unmeasured were broken,
and as if it were as good as can be. It is known when the two agree.
"""

import re
from collections.abc import Container
from functools import lru_cache
from typing import NamedTuple

from muniment.kg import edm
from muniment.kg.model import Node
from muniment.kg.quality.parts import Description

# The least number of pixels for a tier, the highest first.
PIXELS = {4: 950_000, 2: 420_000, 1: 100_000}
VIDEO_HEIGHT = 480
_PDF = "application/pdf"
_OEMBED = ("application/json+oembed", "application/xml+oembed")
_OPEN = re.compile(
    r"http://creativecommons\.org/(?:publicdomain/(?:mark|zero)|licenses/by(?:-sa)?)/"
)
_RESTRICTED = re.compile(
    r"http://(?:creativecommons\.org/licenses/by-(?:nc|nd|nc-sa|nc-nd)"
    r"|rightsstatements\.org/vocab/(?:InC-EDU|NoC-NC|NoC-OKLR)"
    r"|www\.europeana\.eu/rights/out-of-copyright-non-commercial)/"
)
PLAYER = re.compile(
    r"https?://(?:soundcloud\.com/|vimeo\.com/|player\.vimeo\.com/video/"
    r"|www\.euscreen\.eu/item\.html"
    r"|api\.picturepipe\.net/api/html/widgets/public/playout_cloudfront\?token=)"
    r"|https://(?:[^/]*\.youtube\.com/(?:v/|watch)|youtu\.be/"
    r"|sketchfab\.com/(?:3d-models|models/)|skfb\.ly/)"
    r"|http://(?:sounds\.bl\.uk/embed/|eusounds\.ait\.co\.at/player/|www\.dismarc\.org/player/"
    r"|archives\.crem-cnrs\.fr/archives/items/|www\.ccma\.cat/tv3/alacarta/programa/titol/video/"
    r"|www\.ina\.fr/(?:.*/)?video/|www\.theeuropeanlibrary\.org/tel4/newspapers/issue/fullscreen/)"
)
_HUGE = 10**6
# Only Europeana's own copy of a record has these.
_EUROPEANAS = frozenset({"edm:datasetName", "edm:collectionName"})
_READ = _EUROPEANAS | {*edm.MEDIA_LINKS, "edm:rights", "edm:preview"}


class File(NamedTuple):
    """A file without a MIME type is one that could not be fetched."""

    mime: str = ""
    width: int = 0
    height: int = 0

    @property
    def is_image(self) -> bool:
        return self.mime.startswith("image/") and not self.mime.startswith("image/vnd.dxf")

    @property
    def is_video(self) -> bool:
        return self.mime.startswith(("video/", "application/dash+xml"))


_BROKEN = File()
BEST = {
    "IMAGE": File("image/jpeg", _HUGE, _HUGE),
    "TEXT": File(_PDF),
    "SOUND": File("audio/mpeg"),
    "VIDEO": File("video/mp4", _HUGE, _HUGE),
    "3D": File("model/gltf-binary"),
}


class View(NamedTuple):
    """A file of edm:isShownBy or edm:hasView at worst and at best, and what its rights allow."""

    worst: File
    best: File
    cap: int


class Media(NamedTuple):
    """All that the tier depends on. Each pair is the fact at worst and at best."""

    type: str
    views: frozenset[View] = frozenset()
    landing_page: tuple[bool, bool] = (False, False)
    thumbnail: tuple[bool, bool] = (False, False)
    embeddable: bool = False
    # What the aggregation's rights would allow a further file.
    cap: int = 2

    @property
    def tier(self) -> int | None:
        worst, best = bounds(self)
        return worst if worst == best else None


def media_of(
    nodes: list[Node], said: Description, files: dict[str, Node], broken: Container[str] = ()
) -> Media:
    """`broken` has the links known not to work."""
    types = {value.text.strip() for value in said.get("edm:type", ()) if not isinstance(value, str)}
    if len(types) != 1 or (kind := types.pop()) not in BEST:
        return Media("")
    links: dict[str, list[str]] = {}
    for node in nodes:
        if node.kind in (edm.AGGREGATION, edm.EUROPEANA_AGGREGATION):
            for name in _READ.intersection(node.properties):
                links.setdefault(name, []).extend(node.links(name))
    stated = {url: file for url, node in files.items() if (file := _stated(node))}
    # In a record that has been through Europeana's media step, a gap is a link that failed.
    probed = bool(stated) and not _EUROPEANAS.isdisjoint(links)
    rights = next(iter(links.get("edm:rights", ())), "")
    shown_by = links.get("edm:isShownBy", [])
    views = set()
    for url in shown_by + links.get("edm:hasView", []):
        worst = best = _BROKEN if url in broken else stated.get(url, _BROKEN)
        if not probed and url not in broken and _is_on_the_web(url):
            best = _at_best(worst, kind)
        own = files[url].links("edm:rights") if url in files else None
        views.add(View(worst, best, cap(own[0] if own else rights)))
    pages = [url for url in links.get("edm:isShownAt", ()) if url not in broken]
    has_page = any(url in stated for url in pages)
    landing_page = has_page, has_page or (not probed and any(map(_is_on_the_web, pages)))
    has_preview = any(url in stated for url in links.get("edm:preview", ()))
    return Media(
        kind,
        frozenset(views),
        landing_page,
        # One can be made of any image that is large enough to count.
        (has_preview, has_preview) if probed else (True, True),
        kind in ("SOUND", "VIDEO")
        and (any(map(PLAYER.match, shown_by)) or any(f.mime in _OEMBED for f in stated.values())),
        cap(rights),
    )


@lru_cache(maxsize=1024)
def cap(rights: str) -> int:
    """The highest tier that a rights statement allows."""
    return 4 if _OPEN.match(rights) else 3 if _RESTRICTED.match(rights) else 2


@lru_cache(maxsize=1024)
def bounds(media: Media) -> tuple[int, int]:
    """The tier at worst and at best."""
    return _tier(media, 0), _tier(media, 1)


def _tier(media: Media, case: int) -> int:
    has_page = media.landing_page[case]
    if not media.views:
        return int(has_page and media.type != "IMAGE")
    if media.type == "IMAGE" and not media.thumbnail[case]:
        return 0
    return max(
        min(_tier_of(view.best if case else view.worst, media, has_page), view.cap)
        for view in media.views
    )


def _tier_of(file: File, media: Media, has_page: bool) -> int:
    pixels = file.width * file.height if file.is_image else 0
    by_size = next((tier for tier, least in PIXELS.items() if pixels >= least), 0)
    match media.type:
        case "IMAGE":
            return by_size
        case "TEXT":
            return 4 if file.mime == _PDF else max(by_size, int(has_page))
        case "SOUND":
            return 4 if file.mime.startswith("audio/") or media.embeddable else int(has_page)
        case "VIDEO":
            if media.embeddable or (file.is_video and file.height >= VIDEO_HEIGHT):
                return 4
            return int(file.is_video or has_page)
        case _:
            return 4 if file.mime and not file.is_image and file.mime != _PDF else 0


def _stated(node: Node) -> File | None:
    if node.kind not in (edm.WEB_RESOURCE, ""):
        return None
    mime = "".join(node.texts("ebucore:hasMimeType")[-1:]).partition(";")[0].strip().lower()
    width, height = _number(node, "ebucore:width"), _number(node, "ebucore:height")
    if not mime and width and height and "svcs:has_service" in node.properties:
        mime = "image/jpeg"  # which every IIIF image service delivers
    return File(mime, width, height) if mime else None


def _number(node: Node, name: str) -> int:
    text = "".join(node.texts(name)[-1:]).strip()
    return int(text) if text.isdecimal() and len(text) < 10 else 0


def _at_best(file: File, kind: str) -> File:
    if not file.mime:
        return BEST[kind]
    if (file.is_image or file.is_video) and not file.height:
        return File(file.mime, _HUGE, _HUGE)
    return file


def _is_on_the_web(url: str) -> bool:
    return url[:4].lower().startswith(("http", "ftp:"))
