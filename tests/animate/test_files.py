"""The formats of pixels, the command, and what becomes of files."""

import gzip
import io
import json
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image, ImageSequence

import robot
from films import SWING, joints, painted, stills, wrong
from helpers import EXAMPLES, by_id, cli, parse
from robot import FOOT, KICK, drag, pins, rigged
from sample_spheres import (
    InputError,
    LimitError,
    OptionError,
    PoseError,
    animate_svg,
    sample_svg,
    warp_svg,
)
from sample_spheres._animate import export

GARDENER = EXAMPLES / "gardener.svg"
KICKING = drag(rigged(), FOOT, KICK, save_pose="out")


def frames_of(data):
    return [one.convert("RGBA") for one in ImageSequence.Iterator(Image.open(io.BytesIO(data)))]


def rows(image):
    return np.asarray(image).astype(int)


@pytest.mark.parametrize("background", [None, "#fed"])
def test_gif_and_apng_show_the_stills_for_as_long(background, tmp_path):
    # It has more frames than the core holds at one time.
    animation = animate_svg(GARDENER, motion="walk", speed=1 / 3, width=160, background=background)
    due = [painted(one) for one in stills(animation, tmp_path)]
    apng, gif = (frames_of(animation.to_bytes(form)) for form in ("apng", "gif"))
    for shown in (apng, gif):
        assert (len(shown), shown[0].width, shown[0].info["loop"]) == (72, 160, 0)
        assert sum(one.info["duration"] for one in shown) == pytest.approx(3000, abs=1)
    assert {one.info["duration"] for one in gif} == {40, 50}
    for still, exact, indexed in zip(due, map(rows, apng), map(rows, gif), strict=True):
        assert wrong(still, exact) < 0.002
        solid = exact[..., 3] == 255
        assert ((indexed[..., 3] > 0) == (exact[..., 3] > 127)).mean() > 0.999
        errors = abs(indexed - exact)[solid].max(axis=1)
        assert np.median(errors) == 0 and (errors > 24).mean() < 0.005


def test_the_longer_side_has_512_pixels_however_the_shorter_is_rounded():
    picture = animate_svg(GARDENER, keys={0: "rest"}).to_bytes("apng")
    assert Image.open(io.BytesIO(picture)).size == (410, 512)


def test_a_gif_says_that_it_loses_faint_paint():
    shaded = rigged(robot.drawing(beside='<circle cx="300" cy="99" r="70" opacity=".2"/>'))
    with pytest.warns(UserWarning, match="half-clear.*give a background"):
        animate_svg(shaded, keys={0: "rest"}).to_bytes("gif")


def test_the_atlas_finds_each_frame_on_its_sheet(tmp_path):
    animation = animate_svg(GARDENER, motion="run", width=90)
    animation.save(tmp_path / "run.png", "sheet")
    atlas, sheet = json.loads((tmp_path / "run.json").read_text()), Image.open(tmp_path / "run.png")
    assert (
        atlas["meta"]["image"] == "run.png"
        and tuple(atlas["meta"]["size"][side] for side in "wh") == sheet.size
    )
    assert sum(one["duration"] for one in atlas["frames"]) == 750
    for cell, due in zip(atlas["frames"], frames_of(animation.to_bytes("apng")), strict=True):
        x, y, w, h = (cell["frame"][key] for key in "xywh")
        assert (rows(sheet.crop((x, y, x + w, y + h))) == rows(due)).all()


def test_the_command_writes_what_the_library_does_in_the_format_of_the_ending(tmp_path):
    (tmp_path / "in.svg").write_bytes(KICKING)
    keys = [f"--key={time}={name}" for time, name in SWING.items()]
    for name, form in {
        "a.svg": "svg",
        "a.json": "lottie",
        "a.GIF": "gif",
        "a.png": "apng",
        "a.svgz": "svg",
    }.items():
        done = cli(
            "animate",
            tmp_path / "in.svg",
            *keys,
            "--width=64",
            "-o",
            tmp_path / name,
            env={"RAYON_NUM_THREADS": "1"},
        )
        written = (tmp_path / name).read_bytes()
        assert (done.returncode, done.stderr) == (0, b"")
        assert (gzip.decompress(written) if name == "a.svgz" else written) == animate_svg(
            KICKING, keys=SWING, width=64
        ).to_bytes(form)
    played = json.loads(cli("animate", "-", *keys, "--format=json", input=KICKING).stdout)
    assert (played["version"], played["fps"], played["frames"][0].keys()) == (
        1,
        24,
        pins(KICKING).keys(),
    )
    assert (tmp_path / "in.svg").read_bytes() == KICKING


