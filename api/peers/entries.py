"""A signed version of a record, or of its withdrawal.

One signature covers a head, which names the record's keys and the digest of its body. The holders
of a key get the head alone, and the holders of the record's id get the body too.
"""

import hashlib
import time
from functools import cached_property
from typing import Annotated

from pydantic import BaseModel, Field

from muniment.api.peers import records
from muniment.api.peers.configuration import LONGEST_LIFE_HOURS
from muniment.api.peers.keys import Identity, KeySpace, verify

Hash = Annotated[str, Field(pattern=f"^{records.RECORD_ID}$")]
Tag = Annotated[str, Field(pattern="^[0-9a-f]{32}$")]
Version = Annotated[int, Field(ge=0, lt=2**62)]

_SIGNED_AS = b"muniment entry 1\0"
_MAX_HEAD_BYTES = 8192
_CLOCK_ERROR_SECONDS = 86400


class Head(BaseModel):
    overlay: Tag
    publisher: str = Field(pattern="^[0-9a-f]{64}$")
    # The publisher's own name for the record.
    name: str = Field(max_length=300)
    version: Version
    expires: float = Field(allow_inf_nan=False)
    keys: list[Hash] = Field(max_length=records.MAX_TERMS)
    # Keys of earlier versions, whose holders must hear of this one.
    former: list[Hash] = Field(max_length=records.MAX_TERMS)
    # Of the body. Empty for a withdrawal.
    digest: str = Field(max_length=64)


class Entry(BaseModel):
    signed: str
    signature: str
    body: str | None = None

    @cached_property
    def head(self) -> Head:
        return Head.model_validate_json(self.signed)

    @cached_property
    def id(self) -> str:
        return record_id(self.head.publisher, self.head.name)

    @property
    def size(self) -> int:
        return len(f"{self.signed}{self.signature}{self.body or ''}".encode())

    def check(self) -> None:
        """Raises ValueError, with the reason to drop it."""
        signed, body = self.signed.encode(), (self.body or "").encode()
        if len(signed) > _MAX_HEAD_BYTES or len(body) > records.MAX_BYTES:
            raise ValueError("it is too large")
        if len(self.signature) != 128:
            raise ValueError("the signature is false")
        verify(self.head.publisher, bytes.fromhex(self.signature), _SIGNED_AS + signed)
        if self.body is not None and _digest(self.body) != self.head.digest:
            raise ValueError("the body is not the one that was signed")
        left = self.head.expires - time.time()
        if left <= 0:
            raise ValueError("it has expired")
        if left > LONGEST_LIFE_HOURS * 3600 + _CLOCK_ERROR_SECONDS:
            raise ValueError("it would last too long")

    def home(self, space: KeySpace) -> str:
        """Where its body is kept."""
        return space.place(records.BY_ID + self.id)

    def places(self, space: KeySpace) -> set[str]:
        return {self.home(space), *self.head.keys, *self.head.former}


def record_id(publisher: str, name: str) -> str:
    """The key is part of it, so nobody else can sign a version of the record."""
    return hashlib.blake2b(f"{publisher}{name}".encode(), digest_size=20).hexdigest()


def sign(
    identity: Identity,
    space: KeySpace,
    name: str,
    body: str | None,
    keys: list[str],
    seconds: float,
    previous: Head | None = None,
) -> Entry:
    """It outlasts the previous version, which could otherwise be replayed once this is gone."""
    now = time.time()
    earlier = previous.keys + previous.former if previous else []
    head = Head(
        overlay=space.tag,
        publisher=identity.public,
        name=name,
        # From the clock, so that a node restored from a backup still overtakes its past.
        version=max(int(now * 1000), previous.version + 1 if previous else 0),
        expires=max(round(now + seconds, 3), previous.expires if previous else 0),
        keys=keys,
        former=[key for key in earlier if key not in keys][: records.MAX_TERMS],
        digest="" if body is None else _digest(body),
    )
    signed = head.model_dump_json()
    signature = identity.sign(_SIGNED_AS + signed.encode())
    return Entry(signed=signed, signature=signature.hex(), body=body)


def _digest(body: str) -> str:
    return hashlib.sha256(body.encode()).hexdigest()
