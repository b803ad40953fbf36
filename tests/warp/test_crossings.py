"""A limb that is moved over another covers it wholly, and can be sent to the front or the back."""

import numpy as np
import pytest
from scipy import ndimage

import robot
from characters import (
    CORNER,
    LABELS,
    MONK_CUTS,
    PAGE,
    SIDE,
    Character,
    around,
    at,
    changes,
    character,
    flat_monk,
    picture,
    source,
)
from helpers import canonical, cli, svg
from sample_spheres import PoseError, sample_svg, warp_svg


def is_ink(image):
    return (image[..., :3].max(axis=2) < 80) & (image[..., 3] > 200)


def across(name):
    """A rig whose left arm lies across the trunk's edge, and the pixels inside the sleeve there."""
    figure = character(name)
    limb = figure.limbs("arm")[1]
    posed, due = figure.swung(limb, 62)
    sleeve = around([due[0] + 0.35 * (due[2] - due[0]), due[0] + 0.7 * (due[2] - due[0])], 3)
    return posed, sleeve, limb[-1]


@pytest.mark.parametrize("name", ["inked", "doodle"])
def test_no_ink_shows_through_a_limb_although_one_path_holds_it_all(name):
    figure = character(name)
    (_, knee, foot), (_, _, other) = figure.limbs("leg")
    posed = figure.put(other, figure.pins[foot] - 28 - 14j)
    standing = around([figure.pins[knee], figure.pins[foot]], 5)

    def new_ink(document):
        return (is_ink(picture(document)) & ~ndimage.binary_dilation(is_ink(figure.rest)))[standing]

    assert not new_ink(warp_svg(posed, ids=other, action="back")).any()
    assert new_ink(warp_svg(posed, ids=other, action="front")).sum() > 20
    assert canonical(robot.reset(posed)) == canonical(source(name))


def test_a_limb_goes_to_the_back_and_to_the_front_and_inkscape_paints_that(editor):
    posed, sleeve, hand = across("inked")
    figure, place = character("inked"), robot.pins(posed)[hand]
    behind = warp_svg(posed, ids=hand, action="back")
    assert not is_ink(picture(posed))[sleeve].any()
    assert (
        at(picture(behind), place).tolist()
        == at(figure.rest, place).tolist()
        != at(picture(posed), place).tolist()
    )
    assert cli("warp", "-", "--action=back", f"--id={hand}", input=posed).stdout == behind
    assert not changes(picture(warp_svg(behind, ids=hand, action="front")), picture(posed)).any()
    saved = editor.saved(behind)
    painted = editor.render(saved, (CORNER.real, CORNER.imag, SIDE, SIDE), SIDE)
    assert changes(painted, picture(behind)).sum() < 20
    assert changes(picture(warp_svg(saved)), picture(behind)).sum() < 20
    assert changes(picture(robot.reset(saved)), figure.rest).sum() == 0


@pytest.mark.parametrize("parts", ["arm", None])
def test_an_arm_goes_behind_the_chest_at_rest_and_stays_there(parts):
    rig = robot.rigged(parts=parts)
    behind = warp_svg(rig, ids=robot.pin_near(rig, robot.HAND), action="back")
    navy = [0, 0, 128, 255]
    assert at(picture(rig), 76 + 64j).tolist() != navy == at(picture(behind), 76 + 64j).tolist()
    assert at(picture(robot.drag(behind, robot.HAND, robot.WAVE)), 73 + 64j).tolist() == navy
    renamed = robot.changed(behind, lambda root: robot.rename(robot.by_id(root, "sleeve")))
    assert np.array_equal(picture(robot.reset(renamed)), picture(rig))
    assert b"clip" not in canonical(robot.reset(renamed))


def test_restacking_needs_a_pin_of_a_limb():
    rig = robot.rigged()
    for ids in (None, "chest", robot.pin_near(rig, robot.HIP)):
        with pytest.raises(PoseError, match="no pin of a limb"):
            warp_svg(rig, ids=ids, action="front")
    with pytest.raises(PoseError, match="has no limbs"):
        warp_svg(sample_svg(svg('<circle r="5"/>')), ids="drawing-pin-0", action="back")


@pytest.mark.parametrize("name", [*LABELS, "flat monk", "cut monk"])
def test_a_bold_pose_is_painted_saved_and_reset_by_inkscape_as_by_us(editor, name):
    if name in LABELS:
        figure = character(name)
    else:
        is_flat = name == "flat monk"
        figure = Character(flat_monk()) if is_flat else Character(source("monk"), cuts=MONK_CUTS)
    steps = {}
    for limb in (*figure.limbs("arm"), *figure.limbs("leg")):
        step = figure.swung(limb, 50 * (-1) ** len(steps))[1][-1] - figure.pins[limb[-1]]
        steps[limb[-1]] = (-step.real, step.imag)
    posed = warp_svg(figure.rig, move=steps, turn={figure.limbs("head")[0][-1]: 25})
    saved = editor.saved(posed)
    painted = editor.render(saved, (CORNER.real, CORNER.imag, SIDE, SIDE), SIDE)
    assert changes(painted, picture(posed)).sum() < 20
    assert changes(picture(warp_svg(saved)), picture(posed)).sum() < 20
    at_rest = robot.reset(saved)
    assert not changes(picture(at_rest), figure.rest).any() and b"posed-" not in at_rest


def test_no_ink_of_a_tail_shows_where_it_passes_behind_both_trunk_and_leg():
    body = "M30 60H70V110H170V160H168V250H146V170H84V250H62V165L50 90H10V70Z"
    tail = "M168 112Q196 116 196 150V215H184V150Q184 128 168 126"
    pen = 'stroke="black" stroke-width="3" stroke-linejoin="round"'
    drawing = f'<path d="{tail}Z" fill="#c83"/><path d="{body}" fill="#c83" {pen}/>'
    drawing += f'<path d="{tail}" fill="none" {pen}/><circle cx="42" cy="72" r="3"/>'
    figure = Character(svg(drawing, PAGE))
    (tail,) = figure.limbs("tail")
    behind = warp_svg(figure.put(tail[-1], 152 + 215j), ids=tail[-1], action="back")
    within = ndimage.binary_erosion(around([157 + 135j, 157 + 225j], 8))
    assert abs(picture(behind)[within].astype(int) - (204, 136, 51, 255)).max() < 25