def test_a_folder_loses_the_stills_of_a_longer_clip_and_nothing_else(tmp_path):
    animate_svg(KICKING, keys=SWING).save(tmp_path / "out")
    (tmp_path / "out/2024.svg").write_text("mine")
    animate_svg(KICKING, keys=SWING, fps=2).save(tmp_path / "out")
    assert sorted(one.name for one in (tmp_path / "out").iterdir()) == [
        "0000.svg",
        "0001.svg",
        "2024.svg",
    ]


@pytest.mark.parametrize(
    ("name", "form", "options", "error", "words"),
    [
        ("in.svg", None, {}, OptionError, "would replace the drawing"),
        ("old.json", "sheet", {}, OptionError, "give the sheet .png"),
        ("old.gif", "frames", {}, InputError, "needs a folder"),
        ("lost/a.gif", None, {}, InputError, "cannot write"),
        ("a.mp4", None, {}, OptionError, "no format.*end it in .svg"),
        ("a.gif", "webm", {}, OptionError, "must be one of"),
        ("old.gif", None, {"fps": 60}, OptionError, "at most 50"),
        ("old.gif", None, {"background": "bleu"}, OptionError, "must be a colour"),
        ("old.gif", None, {"width": 4000, "speed": 0.1}, LimitError, "million pixels"),
        ("a.png", "sheet", {"width": 4000}, LimitError, "the sheet would have"),
    ],
)
def test_a_refused_export_leaves_every_file_as_it_was(tmp_path, name, form, options, error, words):
    before = {tmp_path / "in.svg": KICKING, tmp_path / "old.gif": b"old"}
    for path, content in before.items():
        path.write_bytes(content)
    with pytest.raises(error, match=words):
        animate_svg(tmp_path / "in.svg", keys=SWING, **options).save(tmp_path / name, form)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


@pytest.mark.parametrize("form", ["sheet", "frames"])
def test_a_disk_that_fills_up_midway_leaves_nothing(tmp_path, monkeypatch, form):
    outcomes = iter([None, OSError(28, "No space left on device")])

    def pour(*_):
        if failure := next(outcomes):
            raise failure

    monkeypatch.setattr(export._files, "_pour", pour)
    with pytest.raises(InputError, match="No space left"):
        animate_svg(KICKING, keys=SWING, width=32).save(tmp_path / "out", form)
    assert not [*tmp_path.iterdir()]


def test_long_work_tells_its_progress_and_can_be_interrupted(tmp_path):
    def tell(percent):
        if percent > 0:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        animate_svg(GARDENER, motion="idle", speed=0.1, width=1000).save(
            tmp_path / "a.gif", progress=tell
        )
    assert not [*tmp_path.iterdir()]


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak from /proc")
def test_the_memory_for_pixels_does_not_grow_with_the_frames(tmp_path):
    def peak(speed):
        save = f"s.animate_svg({str(GARDENER)!r}, motion='idle', speed={speed}, width=256).save({str(tmp_path / 'a.png')!r})"
        code = f"import sample_spheres as s; {save}; print(open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
        return int(
            subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout
        )

    assert peak(0.1) < 1.25 * peak(0.5)


def test_two_figures_play_together_or_one_stays_as_it_is_posed(tmp_path):
    def second(root):
        root.append(twin := robot.twin(by_id(root, "gardener")))
        twin.attrib.update({"id": "twin", "transform": "translate(330 0)"})

    both = sample_svg(
        robot.changed(GARDENER.read_bytes(), second), "joints", ids=["gardener", "twin"]
    )
    at = joints(both, motion="walk")
    assert all(
        at[name.replace("gardener", "twin")] == pytest.approx(at[name] + 330, abs=0.5)
        for name in at
        if "gardener" in name
    )
    posed = warp_svg(both, ids="gardener", move={"gardener-pin-3": (30, -40)}, save_pose="out")
    with pytest.warns(UserWarning, match="'twin' stands still: no pose is called 'out'"):
        assert {name[:4] for name in joints(posed, keys=SWING)} == {"gard"}
    (still,) = stills(animate_svg(posed, ids="twin", keys={0: "rest"}), tmp_path)
    assert wrong(painted(posed, like=still), painted(still)) < 0.002


def test_a_notebook_gets_a_picture_and_a_rig_without_a_clip_an_error():
    shown = parse(animate_svg(GARDENER, motion="wave")._repr_html_() + "</img>")
    assert shown.get("src").startswith("data:image/svg+xml;base64,")
    with pytest.raises(PoseError, match="no clip yet"):
        animate_svg(KICKING).to_bytes()
