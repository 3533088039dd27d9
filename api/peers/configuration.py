"""What the operator chose, in peers/peers.toml: overlays, published datasets and limits."""

import re
import secrets
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any

import tomlkit
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from muniment.kg.errors import Conflict, NotFound, UsageError
from muniment.kg.files import try_lock, write_atomically
from muniment.kg.settings import read_config_text, read_toml

OVERLAY_NAME = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,63}$"
MOST_OVERLAYS = 16
LONGEST_LIFE_HOURS = 30 * 24
_INVITATION = r"^([0-9a-f]{48})?$"
_ADDRESS = re.compile(r"(?:([\w-]{1,63}(?:\.[\w-]{1,63})*)|\[([0-9a-f:]+)\]):(\d{1,5})", re.ASCII)


def host_and_port(address: str) -> tuple[str, int]:
    found = _ADDRESS.fullmatch(address)
    if not found or not 0 < int(found[3]) < 2**16:
        raise ValueError(f"{address[:80]!r} is not HOST:PORT, as `muniment peer address` prints it")
    return found[1] or found[2], int(found[3])


def address_of(host: str, port: int) -> str:
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


_Address = Annotated[str, AfterValidator(lambda text: address_of(*host_and_port(text)))]


class _Table(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


class Membership(_Table):
    bootstrap: list[_Address] = []
    # Empty for an open overlay.
    invitation: str = Field(default="", pattern=_INVITATION, repr=False)
    bridge: bool = False

    @property
    def is_public(self) -> bool:
        """Whether those who were not invited may see its records."""
        return self.bridge or not self.invitation


class Limits(_Table):
    lifetime_hours: float = Field(default=72, gt=0, le=LONGEST_LIFE_HOURS)
    publisher_mb: float = Field(default=256, gt=0)
    total_mb: float = Field(default=2048, gt=0)
    requests_per_minute: int = Field(default=3000, gt=0)
    searches_per_minute: int = Field(default=300, gt=0)


class Configuration(_Table):
    overlays: dict[Annotated[str, Field(pattern=OVERLAY_NAME)], Membership] = Field(
        default={}, max_length=MOST_OVERLAYS
    )
    # For each dataset, its overlays. An empty list means all.
    published: dict[str, list[str]] = {}
    limits: Limits = Limits()

    def datasets_in(self, overlay: str) -> tuple[str, ...]:
        return tuple(name for name, only in self.published.items() if overlay in only or not only)

    def require(self, *overlays: str) -> None:
        for name in overlays:
            if name not in self.overlays:
                raise NotFound(
                    f"This node is in no overlay {name[:64]!r}. `muniment peer join` adds one."
                )


def folder_of(data: Path) -> Path:
    return data / "peers"


def make_folder(data: Path) -> Path:
    data.mkdir(parents=True, exist_ok=True)
    folder_of(data).mkdir(0o700, exist_ok=True)
    return folder_of(data)


def new_invitation() -> str:
    return secrets.token_hex(24)


def load(data: Path) -> Configuration:
    path = folder_of(data) / "peers.toml"
    return _checked(read_toml(path), str(path)) if path.is_file() else Configuration()


@contextmanager
def editing(data: Path) -> Iterator[Any]:
    """The file as a document, which is saved with its comments if it is still valid."""
    path = make_folder(data) / "peers.toml"
    if not (lock := try_lock(path.with_suffix(".lock"))):
        raise Conflict("Another command is changing the node's settings. Try again.")
    with lock:
        load(data)
        document = tomlkit.parse(read_config_text(path) if path.is_file() else "")
        yield document
        _checked(document.unwrap(), "Nothing was saved")
        write_atomically(path, tomlkit.dumps(document), private=True)


def _checked(table: dict[str, Any], place: str) -> Configuration:
    try:
        return Configuration.model_validate(table)
    except ValidationError as error:
        fault = error.errors()[0]
        cause = fault["msg"].removeprefix("Value error, ")
        if fault["type"] == "string_pattern_mismatch":
            cause = (
                "give it as `muniment peer invite` prints it"
                if fault["loc"][-1] == "invitation"
                else "name an overlay with up to 64 ASCII letters, digits, dots and hyphens"
            )
        key = ".".join(str(step)[:64] for step in fault["loc"] if step != "[key]")
        raise UsageError(f"{place}: {key}: {cause}.") from None
