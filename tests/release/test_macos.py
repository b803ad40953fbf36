"""The inspection of the macOS helpers, on small programs from the linker that makes those."""

import subprocess
import sys
from importlib.util import find_spec

import pytest

import macos
import toolchain
from helpers import require


@pytest.fixture
def link(tmp_path):
    require(find_spec("ziglang"), "Zig, which `dev.py dist` installs")

    def make(processor, version=macos.OLDEST):
        source, program = tmp_path / "main.c", tmp_path / "program"
        source.write_text("int main(void) { return 0; }")
        command = [sys.executable, "-m", "ziglang", "cc", "-O2", "-s", source, "-o", program]
        subprocess.run([*command, "-target", f"{processor}-macos.{version}"], check=True)
        return program

    return make


@pytest.mark.parametrize(("processor", "other"), [("aarch64", "x86_64"), ("x86_64", "aarch64")])
def test_a_sound_program_passes_for_its_own_processor(link, processor, other):
    program = link(processor)
    assert macos.faults(program, processor) == []
    assert f"it is not for {other}" in macos.faults(program, other)


def test_a_program_for_a_later_system_is_refused(link):
    assert macos.faults(link("aarch64", "13.0"), "aarch64") == [
        "its least version of macOS is 13.0, and not 11.0"
    ]


def test_a_fault_fails_the_build(link, tmp_path, monkeypatch):
    target = toolchain.Target("macos-aarch64", "aarch64-apple-darwin")
    built = tmp_path / "target" / target.triple / "dist" / toolchain.PROGRAM
    built.parent.mkdir(parents=True)
    link("aarch64", "13.0").rename(built)
    monkeypatch.setattr(toolchain, "ROOT", tmp_path)
    monkeypatch.setattr(subprocess, "run", lambda *_, **__: None)  # in place of cargo
    with pytest.raises(SystemExit, match="macOS would not run"):
        toolchain.build(target)


def test_apples_processors_need_a_signature(link):
    assert "it has no signature" in macos.faults(link("x86_64"), "aarch64")


def test_a_change_to_any_page_breaks_the_signature(link):
    program = link("aarch64")
    sound = program.read_bytes()
    signature = sound.rindex(bytes.fromhex("fade0cc0"))
    for place in (*range(4000, signature, 4096), signature - 1, signature, signature + 12 + 7):
        program.write_bytes(sound[:place] + bytes([sound[place] ^ 1]) + sound[place + 1 :])
        assert macos.faults(program, "aarch64") == ["its signature does not fit its content"]


def test_a_library_that_macos_lacks_is_named(link):
    program = link("x86_64")
    program.write_bytes(program.read_bytes().replace(b"/usr/lib/libSystem", b"/opt/lib/libSystem"))
    assert macos.faults(program, "x86_64") == [
        "it needs /opt/lib/libSystem.B.dylib, which is no part of macOS"
    ]
