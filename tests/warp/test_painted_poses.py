"""What Inkscape paints of a pose is the image of what it painted at rest."""

import numpy as np
import pytest

from helpers import INKSCAPE, by_id, canonical, differing, edited, parse, pin_ids, svg
from sample_spheres import PoseError, Shape, Warp, sample, sample_svg, warp_svg

PAGE = f'xmlns:inkscape="{INKSCAPE[1:-1]}" width="100" height="100" viewBox="0 0 100 100"'
VIEW, SCALE = (-20, -20, 140, 140), 4

# A body with a window in it, and an arm that hangs down beside it.
BODY, WINDOW = "M20 15H75V85H66V24H50V85H20Z", "M26 22H38V34H26Z"
FOLD = ((70, 80), (-32, -12))
STICKS = '<path d="M50 12V55L38 88M50 55L62 88M24 62L34 34L50 28L66 34L76 62" fill="none" stroke="teal" stroke-width="6" stroke-linecap="round"/>'
INWARDS, OUTWARDS = ((75, 58), (-17, 3)), ((75, 58), (17, -22))
FRAME = 'x="20" y="8" width="60" height="84"'
MESH = (
    '<meshgradient id="g" {}><meshrow><meshpatch><stop path="l {w},0" stop-color="red"/><stop path="l 0,{h}" stop-color="blue"/>'
    '<stop path="l -{w},0" stop-color="lime"/><stop path="l 0,-{h}" stop-color="gold"/></meshpatch></meshrow></meshgradient>'
    f'<path d="{BODY}" style="fill:url(#g)"/>'
)
CUT = f'<clipPath id="c"><path d="{BODY}"/></clipPath><mask id="m"><path d="{BODY}" fill="#fff"/></mask>'
CANVAS = '<rect x="10" y="5" width="80" height="90" fill="teal"/>'

CASES = {
    "even-odd fold": (f'<path id="art" fill-rule="evenodd" d="{BODY}{WINDOW}"/>', FOLD),
    "stroked fold": (f'<path id="art" fill-rule="evenodd" stroke="red" stroke-width=".5" d="{BODY}{WINDOW}"/>', FOLD),
    "opposite windings": ('<path d="M20 15H67V24H50V85H20ZM66 15V85H75V15Z"/>', FOLD),
    "outline that crosses itself": (f'<path id="art" fill-rule="evenodd" d="{BODY}M26 60H44L26 80H44ZM22 66H48V72H22Z"/>', FOLD),
    "inside out": ('<rect x="20" y="30" width="60" height="40" fill="teal"/>', ((45, 45), (30, -35))),
    "stroked inside out": ('<rect id="art" x="20" y="30" width="60" height="40" fill="teal" stroke="teal" stroke-width=".3"/>', ((45, 45), (30, -35))),
    "folded clip": (f'<clipPath id="c"><path clip-rule="evenodd" d="{BODY}{WINDOW}"/></clipPath><g clip-path="url(#c)">{CANVAS}</g>', FOLD),
    "frame clip": (f'<clipPath id="c"><rect {FRAME}/></clipPath><g clip-path="url(#c)">{STICKS}</g>', INWARDS),
    "frame mask": (f'<mask id="m"><rect {FRAME} fill="#fff"/></mask><g mask="url(#m)">{STICKS}</g>', INWARDS),
    "frame that crops the feet": (f'<clipPath id="c"><rect x="20" y="8" width="60" height="70"/></clipPath><g clip-path="url(#c)">{STICKS}</g>', INWARDS),
    "clip around the rig": (f'<clipPath id="c"><rect {FRAME}/></clipPath><g clip-path="url(#c)"><g id="art">{STICKS}</g></g>', OUTWARDS),
    "mask around the rig": (f'<mask id="m"><g fill="#fff"><rect {FRAME}/></g></mask><g mask="url(#m)"><g id="art">{STICKS}</g></g>', OUTWARDS),
    "clip by class": (f'<style>.a{{clip-path:url(#c)}}</style>{CUT}<g class="a">{CANVAS}</g>', OUTWARDS),
    "mask by id": (f'<style>#art{{mask:url(#m)}}</style>{CUT}<g id="art">{CANVAS}</g>', OUTWARDS),
    "mesh gradient": (MESH.format('gradientUnits="userSpaceOnUse" x="20" y="15"', w=55, h=70), OUTWARDS),
    "path effect on a group": (
        '<defs><inkscape:path-effect id="e" effect="mirror_symmetry" start_point="50,0" end_point="50,99" center_point="50,50" is_visible="true" lpeversion="1.2" mode="free"/></defs>'
        '<g id="art" inkscape:path-effect="#e"><path d="M50 20H20V70H28V30H50ZM50 20H80V70H72V30H50Z" inkscape:original-d="M50 20H20V70H28V30H50Z"/></g>',
        OUTWARDS,
    ),
}  # fmt: skip


def pose(content, drag):
    """The drawing, its pose with the pin nearest to a place moved, and the true warp."""
    document, (place, step) = svg(content, PAGE), drag
    ids = ["art"] if 'id="art"' in content else None
    shape = Shape.from_svg(document, ids)
    pins = sample(shape, count=9).pins
    dragged, targets = np.hypot(*(pins - place).T).argmin(), pins.copy()
    targets[dragged] += step
    move = {f"{'art' if ids else 'drawing'}-pin-{dragged}": step}
    return (
        document,
        warp_svg(sample_svg(document, ids=ids, count=9), move=move),
        Warp(shape, pins, targets),
    )


