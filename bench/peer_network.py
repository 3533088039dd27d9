"""Repeat the experiment of Marinković, Liquori, Ciancaglini and Ognjanović with real nodes.

Each node has its own port on loopback, key and database. All run in this process, so they share
one core and see no network delay. Each run builds a network anew, with bridges chosen at random.

    python bench/peer_network.py [--small] [--plot FILE.svg]
"""

import argparse
import asyncio
import os
import random
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from measuring import machine, verdict

from muniment.api.peers import records, replication
from muniment.api.peers.bridging import BRIDGES
from muniment.api.peers.configuration import Membership, address_of
from muniment.api.peers.node import Node

SHAPES = ((15, 3), (30, 3), (60, 3), (60, 6))
BRIDGE_COUNTS = (0, 1, 2, 4, 8, 15, 30)
VALUES = 100
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")


class Trial(NamedTuple):
    connected: bool
    share: float
    milliseconds: float


class Run(NamedTuple):
    shape: tuple[int, int]
    bridges: int
    whole: Trial
    after_kill: Trial


async def run(shape: tuple[int, int], bridges: int, folder: Path) -> Run:
    size, overlays = shape
    chance = random.Random(f"{shape} {bridges}")
    names = [f"overlay-{number}" for number in range(overlays)]
    founders: dict[str, str] = {}

    async def join(node: Node, name: str) -> None:
        founder = founders.setdefault(name, address_of(*node.address))
        await node.enter(name, Membership(bootstrap=[founder], bridge=True)).join()

    nodes, homes = [], [names[number % overlays] for number in range(size)]
    for number, home in enumerate(homes):
        (own := folder / str(number)).mkdir()
        (own / "node.key").write_text(chance.randbytes(32).hex())
        nodes.append(node := Node(own))
        await node.listen("127.0.0.1", 0)
        await join(node, home)
    for node in chance.sample(nodes, bridges):
        await join(node, chance.choice([name for name in names if name not in node.overlays]))
    for node in nodes:
        for overlay in node.overlays.values():
            if announcement := node.announcement(overlay):
                await node.publish(overlay, [(BRIDGES, announcement, "")])
    titles = [f"Charter {number}" for number in range(VALUES)]
    for title in titles:
        number = chance.randrange(size)
        body = records.encode({"title": [title], "owner": [f"Archive {number}"]})
        overlay = nodes[number].overlays[homes[number]]
        replication.report(overlay, await nodes[number].publish(overlay, [(title, body, "")]))

    whole = await trial(nodes, names, titles, chance)
    # Without a word to the others, and with no repair before the searches.
    for node in chance.sample(nodes, size // 5):
        nodes.remove(node)
        await node.close()
    after_kill = await trial(nodes, names, titles, chance)
    for node in nodes:
        await node.close()
    return Run(shape, bridges, whole, after_kill)


async def trial(
    nodes: list[Node], names: list[str], titles: list[str], chance: random.Random
) -> Trial:
    """Every stored value is sought once, from a node chosen at random."""
    found, seconds = 0, []
    for title in titles:
        began = time.perf_counter()
        answer = await chance.choice(nodes).search(records.sought("title", title))
        seconds.append(time.perf_counter() - began)
        found += [item["title"] for item in answer["items"]] == [title]
    joined = {names[0]}
    for _ in names:
        joined.update(*(node.overlays for node in nodes if joined & node.overlays.keys()))
    return Trial(len(joined) == len(names), 100 * found / VALUES, statistics.median(seconds) * 1000)


def plot(runs: list[Run]) -> str:
    """Hollow marks are runs whose overlays were not all connected."""
    slowest = 50 * (1 + int(max(r.whole.milliseconds for r in runs) // 50))
    panels = (
        ("Found (%)", 100, lambda r: (r.whole, r.whole.share)),
        ("Found, a fifth killed (%)", 100, lambda r: (r.after_kill, r.after_kill.share)),
        ("Median latency (ms)", slowest, lambda r: (r.whole, r.whole.milliseconds)),
    )
    shapes = list(dict.fromkeys(r.shape for r in runs))
    parts = ['<rect width="930" height="320" fill="white"/>']

    def text(x: float, y: float, words: object, anchor: str = "middle", fill: str = "#222") -> None:
        parts.append(f'<text x="{x}" y="{y}" text-anchor="{anchor}" fill="{fill}">{words}</text>')

    for number, (title, top, read) in enumerate(panels):
        left = 50 + 305 * number
        text(left + 120, 20, title)
        text(left + 120, 275, "Bridges")
        for step in range(6):
            parts.append(f'<path d="M{left} {235 - 40 * step}h240" stroke="#ddd"/>')
            text(left - 10, 239 - 40 * step, top * step // 5, "end")
        for step, bridges in enumerate(BRIDGE_COUNTS):
            text(left + 40 * step, 255, bridges)
        for shape, colour in zip(shapes, _COLOURS, strict=False):
            points = [
                (left + 40 * BRIDGE_COUNTS.index(r.bridges), round(235 - 200 * y / top), made)
                for r in runs
                if r.shape == shape
                for made, y in [read(r)]
            ]
            line = " ".join(f"{x},{y}" for x, y, _ in points)
            parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}"/>')
            for x, y, made in points:
                fill = colour if made.connected else "white"
                parts.append(f'<circle cx="{x}" cy="{y}" r="4" fill="{fill}" stroke="{colour}"/>')
    for number, (shape, colour) in enumerate(zip(shapes, _COLOURS, strict=False)):
        text(50 + 160 * number, 305, "● {} nodes, {} overlays".format(*shape), "start", colour)
    text(690, 305, "○ overlays not all connected", "start")
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 930 320" font-family="sans-serif" '
        'font-size="13">\n' + "\n".join(parts) + "\n</svg>\n"
    )


def judge(name: str, shares: list[float], target: int) -> bool:
    worst = min(shares, default=0)
    return verdict(f"{name}, worst of {len(shares)}", f"{worst:g}%", f"{target}%", worst >= target)


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("--small", action="store_true", help="15 nodes only")
    parser.add_argument("--plot", type=Path, metavar="FILE.svg", help="draw the results there")
    arguments = parser.parse_args()
    print(f"{machine()}, load {os.getloadavg()[0]:.1f}")
    print("| Nodes | Overlays | Bridges | Found | Median ms | Found, a fifth killed | Median ms |")
    runs = []
    for shape in SHAPES[:1] if arguments.small else SHAPES:
        for bridges in (count for count in BRIDGE_COUNTS if count <= shape[0]):
            with tempfile.TemporaryDirectory() as folder:
                runs.append(done := asyncio.run(run(shape, bridges, Path(folder))))
            cells = [
                f"{t.share:g}%{'' if t.connected else ' *'} | {t.milliseconds:.0f}"
                for t in (done.whole, done.after_kill)
            ]
            print("|", " | ".join(map(str, [*shape, bridges, *cells])), "|", flush=True)
    print(f"* The overlays were not all connected. Load now {os.getloadavg()[0]:.1f}.")
    if arguments.plot:
        arguments.plot.write_text(plot(runs), encoding="utf-8")
    cut = sum(r.whole.connected and not r.after_kill.connected for r in runs)
    print(f"In {cut} connected networks, the killing took an overlay's last bridge.")
    connected = [r for r in runs if r.whole.connected]
    met = [
        judge("Connected", [r.whole.share for r in connected], 99),
        judge("The same, a fifth killed", [r.after_kill.share for r in connected], 95),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
