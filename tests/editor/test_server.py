"""Who is let in, how the editor ends, and that no work is lost. All is on our own server."""

import errno
import gzip
import http.client
import os
import re
import signal
import time
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus
from websockets.sync.client import connect

from helpers import EXAMPLES, cli
from sample_spheres import SampleSpheresError, warp_svg
from sample_spheres._editor import running
from sample_spheres._editor.server import Server
from sample_spheres._editor.websocket import LONGEST
from windows import Socket


def waits(**seconds):
    """Python that changes how long the editor waits."""
    lines = (f"running.{name} = {value}" for name, value in seconds.items())
    return "\n".join(["from sample_spheres._editor import running", *lines])


def get(address, path=None, method="GET", body=None, **headers):
    parts = urlsplit(address)
    connection = http.client.HTTPConnection("127.0.0.1", parts.port, timeout=20)
    connection.request(method, parts.path if path is None else path, body, headers)
    reply = connection.getresponse()
    reply.read()
    connection.close()
    return reply


def dragged(folder, joint):
    return warp_svg(folder / "in.svg", move={joint: (10, -20)})


def rescued(messages):
    return Path(re.search(r"your work is kept in (.*\.svg)", messages)[1]).read_bytes()


def test_it_listens_on_the_loopback_alone_with_a_new_secret_each_time():
    with Server() as first, Server() as second:
        assert first.socket.getsockname()[0] == "127.0.0.1"
        assert first.host != second.host and first.secret != second.secret
        assert len(first.secret) >= 32
        assert get(first.address, urlsplit(second.address).path).status == 403


def test_each_request_needs_the_secret_and_the_right_host_and_origin():
    with Server() as server:
        address, own = server.address, f"/{server.secret}/"
        assert get(address).status == get(address, Origin=f"http://{server.host}").status == 200
        for path in ("/", "/main.js", own[:-2] + "/", "/%C3%A9/", f"/?{server.secret}"):
            assert get(address, path).status == 403
        port = urlsplit(address).port
        for name in (f"localhost:{port}", f"other.invalid:{port}", "127.0.0.1"):
            assert get(address, Host=name).status == 403
            assert get(address, Origin=f"http://{name}").status == 403
        assert get(address, Origin="null").status == 403
        for origin in (None, "http://other.invalid"):
            with (
                pytest.raises(InvalidStatus, match="403"),
                connect(f"ws{address[4:]}socket", origin=origin, proxy=None),
            ):
                pass


def test_it_serves_no_file_but_its_page():
    with Server() as server:
        own = f"/{server.secret}/"
        assert get(server.address, own + "main.js").status == 200
        for name in (
            "../server.py",
            "..%2Fserver.py",
            "./main.js",
            "/main.js",
            str(EXAMPLES / "fox.svg"),
        ):
            assert get(server.address, own + name).status == 404
        assert "default-src 'none'" in get(server.address).headers["Content-Security-Policy"]


