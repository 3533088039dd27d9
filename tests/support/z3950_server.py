"""As much of a Z39.50 server as a harvest uses. Every search finds all of `records`."""

import io
import socketserver
import threading

INIT, SEARCH, PRESENT = 20, 22, 24
UNIMARC = bytes.fromhex("2a8648ce130501")  # 1.2.840.10003.5.1


def _tagged(tag, *parts):
    content = b"".join(parts)
    return bytes.fromhex(tag) + b"\x84" + len(content).to_bytes(4, "big") + content


def _number(tag, value):
    return _tagged(tag, value.to_bytes(4, "big"))


def _element(read):
    """The tag number and content of one BER element, with children by tag number."""
    first = read(1)
    if not first:
        return None, None
    tag = first[0] & 31
    if tag == 31:
        tag = 0
        while True:
            byte = read(1)[0]
            tag = tag << 7 | byte & 127
            if byte < 128:
                break
    length = read(1)[0]
    if length == 128:  # ended by an element of two zero bytes
        return tag, dict(iter(lambda: _element(read), (0, b"")))
    content = read(int.from_bytes(read(length & 127), "big") if length > 128 else length)
    if not first[0] & 32:
        return tag, content
    rest = io.BytesIO(content).read
    return tag, dict(iter(lambda: _element(rest), (None, None)))


class _Session(socketserver.StreamRequestHandler):
    def handle(self):
        answers = {INIT: self._init, SEARCH: self._search, PRESENT: self._present}
        while (asked := _element(self.rfile.read))[0] in answers:
            self.wfile.write(answers[asked[0]](asked[1]))

    def _init(self, _):
        versions, options = _tagged("83", b"\0\xe0"), _tagged("84", b"\0\xc0\0")
        sizes = _number("85", 1 << 24) + _number("86", 1 << 24)
        return _tagged("b5", versions, options, sizes, _tagged("8c", b"\1"))

    def _search(self, _):
        found = _number("97", len(self.server.records))
        return _tagged("b7", found, _number("98", 0), _number("99", 1), _tagged("96", b"\1"))

    def _present(self, asked):
        start, count = (int.from_bytes(asked[tag], "big") for tag in (30, 29))
        self.server.pages.append((start, count, asked[104]))
        page = self.server.records[start - 1 : start - 1 + count]
        externals = (_tagged("28", _tagged("06", UNIMARC), _tagged("81", data)) for data in page)
        records = (_tagged("30", _tagged("a1", _tagged("a1", one))) for one in externals)
        counts = _number("98", len(page)) + _number("99", start + len(page))
        return _tagged("b9", counts, _number("9b", 0), _tagged("bc", *records))


class Z3950Server(socketserver.ThreadingTCPServer):
    def __init__(self, records):
        super().__init__(("127.0.0.1", 0), _Session)
        self.records = records
        # The start, count and record syntax of each request for records.
        self.pages = []
        self.url = f"z3950://127.0.0.1:{self.server_address[1]}/books"

    def __enter__(self):
        threading.Thread(target=self.serve_forever, args=(0.02,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
