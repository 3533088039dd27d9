from muniment.kg.access import credentials
from muniment.kg.journal.database import Journal
from support.access import Row, everyone
from support.accounts import make_user
from support.uploading import upload

MEMBERS = (401, 200, 200, 200)
READERS = (404, 404, 200, 200)
OWN_PAGES = ("/me", "/notifications", "/shared", "/favourites", "/collections/mine", "/uploads")
COLOURS = {"background": "#ffffff", "text": "#000000", "accent": "#ff0000"}
UNKNOWN = {"name": "nobody", "password": "not the password"}


def collection(world, public):
    return world.as_owner("POST", "/api/collections", json={"title": "A", "public": public}).json()


def group(world, public):
    new = {"name": world.unique("group"), "public": public}
    return world.as_owner("POST", "/api/groups", json=new).json()


def file(world, public):
    return upload(world.client, world.owner, public=public)


def page(route, make, private, public):
    def address(is_public):
        def made(world):
            return route.format(**make(world, is_public))

        return lambda world: world.once(made)

    return [
        Row("GET", route, private, address(False), note="private"),
        Row("GET", route, public, address(True), note="public"),
    ]


def reset(world):
    user = make_user(world.settings, world.unique("forgetful")).actor
    with Journal(world.settings.data) as journal:
        token = credentials.create_reset(journal, user).secret
    return {"url": "/reset-password", "data": {"token": token, "password": "a new password"}}


WRITERS = (401, 404, 200, 200), (401, 403, 200, 200)
ROWS = [
    *(Row("GET", route, MEMBERS) for route in OWN_PAGES),
    *(Row("GET", at, everyone()) for at in ("/register", "/reset-password", "/collections")),
    Row("GET", "/groups", everyone()),
    Row("GET", "/space.css", everyone(), {"url": "/space.css", "params": COLOURS}),
    Row("GET", "/sign-in", (200, 303, 303, 303)),
    Row("POST", "/sign-in", everyone(401), {"url": "/sign-in", "data": UNKNOWN}),
    Row("POST", "/register", everyone(403), {"url": "/register", "data": UNKNOWN}, note="closed"),
    Row("POST", "/reset-password", everyone(303), reset),
    *page("/collection/{id}/play", collection, READERS, everyone()),
    *page("/collection/{id}/edit", collection, *WRITERS),
    *page("/collection/{id}/sharing", collection, *WRITERS),
    *page("/groups/{name}", group, READERS, everyone()),
    *page("/groups/{name}/members", group, *WRITERS),
    *page("/groups/{name}/settings", group, *WRITERS),
    *page("/uploads/{id}", file, READERS, everyone()),
]
