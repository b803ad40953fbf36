"""Pose mode. What the page is shown, and what Done writes, is what Puppet Warp would write."""

import cmath
import math

import numpy as np
import pytest

import characters
import robot
from characters import PAGE, line
from helpers import EXAMPLES, by_id, canonical, differing, parse, pin_ids, render, svg
from robot import FOOT, HAND, KICK, WAVE, assert_alike, changed, pins, rigged
from sample_spheres import InputError, OptionError, PoseError, fill_svg, sample_svg, warp_svg
from sessions import Visit

GARDENER = sample_svg(EXAMPLES / "gardener.svg", "joints", ids="gardener")
FLAG = sample_svg(svg('<rect x="10" y="40" width="80" height="12"/>'), count=3)


def degrees(visit, label):
    return visit.frame["places"][visit.rig["joints"].index(visit.joint(label))]["degrees"]


def side(visit, *labels):
    """Which way a limb bends, and how much."""
    root, middle, end = map(visit.at, labels)
    return cmath.phase((end - middle) / (middle - root))


LEFT_LEG, RIGHT_LEG = (
    [f"{own} {name}" for name in ("hip", "knee", "foot")] for own in ("Left", "Right")
)


@pytest.mark.parametrize("rig", [GARDENER, rigged(), FLAG], ids=["creature", "parts", "soft"])
def test_done_writes_the_bytes_that_warp_does(rig):
    visit, (first, *_, last) = Visit(rig), pin_ids(rig)
    assert visit.done() == warp_svg(rig)
    visit.do("drag", last, step=50j, is_trial=True).do("drag", last, step=-7.25 - 11j)
    due = warp_svg(rig, move={last: (-7.25, -11)})
    assert visit.done() == due
    visit.do("turn", first, degrees=20).do("save_pose", name="one")
    due = warp_svg(due, turn={first: 20}, save_pose="one")
    assert visit.done() == due
    assert Visit(due).do("recall_pose", name="rest").done() == robot.reset(due)


def test_a_drawing_without_a_rig_gets_that_of_rig_for_posing():
    due = sample_svg(robot.drawing(), "joints", ids="robot", circles=False)
    assert Visit(robot.drawing(), ids="robot").done() == warp_svg(due)


def test_pins_that_were_dragged_in_inkscape_are_applied_on_opening():
    foot = robot.pin_near(rigged(), FOOT)
    dragged = changed(
        rigged(), lambda root: robot.transform([by_id(root, foot)], "translate(20 -20)")
    )
    assert Visit(dragged).done() == warp_svg(dragged)


SHEET = (
    "<style>rect{fill:#0a0} #legs>path:nth-child(2){stroke:#f0f} .far+g #head{fill:#000}</style>"
)
GRADIENT = '<linearGradient id="a"><stop stop-color="red"/><stop offset="1"/></linearGradient><linearGradient id="b" href="#a"/>'
DRAWINGS = {
    "sheet": robot.drawing().replace('<g id="robot"', f'{SHEET}<path class="far" d="M500 9h9v9z"/><g id="robot"'),
    "clip": robot.drawing(robot.SHOES, 'clip-path="url(#c)"', '<clipPath id="c"><path d="M0 18H190V230H0Z"/></clipPath>'),
    "framed": robot.drawing().replace('<g id="robot"', '<clipPath id="c"><rect width="150" height="210"/></clipPath><g clip-path="url(#c)"><g id="robot"').replace("</svg>", "</g></svg>"),
    "clone": robot.drawing('<use href="#stripe" x="-400"/>', "", f'<g><rect id="stripe" x="482" y="130" width="12" height="60" fill="url(#b)"/>{GRADIENT}</g>'),
    "switch": robot.drawing().replace('<g id="robot"', f'{SHEET}<switch><g systemLanguage="xx"/><g id="robot"').replace("</svg>", "</switch></svg>"),
    "percent": robot.drawing('<rect x="14%" y="22%" width="2%" height="10%" fill="gold"/>'),
    "fill": fill_svg(robot.drawing(), container="chest", motifs="rivet", min_size=9, max_size=12),
}  # fmt: skip


