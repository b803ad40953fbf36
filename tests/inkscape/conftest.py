import os
import tempfile

import pytest


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A new user's empty home folder, with an empty temporary folder beside it."""
    for name in list(os.environ):
        if name.startswith("XDG_") or name in ("INKSCAPE_PROFILE_DIR", "INKSCAPE_EXTENSIONS_DIR"):
            monkeypatch.delenv(name)
    home, temporary = tmp_path / "Zoë's home; 1", tmp_path / "tmp"
    home.mkdir()
    temporary.mkdir()
    monkeypatch.setenv("HOME", str(home))
    monkeypatch.setattr(tempfile, "tempdir", str(temporary))
    return home
