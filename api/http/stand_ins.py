"""Abstract pictures that pages show in place of the sample's images, whose hosts do not exist.

Each is drawn from its name, so it is the same every time, and says on its face what it is.
"""

import hashlib
import re
from collections.abc import Callable, Iterator
from random import Random

PATH = "/stand-ins/"

_SAMPLE_IMAGE = re.compile(r"https://(archive|gallery|iiif|museum|posters)\.example\.org/.+\.jpg")
_SIZES = ((960, 720), (960, 660), (1000, 720), (1000, 660), (720, 900))
# From light to dark, and then one that stands out.
_PALETTES = (
    ("#f3e3c3", "#e2b979", "#b9824f", "#7a5138", "#3a2a26", "#b5382c"),
    ("#e6edf0", "#a9c5d3", "#6592b3", "#35608c", "#1b2f52", "#f0c04a"),
    ("#f1ecd4", "#c9d0a3", "#8fa877", "#52775a", "#27443d", "#d9663b"),
    ("#fbe7d3", "#f2b79b", "#d27f77", "#87526c", "#3b2f4f", "#fff6dc"),
    ("#ece7dc", "#c9c0ad", "#988f7e", "#635d54", "#2d2b29", "#c2452d"),
    ("#e3efe9", "#a5d0c5", "#59a0a0", "#2c6b78", "#183c4d", "#ee8a4f"),
)

_Colours = tuple[str, ...]


def address(image: str) -> str:
    """The path of an image's stand-in. Empty unless the image is one of the sample's."""
    if not _SAMPLE_IMAGE.fullmatch(image):
        return ""
    whole = image.partition("/full/")[0]  # the same for each size of a IIIF image
    return f"{PATH}{hashlib.blake2b(whole.encode(), digest_size=5).hexdigest()}.svg"


def draw(name: str) -> str:
    chance = Random(name)
    width, height = chance.choice(_SIZES)
    colours = chance.choice(_PALETTES)
    scenes: tuple[Callable[[Random, int, int, _Colours], Iterator[str]], ...] = (
        (_hills, _hills, _town, _waves) if width > height else (_arches, _sitter)
    )
    shapes = "".join(chance.choice(scenes)(chance, width, height, colours))
    # Low, but within what a card shows of a tall picture.
    mark = min(height - 78, height // 2 + width * 3 // 8 - 70)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}"><title>Stand-in image</title>'
        f'<rect width="{width}" height="{height}" fill="{colours[0]}"/>{shapes}'
        f'<rect x="{width // 2 - 150}" y="{mark}" width="300" height="50" rx="25" '
        f'fill="#000" opacity=".5"/><text x="{width // 2}" y="{mark + 34}" fill="#fff" '
        'font-family="sans-serif" font-size="25" letter-spacing="2" text-anchor="middle">'
        "STAND-IN IMAGE</text></svg>"
    )


def _disc(x: float, y: float, radius: float, colour: str) -> str:
    return f'<circle cx="{x:.0f}" cy="{y:.0f}" r="{radius:.0f}" fill="{colour}"/>'


def _sun(chance: Random, width: int, height: int, colours: _Colours) -> str:
    x, y = width * chance.uniform(0.2, 0.8), height * chance.uniform(0.2, 0.32)
    return _disc(x, y, chance.uniform(50, 110), colours[5])


def _hills(chance: Random, width: int, height: int, colours: _Colours) -> Iterator[str]:
    yield _sun(chance, width, height, colours)
    for depth in range(1, 5):
        a, b, c, d = (int(height * (0.28 + depth * 0.13 + chance.uniform(-s, s)))
                      for s in (0.07, 0.25, 0.25, 0.07))  # fmt: skip
        curve = f"M0 {a}C{width // 3} {b} {width * 2 // 3} {c} {width} {d}"
        yield f'<path d="{curve}V{height}H0Z" fill="{colours[depth]}"/>'


def _waves(chance: Random, width: int, height: int, colours: _Colours) -> Iterator[str]:
    yield _sun(chance, width, height, colours)
    radius = chance.randrange(80, 130)
    for row, y in enumerate(range(height * 3 // 5, height + radius, radius * 3 // 5)):
        for x in range(-radius * (row % 2), width + radius, radius * 2):
            for ring in range(4):
                yield _disc(x, y, radius * (1 - ring / 4.5), colours[4 - ring])


def _town(chance: Random, width: int, height: int, colours: _Colours) -> Iterator[str]:
    yield _sun(chance, width, height, colours)
    for depth in range(1, 5):
        x = -chance.randrange(60)
        while x < width:
            half = chance.randrange(35, 75)
            top = int(height * (0.3 + depth * 0.13)) + chance.randrange(-50, 50)
            roof = chance.choice((0, half, half, half * 2))
            outline = f"M{x} {height}V{top}l{half} {-roof} {half} {roof}V{height}Z"
            yield f'<path d="{outline}" fill="{colours[depth]}"/>'
            x += half * 2 - 1


def _arches(chance: Random, width: int, height: int, colours: _Colours) -> Iterator[str]:
    yield f'<rect width="{width}" height="{height}" fill="{colours[4]}"/>'
    drift = chance.randrange(-22, 22)
    for depth in range(4):
        radius, middle = width // 2 - 50 - depth * 60, width // 2 + drift * depth
        arch = f"M{middle - radius} {height}V{width // 2 + 30}a1 1 0 0 1 {radius * 2} 0V{height}Z"
        yield f'<path d="{arch}" fill="{colours[3 - depth]}"/>'
    yield _disc(width // 2 + drift * 3, height * chance.uniform(0.45, 0.6), 56, colours[5])


def _sitter(chance: Random, width: int, height: int, colours: _Colours) -> Iterator[str]:
    middle = width // 2 + chance.randrange(-50, 50)
    yield f'<rect width="{width}" height="{height}" fill="{colours[3]}"/>'
    yield _disc(width // 2, height * 0.42, 280, colours[2])
    yield _disc(middle, height + 10, 340, colours[4])
    yield f'<path d="M{middle - 70} {height - 324}h140l-70 130Z" fill="{colours[5]}"/>'
    yield _disc(middle + chance.choice((-24, 24)), height * 0.42, 150, colours[4])
    yield f'<ellipse cx="{middle}" cy="{height - 465}" rx="112" ry="142" fill="{colours[0]}"/>'
