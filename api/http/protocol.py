"""HTTP/1.1 with httptools, which is several times as fast as h11 but knows no limits."""

import asyncio
from typing import Any, ClassVar, cast

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol


def limited_to(head_bytes: int) -> type[HttpToolsProtocol]:
    return type("Protocol", (_Protocol,), {"limit": head_bytes})


class _HeadWithBody:
    """One answer's transport. A head sent alone costs a packet, and wakes the client in vain."""

    def __init__(self, transport: asyncio.Transport, loop: asyncio.AbstractEventLoop) -> None:
        self._transport, self._loop = transport, loop
        self._held, self._has_begun = b"", False
        self.is_closing = transport.is_closing

    def write(self, data: bytes) -> None:
        if self._has_begun:
            held, self._held = self._held, b""
            self._transport.writelines((held, data) if held else (data,))
        else:
            self._held, self._has_begun = data, True
            self._loop.call_soon(self._flush)  # the body may be long in coming

    def close(self) -> None:
        self._flush()
        self._transport.close()

    def _flush(self) -> None:
        if self._held and not self.is_closing():
            self.write(b"")


class _Protocol(HttpToolsProtocol):
    limit: ClassVar[int]
    # Since the parser last got anywhere. So it bounds a chunked body's trailers too.
    _unparsed = 0

    def connection_made(self, transport: asyncio.Transport) -> None:  # type: ignore[override]
        super().connection_made(transport)
        self._close_if_it_stays_idle()

    def _close_if_it_stays_idle(self) -> None:
        """uvicorn does so only after a response, not before the first request or within a head."""
        if self.cycle is None or self.cycle.response_complete:
            self._unset_keepalive_if_required()
            self.timeout_keep_alive_task = self.loop.call_later(
                self.timeout_keep_alive, self.timeout_keep_alive_handler
            )

    def data_received(self, data: bytes) -> None:
        self._unset_keepalive_if_required()
        self._unparsed += len(data)
        try:
            while data:
                try:
                    self.parser.feed_data(data)
                    break
                except httptools.HttpParserUpgrade as upgrade:
                    data = self._without_upgrade() + data[upgrade.args[0] :]
        except httptools.HttpParserError:
            self.send_400_response("This is not an HTTP request that can be read.")
            return
        if self._unparsed > self.limit:
            kb = self.limit // 1024
            self.send_400_response(f"The address and headers are over {kb} kB. Use POST.")
        else:
            self._close_if_it_stays_idle()

    def on_headers_complete(self) -> None:
        self._unparsed = 0
        if self.parser.should_upgrade():
            return
        # httptools cannot take apart an address of over 64 kB, and a query may be longer.
        self.url, _, query = self.url.partition(b"#")[0].partition(b"?")
        super().on_headers_complete()
        self.scope["query_string"] = query
        self.headers = []  # trailers would be added to the request's headers
        if self.scope["method"] != "HEAD":
            self.cycle.transport = cast(asyncio.Transport, _HeadWithBody(self.transport, self.loop))

    def on_body(self, body: bytes) -> None:
        self._unparsed = 0
        super().on_body(body)

    def on_message_complete(self) -> None:
        if not self.parser.should_upgrade():
            super().on_message_complete()

    def _without_upgrade(self) -> bytes:
        """The head once more. Java and curl offer HTTP/2, and the parser then skips the body."""
        parser: Any = self.parser
        if parser.get_method() == b"CONNECT":
            raise httptools.HttpParserError
        version = parser.get_http_version().encode()
        lines = [b"%b %b HTTP/%b" % (parser.get_method(), self.url, version)]
        lines += [b"%b: %b" % header for header in self.headers if header[0] != b"upgrade"]
        self.parser = httptools.HttpRequestParser(self)
        return b"\r\n".join([*lines, b"", b""])
