"""Loopback stand-ins for the outside search APIs, answering with the corpus's recorded results.

    with stand_ins(corpus, "europeana", "dpla") as apis:
        settings = replace(settings, search_sources=tables(apis))

They page through the recordings whatever the query. A request that the real service is not
documented to take fails the test when the block ends. The corpus has no recording of one Trove
work, one Flickr photo, one YouTube video or a Rijksmuseum image: those follow the documentation.
"""

import json
import re
from contextlib import ExitStack, contextmanager
from urllib.parse import parse_qsl, urlsplit

from support.web_server import Answer, WebServer

KEY = "s3cret/Key+0123"


def as_json(body, status=200):
    return Answer(json.dumps(body).encode(), status, {"Content-Type": "application/json"})


class StandIn(WebServer):
    """`instead`, if set, is asked first, and may return an Answer."""

    # Where the key must be: a header's name, or "?" and a parameter's.
    key_in = ""
    parameters = ""
    bad_key = None

    def __init__(self, folder):
        super().__init__(self._checked)
        self.folder, self.faults, self.instead = folder, [], None

    @property
    def table(self):
        return {"url": self.origin, "per_minute": 100_000} | ({"key": KEY} if self.key_in else {})

    def recorded(self, name):
        return json.loads((self.folder / name).read_text("utf-8").replace("REDACTED", KEY))

    def sent(self, name):
        """The last request's values of a parameter."""
        return [v for n, v in parse_qsl(urlsplit(self.requests[-1].target).query) if n == name]

    def _checked(self, asked):
        if self.instead and (answer := self.instead(asked)):
            return answer
        try:
            assert asked.headers["User-Agent"].startswith("Muniment/")
            assert set(asked.params) <= set(self.parameters.split())
            assert all(asked.params.values())
            if self.key_in.startswith("?"):
                given = asked.params.get(self.key_in[1:])
            else:
                given = asked.headers.get(self.key_in)
            if self.key_in and given != KEY:
                return self.bad_key(given)
            return self.answer(asked.path, asked.params, asked.headers) or as_json({}, 404)
        except (AssertionError, LookupError, ValueError) as fault:
            self.faults.append(f"{type(self).__name__} {asked.target}: {fault!r}")
            return as_json({}, 400)


def _size(params, name, most):
    assert 1 <= int(params[name]) <= most
    return int(params[name])


def _numbered(entries, params, name, most):
    size, page = _size(params, name, most), _size(params, "page", 100)
    return entries[(page - 1) * size : page * size]


def _by_token(entries, token, size):
    """The tokens have the characters that need encoding in real ones."""
    start = 0 if token == "*" else int(re.fullmatch(r"Ao\+/(\d+)=", token)[1])
    end = start + size
    return entries[start:end], f"Ao+/{end}=" if end < len(entries) else None


def _without_none(body):
    return {key: value for key, value in body.items() if value is not None}


class Europeana(StandIn):
    key_in, parameters = "X-Api-Key", "query rows cursor profile qf reusability"

    def bad_key(self, key):
        return as_json({"success": False, "apikey": key, "error": f"Invalid API key {key}"}, 401)

    def answer(self, path, params, headers):
        body = self.recorded("search-rich.json")
        if path == "/record/v2/search.json":
            assert params["query"]
            items, token = _by_token(body["items"], params["cursor"], _size(params, "rows", 100))
            return as_json(_without_none(body | {"items": items, "nextCursor": token}))
        id = re.fullmatch(r"/record/v2(/[^/]+/[^/]+)\.rdf", path)[1]
        if id in [item["id"] for item in body["items"]]:
            recorded = b"/2024904/photography_ProvidedCHO_TopFoto_co_uk_EU017407"
            return Answer((self.folder / "record.rdf").read_bytes().replace(recorded, id.encode()))
        return None


class Dpla(StandIn):
    key_in = "Authorization"
    parameters = """q page page_size provider.name dataProvider.name sourceResource.type
        sourceResource.creator sourceResource.contributor sourceResource.date.after
        sourceResource.date.before"""

    def bad_key(self, key):
        return as_json({"error": "invalid_api_key", "message": "Invalid or inactive key."}, 403)

    def answer(self, path, params, headers):
        body = self.recorded("search.json")
        docs = body["docs"] + self.recorded("index-documents.json")
        if path == "/v2/items":
            page = _numbered(docs, params, "page_size", 500)
            return as_json(body | {"count": len(docs), "docs": page})
        found = [doc for doc in docs if path == f"/v2/items/{doc['id']}"]
        return found and as_json({"count": 1, "docs": found})


class Trove(StandIn):
    key_in, parameters = "X-API-KEY", "category q encoding n s reclevel"

    def bad_key(self, key):
        return as_json({"statusCode": 401, "statusText": "", "description": "Bad key"}, 401)

    def answer(self, path, params, headers):
        assert params["encoding"] == "json"
        is_article = "newspaper" in (params.get("category"), path.split("/")[2])
        body = self.recorded(f"search-{'newspaper' if is_article else 'book-doc-example'}.json")
        kind = "article" if is_article else "work"
        entries = body["category"][0]["records"][kind]
        if path == "/v3/result":
            assert params["category"] in ("image", "book", "music", "newspaper")
            page, token = _by_token(entries, params["s"], _size(params, "n", 100))
            records = {"total": len(entries), kind: page, "nextStart": token}
            body["category"][0]["records"] = _without_none(records)
            return as_json(body)
        return next((as_json(e) for e in entries if e["url"].endswith(path)), None)


