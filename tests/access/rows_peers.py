"""Anyone may search the peers. Only administrators publish under the node's key."""

from muniment.api.peers import choices, control, singles
from support.access import Row, everyone

RECORD = {"title": ["A charter"]}
ONE = "/api/peers/records/{key}"
WITHDRAW = "/peers/records/{key}/withdraw"


def _node(world):
    choices.join(world.settings.data, "archives", None, None, None)
    return control.status(world.settings.data)


def _at(url, **arguments):
    def request(world):
        world.once(_node)
        key = singles.save(world.settings.data, RECORD, [], world.unique("charter"))
        return {"url": url.format(key=key), **arguments}

    return request


def _admins(status):
    return (401, 403, 403, status)


ROWS = [
    Row("GET", "/api/peers", _admins(200)),
    Row("GET", "/api/peers/search", everyone(), _at("/api/peers/search?field=title&value=x")),
    Row("POST", "/api/peers/records", _admins(201), _at("/api/peers/records", json=RECORD)),
    Row("GET", ONE, _admins(200), _at(ONE)),
    Row("PUT", ONE, _admins(200), _at(ONE, json=RECORD)),
    Row("DELETE", ONE, _admins(204), _at(ONE)),
    Row("GET", "/peers", everyone(), _at("/peers?field=title&value=x")),
    Row("POST", "/peers/records", _admins(303), _at("/peers/records", data=RECORD)),
    Row("POST", WITHDRAW, _admins(303), _at(WITHDRAW)),
]
