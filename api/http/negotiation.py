"""Choose a media type from an Accept header (RFC 9110, section 12.5.1)."""

from collections.abc import Sequence


def best_match(accept: str | None, offered: Sequence[str]) -> str | None:
    """The offered type that the client likes best, or None. Among equals the first wins."""
    if not accept or not accept.strip():
        return offered[0]
    ranges = _ranges(accept)

    def rank(media_type: str) -> tuple[float, int]:
        # The most specific range decides, so "*/*, text/html;q=0" rules HTML out.
        names = (media_type, media_type.split("/")[0] + "/*", "*/*")
        return next(((ranges[n], -i) for i, n in enumerate(names) if n in ranges), (0.0, 0))

    best = max(offered, key=rank)
    return best if rank(best)[0] > 0 else None


def by_preference(header: str) -> list[str]:
    """What a header such as Accept-Language names, in lower case, the best liked first."""
    ranges = _ranges(header)
    return sorted((name for name in ranges if ranges[name]), key=lambda name: -ranges[name])


def _ranges(accept: str) -> dict[str, float]:
    ranges: dict[str, float] = {}
    for part in accept.lower().split(","):
        name, *parameters = (piece.strip() for piece in part.split(";"))
        quality = 1.0
        for parameter in parameters:
            key, _, value = parameter.partition("=")
            if key.strip() == "q" and value.strip().replace(".", "", 1).isdecimal():
                quality = min(float(value), 1.0)
        name = "*/*" if name == "*" else name
        ranges[name] = max(quality, ranges.get(name, 0.0))
    return ranges