class DigitalNz(StandIn):
    key_in = "Authentication-Token"
    parameters = "text page per_page and[year] and[or][category][] and[usage][]"

    def bad_key(self, key):
        return as_json({"errors": "Invalid API Key"}, 403)

    def answer(self, path, params, headers):
        search = self.recorded("search.json")["search"]
        entries = [self.recorded("record.json")["record"], *search["results"]]
        if path == "/v3/records.json":
            page = _numbered(entries, params, "per_page", 100)
            return as_json({"search": search | {"results": page, "result_count": len(entries)}})
        found = [entry for entry in entries if path == f"/v3/records/{entry['id']}.json"]
        return found and as_json({"record": found[0]})


class Rijksmuseum(StandIn):
    """Every number is the one recorded object, and the recorded page comes as two."""

    parameters = "title creator objectNumber pageToken"

    def answer(self, path, params, headers):
        assert headers["Accept"] == "application/ld+json"
        if path == "/search/collection":
            body = self.recorded("search-last-page.json")
            items = body["orderedItems"]
            body["partOf"]["totalItems"] = len(items)
            if params.get("pageToken") == "eyJ0=":
                return as_json(body | {"orderedItems": items[10:]})
            assert "pageToken" not in params
            after = {"id": "https://data.rijksmuseum.nl/search/collection?pageToken=eyJ0%3D"}
            return as_json(body | {"orderedItems": items[:10], "next": after})
        number, iri = path[1:], f"https://id.rijksmuseum.nl{path}"
        if number.startswith("7"):
            mark = {"id": "https://creativecommons.org/publicdomain/mark/1.0/"}
            image = {"id": f"https://id.rijksmuseum.nl/8{number}"}
            shown = {"subject_to": [{"classified_as": [mark]}], "digitally_shown_by": [image]}
            return as_json({"id": iri, "type": "VisualItem"} | shown)
        if number.startswith("8"):
            point = {"id": f"https://iiif.example.org/{number}/full/max/0/default.jpg"}
            return as_json({"id": iri, "type": "DigitalObject", "access_point": [point]})
        text = json.dumps(self.recorded("object.json")).replace("202117708", f"7{number}")
        text = text.replace("200117708", number).replace("COLLECT.28124", f"COLLECT.{number}")
        return Answer(text.encode()) if number.startswith("2") else None


class Flickr(StandIn):
    key_in = "?api_key"
    parameters = """method api_key format nojsoncallback text is_commons user_id license extras
        sort page per_page photo_id"""

    def bad_key(self, key):
        return as_json({"stat": "fail", "code": 100, "message": "Invalid API Key"})

    def answer(self, path, params, headers):
        assert (path, params["format"], params["nojsoncallback"]) == (
            "/services/rest/",
            "json",
            "1",
        )
        body = self.recorded("search.json")
        photos = body["photos"]["photo"]
        if params["method"] == "flickr.photos.search":
            assert "is_commons" in params or "user_id" in params
            body["photos"]["photo"] = _numbered(photos, params, "per_page", 500)
            return as_json(body)
        assert params["method"] == "flickr.photos.getInfo"
        for photo in photos:
            if photo["id"] == params["photo_id"]:
                info = {key: photo[key] for key in ("id", "secret", "server", "license")} | {
                    "owner": {"nsid": photo["owner"], "username": photo["ownername"]},
                    "title": {"_content": photo["title"]},
                    "description": photo["description"],
                    "dates": {"taken": photo["datetaken"], "takengranularity": 0},
                    "tags": {"tag": [{"raw": tag} for tag in photo["tags"].split()]},
                }
                return as_json({"stat": "ok", "photo": info})
        return as_json({"stat": "fail", "code": 1, "message": "Photo not found"})


class YouTube(StandIn):
    key_in, parameters = "?key", "part type key q maxResults pageToken videoLicense channelId id"

    def bad_key(self, key):
        return as_json(self.recorded("error-key-invalid.json"), 400)

    def answer(self, path, params, headers):
        body = self.recorded("search-page1.json")
        videos = [item for item in body["items"] if "videoId" in item["id"]]
        if path == "/youtube/v3/search":
            assert (params["part"], params["type"]) == ("snippet", "video")
            size = _size(params, "maxResults", 50)
            items, token = _by_token(videos, params.get("pageToken", "*"), size)
            return as_json(_without_none(body | {"items": items, "nextPageToken": token}))
        assert path == "/youtube/v3/videos"
        found = [video for video in videos if video["id"]["videoId"] == params["id"]]
        return as_json({"items": [video | {"id": params["id"]} for video in found]})


KINDS = {
    kind.__name__.lower(): kind
    for kind in (Europeana, Dpla, Trove, DigitalNz, Rijksmuseum, Flickr, YouTube)
}


@contextmanager
def stand_ins(corpus, *names):
    """By default, all seven."""
    with ExitStack() as stack:
        apis = {
            name: stack.enter_context(KINDS[name](corpus / "search-apis" / name))
            for name in names or KINDS
        }
        yield apis
        assert [fault for api in apis.values() for fault in api.faults] == []


def tables(apis, **changed):
    """The setting search_sources. `changed` has further keys, by source."""
    return {name: api.table | changed.get(name, {}) for name, api in apis.items()}
