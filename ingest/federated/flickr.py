"""Flickr Commons, or with `user_id` one institution's photographs."""

import json
from typing import Any

from muniment.ingest.federated.calls import Call
from muniment.ingest.federated.describing import Description, first, own_hits
from muniment.ingest.federated.dialects import Dialect
from muniment.ingest.federated.model import FullRecord, Hit, Page, Query, SearchSource
from muniment.ingest.federated.web import Web, following, page_number, refusal
from muniment.kg.errors import NotFound
from muniment.kg.json_values import as_list
from muniment.kg.model import Node
from muniment.kg.search.reuse import category

_PATH = "/services/rest/"
_MOST_HITS = 4000
_NO_SUCH_PHOTO = "1"
_CC = "http://creativecommons.org"
_COMMONS = "7"
_LICENCES = {
    "0": "All rights reserved",
    **{
        str(number): f"{_CC}/licenses/{code}/2.0/"
        for number, code in enumerate(("by-nc-sa", "by-nc", "by-nc-nd", "by", "by-sa", "by-nd"), 1)
    },
    _COMMONS: "No known copyright restrictions",
    "8": "United States Government Work",
    "9": f"{_CC}/publicdomain/zero/1.0/",
    "10": f"{_CC}/publicdomain/mark/1.0/",
}


def _params(call: Call, method: str) -> dict[str, object]:
    return {"method": method, "api_key": call.source.key, "format": "json", "nojsoncallback": 1}


def _checked(answer: Any) -> Any:
    """Errors come with HTTP 200."""
    if answer["stat"] != "ok":
        raise refusal(f"code {first(answer.get('code'))}: {first(answer.get('message'))}")
    return answer


def _reuse(licence: str) -> str:
    return "open" if licence == _COMMONS else category(_LICENCES.get(licence, ""))


def _search(call: Call, query: Query) -> Page:
    dialect, page, reuse = Dialect(), page_number(query.token), query.filters.reuse
    owner = call.source.options.get("user_id")
    params = _params(call, "flickr.photos.search") | {
        "text": dialect.plain(query.tree),
        **({"user_id": owner} if owner else {"is_commons": "true"}),
        "license": ",".join(number for number in _LICENCES if _reuse(number) in reuse),
        "extras": "description,license,date_taken,owner_name,tags,url_s,url_m,url_l",
        **{"sort": "relevance", "page": page, "per_page": query.size},
    }
    photos = _checked(Web(call).json(_PATH, params))["photos"]
    found, notes = own_hits(
        photos["photo"],
        lambda photo: Hit(photo["id"], _edm(photo), _reuse(str(photo.get("license")))),
        lambda photo: owner in (None, photo["owner"]),
        "user_id",
    )
    token = following(page, query.size, min(total := int(photos["total"]), _MOST_HITS))
    return Page(found, total, token, ["type", "reuse"], [*dialect.notes, *notes])


def _edm(photo: Any) -> list[Node]:
    page = f"https://www.flickr.com/photos/{photo['owner']}/{int(photo['id'])}"
    record = Description(page, "Flickr", "IMAGE")
    record.text("dc:title", photo.get("title"))
    record.text("dc:description", photo.get("description"), is_html=True)
    record.text("dc:type", "Image", "en")
    tags = photo.get("tags")
    record.text("dc:subject", tags.split() if isinstance(tags, str) else tags)
    if str(photo.get("datetakenunknown")) != "1":
        # Flickr fills in the month and the day where only the year is known.
        length = {"0": 10, "4": 7}.get(str(photo.get("datetakengranularity", 0)), 4)
        record.text("dcterms:created", first(photo.get("datetaken"))[:length])
    record.text("edm:dataProvider", photo.get("ownername"))
    record.link("edm:isShownAt", page)
    record.link("edm:isShownBy", photo.get("url_l"), photo.get("url_m"))
    record.link("edm:object", photo.get("url_s"), photo.get("url_m"))
    record.rights(_LICENCES.get(str(photo.get("license"))))
    return record.nodes


def _full_edm(answer: Any) -> list[Node]:
    """flickr.photos.getInfo says the same things in other words."""
    photo = answer["photo"]
    owner, dates = photo["owner"], photo.get("dates", {})
    file = f"https://live.staticflickr.com/{photo['server']}/{photo['id']}_{photo['secret']}"
    as_listed = {
        "owner": owner["nsid"],
        "ownername": owner.get("username"),
        "tags": [tag.get("raw") for tag in as_list(photo.get("tags", {}).get("tag"))],
        **{f"date{key}": value for key, value in dates.items()},
        **{"url_l": f"{file}_b.jpg", "url_s": f"{file}_m.jpg"},
    }
    return _edm(photo | as_listed)


def _fetch(call: Call, id: str) -> FullRecord:
    record = Web(call).record(_PATH, _params(call, "flickr.photos.getInfo") | {"photo_id": id})
    answer, owner = json.loads(record.data), call.source.options.get("user_id")
    if str(answer.get("code")) == _NO_SUCH_PHOTO:
        raise NotFound(f"{call.source.title} has no such photograph. Search for it again.")
    if owner not in (None, _checked(answer)["photo"]["owner"]["nsid"]):
        raise NotFound(f"{call.source.title} is one account, and that photograph is another's.")
    return record


SOURCE = SearchSource(
    *("Flickr Commons", _search, _fetch, r"[1-9]\d*"),
    to_edm=_full_edm,
    url="https://api.flickr.com",
    needs_key=True,
    options=("user_id",),
    types=("IMAGE",),
)
