"""Posing with bones: limbs that follow a hand, turned pins, rebinding and parts."""

import json

import numpy as np
import pytest
import shapely
from lxml import etree

from helpers import (
    EXAMPLES,
    by_id,
    canonical,
    cli,
    differing,
    edited,
    layer,
    parse,
    polygon,
    render,
    svg,
    without,
)
from sample_spheres import OptionError, PoseError, Shape, sample_svg, warp_svg
from sample_spheres._svg import values

LIMBS = "M0 0V-60M0 -45L35 -45L55 -70M0 -45L-35 -45L-55 -70M0 0L25 35L20 75M0 0L-25 35L-20 75"
FIGURE = svg(
    f'<g id="figure" stroke-linecap="round" stroke-linejoin="round"><path d="{LIMBS}" fill="none" stroke="red" stroke-width="8"/>'
    '<path d="M0 0V-45" stroke="red" stroke-width="22"/><path d="M0 -60V-75" stroke="red" stroke-width="6"/>'
    '<circle cy="-80" r="12" fill="red"/><circle id="eye" cx="7" cy="-80" r="1.5"/></g>'
)
HAND, ELBOW, HEAD, FOOT = 55 - 70j, 35 - 45j, -80j, 20 + 75j
GARDENER = EXAMPLES / "gardener.svg"


@pytest.fixture(scope="module")
def rig():
    return sample_svg(FIGURE, "joints", capsules=True)


def places(document):
    found = {}
    for pin in layer(parse(document), "pins"):
        centre = complex(float(pin.get("cx")), float(pin.get("cy")))
        found[pin.get("id")] = values.transform(pin.get("transform")) @ centre
    return found


def near(document, place):
    pins = places(document)
    return min(pins, key=lambda name: abs(pins[name] - place))


def skeleton(document):
    (record,) = json.loads(layer(parse(document), "pins").get("data-sample-spheres-index"))[
        "shapes"
    ].values()
    joints = sorted(record["rig"]["joints"], key=lambda joint: not joint["is_hinge"])
    parts = [
        {"ids": ids, "pins": [joint["id"] for joint in joints if joint["piece"] == piece]}
        for piece, ids in enumerate(record["parts"], 1)
    ]
    return {"bones": record["rig"]["bones"], "parts": parts, "pose": record["pose"]}


def arm_of(rig):
    hand, elbow = near(rig, HAND), near(rig, ELBOW)
    joined = {name for bone in skeleton(rig)["bones"] if elbow in bone for name in bone}
    (shoulder,) = joined - {hand, elbow}
    return hand, elbow, shoulder


def lengths(document):
    pins = places(document)
    return [abs(pins[a] - pins[b]) for a, b in skeleton(document)["bones"]]


def moved(before, after):
    old, new = places(before), places(after)
    return {name for name in old if abs(old[name] - new[name]) > 1e-4}


def drag(document, name, step, **options):
    return warp_svg(document, move={name: (step.real, step.imag)}, **options)


def painted(document, name=None):
    return polygon(Shape.from_svg(document, name))


@pytest.mark.parametrize("step", [-25 + 5j, -20 - 20j, 5 + 45j])
def test_a_hand_takes_its_elbow_along_and_the_limb_stays_whole(rig, step):
    hand, elbow, shoulder = arm_of(rig)
    posed = drag(rig, hand, step)
    pins = places(posed)
    assert pins[hand] == pytest.approx(places(rig)[hand] + step, abs=1e-5)
    assert moved(rig, posed) == {hand, elbow}
    assert lengths(posed) == pytest.approx(lengths(rig), rel=1e-5)
    assert ((pins[hand] - pins[elbow]) / (pins[elbow] - pins[shoulder])).imag < 0
    # The arm is still a stroke of its width along its bones: straight, and not pinched.
    start = (pins[shoulder] + pins[elbow]) / 2
    arm = shapely.LineString([(z.real, z.imag) for z in (start, pins[elbow], pins[hand])])
    nearby = arm.buffer(7, cap_style="flat").intersection(painted(posed))
    assert painted(posed).contains(arm.buffer(3, cap_style="flat"))
    assert nearby.difference(arm.buffer(5.2)).area < 0.03 * nearby.area


def test_only_out_of_reach_does_a_limb_stretch(rig):
    hand, elbow, shoulder = arm_of(rig)
    pins = places(drag(rig, hand, 60 + 0j))
    assert ((pins[hand] - pins[elbow]) / (pins[elbow] - pins[shoulder])).imag == pytest.approx(
        0, abs=1e-5
    )


def test_two_drags_are_one_and_dragging_back_restores_the_rest(rig):
    hand = near(rig, HAND)
    twice = drag(drag(rig, hand, 50 + 0j), hand, -70 + 5j)
    assert places(twice) == pytest.approx(places(drag(rig, hand, -20 + 5j)), abs=1e-4)
    assert warp_svg(twice) == twice
    for back in (drag(twice, hand, 20 - 5j), warp_svg(twice, action="reset")):
        assert canonical(back) == canonical(rig) and not moved(rig, back)
        assert skeleton(back) == skeleton(rig)


def test_a_placed_elbow_carries_the_hand_and_then_stays(rig):
    hand, elbow, shoulder = arm_of(rig)
    posed = drag(rig, elbow, -3 + 14j)
    assert moved(rig, posed) - {shoulder} == {hand, elbow}
    forearm = places(posed)[hand] - places(posed)[elbow]
    assert moved(posed, drag(posed, hand, forearm * (np.exp(0.4j) - 1))) == {hand}


