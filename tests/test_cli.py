"""The command line, run as a process."""

import csv
import gzip
import io
import json
import os
import signal
import subprocess
import time

import pytest

import sample_spheres
from helpers import COMMAND, EXAMPLES, ROOT, by_id, cli, parse, svg
from sample_spheres._commands import COMMANDS

FOX = EXAMPLES / "fox.svg"
BOX = svg('<rect id="box" width="40" height="10"/>')
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and terminals")


def test_json_and_svg_name_the_same_pins():
    flags = ("sample", FOX, "--id=fox", "--count=5", "--outline=true")
    document, root = json.loads(cli(*flags, "--format=json").stdout), parse(cli(*flags).stdout)
    (shape,) = document["shapes"]
    assert (document["version"], shape["ids"], shape["method"]) == (1, ["fox"], "sec")
    assert list(shape["measures"]) == ["overlap", "exterior", "adjacency", "asymmetry"]
    assert shape["fit"]["covered"] == 1
    assert len(shape["outline"][0]) > 100
    assert [pin["id"] for pin in shape["pins"]] == [f"fox-pin-{i}" for i in range(5)]
    for pin in shape["pins"]:
        assert float(by_id(root, pin["id"]).get("cx")) == pytest.approx(pin["x"])


def test_csv_has_a_row_for_each_circle_and_keeps_ids_as_text():
    name = '=1+1,"a"'
    source = svg(f"<rect id='{name}' width='40' height='10'/>").encode()
    done = cli("sample", "-", "--format=csv", "--count=4", f"--id={name}", input=source)
    rows = list(csv.DictReader(io.StringIO(done.stdout.decode())))
    assert sorted(float(row["x"]) for row in rows) == pytest.approx([5, 15, 25, 35], abs=0.5)
    assert {row["shape"] for row in rows} == {f"'{name}"}
    assert sorted(len(row["neighbours"].split()) for row in rows) == [1, 1, 2, 2]


def test_the_output_name_chooses_the_format_and_a_clean_run_is_silent(tmp_path):
    for name, read in (
        ("a b é.json", json.loads),
        ("a.svgz", lambda data: parse(gzip.decompress(data))),
    ):
        done = cli("sample", FOX, "-o", tmp_path / name)
        assert (done.returncode, done.stdout, done.stderr) == (0, b"", b"")
        assert len(read((tmp_path / name).read_bytes())) > 0
    assert len(list(tmp_path.iterdir())) == 2


def test_a_batch_goes_on_past_bad_files(tmp_path):
    (tmp_path / "bad.svg").write_text("<svg")
    (tmp_path / "fox.svg").write_text(BOX)
    files = [tmp_path / "bad.svg", FOX, tmp_path / "fox.svg", EXAMPLES / "moth.svg"]
    done = cli("sample", *files, "--format=json", "-o", tmp_path / "out")
    bad, clash = done.stderr.decode().splitlines()
    assert (done.returncode, "bad.svg" in bad, "would replace" in clash) == (1, True, True)
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["fox.json", "moth.json"]


@pytest.mark.parametrize("command", ["sample", "warp"])
@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        ("", [], "empty"),
        (BOX[:-9], [], "cut off"),
        ("\x89PNG", [], "not SVG"),
        ("<html/>", [], "not <svg>"),
        (svg(""), [], "paints nothing|no pins"),
        (BOX, ["--id=hen"], "'hen'|no pins"),
        (BOX, ["--colour=red"], "--colour"),
    ],
)
def test_bad_input_gets_one_line_and_leaves_the_output_alone(
    tmp_path, command, content, flags, cause
):
    (tmp_path / "in.svg").write_text(content, "latin-1")
    (tmp_path / "out.svg").write_text("precious")
    done = cli(command, tmp_path / "in.svg", "-o", tmp_path / "out.svg", *flags)
    (line,) = done.stderr.decode().splitlines()
    assert done.returncode > 0
    assert any(word in line for word in cause.split("|"))
    assert (tmp_path / "out.svg").read_text() == "precious"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ([FOX, "--count=-1"], "count must be"),
        ([FOX, "--count=2001"], "from 1 to 2000"),
        ([FOX, "--spacing=nan"], "spacing must be"),
        ([FOX, "--min-radius=-2mm"], "min-radius must be"),
        ([FOX, "--min-count=9", "--max-count=3"], "is above"),
        ([FOX, "--outline=perhaps"], "true or false"),
        ([FOX, FOX], "add -o"),
        ([FOX, "-o", "no/such/folder.svg"], "cannot write"),
        (["missing.svg"], "cannot read"),
        ([EXAMPLES], "cannot read"),
    ],
)
def test_wrong_arguments_get_one_line(arguments, cause):
    done = cli("sample", *arguments)
    (line,) = done.stderr.decode().splitlines()
    assert (done.returncode > 0, done.stdout) == (True, b"")
    assert cause in line


def test_help_and_the_manual_name_every_option():
    assert sample_spheres.__version__ in cli("--version").stdout.decode()
    manual = (ROOT / "docs/options.md").read_text("utf-8")
    for command in COMMANDS:
        text = cli(command.name, "--help").stdout.decode()
        assert "examples:" in text
        for option in command.load().options.declared():
            assert f"--{option.flag} " in text
            assert f"`--{option.flag}" in manual


@posix
def test_a_terminal_gets_a_progress_bar(tmp_path):
    ours, theirs = os.openpty()
    subprocess.run(
        [COMMAND, "sample", FOX, EXAMPLES / "moth.svg", "-o", tmp_path], stderr=theirs, check=True
    )
    assert b"[############............] 1/2" in os.read(ours, 4096)


@posix
def test_ctrl_c_stops_the_core(tmp_path):
    hours_of_work = ["--method=tight", "--min-count=2", "--max-count=2000"]
    process = subprocess.Popen(
        [COMMAND, "sample", FOX, *hours_of_work, "-o", tmp_path / "out.svg"],
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    time.sleep(2)
    process.send_signal(signal.SIGINT)
    assert process.communicate(timeout=10)[1] == b"sample-spheres: interrupted\n"
    assert (process.returncode, list(tmp_path.iterdir())) == (130, [])


def test_options_are_values():
    for command in COMMANDS:
        options = command.load().options
        assert {options(), options()} == {options()}
        assert options(ids="fox") != options()
        assert "ids='fox'" in repr(options(ids="fox"))
