"""The server's side of a WebSocket (RFC 6455), as far as the page needs it: text messages.

The standard library has none, and the zip can count on nothing else. Unlike a series of requests,
a socket stays open in a background tab, whose timers a browser stops.
"""

import base64
import contextlib
import hashlib
import socket
import struct
import threading
from collections.abc import Iterator

LONGEST = 40 * 2**20
"""The bytes in a message from the page. Its longest is a BVH file, spelt as JSON."""

_ACCEPT = b"258EAFA5-E914-47DA-95CA-C5AB0DC85B11"
"""The standard's constant, by which a server shows that it has understood."""

_CONTINUATION, _TEXT, _CLOSE, _PING, _PONG = 0, 1, 8, 9, 10
_IS_LAST = _IS_MASKED = 0x80
_LONG_LENGTHS = {126: ">H", 127: ">Q"}
"""Each of these lengths says that the true one follows, in this form."""

NORMAL, _MALFORMED, _TOO_LONG = 1000, 1002, 1009
"""Reasons for closing."""


def acceptance(key: str) -> str:
    """The answer to the key in a browser's request."""
    digest = hashlib.sha1(key.encode() + _ACCEPT, usedforsecurity=False).digest()
    return base64.b64encode(digest).decode()


class _Closed(Exception):
    def __init__(self, reason: int = NORMAL) -> None:
        self.reason = reason


class WebSocket:
    """One thread reads the `messages`, and any may `send`."""

    def __init__(self, connection: socket.socket) -> None:
        self._connection, self._sending = connection, threading.Lock()
        self._has_closed = False

    def _read(self, count: int) -> bytes:
        data = bytearray()
        while len(data) < count:
            try:
                more = self._connection.recv(count - len(data))
            except socket.timeout:  # noqa: UP041, since before Python 3.10 it is no TimeoutError
                continue  # The socket's time limit is for sending. A page may be silent for days.
            except OSError:
                raise _Closed from None
            if not more:
                raise _Closed
            data += more
        return bytes(data)

    def _frame(self, room: int) -> tuple[bool, int, bytes]:
        """Whether it is the last of its message, its kind, and its content of at most `room`."""
        first, second = self._read(2)
        length = second & ~_IS_MASKED
        if form := _LONG_LENGTHS.get(length):
            (length,) = struct.unpack(form, self._read(struct.calcsize(form)))
        if not second & _IS_MASKED or length > room:
            raise _Closed(_TOO_LONG if length > room else _MALFORMED)
        mask = (self._read(4) * (length // 4 + 1))[:length]
        content = int.from_bytes(self._read(length), "big") ^ int.from_bytes(mask, "big")
        return bool(first & _IS_LAST), first & ~_IS_LAST, content.to_bytes(length, "big")

    def messages(self) -> Iterator[bytes]:
        """They end when the socket does, for whatever reason."""
        message = bytearray()
        try:
            while True:
                is_last, kind, content = self._frame(LONGEST - len(message))
                if kind in (_TEXT, _CONTINUATION):
                    message += content
                    if is_last:
                        yield bytes(message)
                        message.clear()
                elif kind == _PING:
                    self._send(_PONG, content)
                elif kind != _PONG:
                    raise _Closed(NORMAL if kind == _CLOSE else _MALFORMED)
        except _Closed as closed:
            self.close(closed.reason)

    def _send(self, kind: int, content: bytes) -> None:
        length = len(content)
        mark = length if length < min(_LONG_LENGTHS) else 126 if length < 2**16 else 127
        more = struct.pack(_LONG_LENGTHS[mark], length) if mark in _LONG_LENGTHS else b""
        # If the page has gone, what it sent before is still to be read.
        with self._sending, contextlib.suppress(ConnectionError):
            if not self._has_closed:  # Both threads may close it, and nothing may follow that.
                self._has_closed = kind == _CLOSE
                self._connection.sendall(bytes([_IS_LAST | kind, mark]) + more + content)

    def send(self, message: str) -> None:
        try:
            self._send(_TEXT, message.encode())
        except OSError:
            self.close()

    def close(self, reason: int = NORMAL) -> None:
        with contextlib.suppress(OSError):
            self._send(_CLOSE, struct.pack(">H", reason))
        with contextlib.suppress(OSError):
            self._connection.shutdown(socket.SHUT_RDWR)
