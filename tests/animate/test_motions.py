"""The ready motions, on people and animals of all proportions."""

import numpy as np
import pytest

import characters
import robot
from films import bone_lengths, joints
from helpers import EXAMPLES, by_id, svg, without
from sample_spheres import PoseError, animate_svg, sample_svg
from sample_spheres._animate.options import MOTIONS

AHEAD = {"left": -1, "right": 1, "front": 0}


def leg_length(character):
    return np.mean(
        [abs(np.diff([character.pins[pin] for pin in leg])).sum() for leg in character.limbs("leg")]
    )


def feet(character, motion, **options):
    """In lengths of a leg, with x ahead."""
    at, way = joints(character.rig, motion=motion, **options), AHEAD[character.found["facing"]] or 1
    own = np.array([at[leg[-1]] for leg in character.limbs("leg")]) / leg_length(character)
    return way * own.real + 1j * own.imag


def is_down(feet):
    return feet.imag > feet.imag.max(axis=1, keepdims=True) - 1e-6


@pytest.mark.parametrize("name", characters.LABELS)
def test_every_motion_loops_with_bones_that_keep_their_lengths(name):
    character = characters.character(name)
    for motion in MOTIONS[: 3 if len(character.limbs("leg")) > 2 else 6]:
        at = joints(character.rig, motion=motion, fps=96)
        lengths, places = bone_lengths(character, at), np.array([*at.values()])
        assert lengths.max() < 1 + 1e-6 and lengths.min() > (
            0.59 if character.found["facing"] == "front" else 1 - 1e-6
        )
        jolts = abs(np.roll(places, 1, axis=1) - 2 * places + np.roll(places, -1, axis=1)).max(
            axis=0
        )
        # In a jump, the feet go from rest to the body's full speed at once, and the knees swing round.
        launch = abs(np.diff(at[character.found["root"]])).max() * (motion == "jump")
        assert jolts.max() < 0.05 * leg_length(character) + 2 * launch, motion
        assert np.ptp(places.imag, axis=1).max() > 0.01 * leg_length(character), motion


@pytest.mark.parametrize("name", ["hiker", "cat", "hen", "striker"])
@pytest.mark.parametrize("motion", ["walk", "run"])
@pytest.mark.parametrize("amount", [0.5, 1, 2])
def test_feet_that_are_down_all_go_back_at_one_even_speed(name, motion, amount):
    own = feet(characters.character(name), motion, fps=96, amount=amount)
    down = is_down(own)
    steps = np.diff(own.real)[down[:, 1:] & down[:, :-1]]
    assert down.mean(axis=1).min() > 0.15 and steps.max() < 0 and np.ptp(steps) < 1e-6


@pytest.mark.parametrize("name", ["hiker", "striker", "cat", "hen"])
def test_no_thigh_whirls_in_the_largest_run(name):
    character = characters.character(name)
    at = joints(character.rig, motion="run", amount=2, fps=96)
    thighs = np.array([at[knee] - at[hip] for hip, knee, *_ in character.limbs("leg")])
    assert abs(np.angle(thighs / np.roll(thighs, 1, axis=1), deg=True)).max() < 20


def test_a_person_walks_with_arms_against_legs_and_runs_through_the_air():
    hiker = characters.Character((EXAMPLES / "gardener.svg").read_bytes())
    at = joints(hiker.rig, motion="walk")
    swing = {
        (limb["role"], limb["side"]): (at[limb["pins"][-1]] - at[limb["pins"][0]]).real
        for limb in hiker.found["limbs"]
    }
    for one, other in [
        (("leg", "left"), ("leg", "right")),
        (("leg", "left"), ("arm", "left")),
        (("arm", "left"), ("arm", "right")),
    ]:
        assert np.corrcoef(swing[one], swing[other])[0, 1] < -0.8
    for hip, knee, foot in hiker.limbs("leg"):
        assert (np.angle((at[foot] - at[knee]) / (at[knee] - at[hip])) > 0).all()
    lifts = {
        motion: (own.imag.max() - own.imag).min(axis=0)
        for motion in ("walk", "run", "jump")
        for own in [feet(hiker, motion)]
    }
    assert lifts["walk"].max() < 0.035 and lifts["run"].max() > 0.08 and lifts["jump"].max() > 0.4


def test_four_legs_walk_in_lateral_sequence_and_gallop_in_pairs():
    cat = characters.character("cat")
    sides = {limb["pins"][-1]: limb["side"] for limb in cat.found["limbs"]}
    legs = cat.limbs("leg")[:: AHEAD[cat.found["facing"]]]

    def footfalls(motion):
        down = is_down(feet(cat, motion, fps=96))[:: AHEAD[cat.found["facing"]]]
        lands = (down & ~np.roll(down, 1, axis=1)).argmax(axis=1)
        return [
            ("hind" if i < 2 else "fore", sides[legs[i][-1]]) for i in np.argsort(lands)
        ], down.sum(axis=0)

    order, bearing = footfalls("walk")
    assert (
        order == [("hind", "left"), ("fore", "left"), ("hind", "right"), ("fore", "right")]
        and bearing.min() >= 2
    )
    order, bearing = footfalls("run")
    assert [one[0] for one in order] == ["hind", "hind", "fore", "fore"] and bearing.min() == 0
    with pytest.raises(PoseError, match="four legs has idle, walk and run"):
        animate_svg(cat.rig, motion="wave").to_bytes()


