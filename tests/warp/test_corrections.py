"""What the user says where one click cannot know: limbs, cuts and the facing."""

import json

import numpy as np
import pytest
from scipy import ndimage

import robot
from characters import (
    DRESSED,
    MONK_CUTS,
    TROUSER_LEG,
    Character,
    around,
    changes,
    character,
    labelled,
    picture,
    source,
)
from helpers import EXAMPLES, canonical, cli, layer, parse
from sample_spheres import OptionError, sample_svg, warp_svg

ARM = [(62, 92), (50, 120), (58, 160)]
"""Not quite the sailor's right arm."""


def anatomy(document):
    (record,) = json.loads(layer(parse(document), "pins").get("data-sample-spheres-index"))[
        "shapes"
    ].values()
    return record["rig"]["anatomy"]


def given(document):
    places = robot.pins(document)
    own = (limb for limb in anatomy(document)["limbs"] if limb["is_given"])
    return [
        [pytest.approx((places[pin].real, places[pin].imag), abs=1e-4) for pin in limb["joints"]]
        for limb in own
    ]


def with_path(document, data, transform=""):
    path = robot.element(f'<path id="drawn" d="{data}" transform="{transform}" stroke="red"/>')
    return robot.changed(document, lambda root: root.append(path))


def test_a_given_limb_replaces_the_one_found_and_the_others_are_still_found():
    figure = Character(source("sailor"), limbs=[("arm", ARM)], facing="left")
    assert given(figure.rig) == [ARM] and figure.found["facing"] == "left"
    assert [len(figure.limbs(role)) for role in ("head", "arm", "leg")] == [1, 2, 2]
    flags = ("--method=joints", "--facing=left", "--limb=arm=62,92,50,120,58,160")
    assert cli("sample", "-", *flags, input=source("sailor")).stdout == figure.rig


def test_a_limb_can_be_given_to_what_is_no_creature():
    teapot = (EXAMPLES / "teapot.svg").read_bytes()
    pins = sorted(robot.pins(sample_svg(teapot, "joints")).values(), key=lambda at: at.real)
    figure = Character(teapot, limbs=[("tail", [(at.real, at.imag) for at in pins[-2:]])])
    (tail,) = figure.limbs("tail")
    assert len(tail) == 3 and canonical(figure.swung(tail, 20)[0]) != canonical(teapot)


@pytest.mark.parametrize("has_bones", [False, True])
def test_a_cut_arm_comes_away_with_an_outline_and_leaves_no_hole(has_bones):
    arms = [("arm", [(at.real, at.imag) for at in own]) for own in labelled("monk", "arm")]
    figure = Character(source("monk"), cuts=MONK_CUTS, limbs=arms if has_bones else None)
    limb = figure.limbs("arm")[0]
    posed, due = figure.swung(limb, 80)
    image, welded = picture(posed), character("monk")
    was = [figure.pins[pin] for pin in limb]
    # Under the raised arm there is air, where a welded one draws out a web.
    below = around([(due[1] + was[1]) / 2 - 8 + 8j], 3)
    assert (
        not image[below][:, 3].any()
        and picture(welded.swung(welded.limbs("arm")[0], 80)[0])[below][:, 3].any()
    )
    solid = image[..., 3] > 128
    assert (ndimage.binary_fill_holes(solid) & ~solid).sum() < 10
    # The arm and the trunk both have ink at nearly all of their new edges.
    rim = solid & ~ndimage.binary_erosion(solid) & (around(due, 25) | around(was, 25))
    ink = ndimage.binary_dilation((image[..., :3].max(axis=2) < 110) & solid)
    assert ink[rim].mean() > 0.9
    other = around([figure.pins[pin] for pin in figure.limbs("arm")[1]], 22)
    assert not changes(figure.rest, image)[other].any()
    assert canonical(robot.reset(posed)) == canonical(source("monk"))


def test_what_the_trunk_hid_of_a_cut_leg_stays_hidden_until_the_leg_is_sent_to_the_front():
    figure = Character(DRESSED, cuts=[TROUSER_LEG])
    leg, hem = figure.limbs("leg")[0], around([80 + 168j, 92 + 168j], 4)
    posed = figure.swung(leg, 12)[0]
    assert not changes(figure.rest, picture(posed))[hem].any()
    assert changes(figure.rest, picture(warp_svg(posed, ids=leg[-1], action="front")))[hem].any()


