"""A space's colours as a stylesheet, since pages may have no styles of their own."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from muniment.api.http.representations import cacheable
from muniment.kg.groups import spaces

router = APIRouter()

DEFAULTS = {"background": "#27323a", "text": "#faf7f1", "accent": "#f0c987"}

_Colour = Annotated[str, Query(pattern=spaces.COLOUR_PATTERN)]
# WCAG 2, level AA. Black or white reaches it on any background.
_LEAST_CONTRAST = 4.5
_STEPS = 20


@router.get("/space.css")
def stylesheet(request: Request, background: _Colour, text: _Colour, accent: _Colour) -> Response:
    """It depends on nothing but its address, so the editor can show colours before saving."""
    accent = readable(accent, background)
    tokens = {
        "background": background,
        "text": readable(text, background),
        "accent": accent,
        "on-accent": _black_or_white(accent),
    }
    rules = "".join(f"--space-{name}: {colour}; " for name, colour in tokens.items())
    response = cacheable(request, f".space {{ {rules}}}\n", "text/css", {})
    response.headers["Cache-Control"] = "public, max-age=86400"
    return response


def readable(colour: str, background: str) -> str:
    """The colour, made darker or lighter only as far as it must be."""
    ends = list(zip(_channels(colour), _channels(_black_or_white(background)), strict=True))
    mixes = (
        "#" + bytes(start + (end - start) * step // _STEPS for start, end in ends).hex()
        for step in range(_STEPS + 1)
    )
    return next(mix for mix in mixes if contrast(mix, background) >= _LEAST_CONTRAST)


def contrast(one: str, other: str) -> float:
    darker, lighter = sorted(map(_luminance, (one, other)))
    return (lighter + 0.05) / (darker + 0.05)


def _black_or_white(background: str) -> str:
    return max("#000000", "#ffffff", key=lambda colour: contrast(colour, background))


def _luminance(colour: str) -> float:
    parts = (channel / 255 for channel in _channels(colour))
    red, green, blue = (c / 12.92 if c <= 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in parts)
    return float(0.2126 * red + 0.7152 * green + 0.0722 * blue)


def _channels(colour: str) -> bytes:
    return bytes.fromhex(colour[1:])
