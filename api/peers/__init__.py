"""A catalogue without a centre. docs/peers.md is the manual.

The libraries of the `peers` extra are imported only once there is an overlay to serve or ask.
"""

from importlib.util import find_spec

from muniment.kg.errors import MunimentError


class NoNode(MunimentError):
    """There is no node to ask."""


def require_extra() -> None:
    if not (find_spec("kademlia") and find_spec("cryptography")):
        raise NoNode("The peer network needs an extra. Run: pip install 'muniment[peers]'")
