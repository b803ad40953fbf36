"""Clips from named poses."""

import random

import numpy as np
import pytest

import characters
import robot
from films import SWING, bone_lengths, joints
from helpers import svg
from robot import FOOT, HAND, KICK, KNEE, drag, pin_near, pins, rigged
from sample_spheres import LimitError, OptionError, animate_svg, sample_svg, warp_svg
from sessions import Visit

RIG = rigged()
KICKING = drag(RIG, FOOT, 2 * KICK, save_pose="out")


@pytest.mark.parametrize(
    ("easing", "pace"), [("linear", lambda t: t), ("smooth", lambda t: 3 * t**2 - 2 * t**3)]
)
def test_a_limb_swings_on_its_arc_at_the_pace_of_the_easing(easing, pace):
    hiker = characters.character("hiker")
    leg = hiker.limbs("leg")[-1]
    posed = warp_svg(hiker.swung(leg, -80)[0], save_pose="out")
    at = joints(posed, keys={0: "rest", 1: "out"}, easing=easing)
    turn = np.exp(-1j * np.radians(80) * pace(np.arange(25) / 24))
    root = hiker.pins[leg[0]]
    assert at[leg[-1]] == pytest.approx(root + (hiker.pins[leg[-1]] - root) * turn, abs=1e-3)
    assert bone_lengths(hiker, at) == pytest.approx(1, abs=1e-6)


def test_each_key_is_met_and_an_end_that_is_the_start_is_left_out():
    posed = drag(warp_svg(KICKING, pose="rest"), HAND, -30j, save_pose="up")
    at = joints(posed, keys=[(1.5, "rest"), (0, "rest"), (0.25, "out"), (1, "up")], fps=20)
    for frame, document in ((0, RIG), (5, KICKING), (20, posed)):
        assert {name: own[frame] for name, own in at.items()} == pytest.approx(
            pins(document), abs=1e-4
        )
    foot = pin_near(RIG, FOOT)
    assert len(at[foot]) == 30
    assert len(joints(posed, keys={0: "rest", 1.5: "up"}, fps=20)[foot]) == 31
    assert len(joints(posed, keys=SWING, speed=2)[foot]) == 12
    assert joints(posed, keys={0: "out"})[foot] == pytest.approx([pins(KICKING)[foot]], abs=1e-4)
    assert np.ptp(abs(joints(posed, keys={1: "out", 2: "rest"})[foot][:25])) == 0


def test_a_planted_foot_stays_where_it_is_while_the_figure_crouches():
    hiker = characters.character("hiker")
    visit, feet = Visit(hiker.rig), [leg[-1] for leg in hiker.limbs("leg")]
    for foot in feet:
        visit.do("adjust", foot, how="plant")
    visit.do("drag", hiker.found["root"], step=-8 + 45j).do("save_pose", name="out")
    at = joints(visit.done(), keys=SWING)
    assert all(abs(at[foot] - hiker.pins[foot]).max() < 1e-4 for foot in feet)
    assert np.ptp(at[hiker.found["root"]].imag) == pytest.approx(45)
    assert bone_lengths(hiker, at) == pytest.approx(1, abs=1e-6)


def test_a_knee_changes_sides_by_straightening():
    visit = (
        Visit(RIG).do("drag", foot := pin_near(RIG, FOOT), step=-12 - 55j).do("save_pose", name="a")
    )
    visit.do("adjust", foot, how="flip").do("save_pose", name="b").do("drag", foot, step=-30 + 0j)
    at = joints(visit.do("save_pose", name="b").done(), keys={0: "a", 1: "b"})
    thigh, shin = (
        at[pin_near(RIG, KNEE)] - at[pin_near(RIG, 75 + 116j)],
        at[foot] - at[pin_near(RIG, KNEE)],
    )
    bend = np.angle(shin / thigh)
    assert bend[0] * bend[-1] < 0 and abs(bend[0]) > 1.7 and abs(np.diff(bend)).max() < 0.4


def jolt(at):
    """The greatest change of any pin's step from one frame to the next."""
    return abs(np.diff([*at.values()], 2)).max()


