"""What a node answers from its own table and holdings, and how often it answers one peer."""

import time
from ipaddress import ip_network

from muniment.api.peers.configuration import Limits
from muniment.api.peers.holdings import Holdings
from muniment.api.peers.messages import Fetch, FindIds, FindNodes, Offer, Question, Reply, Store
from muniment.api.peers.overlay import Contact, Overlay
from muniment.kg.access.rates import Allowance

# Keys cost nothing to make, so an address is capped too: at this many peers' worth.
PEERS_PER_ADDRESS = 10


def answer(holdings: Holdings, overlay: Overlay, question: Question) -> Reply:
    space = overlay.space
    match question:
        case FindNodes(near=near):
            nearest = overlay.nearest(Contact(bytes.fromhex(near)))
            return Reply(nodes=[(each.id.hex(), each.ip, each.port) for each in nearest])
        case Offer(versions=versions):
            return Reply(ids=[each[0] for each in versions if holdings.wants(space, *each)])
        case Store(entries=entries):
            return Reply(dropped=holdings.accept(space, entries))
        case FindIds(keys=keys, after=after, limit=limit):
            ids, count = holdings.ids(space, keys, after, limit)
            return Reply(ids=ids, count=count)
        case Fetch(ids=ids):
            held = (placed[0] for id in ids if (placed := holdings.get(space, id)))
            return Reply(entries=[entry for entry in held if entry.head.expires > time.time()])
    return Reply()


class Rate:
    def __init__(self, per_minute: int) -> None:
        self._peers = Allowance(per_minute, 60, "")
        self._addresses = Allowance(per_minute * PEERS_PER_ADDRESS, 60, "")

    def take(self, public: str, host: str) -> None:
        """Raises TooOften. Counted by address too, so that a replay uses up nobody else's turns."""
        self._peers.take((public, subscriber(host)))
        self._addresses.take(subscriber(host))


class Rates:
    def __init__(self, limits: Limits) -> None:
        self.requests = Rate(limits.requests_per_minute)
        self.searches = Rate(limits.searches_per_minute)


def subscriber(host: str) -> str:
    """One IPv6 subscriber has a whole /64."""
    return str(ip_network(f"{host}/64", strict=False)) if ":" in host else host
