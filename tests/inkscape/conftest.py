import os
import subprocess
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


@pytest.fixture
def desktop(inkscape, with_display, tmp_path):
    """Opens a document, runs actions, and returns what is saved. A message would hang it.

    The profile is `tmp_path`.
    """

    def run(document, *actions, preferences="", **variables):
        (tmp_path / "preferences.xml").write_text(
            f'<inkscape version="1"><group id="extensions" {preferences}/></inkscape>'
        )
        (tmp_path / "in.svg").write_bytes(document)
        (tmp_path / "out.svg").unlink(missing_ok=True)
        steps = ";".join([*actions, "export-filename:out.svg", "export-do"])
        # Inkscape should find its own Python, as it does when started from the desktop.
        environment = os.environ | {"INKSCAPE_PROFILE_DIR": str(tmp_path), "PATH": os.defpath}
        environment |= variables
        command = [
            *with_display,
            "timeout",
            "90",
            inkscape,
            "in.svg",
            "--batch-process",
            f"--actions={steps}",
        ]
        subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)
        return (tmp_path / "out.svg").read_bytes()

    return run