def test_requests_and_messages_have_a_size_limit():
    with Server() as server:
        assert get(server.address, body=b"x").status == 413
        assert get(server.address, method="POST").status == 501
        assert get(server.address, **{f"X-{i}": "x" * 9000 for i in range(9)}).status == 413
        page = Socket(server.address)
        with pytest.raises(ConnectionClosed):
            page.link.send(["x" * (LONGEST // 2 + 1)] * 2)
            page.link.recv(timeout=20)
        kinds = [server.events.get(timeout=20).kind for _ in range(2)]
        assert kinds == ["joined", "gone"]


@pytest.mark.parametrize("length", [0, 125, 126, 65535, 65536])
def test_messages_of_every_form_of_length_pass_both_ways(length):
    with Server() as server:
        page, text = Socket(server.address), "é" * (length // 2) + "x" * (length % 2)
        assert page.link.ping().wait(20)
        page.link.send([text[:7], text[7:]])
        _, event = (server.events.get(timeout=20) for _ in range(2))
        event.link.send(event.message.decode())
        assert page.link.recv(timeout=20) == text
        page.link.close()


def test_the_address_that_a_browser_is_given_works_once():
    with Server() as server:
        ticket = server.ticket()
        assert server.secret not in ticket
        assert get(ticket).headers["Location"] == server.address
        assert get(ticket).status == 403


def test_done_writes_the_file_itself_unless_another_is_named(start, tmp_path):
    editor = start(in_place=True)
    page = Socket(editor.address)
    due = dragged(tmp_path, page.drag())
    page.link.send("[1, 2")
    assert "JSON" in page.link.recv()
    assert page.ask("done") == {"ended": "done"} and editor.ended() == (0, "")
    assert (tmp_path / "in.svg").read_bytes() == due


def test_a_compressed_file_stays_compressed(start, tmp_path):
    editor = start(None, "-o", tmp_path / "out.svgz")
    page = Socket(editor.address)
    due = dragged(tmp_path, page.drag())
    assert page.ask("done") and editor.ended() == (0, "")
    assert gzip.decompress((tmp_path / "out.svgz").read_bytes()) == due


def test_a_file_that_was_changed_meanwhile_is_not_overwritten(start, tmp_path):
    editor = start(in_place=True)
    page = Socket(editor.address)
    due = dragged(tmp_path, page.drag())
    (tmp_path / "in.svg").write_text("other work")
    error = page.ask("done")["error"]
    assert "changed by another program" in error and rescued(error) == due
    assert page.ask("cancel") and editor.ended() == (0, "")
    assert (tmp_path / "in.svg").read_text() == "other work"


@pytest.mark.parametrize(
    ("last_words", "at_once", "short"),
    [
        (["leaving", "hidden"], 0, "AFTER_CLOSING"),
        (["hidden"], 999, "AFTER_CLOSING"),
        ([], 999, "AFTER_LOSING"),
        (["hidden"], 0, "AFTER_HIDING"),
    ],
)
def test_a_page_that_stays_away_counts_as_done(start, tmp_path, last_words, at_once, short):
    long = dict.fromkeys(["AFTER_CLOSING", "AFTER_LOSING", "AFTER_HIDING"], 999)
    editor = start(before=waits(**{**long, short: 0.1}, _AT_ONCE=at_once))
    page = Socket(editor.address)
    due = dragged(tmp_path, page.drag())
    for word in last_words:
        page.tell(word)
    page.link.close()
    assert editor.ended() == (0, "") and (tmp_path / "out.svg").read_bytes() == due


def test_a_silent_page_and_a_computer_that_sleeps_do_not_end_it(start):
    editor = start(before=waits(AFTER_CLOSING=0, AFTER_LOSING=0, AFTER_HIDING=0))
    page = Socket(editor.address)
    page.drag()
    page.tell("hidden")
    editor.process.send_signal(signal.SIGSTOP)
    time.sleep(0.5)
    editor.process.send_signal(signal.SIGCONT)
    time.sleep(0.5)
    assert page.ask("show")["status"]["can_undo"]


def test_the_time_of_a_sleep_is_not_counted(monkeypatch):
    clock = iter([0, 0.1, 9000, *range(9001, 9100)])
    monkeypatch.setattr(running.time, "monotonic", lambda: next(clock))
    countdown = running.Countdown(4)
    assert [countdown.is_over() for _ in range(5)] == [False] * 4 + [True]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM, signal.SIGHUP])
def test_an_interrupt_leaves_the_drawing_and_keeps_the_work_beside_it(start, tmp_path, number):
    # A test run in the background would pass on that it ignores these.
    editor = start(
        before="import signal\nsignal.signal(1, signal.SIG_DFL)\nsignal.signal(2, signal.default_int_handler)"
    )
    page = Socket(editor.address)
    due = dragged(tmp_path, page.drag())
    editor.process.send_signal(number)
    status, messages = editor.ended()
    assert status == 130 and messages.count("\n") == 1 and rescued(messages) == due
    assert not (tmp_path / "out.svg").exists()


def test_if_no_browser_comes_it_ends_with_a_message(start, tmp_path):
    editor = start(before="from sample_spheres._cli import editing\nediting._PATIENCE = 0.2")
    status, messages = editor.ended()
    assert status == 1 and "no browser opened the editor" in messages
    assert not (tmp_path / "out.svg").exists()


@pytest.mark.parametrize("step", ["server_bind", "server_activate"])
def test_a_sandbox_that_forbids_listening_is_named_with_a_way_round(step, monkeypatch):
    def forbid(server):
        raise PermissionError(errno.EPERM, "Operation not permitted")

    monkeypatch.setattr(Server, step, forbid)
    with pytest.raises(SampleSpheresError, match=r"not permitted.*sandbox.*Puppet Warp"):
        Server()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["-"], "name a file with -o"),
        ([EXAMPLES / "fox.svg", "-o", os.devnull + "/no/out.svg"], "cannot write"),
        ([EXAMPLES / "fox.svg", "--id=wolf"], "no object has the id"),
        ([EXAMPLES / "wolf.svg"], "cannot read"),
    ],
)
def test_bad_input_is_refused_before_a_page_is_opened(arguments, words):
    done = cli("edit", "--no-browser", *arguments)
    assert done.returncode and done.stdout == b"" and words in done.stderr.decode()
