"""What came of following a link."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


@dataclass(frozen=True)
class Measurement:
    """Zero and empty mean unknown, or not of this kind of file."""

    mime_type: str
    byte_size: int = 0
    width: int = 0
    height: int = 0
    colour_space: str = ""
    # Six hexadecimal digits each, the commonest first.
    palette: tuple[str, ...] = ()
    milliseconds: int = 0
    sample_rate: int = 0
    bit_depth: int = 0
    bit_rate: int = 0
    channels: int = 0
    frame_rate: float = 0.0
    codec: str = ""
    has_text: bool = False
    pixels_per_inch: int = 0
    # The hash that its thumbnail is stored under.
    thumbnail: str = ""
    # An image that nobody could display, as against one that is past our limits.
    is_damaged: bool = False


class State(StrEnum):
    MEASURED = "measured"
    # The link works, but the file is damaged or past a limit.
    PARTIAL = "partial"
    BROKEN = "broken"
    # These two say nothing about the file, so the next run asks again.
    POSTPONED = "postponed"
    REFUSED = "refused"

    @property
    def is_settled(self) -> bool:
        return self not in (State.POSTPONED, State.REFUSED)


class Outcome(NamedTuple):
    state: State
    measurement: Measurement | None = None
    cause: str = ""
    # Checked as a landing page, of which only the start is read.
    as_page: bool = False
    # The caps on size and time that were in force.
    limits: str = ""
