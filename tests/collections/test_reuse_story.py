"""From a new organisation to a hackathon's last minute, all over HTTP."""

import time
from dataclasses import replace
from datetime import UTC, datetime

import httpx

from muniment import Muniment
from support.accounts import make_user
from support.media_files import picture, sound
from support.search_apis import KEY, as_json, stand_ins, tables
from support.serving import serving
from support.uploading import upload

SOURCES = ("europeana", "dpla", "digitalnz")
HOUR = 3600


def test_an_exhibition_is_built_and_lent_to_a_hackathon(settings, corpus, later):
    director, curator, host, hacker = (
        make_user(settings, name) for name in ("director", "curator", "host", "hacker")
    )
    with (
        stand_ins(corpus, *SOURCES) as apis,
        serving(replace(settings, search_sources=tables(apis), query_workers=1)) as url,
        httpx.Client(base_url=url, timeout=60) as client,
    ):

        def send(user, method, path, status=200, **body):
            answer = client.request(method, path, headers=user.headers, json=body or None)
            assert answer.status_code == status, answer.text
            return answer.json()

        # An organisation is made, and invites a member.
        send(director, "POST", "/api/groups", 201, name="museum", kind="organisation")
        send(director, "PUT", "/api/groups/museum/invitations/curator")
        assert send(curator, "POST", "/api/groups/museum/join")["role"] == "member"
        show = send(director, "POST", "/api/collections", 201, title="Harbours", kind="exhibition")
        members, grants = show["url"] + "/members", show["url"] + "/grants/groups"
        send(curator, "GET", show["url"], 404)
        send(director, "PUT", f"{grants}/museum", level="WRITE")

        # The member searches three sources, and collects from each.
        query = "&".join(["q=harbour", *(f"source={name}" for name in SOURCES)])
        found = send(curator, "GET", f"/api/federated/search?{query}")
        assert found["complete"]
        for name in SOURCES:
            hit = next(each for each in found["items"] if each["source"] == name)
            wanted = {"source": name, "id": hit["id"], "caption": f"From {name}"}
            apis[name].instead = lambda _: as_json({"key": KEY}, 403)
            assert KEY not in send(curator, "POST", members, 502, **wanted)["detail"]
            apis[name].instead = None
            collected = send(curator, "POST", members, 201, **wanted)
            assert collected["title"] and client.get(collected["item"]).status_code == 404

        # They upload a photograph and a spoken guide, and open the exhibition with them.
        photograph, speech = picture(60, 40), sound(1)
        photo = upload(client, curator, photograph, title="Our harbour")
        guide = upload(client, curator, speech, name="guide.wav", title="Guide")
        first = send(curator, "GET", show["url"])["members"][0]["id"]
        opening = {"caption": "Welcome", "audio": guide["content_url"], "before": first}
        send(curator, "POST", members, 201, item=photo["url"], **opening)

        # It is shared with a hackathon, from an hour on, for a day, on terms.
        send(host, "POST", "/api/groups", 201, name="hackathon", kind="project", public=True)
        send(host, "PUT", "/api/groups/hackathon/invitations/hacker")
        send(hacker, "POST", "/api/groups/hackathon/join")
        starts, ends = int(time.time()) + HOUR, int(time.time()) + 25 * HOUR
        period = {
            name: datetime.fromtimestamp(moment, UTC).isoformat()
            for name, moment in (("starts", starts), ("ends", ends))
        }
        send(director, "PUT", f"{grants}/hackathon", level="READ", terms="Study only.", **period)
        protected = [show[key] for key in ("url", "iri", "iiif")]
        protected += [
            photo["url"],
            photo["record"],
            photo["content_url"],
            photo["thumbnail_url"],
            guide["content_url"],
        ]

        def statuses(headers):
            return {client.get(each, headers=headers).status_code for each in protected}

        assert statuses(hacker.headers) == {404}
        assert client.get(collected["item"], headers=hacker.headers).status_code == 404
        later(starts - time.time())
        assert statuses(hacker.headers) == {404}
        [offer] = send(hacker, "GET", "/api/me/shares")["items"]
        send(hacker, "POST", offer["thing"]["url"] + "/terms", terms_id=offer["terms_id"])
        assert (statuses(hacker.headers), statuses({})) == ({200}, {404})
        assert client.get(collected["item"], headers=hacker.headers).status_code == 200
        seen = send(hacker, "GET", show["url"])["members"]
        assert [each["caption"] for each in seen] == ["Welcome", *(f"From {s}" for s in SOURCES)]
        assert client.get(seen[0]["audio"], headers=hacker.headers).content == speech
        assert client.get(photo["content_url"], headers=hacker.headers).content == photograph
        send(hacker, "POST", members, 403, item=seen[1]["item"])
        copy = send(hacker, "POST", show["url"] + "/copies", 201)

        # Access ends on time, to the media too, and a copy does not prolong it.
        later(ends - 60 - time.time())
        assert statuses(hacker.headers) == {200}
        later(ends - time.time())
        assert statuses(hacker.headers) == {404}
        kept = send(hacker, "GET", copy["url"])["members"][0]
        assert (kept["withdrawn"], kept["title"], kept["thumbnail"], kept["audio"]) == (
            True,
            "",
            "",
            "",
        )
        assert statuses(curator.headers) == statuses(director.headers) == {200}
        assert Muniment(settings.data, base_url=url).check() == []
