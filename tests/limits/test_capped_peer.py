"""More callers than a node takes, each holding all but the last byte of the largest message."""

import select
import socket
import subprocess
import sys
from contextlib import ExitStack, suppress

import pytest

from muniment.api.peers.wire import MAX_FRAME_BYTES
from support.processes import wait_for

NODE = """
import asyncio, pathlib, sys
from muniment.api.peers.configuration import Membership
from muniment.api.peers.node import Node

async def main():
    node = Node(pathlib.Path())
    await node.listen("127.0.0.1", 0)
    print(node.address[1], node.enter("arts", Membership()).space.tag, flush=True)
    await asyncio.to_thread(sys.stdin.read)
    await node.close()

asyncio.run(main())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it calls from several loopback addresses")
@pytest.mark.parametrize(("is_capped", "taken"), [(True, 64), (False, 256)])
def test_connections_are_capped_in_all(tmp_path, capped, is_capped, taken):
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    options = pipes | {"cwd": tmp_path, "text": True} | (capped if is_capped else {})
    with subprocess.Popen([sys.executable, "-c", NODE], **options) as node, ExitStack() as held:
        port, tag = node.stdout.readline().split()
        frame = bytes.fromhex(tag) + MAX_FRAME_BYTES.to_bytes(4)
        frame += bytes(MAX_FRAME_BYTES - 1 if is_capped else 0)
        closed = select.poll()
        for number in range(300):
            source = (f"127.0.0.{1 + number % 10}", 0)
            caller = held.enter_context(socket.create_connection(("127.0.0.1", port), 20, source))
            closed.register(caller, select.POLLIN)
            with suppress(ConnectionError):
                caller.sendall(frame)
        wait_for(lambda: len(closed.poll(0)) >= 300 - taken, 20)
        assert len(closed.poll(0)) == 300 - taken
        assert node.communicate() == ("", "")