@pytest.mark.parametrize("name", DRAWINGS)
def test_the_page_is_shown_the_figure_that_done_writes_and_nothing_else(name):
    visit = Visit(rigged(DRAWINGS[name]))
    hand, foot = visit.near(HAND), visit.near(FOOT)
    for joint, step in [(foot, KICK), (hand, WAVE), (foot, -80 + 20j), (hand, 40 - 70j)]:
        visit.do("drag", joint, step=step)
        # The page may look through any window, but the document's own is what percentages are of.
        shown = render(visit.figure, (0, 0, 300, 300), 300)
        assert differing(shown, render(visit.done(), (0, 0, 600, 600), 600)[:300, :300]) == 0
    assert not render(visit.figure, (400, 0, 200, 200))[..., 3].any()


def test_a_text_bends_as_it_will_in_the_result(inkscape):
    down_a_leg = '<text transform="translate(84 130) rotate(82)" font-size="20">MMMM</text>'
    visit = Visit(rigged(robot.drawing(down_a_leg)))
    for step in (KICK, -10j):
        visit.do("drag", visit.near(FOOT), step=step)
    assert b"<text" not in visit.figure
    assert differing(robot.picture(visit.figure), robot.picture(visit.done())) == 0


@pytest.mark.parametrize("name", characters.LABELS)
def test_every_frame_of_a_character_is_made_from_the_last(name):
    visit = Visit(characters.character(name).rig)
    ends = [visit.rig["joints"][limb["joints"][-1]]["id"] for limb in visit.rig["limbs"]]
    middle = sum(visit.places.values()) / len(visit.places)
    for end in ends:  # Limbs cross, and come apart again.
        visit.do("drag", end, step=middle - visit.places[end], is_trial=True).do("show")
        visit.do("drag", end, step=0.6 * (middle - visit.places[end]))
    assert differing(characters.picture(visit.figure), characters.picture(visit.done())) == 0


def test_the_rest_of_the_drawing_is_the_backdrop():
    visit = Visit(rigged(robot.drawing(beside='<use href="#head" x="300"/>')))
    backdrop = render(visit.scene["backdrop"]["svg"], (0, 0, 600, 600), 600)[..., 3]
    assert backdrop[28, 365] == 255 and not backdrop[:, :300].any()


def test_a_planted_foot_stays_when_the_pelvis_moves_and_a_released_one_goes_along():
    visit = Visit(GARDENER).do("adjust", "Left foot", how="plant")
    left, right = visit.at("Left foot"), visit.at("Right foot")
    visit.do("drag", "Pelvis (root)", step=25j)
    assert (visit.at("Left foot"), visit.at("Right foot")) == pytest.approx((left, right + 25j))
    assert degrees(visit, "Left foot") == 0 != degrees(visit, "Left knee")
    crouch, picture = visit.places, visit.figure
    assert visit.do("adjust", "Left foot", how="release").places == pytest.approx(crouch, abs=1e-3)
    assert_alike(visit.figure, picture)
    assert not visit.joint("Left foot")["is_placed"]
    assert visit.do("drag", "Pelvis (root)", step=-25j).at("Left foot") == pytest.approx(left - 25j)


def test_a_foot_that_is_planted_at_rest_stays_flat_in_inkscape():
    visit = Visit(GARDENER).do("adjust", "Left foot", how="plant")
    later = Visit(warp_svg(warp_svg(visit.done()), move={visit.id("Pelvis (root)"): (0, 25)}))
    assert later.at("Left foot") == pytest.approx(visit.at("Left foot"))
    assert degrees(later, "Left foot") == 0
    assert degrees(later.do("turn", "Left foot", degrees=15), "Left foot") == 15


def test_a_turned_head_that_is_planted_stays_as_it_is_until_it_is_turned_again():
    visit = Visit(GARDENER).do("turn", "Head", degrees=25).do("adjust", "Head", how="plant")
    head, neck = visit.at("Head"), visit.at("Neck")
    visit.do("drag", "Left foot", step=-60j)
    assert (visit.at("Head"), degrees(visit, "Head")) == pytest.approx((head, 25))
    assert pins(warp_svg(visit.done()))[visit.id("Head")] == pytest.approx(head, abs=1e-4)
    visit.do("turn", "Head", degrees=-25)
    assert visit.at("Head") == pytest.approx(neck + (head - neck) / cmath.rect(1, math.radians(25)))
    assert degrees(visit, "Head") == pytest.approx(0)


