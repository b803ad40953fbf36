"""Installing what a release needs. Here `sudo` and `apt-get` are scripts that only keep a log."""

import io
import os
import sys

import pytest

import debian

COMMANDS = ["apt-get update", "apt-get install -y --no-install-recommends one two"]
WITH_SUDO = [f"sudo {command}" for command in COMMANDS]


@pytest.fixture
def log(tmp_path, monkeypatch):
    log = tmp_path / "log"
    log.touch()
    for name in ("sudo", "apt-get", "present"):
        (tmp_path / name).write_text(f'#!/bin/sh\necho {name} "$@" >>"{log}"\n')
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setattr(os, "getuid", lambda: 1000)
    return log


def provide(monkeypatch, typed, is_terminal=True):
    keyboard = io.StringIO(typed)
    keyboard.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stdin", keyboard)
    debian.provide({"present": ["other"], "absent": ["one", "two"]})


def test_sudo_is_used_after_a_yes(log, monkeypatch, capfd):
    provide(monkeypatch, "y\n")
    assert log.read_text().splitlines() == WITH_SUDO
    assert " && ".join(WITH_SUDO) in capfd.readouterr().err


@pytest.mark.parametrize(("typed", "is_terminal"), [("\n", True), ("no\n", True), ("y\n", False)])
def test_without_a_yes_at_a_terminal_the_command_is_only_named(
    log, monkeypatch, typed, is_terminal
):
    with pytest.raises(SystemExit, match=" && ".join(WITH_SUDO)):
        provide(monkeypatch, typed, is_terminal)
    assert log.read_text() == ""


def test_root_needs_neither_sudo_nor_a_terminal(log, monkeypatch):
    monkeypatch.setattr(os, "getuid", lambda: 0)
    provide(monkeypatch, "", is_terminal=False)
    assert log.read_text().splitlines() == COMMANDS


def test_another_system_is_told_the_packages(log, monkeypatch):
    log.with_name("apt-get").unlink()
    debian.provide({"present": ["other"]})
    with pytest.raises(SystemExit, match="needs absent; install what Debian calls one two"):
        provide(monkeypatch, "y\n")
    assert log.read_text() == ""
