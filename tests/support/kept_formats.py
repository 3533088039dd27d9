"""A small installation in each released format, as a backup. Never change one that exists.

To add today's, in `tests`: ../.venv/bin/python -m support.kept_formats
"""

import tarfile
import tempfile
from pathlib import Path

import httpx

from muniment import Muniment
from muniment.kg.journal import migrations
from muniment.kg.settings import Settings
from support.accounts import make_user
from support.feedback import proposal
from support.oai_server import OaiServer
from support.serving import serving
from support.uploading import upload

FOLDER = Path(__file__).parents[1] / "operating" / "formats"
DUERER = "http://www.wikidata.org/entity/Q5580"
PASSWORD = "only for this fixture"


def harvest(muniment):
    with OaiServer() as source:
        source.add("hare", title="Young hare", creator="Meister A. D.", date="c. 1502")
        source.add("lost")
        muniment.ingest(source.url, "art")
        source.delete("lost")
        muniment.harvest("art")
    [name] = muniment.links(status="all", search="Meister")
    muniment.accept_link(name["id"], DUERER)


def contribute(settings):
    item = f"{settings.base_url}/item/art/hare"
    author, curator = make_user(settings, "author"), make_user(settings, "curator", moderator=True)
    with (
        serving(settings, keep_base_url=True) as url,
        httpx.Client(base_url=url, headers=author.headers, timeout=120) as web,
    ):

        def send(method, address, body, **options):
            path = address.removeprefix(settings.base_url)
            return web.request(method, path, json=body, **options).raise_for_status()

        note = {"type": "Annotation", "target": item}
        send("POST", "/annotations/", note | {"bodyValue": "Watercolour"})
        proposed = send("POST", "/annotations/", note | proposal("dc:subject", "Leporidae"))
        send(
            "PUT",
            "/api/moderation/verdict",
            {"verdict": "accepted", "version": 1},
            params={"annotation": proposed.headers["location"]},
            headers=curator.headers,
        )
        made = send("POST", "/api/collections", {"title": "Animals"}).json()
        send("POST", f"{made['url']}/members", {"item": item, "note": "Seen in Vienna"})
        send("POST", "/api/groups", {"name": "printroom"})
        upload(web, author)
        send("PUT", "/api/me/password", {"password": PASSWORD})


def without_owner(member):
    member.uid, member.gid, member.uname, member.gname = 0, 0, "", ""
    return member


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        data, backup = Path(name) / "data", Path(name) / "backup"
        harvest(Muniment(data))
        contribute(Settings(data=data))
        Muniment(data).backup(backup)
        FOLDER.mkdir(exist_ok=True)
        with tarfile.open(FOLDER / f"{migrations.newest()}.tar.xz", "x:xz") as archive:
            archive.add(backup, ".", filter=without_owner)
