"""The server: it gives the page to whoever knows the secret, and passes on what the page says.

Its threads do nothing else. All work on the drawing is for the thread that reads the `events`.
"""

import hmac
import queue
import secrets
import socketserver
import threading
from http import HTTPStatus
from http.server import BaseHTTPRequestHandler
from pathlib import Path
from typing import Literal, NamedTuple

from .._errors import SampleSpheresError
from .websocket import WebSocket, acceptance

_PAGE = Path(__file__).with_name("page")
_TYPES = {
    ".html": "text/html",
    ".css": "text/css",
    ".js": "text/javascript",
    ".svg": "image/svg+xml",
}
_SOCKET = "socket"

_SECRET_BYTES = 24
_LONGEST_HEAD = 64 * 2**10
"""The bytes in a request. A browser adds the cookies of every other server on this address."""
_SLOWEST = 20
"""The seconds that a request has to arrive, and a reply to be taken."""

_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src blob: data:; "
    "connect-src ws://{host}; frame-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'"
)
_FRAME = "artwork.svg"
_FRAME_POLICY = (
    "default-src 'none'; style-src 'unsafe-inline'; img-src data:; font-src data:; "
    "sandbox allow-same-origin; frame-ancestors 'self'"
)
"""Of the frame that holds the figure: it has its own styles, and what is embedded in it."""
_HEADERS = {
    "Cache-Control": "no-store",
    "Referrer-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
    "X-DNS-Prefetch-Control": "off",
    "Cross-Origin-Resource-Policy": "same-origin",
    "Cross-Origin-Opener-Policy": "same-origin",
}


class Event(NamedTuple):
    kind: Literal["loading", "joined", "message", "gone"]
    link: WebSocket | None = None
    message: bytes = b""


class _Handler(BaseHTTPRequestHandler):
    server: "Server"
    protocol_version = "HTTP/1.1"
    timeout = _SLOWEST
    disable_nagle_algorithm = True

    def log_message(self, format: str, *arguments: object) -> None:
        """Anything on standard error would open a dialog in Inkscape, and show the secret."""

    def _answer(
        self, status: HTTPStatus, headers: dict[str, str] | None = None, body: bytes = b""
    ) -> None:
        policy = {"Content-Security-Policy": _POLICY.format(host=self.server.host)}
        closing = {"Connection": "close", "Content-Length": str(len(body))}
        self.send_response_only(status)
        for name, value in {**_HEADERS, **policy, **closing, **(headers or {})}.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write(body)

    def _is_from_the_page(self, needs_origin: bool) -> bool:
        """Another name for this address is another site's, and so is another origin."""
        host, origins = self.server.host, self.headers.get_all("Origin")
        is_own = origins == [f"http://{host}"] or not (origins or needs_origin)
        return self.headers.get_all("Host") == [host] and is_own

    def _is_too_large(self) -> bool:
        """No request has a body."""
        has_body = self.headers.get("Content-Length", "0") != "0"
        length = len(self.requestline) + sum(len(a) + len(b) for a, b in self.headers.items())
        return has_body or "Transfer-Encoding" in self.headers or length > _LONGEST_HEAD

    def do_GET(self) -> None:
        server = self.server
        key, _, name = self.path.partition("?")[0].removeprefix("/").partition("/")
        if self._is_too_large():
            self._answer(HTTPStatus.REQUEST_ENTITY_TOO_LARGE)
        elif not self._is_from_the_page(needs_origin=name == _SOCKET):
            self._answer(HTTPStatus.FORBIDDEN)
        elif server.redeem(key):
            self._answer(HTTPStatus.SEE_OTHER, {"Location": server.address})
        elif not _is_same(key, server.secret):
            self._answer(HTTPStatus.FORBIDDEN)
        elif name == _SOCKET:
            self._talk()
        elif (file := server.files.get(name or "index.html")) is None:
            self._answer(HTTPStatus.NOT_FOUND)
        else:
            server.events.put(Event("loading"))
            policy = {"Content-Security-Policy": _FRAME_POLICY} if name == _FRAME else {}
            headers = {"Content-Type": f"{file[0]}; charset=utf-8", **policy}
            self._answer(HTTPStatus.OK, headers, file[1])

    def _talk(self) -> None:
        if not (key := self.headers.get("Sec-WebSocket-Key")):
            self._answer(HTTPStatus.BAD_REQUEST)
            return
        self.send_response_only(HTTPStatus.SWITCHING_PROTOCOLS)
        self.send_header("Upgrade", "websocket")
        self.send_header("Connection", "Upgrade")
        self.send_header("Sec-WebSocket-Accept", acceptance(key))
        self.end_headers()
        link, events, self.close_connection = WebSocket(self.connection), self.server.events, True
        events.put(Event("joined", link))
        try:
            for message in link.messages():
                events.put(Event("message", link, message))
        finally:
            events.put(Event("gone", link))


def _is_same(given: str, secret: str) -> bool:
    return hmac.compare_digest(given.encode(), secret.encode())


class Server(socketserver.ThreadingTCPServer):
    """It listens on a free port of 127.0.0.1 from when it is entered until it is left."""

    daemon_threads = True
    request_queue_size = 32  # A browser asks for all the modules at once.

    def __init__(self) -> None:
        try:
            super().__init__(("127.0.0.1", 0), _Handler)
        except OSError as error:
            raise SampleSpheresError(
                f"the system did not let the editor listen for your browser ({error.strerror}); "
                "allow that in your firewall or sandbox, or use Rig for Posing and Puppet Warp"
            ) from None
        self.events: queue.SimpleQueue[Event] = queue.SimpleQueue()
        self.host = f"127.0.0.1:{self.server_address[1]}"
        self.secret = secrets.token_urlsafe(_SECRET_BYTES)
        self.address = f"http://{self.host}/{self.secret}/"
        own = (path for path in _PAGE.iterdir() if path.suffix in _TYPES)
        self.files = {path.name: (_TYPES[path.suffix], path.read_bytes()) for path in own}
        """All that can be asked for, with its type. No name from a request reaches the disk."""
        self._ticket: str | None = None
        self._redeeming = threading.Lock()

    def ticket(self) -> str:
        """An address that leads to the page once. Other users can read a browser's arguments."""
        self._ticket = secrets.token_urlsafe(_SECRET_BYTES)
        return f"http://{self.host}/{self._ticket}/"

    def redeem(self, key: str) -> bool:
        with self._redeeming:
            if self._ticket is None or not _is_same(key, self._ticket):
                return False
            self._ticket = None
            return True

    def handle_error(self, request: object, client_address: object) -> None:
        """A browser may hang up at any time."""

    def __enter__(self) -> "Server":
        threading.Thread(target=self.serve_forever, args=[0.05], daemon=True).start()
        return self

    def __exit__(self, *error: object) -> None:
        self.shutdown()
        self.server_close()
