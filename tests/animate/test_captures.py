"""Motion from BVH files."""

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import characters
from captures import JACKS, TIMES, WALK, about, bvh, person, swing
from films import joints
from helpers import EXAMPLES, cli
from sample_spheres import InputError, animate_svg

GARDENER = characters.Character((EXAMPLES / "gardener.svg").read_bytes())
WALKING = bvh(WALK)


@pytest.fixture
def play(tmp_path):
    """The direction of each half of each limb through time, in degrees from down towards x."""

    def play(text, character=GARDENER, encoding="utf-8"):
        (tmp_path / "take.bvh").write_text(text, encoding)
        at = joints(character.rig, motion=tmp_path / "take.bvh", fps=30)
        halves = {
            f"{limb['side']} {limb['role']}": np.diff([at[pin] for pin in limb["pins"]], axis=0)
            for limb in character.found["limbs"]
            if limb["side"]
        }
        return {
            name: np.degrees(np.unwrap(np.arctan2(own.real, own.imag)))[:, :61]
            for name, own in halves.items()
        }

    return play


@pytest.mark.parametrize(
    "manner",
    [
        {},
        {"names": "short", "order": "XYZ", "unit": 0.01, "travel": 120},
        {"names": "rigged", "order": "YXZ", "axes": Rotation.from_euler("x", 90, degrees=True)},
        {
            "names": "none",
            "axes": Rotation.from_euler("yz", [130, -90], degrees=True),
            "root": person(("right", "left")),
        },
    ],
)
def test_a_walk_is_followed_whatever_the_names_the_axes_and_the_units(play, manner):
    seen = play(bvh(WALK, **manner))
    due = {
        "left leg": swing(30),
        "right leg": swing(-30),
        "left arm": swing(-40),
        "right arm": swing(20),
    }
    for name, degrees in due.items():
        assert seen[name][0] == pytest.approx(degrees[::2], abs=0.5), name
    assert seen["left leg"][1] == pytest.approx(swing(30)[::2] - 15, abs=0.5)


def test_a_person_who_turns_round_is_still_seen_from_the_side(play):
    seen = play(bvh({**WALK, "hips": about("y", 60 * TIMES)}))
    assert seen["left leg"][0] == pytest.approx(swing(30)[::2], abs=2)


def test_arms_that_pass_through_the_line_of_sight_rise_and_do_not_whirl(play):
    raised = (85 + swing(80))[::2]
    front = play(bvh(JACKS), characters.character("sailor"))
    assert front["left arm"][0] == pytest.approx(raised, abs=0.5) == -front["right arm"][0]
    side = play(bvh(JACKS))["left arm"][0]
    assert np.corrcoef(side, raised)[0, 1] > 0.98 and abs(np.diff(side)).max() < 24


def test_a_t_pose_at_the_start_is_passed_over(play):
    fading = 90 * np.clip(1 - TIMES / 0.05, 0, 1)
    arms = {"left arm": about("z", fading) * WALK["left arm"], "right arm": about("z", -fading)}
    assert abs(play(bvh({**WALK, **arms}), characters.character("sailor"))["right arm"]).max() < 1


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "latin-1"])
def test_the_encoding_and_the_line_ends_do_not_matter(play, encoding):
    text = (
        WALKING.replace("Chest", "Thorax é").replace("\n", "\r\n").replace("Frames: ", "frames:\t")
    )
    assert play(text, encoding=encoding)["left leg"] == pytest.approx(play(WALKING)["left leg"])


ON_ALL_FOURS = {"hips": about("x", 90)} | {
    f"{side} {part}": about("x", -90) for side in ("left", "right") for part in ("arm", "thigh")
}


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (WALKING[:900], "cut short before its first frame"),
        (WALKING[:-2000], r"cut short after 11\d of its 121 frames"),
        (WALKING.replace("Frames: 121", "Frames: 99999999999"), "more than 120 seconds"),
        (WALKING + " " * 2**25, "larger than 32 MB"),
        (WALKING.replace("Zrotation", "Zscale"), '"Zscale" where a channel is due'),
        (WALKING.replace("92.00000", "nan"), '"nan" where a number is due'),
        (bvh({}, root=person(["left", "left"])[2][0]), "not of a biped"),
        (bvh(ON_ALL_FOURS), "on all fours"),
        (
            "HIERARCHY ROOT a { OFFSET 0 0 0 " + "JOINT b { OFFSET 0 1 0 " * 9999,
            "more than 1000 joints",
        ),
        ("<svg/>", "no BVH file"),
        ("", "no BVH file"),
    ],
    ids=lambda value: value[:24].strip(),
)
def test_a_faulty_file_is_refused_by_its_cause(play, text, words):
    with pytest.raises(InputError, match=words):
        play(text)


def test_the_command_says_so_in_one_line_and_writes_nothing(tmp_path):
    (tmp_path / "cut.bvh").write_text(WALKING[:-2000])
    done = cli(
        "animate",
        EXAMPLES / "gardener.svg",
        "--motion",
        tmp_path / "cut.bvh",
        "-o",
        tmp_path / "out.gif",
    )
    assert (done.returncode, done.stderr.count(b"\n"), len([*tmp_path.iterdir()])) == (1, 1, 1)
    with pytest.raises(InputError, match="cannot read"):
        animate_svg(GARDENER.rig, motion="lost.bvh")