def test_a_flipped_knee_stays_flipped_also_in_inkscape():
    visit = Visit(GARDENER).do("drag", "Left foot", step=-60j)
    bend, foot = side(visit, *LEFT_LEG), visit.at("Left foot")
    visit.do("adjust", "Left knee", how="flip")
    assert side(visit, *LEFT_LEG) == pytest.approx(-bend) and visit.at("Left foot") == foot
    later = Visit(warp_svg(visit.done(), move={visit.id("Left foot"): (30, 20)}))
    assert side(later, *LEFT_LEG) * bend < 0
    assert side(later.do("adjust", "Left foot", how="flip"), *LEFT_LEG) * bend > 0


def test_a_knee_that_was_dragged_the_wrong_way_is_flipped_back():
    visit = (
        Visit(GARDENER).do("drag", "Left foot", step=-60j).do("drag", "Left knee", step=-100 + 30j)
    )
    bend = side(visit, *LEFT_LEG)
    assert side(visit.do("adjust", "Left knee", how="flip"), *LEFT_LEG) * bend < 0


def test_resetting_a_limb_leaves_the_others():
    visit = Visit(GARDENER).do("drag", "Left hand", step=-90j)
    due = visit.done()
    visit.do("drag", "Left foot", step=-60j).do("turn", "Left foot", degrees=30)
    visit.do("adjust", "Left foot", how="flip").do("restack", "Left foot", to="front")
    assert visit.do("adjust", "Left knee", how="reset").done() == due
    assert canonical(visit.do("adjust", "Left hand", how="reset").done()) == canonical(GARDENER)


def test_in_a_side_view_the_mirror_image_is_the_other_half_of_the_stride():
    visit = Visit(GARDENER).do("drag", "Left foot", step=40 - 60j)

    def bones(leg):
        return [cmath.phase(visit.at(b) - visit.at(a)) for a, b in (leg[:2], leg[1:])]

    left, right, places = bones(LEFT_LEG), bones(RIGHT_LEG), visit.places
    visit.do("mirror")
    assert bones(LEFT_LEG) + bones(RIGHT_LEG) == pytest.approx(right + left, abs=0.03)
    assert visit.do("mirror").places == pytest.approx(places, abs=3)


def test_planted_feet_stay_flat_on_the_ground_in_the_mirror_image():
    # The leg that trails is drawn on tiptoe, with its foot square to its shin.
    trousers = line("104,170 116,222 118,272", 20, "#369") + line(
        "96,170 80,218 50,256", 20, "#247"
    )
    shoes = line("118,276 144,276", 12, "#c00") + line("48,260 68,276", 12, "#0c0")
    walker = svg(trousers + shoes + characters.ARMS + characters.TRUNK + characters.HEAD, PAGE)
    visit = Visit(sample_svg(walker, "joints", facing="right"))
    feet = sorted(["Left foot", "Right foot"], key=lambda foot: visit.at(foot).real)
    for foot in feet:
        visit.do("adjust", foot, how="plant")
    visit.do("drag", "Pelvis (root)", step=15j).do("mirror")
    assert visit.at(feet[0]).real > visit.at(feet[1]).real
    assert side(visit, *LEFT_LEG) > 0 and side(visit, *RIGHT_LEG) > 0
    image = characters.picture(visit.done())
    ahead = characters.GRID[(abs(image.astype(int) - (0, 204, 0, 255)).max(axis=2) < 12)]
    assert ahead.imag.max() == pytest.approx(282, abs=4) and np.ptp(ahead.imag) < 16


def test_in_a_front_view_it_is_the_picture_in_a_mirror():
    visit = Visit(characters.source("monk"))
    axis = visit.at("Pelvis (root)").real
    visit.do("drag", "Left hand", step=30 - 70j).do("turn", "Head", degrees=20)
    visit.do("drag", "Pelvis (root)", step=8 + 0j)
    due = sorted((round(at.imag), 2 * axis - at.real) for at in visit.places.values())
    mirrored = visit.do("mirror").places.values()
    assert all(min(abs(complex(x, y) - at) for at in mirrored) < 2 for y, x in due)


