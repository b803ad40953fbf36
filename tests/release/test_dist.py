"""Writing the zip."""

import os
import subprocess
import sys
import time
import zipfile

import pytest

import dist
from helpers import EXAMPLES


def test_the_smallest_zip_is_smaller_and_unpacks_alike(tmp_path):
    files = {"fox.svg": (EXAMPLES / "fox.svg").read_bytes(), "empty": b"", "macos-x86_64": b"a"}
    quick, smallest = tmp_path / "quick.zip", tmp_path / "smallest.zip"
    for path in (quick, smallest):
        dist.write_zip(path, files, is_smallest=path == smallest)
        with zipfile.ZipFile(path) as archive:
            entries = archive.infolist()
            assert [archive.read(entry) for entry in entries] == list(files.values())
            assert [entry.filename for entry in entries] == [
                f"{dist.FOLDER}/{one}" for one in files
            ]
            assert [entry.external_attr >> 16 & 0o777 for entry in entries] == [0o644, 0o644, 0o755]
    assert smallest.stat().st_size < quick.stat().st_size


@pytest.mark.parametrize("is_smallest", [False, True])
def test_the_same_files_give_the_same_zip(tmp_path, monkeypatch, is_smallest):
    dist.write_zip(tmp_path / "a.zip", {"a": b"a"}, is_smallest)
    monkeypatch.setattr(time, "time", lambda: 2e9)
    dist.write_zip(tmp_path / "b.zip", {"a": b"a"}, is_smallest)
    assert (tmp_path / "a.zip").read_bytes() == (tmp_path / "b.zip").read_bytes()


def test_a_release_that_is_unpacked_over_another_runs_its_own_code(tmp_path, monkeypatch):
    """Most programs that unpack a zip keep its dates, which Python's own does not."""
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    for release in (b"1", b"2"):
        dist.write_zip(tmp_path / "a.zip", {"module.py": b"print(%s)" % release}, False)
        with zipfile.ZipFile(tmp_path / "a.zip") as archive:
            (entry,) = archive.infolist()
            date = time.mktime((*entry.date_time, 0, 0, -1))
            os.utime(archive.extract(entry, tmp_path), (date, date))
        command = [sys.executable, "-c", "import module"]
        assert subprocess.check_output(command, cwd=tmp_path / dist.FOLDER).strip() == release
        assert (tmp_path / dist.FOLDER / "__pycache__").is_dir()