def test_a_knee_that_changes_sides_over_a_planted_foot_does_not_snap():
    foot = pin_near(RIG, FOOT)
    visit = Visit(RIG).do("drag", foot, step=-25j).do("adjust", foot, how="plant")
    visit.do("save_pose", name="a").do("adjust", foot, how="flip").do("save_pose", name="b")
    at = joints(visit.done(), keys={0: "a", 1: "b"}, fps=120)
    assert abs(at[foot] - at[foot][0]).max() < 1e-4 and jolt(at) < 3


@pytest.mark.parametrize("way", [1, -1])
def test_a_leg_that_is_straight_in_both_keys_bends_forwards_between_them(way):
    hiker = characters.character("hiker")
    hip, knee, foot = hiker.limbs("leg")[0]
    length = abs(np.diff([hiker.pins[pin] for pin in (hip, knee, foot)])).sum()
    visit = Visit(hiker.rig).do("adjust", foot, how="plant")
    for name, degrees in (("a", 25 * way), ("b", -25 * way)):
        due = hiker.pins[foot] - 1.001j * length * np.exp(1j * np.radians(degrees))
        visit.do("drag", hiker.found["root"], step=due - visit.at(hip)).do("save_pose", name=name)
    at = joints(visit.done(), keys={0: "a", 1: "b"}, fps=120)
    bend = np.angle((at[foot] - at[knee]) / (at[knee] - at[hip]))[5:-5]
    assert (bend * {"right": 1, "left": -1}[hiker.found["facing"]] > 0).all() and jolt(at) < 3
    assert bone_lengths(hiker, at) == pytest.approx(1, abs=0.005)


@pytest.mark.parametrize("name", ["hiker", "sailor", "cat", "hen"])
@pytest.mark.parametrize("seed", range(3))
def test_no_pin_jumps_between_any_keys(name, seed):
    character, chance = characters.character(name), random.Random(seed)
    visit, feet = Visit(character.rig), [leg[-1] for leg in character.limbs("leg")]
    for pose in "ab":
        visit.do("adjust", chance.choice(feet), how=chance.choice(["plant", "flip"]))
        for pin in (character.found["root"], *chance.sample([*character.pins], 2)):
            visit.do("drag", pin, step=complex(chance.uniform(-15, 15), chance.uniform(-15, 15)))
        visit.do("save_pose", name=pose)
    assert jolt(joints(visit.done(), keys={0: "rest", 2: "a", 4: "b", 6: "rest"}, fps=120)) < 3


def test_soft_pins_go_straight_and_a_moved_figure_moves_where_it_is():
    rig = sample_svg(
        svg('<rect id="bar" x="10" y="40" width="80" height="14"/>'), ids="bar", count=4
    )
    end = pin_near(rig, 90 + 47j)
    posed = warp_svg(rig, move={end: (0, -20)}, save_pose="out")
    posed = robot.changed(
        posed, lambda root: robot.transform([root[0]], "translate(200 0) scale(-1 1)")
    )
    start = 200 - pins(rig)[end].conjugate()
    assert joints(posed, keys={0: "rest", 1: "out"}, easing="linear", fps=4)[end] == pytest.approx(
        start - 5j * np.arange(5), abs=1e-3
    )


@pytest.mark.parametrize(
    ("options", "error", "words"),
    [
        (
            {"keys": {0: "rest", 1: "hop"}},
            OptionError,
            "no pose is called 'hop'; choose one of 'rest', 'out'",
        ),
        ({"keys": [(1, "rest"), (1, "out")]}, OptionError, "each once"),
        ({"keys": {-1: "rest"}}, OptionError, "from 0 on"),
        ({"keys": {float("nan"): "rest"}}, OptionError, "from 0 on"),
        ({"keys": "rest"}, OptionError, "as in 1.5=wave"),
        ({"keys": SWING, "motion": "walk"}, OptionError, "only one"),
        ({"motion": "amble"}, OptionError, "idle, walk"),
        ({"keys": {0: "rest", 1e9: "out"}}, LimitError, "more than 3601 frames"),
    ],
)
def test_a_wrong_clip_is_refused_by_its_cause(options, error, words):
    with pytest.raises(error, match=words):
        animate_svg(KICKING, **options).to_bytes()
