"""Files that the release with format 2 wrote. They must always open.

They hold a jointed figure with a part, and a worm with a fill in it and pins that are no joints.
"""

import json
from pathlib import Path

import pytest

import robot
from helpers import by_id, canonical, edited, layer, parse, without
from robot import FOOT, HAND, HEAD, KICK, WAVE, assert_alike, changed, drag, middle, reset
from sample_spheres import fill_svg, warp_svg
from sample_spheres._errors import Notice

STORED = Path(__file__).parent / "format-2"
REST, RIGGED, POSED = (
    (STORED / f"{name}.svg").read_bytes() for name in ("rest", "rigged", "posed")
)
TAIL = 450 + 97j


def version(document):
    return json.loads(layer(parse(document), "pins").get("data-sample-spheres-index"))["version"]


def test_a_pose_stays_as_it_is_and_resets():
    again = warp_svg(POSED)
    assert (version(POSED), version(again)) == (2, 3)
    assert_alike(again, POSED, 1e-4)
    assert robot.pins(again) == pytest.approx(robot.pins(POSED), abs=1e-4)
    for document in (POSED, again):
        assert canonical(reset(document)) == canonical(REST)
    assert b"sample-spheres-rest" not in warp_svg(POSED, action="finish")


def test_a_rig_takes_the_pose_that_it_took_then():
    posed = drag(drag(drag(RIGGED, HAND, WAVE), FOOT, KICK), TAIL, -10 + 50j)
    assert_alike(warp_svg(posed, turn={robot.pin_near(posed, HEAD): 20}), POSED, 1e-4)


def test_placed_pins_stay_and_the_others_follow():
    before, after = robot.pins(POSED), robot.pins(drag(POSED, HAND + WAVE, 9 - 9j))
    assert sum(abs(before[name] - after[name]) > 1e-3 for name in before) == 2


def test_a_fill_in_a_pose_is_made_again():
    options = {"container": "skin", "min_size": 14, "max_size": 18, "gap": 8, "seed": 3}
    refilled = fill_svg(POSED, **options)
    assert len(parse(refilled).xpath("//*[@data-sample-spheres-fill]")) == 1
    assert_alike(reset(refilled), fill_svg(REST, **options), 1e-4)


@pytest.mark.parametrize("document", [RIGGED, POSED], ids=["at rest", "posed"])
def test_edits_from_before_the_upgrade_count(document):
    moved = edited(document, robot={"transform": "translate(0 250)"})
    assert_alike(reset(moved), edited(REST, robot={"transform": "translate(0 250)"}))
    both = robot.duplicated(document, ["robot", "worm"], 260j)
    assert_alike(reset(both), robot.duplicated(REST, ["robot", "worm"], 260j))
    renamed = changed(document, lambda root: robot.rename(by_id(root, "robot")))
    assert_alike(reset(renamed), REST)


def test_a_damaged_or_deleted_rig_leaves_the_other_whole():
    for document in (
        POSED.replace(b"&quot;frame&quot;", b"&quot;fame&quot;", 1),
        without(POSED, "robot"),
    ):
        with pytest.warns(Notice, match="'robot' was left alone"):
            assert middle(reset(document), "skin") == pytest.approx(360 + 97j, abs=0.01)
