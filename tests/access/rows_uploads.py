"""An upload is its owner's alone until it is shared or made public."""

from support.access import Row, everyone
from support.records import CC_BY
from support.sharing import sharing_rows
from support.uploading import upload, upload_form

UPLOADS = "/api/uploads"
ONE = UPLOADS + "/{id}"
MEMBERS = (401, 201, 201, 201)


def text(world, **fields):
    return upload(world.client, world.owner, b"A note.", **fields)["id"]


def private_picture(world):
    return upload(world.client, world.owner)["url"]


def public_picture(world):
    return upload(world.client, world.owner, public=True)["url"]


def private_record(world):
    return world.once(private_picture).replace("/api/", "/item/")


def at(make, rest="", **arguments):
    return lambda world: {"url": world.once(make) + rest, **arguments}


BATCH = {
    "url": UPLOADS + "/batch",
    "data": {"rights": CC_BY},
    "files": [("sheet", ("s.csv", b"file,title\na.txt,A note\n")), ("file", ("a.txt", b"A note."))],
}
RETITLED = {"title": "Harbour at dawn"}
ROWS = [
    Row("POST", UPLOADS, MEMBERS, lambda world: upload_form(b"A note.")),
    Row("POST", UPLOADS + "/batch", MEMBERS, BATCH),
    Row("GET", UPLOADS, (401, 200, 200, 200), UPLOADS),
    Row("PATCH", ONE, (401, 404, 200, 200), at(private_picture, json=RETITLED)),
    Row("PATCH", ONE, (401, 403, 200, 200), at(public_picture, json=RETITLED), note="public"),
    Row("DELETE", ONE, (401, 404, 204, 204), lambda world: f"{UPLOADS}/{text(world)}"),
    Row("GET", "/item/{dataset}/{id}", (404, 404, 200, 200), private_record, note="private upload"),
    *sharing_rows(UPLOADS, text),
]
for rest in ("", "/content", "/thumbnail"):
    ROWS += [
        Row("GET", ONE + rest, (404, 404, 200, 200), at(private_picture, rest)),
        Row("GET", ONE + rest, everyone(), at(public_picture, rest), note="public"),
    ]