def test_a_click_adds_a_soft_pin_that_holds_the_pose_as_it_is():
    visit = Visit(FLAG).do("drag", pin_ids(FLAG)[-1], step=-3 - 18j)
    before, place = visit.done(), sum([*map(visit.at, pin_ids(FLAG)[1:])]) / 2
    visit.do("add_pin", at=place)
    (new,) = visit.places.keys() - pins(FLAG).keys()
    assert pins(visit.done())[new] == pytest.approx(place, abs=1e-4)
    assert differing(render(visit.done()), render(before)) < 0.02
    assert warp_svg(visit.done()) == visit.done()
    assert canonical(robot.reset(visit.done())) == canonical(FLAG)
    with pytest.raises(PoseError, match="beside the figure"):
        visit.do("add_pin", at=50 + 90j)


def test_a_soft_pose_is_mirrored_about_the_middle():
    left, _, right = pin_ids(FLAG)
    visit = Visit(FLAG).do("drag", right, step=-3 - 18j).do("mirror")
    assert visit.places == pytest.approx({**pins(FLAG), left: pins(FLAG)[left] + 3 - 18j})


def test_named_poses_are_saved_recalled_renamed_and_deleted_with_undo():
    visit = Visit(GARDENER).do("drag", "Left hand", step=-90j).do("save_pose", name="wave")
    wave, stamp = visit.done(), visit.rig["poses"][1]["stamp"]
    assert [one["is_current"] for one in visit.rig["poses"]] == [False, True]
    visit.do("drag", "Left foot", step=-60j).do("save_pose", name="kick")
    assert visit.rig["poses"][1]["stamp"] == stamp
    with pytest.raises(OptionError, match="another pose is called"):
        visit.do("rename_pose", name="kick", new_name="wave")
    visit.do("rename_pose", name="wave", new_name="hello").do("delete_pose", name="kick")
    assert [one["name"] for one in visit.rig["poses"]] == ["rest", "hello"]
    assert canonical(warp_svg(visit.done(), pose="hello")) == canonical(wave)
    thumbnail = visit.do("thumbnail", name="hello").thumbnail["svg"]
    assert differing(robot.picture(thumbnail), robot.picture(wave)) == 0
    for _ in range(4):
        visit.do("undo")
    assert visit.done() == wave and visit.status["can_redo"]
    assert [one["name"] for one in visit.do("redo").do("redo").rig["poses"]][-1] == "kick"
    assert not visit.do("mirror").status["can_redo"]


def test_each_of_two_figures_is_posed_in_turn():
    both = warp_svg(robot.duplicated(rigged(), ["robot"], 250 + 0j))
    visit = Visit(both)
    first, second = (one["key"] for one in visit.scene["figures"])
    hand = visit.near(HAND)
    visit.do("drag", hand, step=WAVE).do("figure", figure=second)
    foot = visit.near(FOOT + 250)
    due = warp_svg(warp_svg(both, move={hand: (-25, 55)}), move={foot: (35, -30)})
    assert visit.do("drag", foot, step=KICK).done() == due
    assert visit.do("undo").do("undo").scene["figure"] == first
    assert_alike(visit.do("undo").done(), both)
    assert Visit(both, ids=foot).scene["figure"] == second


@pytest.mark.parametrize(
    ("action", "values", "words"),
    [
        ("drag", {"joint": "Left hand", "step": 1e30j}, "impossibly far"),
        ("drag", {"joint": "Left hand", "step": complex("nan")}, "finite"),
        ("drag", {"joint": "Left hand", "step": "up"}, "a point"),
        ("recall_pose", {"name": "jump"}, "no pose is called"),
        ("save_pose", {"name": "x" * 81}, "1 to 80 characters"),
        ("fly", {}, "there is no action"),
    ],
)
def test_what_is_refused_changes_nothing(action, values, words):
    visit = Visit(GARDENER).do("drag", "Left foot", step=-60j)
    before = visit.done()
    with pytest.raises(ValueError, match=words):
        visit.do(action, **values)
    assert visit.done() == before and not visit.do("undo").status["can_undo"]


def test_a_figure_that_cannot_be_posed_opens_no_editor():
    with pytest.raises(InputError, match="paints nothing"):
        Visit(svg("<g/>"))
    html = robot.element('<foreignObject width="9" height="9">Hello</foreignObject>')
    with pytest.raises(InputError, match="embedded HTML"):
        Visit(changed(rigged(), lambda root: by_id(root, "robot").append(html)))
    posed = robot.drag(rigged(), FOOT, KICK)
    root = parse(posed)
    by_id(root, "right").set("d", "M75 116L130 150")
    with pytest.raises(PoseError, match="'right'"):
        Visit(robot.etree.tostring(root))
