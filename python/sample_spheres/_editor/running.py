"""The life of an editor, from opening the page to Done, Cancel, or the page's being gone."""

import contextlib
import json
import queue
import signal
import tempfile
import threading
import time
from collections.abc import Iterator

from .._errors import SampleSpheresError, explain
from .._files import Source
from .._progress import progress_to
from . import document
from .browser import Launcher
from .host import Host
from .options import EditOptions
from .requests import Request
from .server import Event, Server
from .session import Session
from .stage import Stage
from .websocket import WebSocket

# The seconds without a page after which that counts as Done.
AFTER_CLOSING = 4
"""The page has said that it is leaving. If that was a reload, it is asked for again at once."""
AFTER_LOSING = 60
"""It went without a word: the browser has crashed, or will connect again after a sleep."""
AFTER_HIDING = 600
"""It was in the background, where a browser may put a tab away to save memory."""

_AT_ONCE = 1
"""A page that goes within so many seconds of being hidden was closed, even if it did not say so."""

_TICK = 0.1
_LONGEST_TICK = 1
"""If the clock has gone on by more seconds between two looks, the computer has slept."""

_REPLACED = 4000
"""The reason for closing the socket of a page, when another has taken over."""


class Countdown:
    """It counts only the time in which the computer is awake."""

    def __init__(self, seconds: float) -> None:
        self._left, self._last = seconds, time.monotonic()

    def is_over(self) -> bool:
        now = time.monotonic()
        self._left, self._last = self._left - min(now - self._last, _LONGEST_TICK), now
        return self._left <= 0


def _rescue(result: bytes) -> str:
    """Keeps a result that has nowhere else to go, and says where."""
    with tempfile.NamedTemporaryFile(prefix="sample-spheres-", suffix=".svg", delete=False) as file:
        file.write(result)
    return f"your work is kept in {file.name}"


class _Editor:
    def __init__(self, session: Session, host: Host) -> None:
        self.session, self.host = session, host
        self.link: WebSocket | None = None
        """To the page that is in charge: the last one that was opened."""
        self.was_opened = self.has_ended = False
        self._whereabouts, self._since = "visible", time.monotonic()
        self.countdown = Countdown(host.patience)

    def save(self) -> None:
        result = self.session.result()
        try:
            self.host.save(result)
        except Exception as error:
            raise SampleSpheresError(f"{explain(error)}; {_rescue(result)}") from None

    def _tell_progress(self, percent: int) -> None:
        if self.link is not None:
            self.link.send(json.dumps({"progress": percent}))

    def _reply(self, request: Request) -> object:
        match request.action:
            case "visible" | "hidden" | "leaving":
                # A page that is closed is hidden too, before or after it says so.
                self._whereabouts = "leaving" if self._whereabouts == "leaving" else request.action
                self._since = time.monotonic()
            case "done" | "cancel":
                if request.action == "done":
                    self.save()
                self.has_ended = True
                return {"ended": request.action}
            case "export":
                with progress_to(self._tell_progress):
                    return self.session.reply(request)
            case _:
                return self.session.reply(request)
        return None

    def handle(self, event: Event) -> None:
        link = event.link
        if link is None:
            if self.was_opened:  # It is being reloaded, which may take a while.
                self.countdown = Countdown(AFTER_LOSING)
        elif event.kind == "joined":
            if self.link is not None:
                self.link.close(_REPLACED)
            self.link, self.was_opened, self._whereabouts = link, True, "visible"
        elif link is self.link and event.kind == "gone":
            if self._whereabouts == "hidden" and time.monotonic() - self._since < _AT_ONCE:
                self._whereabouts = "leaving"
            waits = {"leaving": AFTER_CLOSING, "visible": AFTER_LOSING, "hidden": AFTER_HIDING}
            self.link, self.countdown = None, Countdown(waits[self._whereabouts])
        elif link is self.link:
            try:
                reply = self._reply(Request(event.message))
            except Exception as error:
                reply = {"error": explain(error)}
            if reply is not None:
                link.send(json.dumps(reply, separators=(",", ":")))


def _serve(editor: _Editor, server: Server) -> None:
    host = editor.host
    if host.announce is not None:
        host.announce(server.address)
    launcher = Launcher(server.ticket()) if host.opens_browser else None
    while not editor.has_ended:
        try:
            editor.handle(server.events.get(timeout=_TICK))
        except queue.Empty:
            if editor.link is not None:
                continue
            is_over = editor.countdown.is_over()
            if editor.was_opened and is_over:
                return editor.save()
            has_failed = not editor.was_opened and launcher is not None and launcher.is_hopeless()
            if is_over or (has_failed and host.announce is None):
                raise SampleSpheresError(
                    "no browser opened the editor, so nothing was changed; install one or make "
                    "one the default, and try again"
                ) from None
    return None


@contextlib.contextmanager
def _ending_gently() -> Iterator[None]:
    """Being told to end, or losing the terminal, counts as Ctrl-C."""
    names = ("SIGTERM", "SIGHUP") if threading.current_thread() is threading.main_thread() else ()
    numbers = [getattr(signal, name) for name in names if hasattr(signal, name)]
    heeded = [number for number in numbers if signal.getsignal(number) == signal.SIG_DFL]
    for number in heeded:
        signal.signal(number, signal.default_int_handler)
    try:
        yield
    finally:
        for number in heeded:
            signal.signal(number, signal.SIG_DFL)


def edit(source: Source, options: EditOptions, host: Host) -> None:
    """Lets the user work on a figure, and gives the result to the host unless they cancel."""
    with Session(Stage(document.opened(source, options)), host.file_name) as session:
        editor = _Editor(session, host)
        try:
            with _ending_gently(), Server() as server:
                _serve(editor, server)
        except KeyboardInterrupt:
            if editor.has_ended or not session.has_changes:
                raise
            kept = _rescue(session.result())
            raise KeyboardInterrupt(f"interrupted, so the drawing is as it was; {kept}") from None
        finally:
            if editor.link is not None:
                editor.link.close()
