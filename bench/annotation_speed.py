"""Posts per second, and look-up by target as the annotations grow tenfold."""

import argparse
import random
import statistics
import sys
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import httpx
import serving
from measuring import MUNIMENT, machine, measure, verdict

CLIENTS = 8
PER_TARGET = 10
BATCH = 1000


def target(number: int) -> str:
    return f"https://example.org/canvas/{number}"


def annotation(number: int, canvas: int) -> dict[str, object]:
    region = {"type": "FragmentSelector", "value": f"xywh={number % 900},20,100,100"}
    return {
        "@context": "http://www.w3.org/ns/anno.jsonld",
        "type": "Annotation",
        "motivation": "commenting",
        "body": {"type": "TextualBody", "value": f"Remark {number} on the ship in the harbour"},
        "target": {"source": target(canvas), "selector": region},
    }


@contextmanager
def server() -> Iterator[httpx.Client]:
    """A new installation, and a signed-in client of it."""
    with tempfile.TemporaryDirectory() as folder:
        command = (MUNIMENT, "--data", data := Path(folder) / "data")
        measure(*command, "user", "add", "author")
        token = measure(*command, "token", "create", "author").output.strip()
        headers = {"Authorization": f"Bearer {token}"}
        with (
            serving.muniment(data, writes_per_minute=1_000_000) as started,
            httpx.Client(base_url=started.url, headers=headers, timeout=600) as client,
        ):
            yield client


def posts_per_second(client: httpx.Client, posts: int, clients: int) -> float:
    def post(number: int) -> None:
        client.post("/annotations/", json=annotation(number, number)).raise_for_status()

    post(0)
    started = time.perf_counter()
    with ThreadPoolExecutor(clients) as pool:
        list(pool.map(post, range(posts)))
    return posts / (time.perf_counter() - started)


def fill(client: httpx.Client, size: int) -> float:
    """Returns annotations per second. Those of one target lie far apart, as in real use."""
    started = time.perf_counter()
    for start in range(0, size, BATCH):
        numbers = range(start, min(start + BATCH, size))
        batch = [annotation(number, number % (size // PER_TARGET)) for number in numbers]
        client.post("/api/annotations/import", json=batch).raise_for_status()
    rate = size / (time.perf_counter() - started)
    client.get("/sparql", params={"query": "ASK {}"})  # returns once the graph has caught up
    return rate


def look_up_ms(client: httpx.Client, size: int, chance: random.Random) -> float:
    wanted = {"target": target(chance.randrange(size // PER_TARGET))}
    started = time.perf_counter()
    answer = client.get("/annotations/", params=wanted)
    elapsed = time.perf_counter() - started
    assert len(answer.json()["items"]) >= PER_TARGET
    return elapsed * 1000


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--annotations", type=int, default=100_000)
    parser.add_argument("--posts", type=int, default=2000)
    arguments = parser.parse_args()
    many, few, chance = arguments.annotations, arguments.annotations // 10, random.Random(1)
    print(machine())
    with server() as client:
        for clients in (1, CLIENTS):
            rate = posts_per_second(client, arguments.posts, clients)
            print(f"posts per second, {clients} at a time: {rate:,.0f}")
    with server() as small, server() as large:
        fill(small, few)
        print(f"imported per second: {fill(large, many):,.0f}")
        # In turns, so that other load on the machine falls on both alike.
        pairs = [
            (look_up_ms(small, few, chance), look_up_ms(large, many, chance)) for _ in range(300)
        ]
    before, after = map(statistics.median, zip(*pairs, strict=True))
    print(f"look-up by target at {few:,}: {before:.1f} ms")
    limit = f"{2 * before:.1f} ms"
    return verdict(f"look-up by target at {many:,}", f"{after:.1f} ms", limit, after <= 2 * before)


if __name__ == "__main__":
    sys.exit(not main())
