"""One request and one reply over TCP. A frame is an overlay's tag, a length and sealed bytes."""

import asyncio
from collections.abc import Mapping
from ipaddress import ip_address

from muniment.api.peers.keys import TAG_BYTES, Identity, KeySpace, verify
from muniment.ingest.http.addresses import is_public

MAX_FRAME_BYTES = 4 * 1024 * 1024
CONNECT_SECONDS = 2
EVERYWHERE = {"0.0.0.0": "127.0.0.1", "::": "::1"}
# All that can go wrong with another node.
FAULTS = (OSError, EOFError, ValueError)

_SIGNED_AS = b"muniment message 1\0"


def write(writer: asyncio.StreamWriter, space: KeySpace, plain: bytes) -> None:
    sealed = space.seal(plain)
    writer.write(bytes.fromhex(space.tag) + len(sealed).to_bytes(4) + sealed)


async def read(
    reader: asyncio.StreamReader, spaces: Mapping[str, KeySpace]
) -> tuple[KeySpace, bytes]:
    start = await reader.readexactly(TAG_BYTES + 4)
    space, size = spaces.get(start[:TAG_BYTES].hex()), int.from_bytes(start[TAG_BYTES:])
    if not space or size > MAX_FRAME_BYTES:
        raise ValueError("the frame is too large, or of another overlay")
    return space, space.unseal(await reader.readexactly(size))


async def exchange(
    host: str, port: int, space: KeySpace, plain: bytes, seconds: float, source: str = ""
) -> bytes:
    """`source` is the address to call from, since it is where the other node will call back."""
    local = (source, 0) if source and source not in (*EVERYWHERE, host) else None
    async with asyncio.timeout(CONNECT_SECONDS):
        reader, writer = await asyncio.open_connection(host, port, local_addr=local)
    try:
        async with asyncio.timeout(seconds):
            write(writer, space, plain)
            return (await read(reader, {space.tag: space}))[1]
    finally:
        writer.transport.abort()


def signed(identity: Identity, text: bytes, context: bytes) -> bytes:
    return bytes.fromhex(identity.public) + identity.sign(_SIGNED_AS + context + text) + text


def signature_of(message: bytes) -> bytes:
    return message[32:96]


def opened(message: bytes, context: bytes) -> tuple[str, bytes]:
    """The sender's public key, and what it said."""
    public, text = message[:32].hex(), message[96:]
    verify(public, signature_of(message), _SIGNED_AS + context + text)
    return public, text


def may_call(host: str, *, told_by: str, own: str) -> bool:
    """No peer can send us to a network more private than its own. Loopback stays on loopback."""
    try:
        address, teller = ip_address(host), ip_address(told_by)
    except ValueError:
        return False
    if getattr(address, "ipv4_mapped", None):
        return False
    if address.is_loopback:
        return teller.is_loopback
    if ip_address(own).is_loopback:
        return False
    if address.is_link_local or address.is_multicast or address.is_unspecified:
        return False
    return is_public(host) or not is_public(told_by)
