"""The format of the access table, whose rows are in tests/access/rows_*.py."""

import itertools
from collections.abc import Callable
from dataclasses import dataclass, field

from muniment import Muniment
from support.accounts import make_user
from support.records import edm

CALLERS = ("stranger", "other", "owner", "admin")


@dataclass
class Row:
    """One method of one route, and the statuses that `CALLERS` get, in that order.

    `route` is the path as the router has it. `request(world)` runs anew before each caller's try,
    so it can make what the try uses up. It returns a URL, or httpx's arguments with a `url`.
    A GET row stands for HEAD too. A route may have several rows, told apart by `note`.
    """

    method: str
    route: str
    statuses: tuple[int, int, int, int]
    request: Callable | str | dict | None = None
    note: str = field(default="", kw_only=True)
    # Then the callers are new accounts of the same roles.
    ends_the_account: bool = field(default=False, kw_only=True)


def everyone(status=200):
    return (status,) * len(CALLERS)


class World:
    """A running server with one record. `other`, `owner` and `admin` are accounts."""

    dataset = "museum"

    def __init__(self, settings, client):
        self.settings, self.client = settings, client
        self.url = str(client.base_url).rstrip("/")
        self.other, self.owner = make_user(settings, "other"), make_user(settings, "owner")
        self.admin = make_user(settings, "admin", admin=True)
        self._numbers, self._made = itertools.count(1), {}
        source = settings.data.parent / "record.xml"
        source.write_text(edm(cho="<dc:creator>Dürer, Albrecht (1471-1528)</dc:creator>"), "utf-8")
        Muniment(settings.data, base_url=self.url).ingest(source, self.dataset)
        self.item = f"/item/{self.dataset}/one"

    def unique(self, stem):
        return f"{stem}-{next(self._numbers)}"

    def once(self, make):
        """What `make(world)` returned the first time."""
        if make not in self._made:
            self._made[make] = make(self)
        return self._made[make]

    def as_owner(self, method, url, *, headers=None, **arguments):
        """A request that must succeed."""
        headers = self.owner.headers | (headers or {})
        return self.client.request(method, url, headers=headers, **arguments).raise_for_status()