@pytest.mark.parametrize("name", ["hiker", "sailor", "chibi"])
def test_the_feet_stand_still_while_a_hand_waves(name):
    character = characters.character(name)
    at = joints(character.rig, motion="wave")
    for motion in ("idle", "wave"):
        own = feet(character, motion)
        assert abs(own - own[:, :1]).max() < 1e-6
    assert any((at[arm[-1]].imag < at[arm[0]].imag).all() for arm in character.limbs("arm"))


@pytest.mark.parametrize("motion", ["wave", "dance"])
def test_a_raised_hand_keeps_out_of_a_large_face(motion):
    head = f'<circle cx="100" cy="34" r="52" fill="{characters.SKIN}"/>'
    arms = characters.line("74,98 36,140", 14, "#c33") + characters.line(
        "126,98 164,140", 14, "#c33"
    )
    figure = characters.Character(
        svg(characters.LEGS + arms + characters.TRUNK + head, characters.PAGE)
    )
    at, ((*_, face),) = joints(figure.rig, motion=motion), figure.limbs("head")
    assert min(abs(at[arm[-1]] - at[face]).min() for arm in figure.limbs("arm")) > 52 + 7
    if motion == "wave":
        assert max((at[arm[0]] - at[arm[-1]]).imag.min() for arm in figure.limbs("arm")) > 10


def test_an_animal_that_is_seen_from_above_walks_on_ground_that_slopes():
    hind, fore = ("50,130 50,190", "80,135 80,200"), ("170,160 170,225", "200,160 200,235")
    legs = "".join(characters.line(leg, 13, "#853") for leg in hind + fore)
    trunk = characters.line("62,110 188,140", 64, "#a74") + characters.line(
        "205,125 240,80", 30, "#a74"
    )
    head = '<ellipse cx="255" cy="68" rx="32" ry="22" fill="#b85"/>'
    cow = characters.Character(svg(legs + trunk + head, 'viewBox="0 0 300 260"'))
    at, root = joints(cow.rig, motion="walk"), cow.found["root"]
    assert len(cow.limbs("leg")) == 4 and abs(at[root] - cow.pins[root]).max() < 12
    for *_, foot in cow.limbs("leg"):
        assert at[foot].imag.max() == pytest.approx(cow.pins[foot].imag, abs=6)


@pytest.mark.parametrize(("role", "motion"), [("arm", "wave"), ("leg", "walk")])
def test_a_motion_names_the_limb_that_it_lacks(role, motion):
    hiker = characters.character("hiker")
    with pytest.warns(UserWarning, match=f"no {role} to {motion} with"):
        joints(
            without(hiker.rig, *(pin for limb in hiker.limbs(role) for pin in limb)), motion=motion
        )


def test_speed_and_amount():
    hiker = characters.character("hiker")
    usual, quick, small = (
        feet(hiker, "walk", **own) for own in ({}, {"speed": 2}, {"amount": 0.5})
    )
    assert quick == pytest.approx(usual[:, ::2])
    assert np.ptp(small.real, axis=1) == pytest.approx(np.ptp(usual.real, axis=1) / 2, rel=0.01)


@pytest.mark.filterwarnings("ignore:.* has no arm")
@pytest.mark.parametrize("roles", [["arm"], ["leg"], ["head"]])
def test_a_figure_that_lacks_limbs_still_plays_everything(roles):
    hiker = characters.character("hiker")
    gone = [
        pin
        for role in roles
        for limb in hiker.limbs(role)[: 1 if role == "leg" else 2]
        for pin in limb
    ]
    for motion in MOTIONS:
        at = joints(without(hiker.rig, *gone), motion=motion)
        assert at.keys() == hiker.pins.keys() - {*gone} and np.isfinite([*at.values()]).all()


def test_a_figure_that_was_flipped_walks_the_other_way():
    rig = sample_svg(EXAMPLES / "gardener.svg", "joints", ids="gardener")
    flipped = robot.changed(
        rig, lambda root: robot.transform([by_id(root, "gardener")], "scale(-1 1)")
    )
    usual, at = (joints(one, motion="walk") for one in (rig, flipped))
    assert all(at[name] == pytest.approx(-usual[name].conj(), abs=1e-3) for name in at)


def test_a_shape_without_limbs_has_no_ready_motion():
    with pytest.raises(PoseError, match="no limbs"):
        animate_svg(svg('<rect width="80" height="20"/>'), motion="walk").to_bytes()
