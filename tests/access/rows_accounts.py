from muniment.kg.access import credentials, passwords
from muniment.kg.journal.database import Journal
from support.access import Row, everyone
from support.accounts import make_user

PASSWORD = "a long enough password"


def someone(world):
    return make_user(world.settings, world.unique("reader"))


def with_a_password(world):
    user = someone(world)
    with Journal(world.settings.data) as journal:
        passwords.change(journal, user.actor, PASSWORD)
    return {"url": "/api/session", "json": {"name": user.name, "password": PASSWORD}}


def with_a_reset_token(world):
    user = someone(world)
    with Journal(world.settings.data) as journal:
        token = credentials.create_reset(journal, user.actor).secret
    return {"url": "/api/password-reset", "json": {"token": token, "password": PASSWORD}}


def new_user(**roles):
    def request(world):
        new = {"name": world.unique("new"), "password": PASSWORD}
        return {"url": "/api/users", "json": new | roles}

    return request


def owners_token(world):
    return "/api/me/tokens/" + world.as_owner("POST", "/api/me/tokens").json()["id"]


def members(status):
    return (401, status, status, status)


def admins(status):
    return (401, 403, 403, status)


ROWS = [
    Row("GET", "/user/{name}", everyone(), "/user/owner"),
    Row("POST", "/api/session", everyone(), lambda world: world.once(with_a_password)),
    # A token is no session.
    Row("GET", "/api/session", everyone(401)),
    Row("DELETE", "/api/session", everyone(401)),
    Row("POST", "/api/password-reset", everyone(204), with_a_reset_token),
    Row("GET", "/api/me", members(200)),
    Row("DELETE", "/api/me", members(204), ends_the_account=True),
    Row("GET", "/api/me/export", members(200)),
    Row(
        "PUT",
        "/api/me/password",
        members(204),
        {"url": "/api/me/password", "json": {"password": PASSWORD}},
    ),
    Row("GET", "/api/me/tokens", members(200)),
    Row("POST", "/api/me/tokens", members(201)),
    Row("DELETE", "/api/me/tokens/{id}", (401, 404, 204, 404), owners_token),
    Row("GET", "/api/users", admins(200)),
    Row("POST", "/api/users", (403, 403, 403, 201), new_user(), note="registration closed"),
    Row("POST", "/api/users", admins(201), new_user(admin=True), note="with a role"),
    Row(
        "PATCH",
        "/api/users/{name}",
        admins(200),
        {"url": "/api/users/owner", "json": {"admin": False}},
    ),
    Row("DELETE", "/api/users/{name}", admins(204), lambda w: f"/api/users/{someone(w).name}"),
    Row("POST", "/api/users/{name}/reset-token", admins(201), "/api/users/owner/reset-token"),
]
