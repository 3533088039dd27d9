"""A node's last port and contacts, so that after a restart it needs no bootstrap node."""

from pathlib import Path

from pydantic import BaseModel, Field

from muniment.api.peers.messages import Port
from muniment.api.peers.overlay import Overlay
from muniment.kg.files import write_atomically


class _Noted(BaseModel):
    port: int = Field(default=0, ge=0, lt=2**16)
    contacts: dict[str, list[tuple[str, Port]]] = {}


class Memory:
    def __init__(self, folder: Path) -> None:
        self._path = folder / "contacts.json"
        try:
            self._noted = _Noted.model_validate_json(self._path.read_bytes())
        except (FileNotFoundError, ValueError):
            self._noted = _Noted()

    @property
    def port(self) -> int:
        return self._noted.port

    def contacts(self, overlay: Overlay) -> list[tuple[str, int]]:
        return self._noted.contacts.get(overlay.space.tag, [])

    def note_port(self, port: int) -> None:
        self._noted.port = port
        self._save()

    def note_contacts(self, overlay: Overlay) -> None:
        if nearest := overlay.nearest(overlay.me):
            self._noted.contacts[overlay.space.tag] = [(each.ip, each.port) for each in nearest]
            self._save()

    def _save(self) -> None:
        write_atomically(self._path, self._noted.model_dump_json())
