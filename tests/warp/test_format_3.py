"""A file of format 3 from before rigs knew their limbs. It must always open, and pose as it did."""

from pathlib import Path

import robot
from helpers import canonical
from robot import FOOT, KICK, assert_alike, drag, reset
from sample_spheres import warp_svg

POSED = (Path(__file__).parent / "format-3/posed.svg").read_bytes()


def test_a_rig_without_an_anatomy_keeps_its_pose_and_goes_on():
    assert_alike(warp_svg(POSED), POSED)
    assert_alike(drag(drag(POSED, FOOT + KICK, 9 + 0j), FOOT + KICK + 9, -9 + 0j), POSED)
    assert canonical(reset(POSED)) == canonical(robot.drawing())