def test_a_path_and_a_loop_that_are_drawn_on_the_figure_are_taken_and_removed():
    drawn = with_path(character("sailor").rig, "M52 92L40 120L48 160", "translate(10)")
    corrected = sample_svg(drawn, "joints", ids="drawn", selection="arm")
    assert given(corrected) == [ARM] and canonical(corrected) == canonical(source("sailor"))
    loop = "M" + " ".join(f"{x},{y}" for x, y in MONK_CUTS[0]) + "Z"
    cut = sample_svg(with_path(source("monk"), loop), "joints", ids="drawn", selection="cut")
    assert [[at["x"], at["y"]] for at in anatomy(cut)["cuts"][0]][:-1] == MONK_CUTS[0]


def test_corrections_survive_rigging_again_after_a_move_and_a_new_one_replaces_its_like():
    rig = sample_svg(
        source("monk"), "joints", limbs=[("arm", ARM)], cuts=MONK_CUTS[1:], facing="right"
    )
    moved = robot.changed(
        rig,
        lambda root: robot.transform(
            [one for one in root if not one.get("data-sample-spheres")], "translate(7 9)"
        ),
    )
    again = sample_svg(moved, "joints")
    assert given(again) == [[(x + 7, y + 9) for x, y in ARM]]
    assert anatomy(again)["facing"] == "right"
    assert np.allclose(
        [[at["x"] - 7, at["y"] - 9] for at in anatomy(again)["cuts"][0]], MONK_CUTS[1], atol=1e-4
    )
    better = [(66, 94), (54, 124), (52, 165)]
    replaced = sample_svg(rig, "joints", limbs=[("arm", better)], cuts=MONK_CUTS[1:])
    assert given(replaced) == [better] and len(anatomy(replaced)["cuts"]) == 1


def test_rebound_joints_and_named_parts_survive_rigging_again():
    rig = robot.rigged()
    knee = robot.pin_near(rig, robot.KNEE)
    rebound = warp_svg(rig, move={knee: (-2, -6)}, action="rebind")
    again = sample_svg(rebound, "joints", ids="robot")
    assert min(abs(at - robot.pins(rebound)[knee]) for at in robot.pins(again).values()) < 1e-4
    assert b"parts&quot;:[[&quot;arm&quot;]]" in again


def test_a_limb_keeps_its_role_when_a_pin_is_added_to_it_or_its_elbow_deleted():
    figure = character("sailor")
    shoulder, elbow, hand = figure.limbs("arm")[0]
    wrist = (figure.pins[elbow] + figure.pins[hand]) / 2
    pin = robot.element(f'<circle id="wrist" cx="{wrist.real}" cy="{wrist.imag}" r="2"/>')
    added = warp_svg(robot.changed(figure.rig, lambda root: layer(root, "pins").append(pin)))
    assert [shoulder, elbow, "wrist", hand] in [limb["joints"] for limb in anatomy(added)["limbs"]]
    deleted = robot.changed(
        added, lambda root: layer(root, "pins").remove(robot.by_id(root, elbow))
    )
    posed = figure.put(hand, figure.pins[shoulder] - 60, deleted)
    assert [shoulder, "wrist", hand] in [limb["joints"] for limb in anatomy(posed)["limbs"]]
    assert picture(posed)[around([figure.pins[shoulder] - 60], 2)][:, 3].all()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limbs": [("fin", ARM)]}, "limb must be one of head, arm"),
        ({"limbs": [("arm", ARM[:1])]}, "2 points or more"),
        ({"limbs": [("arm", [(60, 90), (float("nan"), 3)])]}, "limb must be"),
        ({"limbs": [("arm", ARM), ("leg", [(60, 90), (900, 3)])]}, "limb 2 has a joint far"),
        ({"limbs": [("arm", [(60, 90), (60, 90)])]}, "two joints on one spot"),
        ({"cuts": [[(0, 0), (9, 0), (0, 9)]]}, "the cut holds none of the figure"),
        ({"cuts": [[(-900, -9), (1100, -9), (100, 900)]]}, "the cut holds all of the figure"),
        ({"cuts": [ARM[:2]]}, "3 points or more"),
        ({"limbs": [("arm", ARM)], "count": 5}, "leave the count out"),
        ({"facing": "left", "method": "sec"}, "use the joints method"),
        ({"selection": "arm"}, "nothing is selected"),
    ],
)
def test_a_hint_that_cannot_be_used_is_named(options, message):
    with pytest.raises(OptionError, match=message):
        sample_svg(source("sailor"), **{"method": "joints", **options})


@pytest.mark.parametrize("flag", ["--limb=arm=1,2,3", "--limb=1,2,3,4", "--cut=a,b"])
def test_a_malformed_flag_gets_one_line(flag):
    done = cli("sample", "-", "--method=joints", flag, input=source("sailor"))
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1) and b" must be " in done.stderr


def test_an_object_that_is_no_path_cannot_be_a_limb():
    with pytest.raises(OptionError, match="'head' is not a path from the limb's root"):
        sample_svg(robot.drawing(), "joints", ids="head", selection="arm")
