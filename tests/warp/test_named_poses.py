"""Poses that are stored in a rig, and all that they must survive."""

import json

import pytest

import robot
from characters import character
from helpers import by_id, canonical, cli, parse, pin_ids, svg, without
from robot import FOOT, HAND, KICK, KNEE, WAVE, assert_alike, changed, drag, pins, reset, rigged
from sample_spheres import OptionError, sample_svg, warp_svg

RIG = rigged(parts=None)
POSED = drag(drag(RIG, HAND, WAVE), FOOT, KICK, save_pose="kick")
SAVED = reset(POSED)


def recalled(document, name="kick", **options):
    return warp_svg(document, pose=name, **options)


def stored(document):
    (text,) = parse(document).xpath("//@data-sample-spheres-rig")
    return json.loads(text)


def test_a_pose_comes_back_after_a_reset_to_the_byte():
    assert canonical(SAVED) == canonical(RIG)
    assert recalled(SAVED) == POSED
    assert recalled(POSED, "rest") == SAVED


def test_saving_under_a_name_again_replaces_that_pose_and_keeps_its_place():
    second = drag(SAVED, FOOT, -KICK, save_pose="back")
    third = drag(second, HAND, WAVE, save_pose=" kick ")
    assert [one["name"] for one in stored(third)["poses"]] == ["kick", "back"]
    assert canonical(recalled(reset(third))) == canonical(third)
    assert canonical(recalled(third, "back")) == canonical(second)


def test_moves_count_from_the_recalled_pose_and_earlier_drags_do_not():
    foot = robot.pin_near(RIG, FOOT)
    dragged = changed(SAVED, lambda root: robot.transform([by_id(root, foot)], "translate(-30)"))
    assert canonical(recalled(dragged)) == canonical(POSED)
    assert recalled(SAVED, move={foot: (3, 4)}) == warp_svg(POSED, move={foot: (3, 4)})


@pytest.mark.parametrize(
    "move", ["translate(200 90)", "translate(400 50) rotate(40) scale(-1.2 1.2)"]
)
@pytest.mark.parametrize("is_rigged_again", [False, True])
def test_it_goes_along_with_the_figure(move, is_rigged_again):
    def moved(document):
        return changed(document, lambda root: robot.transform([by_id(root, "robot")], move))

    document = moved(SAVED)
    if is_rigged_again:
        document = sample_svg(document, "joints", ids="robot")
    assert_alike(recalled(document), moved(POSED), 0.06 if is_rigged_again else 0.002)


def with_a_twin_of_the_knee(document):
    def add(root):
        knee = by_id(root, robot.pin_near(document, KNEE))
        knee.addnext(made := robot.twin(knee))
        robot.transform([made], "translate(-2 18)")

    return warp_svg(changed(document, add))


CHANGES_OF_JOINTS = {
    "moved": lambda document: drag(document, KNEE, -2 - 4j, action="rebind"),
    "added": with_a_twin_of_the_knee,
    "deleted": lambda document: warp_svg(without(document, robot.pin_near(document, 40 + 156j))),
    "renamed": lambda document: changed(document, lambda root: [*map(robot.rename, robot.pin_elements(root))]),
    "freed": lambda document: sample_svg(drag(document, KNEE, 1j, action="rebind"), "joints", ids="arm", free_selection=True),
    "rigged again": lambda document: sample_svg(document, "joints", ids="robot", limbs=[("leg", [(75, 118), (93, 152), (90, 194)])]),
    "rebound in another pose": lambda document: warp_svg(drag(document, 44 + 196j, -20 - 8j), action="rebind"),
    "rigged again in another pose": lambda document: sample_svg(drag(document, 44 + 196j, -20 - 8j), "joints", ids="robot"),
}  # fmt: skip


@pytest.mark.parametrize("change", CHANGES_OF_JOINTS)
def test_it_looks_the_same_after_a_change_of_joints(change):
    document = CHANGES_OF_JOINTS[change](SAVED)
    assert_alike(recalled(document), POSED, 0.06)
    assert robot.differing(robot.picture(document), robot.picture(POSED)) > 0.2


def test_a_slight_correction_plants_no_more_joints():
    (before,), (after,) = (
        stored(one)["poses"] for one in (SAVED, drag(SAVED, KNEE, -1j, action="rebind"))
    )
    assert after["pose"]["placed"].keys() == before["pose"]["placed"].keys()


def test_a_soft_rig_keeps_its_poses_when_it_is_sampled_with_more_pins():
    rig = sample_svg(svg('<rect x="10" y="40" width="80" height="12"/>'), count=3)
    posed = warp_svg(rig, move={pin_ids(rig)[-1]: (-3, -18)}, save_pose="up")
    assert recalled(reset(posed), "up") == posed
    assert_alike(recalled(sample_svg(reset(posed), count=6), "up"), posed, 0.08)


def test_the_order_of_limbs_is_part_of_a_pose():
    figure = character("monk")
    hand = figure.limbs("arm")[0][-1]
    behind = warp_svg(figure.rig, ids=hand, action="back", save_pose="behind")
    assert stored(behind)["poses"][0]["pose"]["levels"] == {hand: -1}
    assert recalled(reset(behind), "behind") == behind


def test_a_duplicate_has_the_poses_and_each_figure_is_posed_alone():
    both = warp_svg(robot.duplicated(SAVED, ["robot"], 250 + 0j))
    assert_alike(recalled(both), robot.duplicated(POSED, ["robot"], 250 + 0j))
    first = warp_svg(recalled(both, ids="robot"), ids="robot", save_pose="own")
    assert_alike(recalled(reset(first), "own"), first)
    assert pins(first) != pins(both) and pins(first) != pins(recalled(both))


def test_poses_that_no_new_rig_can_take_are_named():
    with pytest.warns(UserWarning, match="named poses of 'robot' are gone"):
        sample_svg(SAVED, "joints", ids="legs")


def test_it_survives_inkscape(editor):
    saved = editor.moved(SAVED, ["robot"], 100, 50, plain=True)
    assert_alike(recalled(saved), editor.moved(POSED, ["robot"], 100, 50))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"pose": "jump"}, "no pose is called 'jump'; choose one of 'rest', 'kick'"),
        ({"save_pose": "rest"}, "as it was drawn"),
        ({"save_pose": " "}, "must be a name"),
        ({"save_pose": "a\nb"}, "must be a name"),
        ({"pose": 3}, "must be a name"),
    ],
)
def test_a_wrong_name_is_refused(options, words):
    with pytest.raises(OptionError, match=words):
        warp_svg(SAVED, **options)


def test_the_command_line_has_them_and_names_a_flag_that_it_cannot_heed():
    saved = cli("warp", "-", "--save-pose", "Zoë <waves>", input=POSED).stdout
    assert canonical(
        cli("warp", "-", "--pose=Zoë <waves>", input=reset(saved)).stdout
    ) == canonical(POSED)
    assert (
        b"pose has no effect"
        in cli("warp", "-", "--pose=kick", "--action=reset", input=POSED).stderr
    )
