"""The YouTube Data API, version 3."""

import html
import json
from functools import partial
from typing import Any

from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.describing import Description, first, own_hits
from muniment.ingest.federated.dialects import Dialect
from muniment.ingest.federated.model import FullRecord, Hit, Page, Query, SearchSource
from muniment.ingest.federated.web import Web
from muniment.kg.errors import NotFound
from muniment.kg.model import Node

_CREATIVE_COMMONS = "creativeCommon"


def _search(call: Call, query: Query) -> Page:
    """Results do not name their licence, so we know it only by having asked for it."""
    dialect, reuse = Dialect(), query.filters.reuse
    channel = call.source.options.get("channel_id")
    licence = _CREATIVE_COMMONS if "open" in reuse and "permission" not in reuse else ""
    params = {
        **{"part": "snippet", "type": "video", "key": call.source.key},
        "q": dialect.plain(query.tree, "|"),
        **{"maxResults": query.size, "pageToken": query.token, "videoLicense": licence},
        "channelId": channel or "",
    }
    answer = Web(call).json("/youtube/v3/search", params)

    def hit(item: Any) -> Hit:
        id, snippet = item["id"]["videoId"], item["snippet"]
        # Unlike a video's own record, a search result is escaped as HTML.
        words = {key: html.unescape(first(snippet.get(key))) for key in ("title", "description")}
        return Hit(id, _edm(id, snippet | words, licence), "open" if licence else "")

    total, token = int(answer["pageInfo"]["totalResults"]), first(answer.get("nextPageToken"))
    applied = ["type", *(["reuse"] if licence else [])]
    found, notes = own_hits(answer["items"], hit, partial(_is_of, channel), "channel_id")
    return Page(found, total, token, applied, [*dialect.notes, *notes, "Its total is an estimate."])


def _is_of(channel: str | None, video: Any) -> bool:
    return channel in (None, video["snippet"].get("channelId"))


def _edm(id: str, snippet: Any, licence: str) -> list[Node]:
    page = f"https://www.youtube.com/watch?v={id}"
    record = Description(page, "YouTube", "VIDEO")
    record.text("dc:title", snippet["title"])
    record.text("dc:description", snippet.get("description"))
    record.text("dc:type", "Video", "en")
    record.text("dc:subject", snippet.get("tags"))
    record.text("dcterms:issued", first(snippet.get("publishedAt"))[:10])
    record.text("edm:dataProvider", snippet.get("channelTitle"))
    record.link("edm:isShownAt", page)
    sizes = snippet.get("thumbnails", {})
    record.link("edm:object", [sizes.get(s, {}).get("url") for s in ("high", "medium", "default")])
    if licence == _CREATIVE_COMMONS:  # it names no version, and so no statement
        record.rights("Creative Commons Attribution")
    return record.nodes


def _full_edm(answer: Any) -> list[Node]:
    video = answer["items"][0]
    return _edm(video["id"], video["snippet"], video.get("status", {}).get("license", ""))


def _fetch(call: Call, id: str) -> FullRecord:
    params = {"part": "snippet,status", "id": id, "key": call.source.key}
    record = Web(call).record("/youtube/v3/videos", params)
    videos, channel = json.loads(record.data)["items"], call.source.options.get("channel_id")
    if not videos:
        raise NotFound(f"{call.source.title} has no such video. Search for it again.")
    if not _is_of(channel, videos[0]):
        raise NotFound(f"{call.source.title} is one channel, and that video is another's.")
    return record


SOURCE = SearchSource(
    *("YouTube", _search, _fetch, r"[\w-]{11}"),
    to_edm=_full_edm,
    url="https://www.googleapis.com",
    needs_key=True,
    options=("channel_id",),
    types=("VIDEO",),
    # A key is good for about 100 searches a day.
    cache_seconds=86400,
)
