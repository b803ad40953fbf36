import tempfile

import pytest

from helpers import EXAMPLES
from sample_spheres import sample_svg
from windows import Process, Window


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts the editor on a drawing, which is `in.svg`. Done writes `out.svg`, unless `in_place`."""
    started = []
    monkeypatch.setenv("TMPDIR", tempfile.mkdtemp(dir=tmp_path))

    def start(drawing=None, *flags, in_place=False, **more):
        drawing = drawing or sample_svg(EXAMPLES / "gardener.svg", "joints", ids="gardener")
        (tmp_path / "in.svg").write_bytes(drawing.encode() if isinstance(drawing, str) else drawing)
        output = [] if in_place else ["-o", tmp_path / "out.svg"]
        started.append(Process(tmp_path / "in.svg", *output, *flags, **more))
        return started[-1]

    yield start
    for one in started:
        one.stop()


@pytest.fixture
def open_window(chromium):
    """Opens an address in a new window, whose page must have logged no error by the end."""
    contexts, windows = [], []

    def open_window(address, **settings):
        contexts.append(
            chromium.new_context(**{"viewport": {"width": 1100, "height": 760}, **settings})
        )
        windows.append(Window(contexts[-1].new_page(), address))
        return windows[-1]

    yield open_window
    errors = [error for window in windows for error in window.errors]
    for context in contexts:
        context.close()
    assert not errors