def test_bones_can_be_turned_off_and_on(rig):
    hand = near(rig, HAND)
    assert moved(rig, drag(rig, hand, -20 + 0j, bones="off")) == {hand}
    balls = sample_svg(FIGURE, "mat")
    hand = near(balls, HAND)
    assert moved(balls, drag(balls, hand, -20 + 0j)) == {hand}
    assert len(moved(balls, drag(balls, hand, -20 + 0j, bones="on"))) > 3
    with pytest.raises(PoseError, match="no graph"):
        drag(sample_svg(FIGURE, "mat", graph="none"), hand, 1j, bones="on")


def test_a_rotated_pin_turns_the_artwork_as_the_flag_does(rig):
    head = near(rig, HEAD)
    centre, neck = places(rig)[head], places(rig)[near(rig, -64j)]
    turned = warp_svg(rig, turn={head: 40})
    eye = complex(*painted(turned, "eye").centroid.coords[0])
    assert eye == pytest.approx(neck + (7 - 80j - neck) * np.exp(1j * np.radians(40)), abs=0.4)
    assert moved(rig, turned) == {head} and warp_svg(turned) == turned
    by_hand = warp_svg(
        edited(rig, **{head: {"transform": f"rotate(40 {centre.real + 0.3} {centre.imag})"}})
    )
    assert painted(by_hand, "eye").hausdorff_distance(painted(turned, "eye")) < 1e-3
    assert canonical(warp_svg(turned, turn={head: -40})) == canonical(rig)
    assert cli("warp", "-", f"--turn={head}=40", input=rig).stdout == turned


def test_a_turn_works_without_bones():
    cover = sample_svg(
        svg('<circle id="disc" r="9"/><circle id="eye" cx="5" r="1" fill="red"/>'), count=1
    )
    eye = painted(warp_svg(cover, turn={"drawing-pin-0": 90}), "eye").centroid
    assert eye.coords[0] == pytest.approx((0, 5), abs=0.02)


def test_rebind_takes_moved_added_and_deleted_pins_and_bends_nothing(rig):
    hand, elbow, knee = (near(rig, place) for place in (HAND, ELBOW, -25 + 35j))
    root = parse(edited(without(rig, knee), **{elbow: {"cx": "28", "cy": "-45"}}))
    etree.SubElement(
        layer(root, "pins"),
        root[-1][0].tag.replace("path", "circle"),
        id="wrist",
        cx="46",
        cy="-59",
        r="1",
    )
    bound = warp_svg(etree.tostring(root), action="rebind")
    assert canonical(bound) == canonical(rig) and warp_svg(bound) == bound
    bones = {frozenset(bone) for bone in skeleton(bound)["bones"]}
    assert {frozenset((elbow, "wrist")), frozenset(("wrist", hand))} <= bones
    assert len(bones) == len(places(bound)) - 1 == len(layer(parse(bound), "graph"))
    assert moved(bound, drag(bound, hand, -9 + 9j)) == {hand, "wrist", elbow}


def test_rebinding_a_pose_makes_it_the_rest_shape(rig):
    posed = drag(rig, near(rig, FOOT), 20 - 15j)
    reset = warp_svg(warp_svg(posed, action="rebind"), action="reset")
    assert painted(reset).equals(painted(posed)) and b"spheres-rest" not in reset
    assert not moved(posed, reset)


def test_a_part_moves_over_the_body_and_keeps_its_place_in_the_stack():
    rig = sample_svg(GARDENER, "joints", ids="gardener", parts="arm")
    (part,) = skeleton(rig)["parts"]
    pins = places(rig)
    assert abs(pins[part["pins"][0]] - (176 + 166j)) < 15
    hand = min(part["pins"], key=lambda name: abs(pins[name] - (201 + 261j)))
    posed = drag(rig, hand, -110 - 130j)
    assert painted(posed, "arm").area == pytest.approx(painted(rig, "arm").area, rel=0.05)
    assert moved(rig, posed) == set(part["pins"][1:])
    view = (0, 0, 500, 500)
    assert differing(*(render(without(one, "arm"), view) for one in (rig, posed))) == 0
    assert by_id(parse(posed), "gardener")[-1].get("id") == "arm"
    assert canonical(warp_svg(posed, action="reset")) == canonical(rig)

    # It hangs on the body, so it goes where that goes.
    everything = {name: (30, 0) for name in pins if name not in part["pins"]}
    shifted = places(warp_svg(rig, move=everything))
    assert shifted[hand] == pytest.approx(pins[hand] + 30, abs=1e-4)


def test_freeing_a_selection_rigs_its_figure_again():
    whole = sample_svg(GARDENER, "joints", ids="gardener")
    for source in (whole, GARDENER):
        freed = sample_svg(source, "joints", ids="arm", free_selection=True)
        assert freed == sample_svg(GARDENER, "joints", ids="gardener", parts="arm")
    both = sample_svg(freed, "joints", ids="head", free_selection=True)
    assert [part["ids"] for part in skeleton(both)["parts"]] == [["arm"], ["head"]]
    with pytest.raises(OptionError, match="leave some objects"):
        sample_svg(GARDENER, "joints", ids="gardener", parts="gardener")
    with pytest.raises(OptionError, match="need bones"):
        sample_svg(GARDENER, parts="arm")
