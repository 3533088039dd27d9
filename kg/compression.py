"""zlib, tuned for the journal's many small values."""

import zlib


def compress(data: bytes) -> bytes:
    if len(data) > 8192:
        return zlib.compress(data, 1)
    # Setting up the usual tables takes longer than compressing a record does.
    packer = zlib.compressobj(1, wbits=12, memLevel=4)
    return packer.compress(data) + packer.flush()