def grown(mask, pixels):
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(mask, pixels), (2 * pixels + 1,) * 2)
    return windows.any(axis=(2, 3))


def carried(mask, warp):
    """The rows and columns that the pixels of a mask go to."""
    places = warp((np.argwhere(mask)[:, ::-1] + 0.5) / SCALE + VIEW[:2])
    return tuple((SCALE * (places - VIEW[:2])).astype(int)[:, ::-1].T)


def paint(editor, document):
    return editor.render(document, VIEW, SCALE * VIEW[2])


@pytest.mark.parametrize("name", CASES)
def test_nothing_is_lost_and_nothing_appears(editor, name):
    document, posed, warp = pose(*CASES[name])
    if 'id="art"' in document:
        there_and_back = ("transform-translate:1,0", "transform-translate:-1,0")
        posed = editor.saved(posed, "select-by-id:art", *there_and_back)
    at_rest = paint(editor, document)
    before, after = at_rest[..., 3] > 100, paint(editor, posed)[..., 3] > 100
    assert (~grown(after, 2))[carried(~grown(~before, 2), warp)].sum() < 0.001 * before.sum()
    image = np.zeros_like(before)
    image[carried(before, warp)] = True
    assert (after & ~grown(image, 5)).sum() < 0.003 * before.sum()
    assert differing(paint(editor, warp_svg(posed, action="reset")), at_rest) == 0


@pytest.mark.parametrize("name", CASES)
def test_posing_again_changes_nothing_and_reset_restores_the_file(name):
    document, posed, _ = pose(*CASES[name])
    assert canonical(warp_svg(posed)) == canonical(posed)
    assert canonical(warp_svg(posed, action="reset")) == canonical(document)
    assert b"sample-spheres" not in warp_svg(posed, action="finish")


def test_a_fold_keeps_its_curves_and_its_real_hole():
    _, posed, warp = pose(*CASES["even-odd fold"])
    assert by_id(parse(posed), "art").get("d").count("M") == 2
    ((x, y),) = warp([[32, 28]])
    holes = [
        ring
        for ring in Shape.from_svg(posed).rings[1:]
        if (ring.min(0) < (x, y)).all() and (ring.max(0) > (x, y)).all()
    ]
    assert len(holes) == 1


def test_a_mesh_gradient_takes_its_colours_along(editor):
    document, posed, warp = pose(*CASES["mesh gradient"])
    before, after = paint(editor, document), paint(editor, posed)
    inside = ~grown(before[..., 3] < 255, 3)
    assert np.percentile(abs(before[inside] - after[carried(inside, warp)]), 99) < 12


def test_a_pose_has_as_many_markers_as_the_rest_shape(editor):
    dot = '<marker id="k" markerUnits="userSpaceOnUse" style="overflow:visible"><circle r="3" fill="red"/></marker>'
    line = '<path id="art" d="M10 50H50A30 30 0 0 1 90 50" fill="none" stroke="blue" style="marker:url(#k)"/>'
    document, posed, _ = pose(dot + line, ((90, 50), (-8, -30)))
    assert max(path.get("d").count("C") for path in by_id(parse(posed), "art")) > 3
    red = (abs(paint(editor, posed) - (255, 0, 0, 255)) < 128).all(axis=2)
    assert red.sum() / (np.pi * (3 * SCALE) ** 2) == pytest.approx(3, abs=0.3)
    assert canonical(warp_svg(posed, action="reset")) == canonical(document)


def test_two_rigs_share_a_frame():
    bars = '<rect id="a" x="22" y="20" width="56" height="8"/><rect id="b" x="22" y="70" width="56" height="8"/>'
    document = svg(f'<clipPath id="c"><rect {FRAME}/></clipPath><g clip-path="url(#c)">{bars}</g>')
    rig = sample_svg(document, ids=["a", "b"], count=1)
    posed = warp_svg(warp_svg(rig, move={"a-pin-0": (15, 0)}), ids="b", move={"b-pin-0": (-15, 0)})
    assert Shape.from_svg(posed).area == pytest.approx(2 * 56 * 8)
    half = warp_svg(posed, ids="a", action="reset")
    assert Shape.from_svg(half).bounds == pytest.approx((7, 20, 78, 78))
    assert canonical(warp_svg(half, action="reset")) == canonical(document)
    kept = warp_svg(warp_svg(posed, ids="a", action="finish"), action="reset")
    assert Shape.from_svg(kept).bounds == pytest.approx((22, 20, 93, 78))


def test_a_box_is_a_plain_group_until_reset():
    kind = 'xmlns:s="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" s:type="inkscape:box3d"'
    document, posed, _ = pose(f'<g id="art" {kind}><path d="{BODY}"/></g>', OUTWARDS)
    assert not any("type" in name for name in by_id(parse(posed), "art").attrib)
    assert canonical(warp_svg(posed, action="reset")) == canonical(document)


def test_a_path_effect_around_the_rig_is_named():
    rig = sample_svg(svg(f'<g id="all"><path id="art" d="{BODY}"/></g>'), ids="art", count=3)
    rig = edited(rig, all={INKSCAPE + "path-effect": "#e"})
    with pytest.raises(PoseError, match="path effect of <g> 'all'"):
        warp_svg(rig, move={pin_ids(rig)[0]: (0, 9)})
