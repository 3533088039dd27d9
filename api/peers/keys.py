"""A node's signing key, and an overlay's key space and cipher."""

import hashlib
import os
from pathlib import Path

from cryptography.exceptions import InvalidSignature, InvalidTag
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.ciphers.aead import ChaCha20Poly1305

from muniment.kg.errors import StorageError
from muniment.kg.files import write_atomically

TAG_BYTES = 16
_NONCE_BYTES = 12


class Identity:
    """Made on first use. Whoever has the file can change what the node has published."""

    def __init__(self, folder: Path) -> None:
        path = folder / "node.key"
        if not path.exists():
            write_atomically(path, os.urandom(32).hex(), private=True)
        try:
            self._key = Ed25519PrivateKey.from_private_bytes(bytes.fromhex(path.read_text("ascii")))
        except ValueError as error:
            raise StorageError(f"{path} is damaged. Restore it from a backup.") from error
        self.public = self._key.public_key().public_bytes_raw().hex()

    def sign(self, data: bytes) -> bytes:
        return self._key.sign(data)


def verify(public: str, signature: bytes, data: bytes) -> None:
    try:
        Ed25519PublicKey.from_public_bytes(bytes.fromhex(public)).verify(signature, data)
    except InvalidSignature:
        raise ValueError("the signature is false") from None


class KeySpace:
    """All of it follows from the overlay's name and its invitation, if it has one."""

    def __init__(self, name: str, invitation: str = "") -> None:
        self._root = hashlib.sha256(f"muniment overlay 1\0{name}\0{invitation}".encode()).digest()
        # It tells overlays apart in public, and gives nothing away.
        self.tag = self._hash("tag", "", TAG_BYTES).hex()
        self._cipher = ChaCha20Poly1305(self._hash("cipher", "", 32))

    def place(self, term: str) -> str:
        return self._hash("place", term, 20).hex()

    def node_id(self, public: str) -> bytes:
        return self._hash("node", public, 20)

    def seal(self, plain: bytes) -> bytes:
        nonce = os.urandom(_NONCE_BYTES)
        return nonce + self._cipher.encrypt(nonce, plain, None)

    def unseal(self, sealed: bytes) -> bytes:
        try:
            return self._cipher.decrypt(sealed[:_NONCE_BYTES], sealed[_NONCE_BYTES:], None)
        except InvalidTag:
            raise ValueError("it is not sealed for this overlay") from None

    def _hash(self, purpose: str, text: str, size: int) -> bytes:
        return hashlib.blake2b(
            text.encode(), key=self._root, person=purpose.encode(), digest_size=size
        ).digest()
