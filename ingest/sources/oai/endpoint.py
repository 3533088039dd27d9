"""What the operator's URL says. People often paste a whole request from their browser."""

from dataclasses import dataclass
from typing import Self
from urllib.parse import unquote_plus

from muniment.ingest.events import Request
from muniment.ingest.http import without_credentials

_ARGUMENTS = {"verb", "metadataPrefix", "set", "from", "until", "resumptionToken", "identifier"}


@dataclass(frozen=True)
class Endpoint:
    # The base URL, with any parameters that are not the protocol's.
    url: str
    set: str
    prefix: str
    # The protocol's arguments that were in the URL.
    pasted: dict[str, str]

    @classmethod
    def of(cls, request: Request) -> Self:
        address, _, query = request.location.partition("#")[0].partition("?")
        kept, pasted = [], {}
        for parameter in filter(None, query.split("&")):
            name, _, value = parameter.partition("=")
            if name in _ARGUMENTS:
                pasted[name] = unquote_plus(value)
            else:
                kept.append(parameter)
        return cls(
            url=f"{address}?{'&'.join(kept)}" if kept else address,
            set=request.set or pasted.get("set", ""),
            prefix=request.prefix or pasted.get("metadataPrefix", ""),
            pasted=pasted,
        )

    @property
    def name(self) -> str:
        return without_credentials(self.url)
