"""Where parts, clips, fills, copies and a second figure meet."""

import cmath
import json
import math
import sys

import numpy as np
import pytest
from lxml import etree

import robot
from helpers import by_id, canonical, cli, edited, layer, parse, svg, without
from robot import (
    FOOT,
    HAND,
    HEAD,
    HIP,
    KICK,
    KNEE,
    WAVE,
    assert_alike,
    changed,
    drag,
    middle,
    pins,
    reset,
    rigged,
)
from sample_spheres import InputError, PoseError, Shape, fill_svg, sample_svg, warp_svg
from sample_spheres._errors import Notice

pytestmark = pytest.mark.filterwarnings("error")

RIG = rigged()
WAVING = drag(RIG, HAND, WAVE)
SNAKE = (
    f'<path id="snake" d="M300 40L380 120L310 220" stroke="green" stroke-width="22" {robot.PEN}/>'
)
TWO = sample_svg(rigged(robot.drawing(beside=SNAKE)), "joints", ids="snake")


def with_object(document, parent, xml):
    return changed(document, lambda root: by_id(root, parent).append(robot.element(xml)))


def dot(name, at, radius=3):
    return f'<circle id="{name}" cx="{at.real}" cy="{at.imag}" r="{radius}" fill="lime"/>'


def records(document):
    return json.loads(layer(parse(document), "pins").get("data-sample-spheres-index"))["shapes"]


def with_records(document, stored):
    index = json.dumps({"version": 3, "shapes": stored})
    return edited(document, **{"sample-spheres-pins": {"data-sample-spheres-index": index}})


@pytest.mark.parametrize("bones", ["on", "off"])
def test_a_part_with_one_joint_turns_with_the_body(bones):
    rig = rigged(
        robot.drawing(f'<g id="badge">{dot("disc", 60 + 95j, 9)}{dot("mark", 66 + 95j, 2)}</g>'),
        "badge",
    )
    turn, own = cmath.rect(1, math.radians(-55)), robot.pin_near(rig, 60 + 95j)
    steps = {
        name: (at - HIP) * (turn - 1)
        for name, at in pins(rig).items()
        if name != own or bones == "off"
    }
    posed = warp_svg(rig, move={name: (z.real, z.imag) for name, z in steps.items()}, bones=bones)
    assert middle(posed, "mark") - middle(posed, "disc") == pytest.approx(6 * turn, abs=0.05)


@pytest.mark.parametrize("parent", ["arm", "robot"])
@pytest.mark.parametrize("step", [0j, WAVE], ids=["at rest", "posed"])
def test_what_is_drawn_on_a_part_belongs_to_it(parent, step):
    hand = pins(RIG)[robot.pin_near(RIG, HAND)]
    ringed = warp_svg(with_object(drag(RIG, hand, step), parent, dot("ring", hand + step)))
    assert middle(ringed, "ring") == pytest.approx(hand + step, abs=0.3)
    assert middle(reset(ringed), "ring") == pytest.approx(hand, abs=1)
    assert middle(drag(ringed, hand + step, -20 + 10j), "ring") == pytest.approx(
        hand + step - 20 + 10j, abs=1
    )


def test_a_new_pin_on_a_posed_part_is_a_joint_of_it():
    wrist = (pins(WAVING)[robot.pin_near(RIG, 108 + 84j)] + HAND + WAVE) / 2
    added = warp_svg(with_object(WAVING, "sample-spheres-pins", dot("wrist", wrist)))
    assert pins(reset(added))["wrist"] == pytest.approx(127 + 75j, abs=3)
    assert [
        one["piece"] for one in records(added)["robot"]["rig"]["joints"] if one["id"] == "wrist"
    ] == [1]


@pytest.mark.parametrize("move", ["translate(-9 24)", "rotate(25 72 62)"])
@pytest.mark.parametrize("with_pins", [False, True])
def test_a_posed_part_that_is_moved_keeps_its_shape(move, with_pins):
    posed = drag(WAVING, HEAD, 25 + 5j)
    own = [one["id"] for one in records(posed)["robot"]["rig"]["joints"] if one["piece"]]
    moved = changed(
        posed,
        lambda root: robot.transform(
            [by_id(root, name) for name in ["arm", *own * with_pins]], move
        ),
    )
    again = warp_svg(moved)
    assert_alike(again, moved)
    assert_alike(warp_svg(again), moved)


def test_a_clip_follows_and_hides_what_it_hid_of_the_body_and_of_a_part():
    clip = '<clipPath id="crop"><path d="M0 22H135V210H0Z"/></clipPath>'
    drawing = robot.drawing(attributes='clip-path="url(#crop)"', beside=clip)
    rig = rigged(drawing)
    lowered = warp_svg(rig, move=dict.fromkeys(pins(rig), (30, 70)))
    assert_alike(lowered, edited(drawing, robot={"transform": "translate(30 70)"}))
    for posed in (
        drag(rig, HAND, -25 + 40j),
        drag(rig, HAND, -30 - 60j),
        drag(rig, HEAD, 15 + 12j),
    ):
        for name in ("head", "forearm"):
            area = Shape.from_svg(drawing, name).area
            assert Shape.from_svg(posed, name).area == pytest.approx(area, rel=0.06)
        assert warp_svg(posed) == posed
        assert canonical(reset(posed)) == canonical(drawing)


@pytest.mark.parametrize("parts", [None, "arm"])
def test_without_its_arm_the_rest_poses_and_the_arm_does_when_it_is_back(parts):
    rig = rigged(parts=parts)
    for armless in (edited(rig, arm={"display": "none"}), without(rig, "arm")):
        kicking = drag(armless, FOOT, KICK)
        assert Shape.from_svg(kicking, "right").bounds[2] == pytest.approx(
            (FOOT + KICK).real + 7, abs=3
        )
        with pytest.warns(Notice, match="holds nothing"):
            assert_alike(drag(kicking, HAND, -9j), kicking)
    shown = edited(
        drag(edited(rig, arm={"display": "none"}), FOOT, KICK), arm={"display": "inline"}
    )
    assert_alike(drag(shown, HAND, WAVE), drag(drag(rig, FOOT, KICK), HAND, WAVE))


@pytest.mark.parametrize("change", [robot.rename, robot.ungroup, lambda one: robot.group([one])])
@pytest.mark.parametrize("name", ["arm", "robot"])
def test_renaming_and_regrouping_change_nothing(change, name):
    lifted = warp_svg(RIG, move=dict.fromkeys(pins(RIG), (20, 30)))
    for before, hand in ((RIG, HAND), (WAVING, HAND + WAVE), (lifted, HAND + 20 + 30j)):
        after = changed(before, lambda root: change(by_id(root, name)))
        assert_alike(drag(after, hand, 9 - 20j), drag(before, hand, 9 - 20j))
        assert_alike(reset(after), RIG)


def test_a_pin_that_is_renamed_and_dragged_is_the_same_joint():
    hand = robot.pin_near(RIG, HAND)
    renamed = edited(
        RIG, **{hand: {"id": "hand", "transform": f"translate({WAVE.real} {WAVE.imag})"}}
    )
    posed = warp_svg(renamed)
    assert_alike(posed, WAVING)
    assert len(layer(parse(posed), "graph")) == len(layer(parse(RIG), "graph"))


def test_a_figure_that_is_grouped_with_its_pins_poses_and_finishes():
    def group(root):
        robot.group([by_id(root, "robot"), *robot.pin_elements(root)]).set("id", "all")

    grouped = edited(changed(RIG, group), all={"transform": "translate(200 0)"})
    posed = drag(grouped, HAND + 200, WAVE, ids="all")
    assert_alike(posed, edited(changed(WAVING, group), all={"transform": "translate(200 0)"}))
    finished = warp_svg(posed, action="finish")
    assert_alike(finished, posed)
    assert b"data-sample-spheres" not in finished


def test_pins_may_be_put_into_the_group_of_a_figure_that_the_pose_has_moved():
    lifted = warp_svg(RIG, move=dict.fromkeys(pins(RIG), (20, 30)))

    def enter(root):
        robot.transform(robot.pin_elements(root), "translate(-20 -30)")
        by_id(root, "robot").extend(robot.pin_elements(root))

    inside, outside = (drag(one, FOOT + 20 + 30j, KICK) for one in (changed(lifted, enter), lifted))
    assert_alike(inside, outside)
    assert pins(inside) == pytest.approx(pins(outside), abs=1e-3)


def test_a_fresh_duplicate_keeps_its_circles_when_it_is_rebound():
    soft = drag(sample_svg(svg(SNAKE, robot.PAGE), ids="snake", count=4), 310 + 220j, 30 + 0j)
    first, second = records(
        warp_svg(robot.duplicated(soft, ["snake"], -250), action="rebind")
    ).values()
    assert np.ravel(second["circles"]) == pytest.approx(np.ravel(first["circles"]), abs=1e-4)


def test_scenery_does_not_join_a_figure_that_is_ungrouped():
    stone = dot("stone", 120 + 190j, 9)
    scene = rigged(
        robot.drawing(beside=stone)
        .replace('<g id="robot"', '<g><g id="robot"')
        .replace(stone, stone + "</g>")
    )
    ungrouped = changed(scene, lambda root: robot.ungroup(by_id(root, "robot")))
    assert middle(drag(ungrouped, FOOT, KICK), "stone") == middle(scene, "stone")


@pytest.mark.parametrize("original", [RIG, WAVING], ids=["at rest", "posed"])
def test_a_duplicate_may_be_edited_and_dragged_before_it_is_known(original):
    both = robot.duplicated(original, ["robot"], 250)
    twin = by_id(parse(both), "robot").getnext().get("id")
    hatted = with_object(both, twin, dot("hat", HEAD - 20j, 9))
    posed = drag(hatted, FOOT + 250, KICK)
    assert len(records(posed)) == 2
    assert canonical(without(posed, twin)) == canonical(original)
    lowered = warp_svg(posed, move=dict.fromkeys(records(posed)[twin]["pins"], (0, 40)))
    assert middle(lowered, "hat") == pytest.approx(HEAD + 250 + 20j, abs=0.1)


def test_a_duplicate_outlives_its_original():
    both = robot.duplicated(WAVING, ["robot"], 250)
    left = reset(without(both, "robot", *pins(WAVING)))
    assert_alike(left, edited(RIG, robot={"transform": "translate(250)"}))
    assert len(records(left)) == 1
    assert len(layer(parse(left), "graph")) == len(layer(parse(RIG), "graph"))


def test_pins_that_were_duplicated_alone_are_named_and_block_nothing():
    with pytest.warns(Notice, match="pins of 'robot' were copied, but no copy of the figure"):
        assert_alike(drag(robot.duplicated(RIG, [], 400), HAND, WAVE), WAVING)


@pytest.mark.parametrize(
    "into",
    [svg("", robot.PAGE), sample_svg(svg(SNAKE, robot.PAGE)), RIG],
    ids=["empty", "with a rig of the whole drawing", "with the same ids"],
)
def test_a_figure_is_pasted_with_its_rig_and_its_pose(into):
    pasted = robot.pasted(WAVING, ["robot"], into, 300j)
    assert_alike(warp_svg(pasted), pasted)
    assert_alike(reset(pasted), robot.pasted(RIG, ["robot"], into, 300j))
    kicking = drag(pasted, FOOT + 300j, KICK)
    assert_alike(kicking, robot.pasted(drag(WAVING, FOOT, KICK), ["robot"], into, 300j))
    lines = len(parse(into).xpath("*[@data-sample-spheres='graph']/*"))
    assert len(layer(parse(kicking), "graph")) == lines + len(layer(parse(RIG), "graph"))


def test_loose_circles_that_are_pasted_into_the_pins_layer_are_no_pins():
    loose = warp_svg(changed(RIG, lambda root: robot.ungroup(by_id(root, "robot"))))
    tops = records(loose)["robot"]["ids"]
    pasted = robot.pasted(loose, tops, loose, 300j)
    pasted = changed(
        pasted, lambda root: layer(root, "pins").extend(list(layer(root, "pins").itersiblings()))
    )
    posed = drag(pasted, HAND + 300j, WAVE)
    assert len(pins(posed)) == 2 * len(pins(RIG))
    assert_alike(warp_svg(posed, action="finish"), robot.pasted(WAVING, ["robot"], RIG, 300j))


@pytest.mark.parametrize("change", [{"transform": "translate(-6 14)"}, {"display": "none"}])
def test_a_copy_keeps_a_part_that_was_moved_or_hidden(change):
    one = edited(WAVING, arm=change)
    both = warp_svg(robot.duplicated(one, ["robot"], 250))
    assert_alike(both, robot.duplicated(one, ["robot"], 250))
    assert [len(stored["parts"][0]) for stored in records(both).values()] == [1, 1]


def test_a_copy_of_loose_objects_keeps_one_that_was_edited():
    loose = warp_svg(changed(RIG, lambda root: robot.ungroup(by_id(root, "robot"))))
    tops = records(loose)["robot"]["ids"]
    square = robot.element('<path id="eye" d="M69 22h6v6h-6z" fill="white"/>')
    redrawn = changed(loose, lambda root: root.replace(by_id(root, "eye"), square))
    stored = records(warp_svg(robot.duplicated(redrawn, tops, 250))).values()
    assert [len(one["ids"]) for one in stored] == [len(tops)] * 2


@pytest.mark.parametrize(
    ("name", "step"), [("arm", 0j), ("forearm", 3 + 3j), ("arm", 200 + 25j), ("right", 0j)]
)
def test_a_duplicate_of_a_posed_object_stays_as_it_looks(name, step):
    def duplicate(root):
        by_id(root, name).addnext(made := robot.twin(by_id(root, name)))
        robot.transform([made] if step else [], f"translate({step.real} {step.imag})")

    doubled = changed(
        drag(warp_svg(RIG, turn={robot.pin_near(RIG, 72 + 62j): 50}), FOOT, KICK), duplicate
    )
    assert_alike(warp_svg(doubled), doubled, 0.01)


def test_a_posed_duplicate_stays_out_of_a_rig_of_the_whole_drawing():
    def duplicate(root):
        by_id(root, "robot").addnext(made := robot.twin(by_id(root, "robot")))
        made.attrib.update({"id": "twin", "transform": "translate(250)"})

    both = changed(drag(sample_svg(robot.drawing(), "joints"), FOOT, KICK), duplicate)
    assert_alike(without(reset(both), "twin"), RIG)
    assert_alike(without(reset(both), "robot"), without(both, "robot"))


def test_an_empty_group_stays_in_a_rig_of_the_whole_drawing():
    rig = sample_svg(svg('<g id="empty"/><path d="M9 9H50V80H90V90H40V19H9Z"/>'), "joints")
    posed = warp_svg(rig, move={"drawing-pin-1": (5, 5)})
    assert warp_svg(posed) == posed
    assert dict(by_id(parse(reset(posed)), "empty").attrib) == {"id": "empty"}


def test_a_hidden_head_still_leads_the_chest():
    leaning = drag(RIG, HEAD, 25 + 5j)
    headless = edited(leaning, head={"display": "none"}, eye={"display": "none"})
    assert_alike(warp_svg(headless), headless, 0.03)


def test_a_part_that_is_cut_and_pasted_back_is_a_part_again():
    arm = by_id(parse(WAVING), "arm")
    back = changed(warp_svg(without(WAVING, "arm")), lambda root: by_id(root, "robot").append(arm))
    assert_alike(warp_svg(back), WAVING)
    assert_alike(reset(back), RIG)


def test_an_object_that_is_put_into_a_part_stays_where_it_is():
    turned = warp_svg(RIG, turn={robot.pin_near(RIG, 72 + 62j): 60})
    upright = ",".join(map(str, robot.to_root(by_id(parse(turned), "arm")).inverse))
    moved = changed(turned, lambda root: by_id(root, "arm").append(by_id(root, "eye")))
    moved = edited(moved, eye={"transform": f"matrix({upright})"})
    assert middle(warp_svg(moved), "eye") == pytest.approx(HEAD + 7 - 3j, abs=0.5)


def test_the_fill_of_a_duplicated_figure_is_replaced_and_the_original_stays():
    options = {"min_size": 9, "max_size": 12}
    both = robot.duplicated(
        rigged(fill_svg(robot.drawing(), container="chest", motifs="rivet", **options)),
        ["robot"],
        250,
    )
    (chest,) = parse(both).xpath("//@id[starts-with(., 'chest-') and not(contains(., 'fill'))]")
    refilled = fill_svg(both, container=chest, seed=4, **options)
    assert len(parse(refilled).xpath("//*[@data-sample-spheres-fill]")) == 2
    assert etree.tostring(by_id(parse(refilled), "robot")) == etree.tostring(
        by_id(parse(both), "robot")
    )


TROUBLES = {
    "is gone": lambda document: without(document, "snake"),
    "are gone": lambda document: without(document, *records(document)["snake"]["pins"]),
    "paints nothing": lambda document: edited(document, snake={"display": "none"}),
    "was edited": lambda document: edited(document, snake={"d": "M300 40L380 120L390 130L310 220"}),
    "is damaged": lambda document: with_records(
        document, records(document) | {"snake": {"ids": ["snake"]}}
    ),
    "attribute of .* is damaged": lambda document: edited(
        document, snake={"data-sample-spheres-rest": "{"}
    ),
    "impossibly far": lambda document: edited(
        document, **{"snake-pin-0": {"cx": "1e308", "transform": "scale(9)"}}
    ),
}


@pytest.mark.parametrize("message", TROUBLES)
def test_a_rig_in_trouble_is_named_and_left_alone(message):
    troubled = TROUBLES[message](drag(TWO, 310 + 220j, 30 + 0j))
    hand = {robot.pin_near(RIG, HAND): (WAVE.real, WAVE.imag)}
    with pytest.warns(Notice, match=f"'snake' was left alone: .*{message}"):
        posed = warp_svg(troubled, move=hand)
    assert canonical(without(posed, "robot")) == canonical(without(troubled, "robot"))
    assert middle(posed, "forearm") == middle(WAVING, "forearm")


def test_it_is_an_error_if_nothing_that_was_asked_can_be_done():
    for options in ({"ids": "snake-pin-0"}, {"move": {"snake-pin-0": (1, 1)}}):
        with pytest.raises(PoseError, match="'snake' that some pins belong to is gone"):
            warp_svg(without(TWO, "snake"), **options)
    cleared = warp_svg(without(TWO, "snake"), ids="snake-pin-0", action="finish")
    assert records(cleared).keys() == {"robot"} and b"snake" not in cleared


def test_a_figure_that_is_deleted_with_its_pins_leaves_nothing():
    assert b"snake" not in warp_svg(without(TWO, "snake", *records(TWO)["snake"]["pins"]))


def test_a_figure_in_the_group_of_another_keeps_its_own_rig():
    nested = changed(TWO, lambda root: by_id(root, "robot").append(by_id(root, "snake")))
    both = [drag(drag(one, 310 + 220j, 30 + 0j), FOOT, KICK) for one in (nested, TWO)]
    assert_alike(*both)


@pytest.mark.parametrize("step", [0j, WAVE], ids=["arm at rest", "arm posed"])
def test_freeing_an_arm_keeps_corrected_joints_the_pose_and_the_rest_shape(step):
    welded = rigged(parts=None)
    corrected = warp_svg(welded, action="rebind", move={robot.pin_near(welded, KNEE): (-2, -9)})
    posed = drag(drag(corrected, FOOT, KICK), HAND, step)
    freed = sample_svg(posed, "joints", ids="arm", free_selection=True)
    assert records(freed)["robot"]["parts"] == [["arm"]]
    assert_alike(without(freed, "arm"), without(posed, "arm"), 0.02 if step else 0.002)
    assert pins(freed)[robot.pin_near(welded, HAND)] == pytest.approx(
        pins(posed)[robot.pin_near(welded, HAND)]
    )
    at_rest = reset(freed)
    assert canonical(at_rest) == canonical(welded)
    assert pins(corrected) == pytest.approx({name: pins(at_rest)[name] for name in pins(corrected)})
    raised = drag(at_rest, HAND, -60 - 50j)
    assert canonical(without(raised, "arm")).count(b"bend") == 0


def test_a_fill_in_a_posed_figure_is_made_at_rest():
    options = {"container": "chest", "motifs": "rivet", "min_size": 9, "max_size": 12}
    leaning = drag(rigged(fill_svg(robot.drawing(), **options)), HEAD, 30 + 8j)
    for posed in (leaning, drag(RIG, HEAD, 30 + 8j)):
        refilled = fill_svg(posed, seed=5, **options)
        assert pins(refilled) == pins(posed) and warp_svg(refilled) == refilled
        assert_alike(reset(refilled), fill_svg(robot.drawing(), seed=5, **options), 1e-4)


@pytest.mark.parametrize("step", [1e300, 1e20, math.inf, math.nan])
def test_an_absurd_move_is_refused_by_name(step):
    with pytest.raises((InputError, PoseError), match=r"robot-pin-2.*impossibly far"):
        warp_svg(RIG, move={"robot-pin-2": (step, 0)})


@pytest.mark.parametrize(
    ("action", "flag", "value"),
    [("reset", "move", (5, 5)), ("reset", "turn", 9), ("rebind", "turn", 9)],
)
def test_a_flag_that_an_action_cannot_heed_is_named(action, flag, value):
    with pytest.warns(Notice, match=f"{flag} has no effect with the {action} action"):
        assert warp_svg(WAVING, action=action, **{flag: {"robot-pin-2": value}}) == warp_svg(
            WAVING, action=action
        )


@pytest.mark.parametrize("flag", ["axis", "outline"])
def test_csv_names_what_it_has_no_room_for(flag):
    done = cli(
        "sample", "-", "--count=2", "--format=csv", f"--{flag}", input=robot.drawing().encode()
    )
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 3)
    assert f"no room for the {flag}".encode() in done.stderr


def test_keys_of_a_later_release_are_kept():
    stored = records(RIG)
    stored["robot"]["sounds"], stored["robot"]["rig"]["limbs"] = {"wave": 1}, [2]
    stored = records(warp_svg(without(with_records(RIG, stored), robot.pin_near(RIG, KNEE))))[
        "robot"
    ]
    assert (stored["sounds"], stored["rig"]["limbs"]) == ({"wave": 1}, [2])


def test_posing_leaves_the_recursion_limit_as_it_was():
    before = sys.getrecursionlimit()
    drag(RIG, HAND, WAVE)
    assert sys.getrecursionlimit() == before < 5000


def test_what_a_clip_hides_of_a_split_path_does_not_show_where_its_limb_was():
    skin = (
        '<clipPath id="c"><path d="M46 44H84V112L100 154L96 196H84L88 156L70 118H46Z"/></clipPath>'
    )
    bands = '<path d="M20 50H150V70H20ZM20 165H120V180H20Z" fill="gold" clip-path="url(#c)"/>'
    rig = rigged(robot.drawing(skin + bands))
    rest, kicking = (
        (robot.picture(one) == [255, 215, 0, 255]).all(axis=2).sum()
        for one in (rig, drag(rig, FOOT, 1.4 * KICK))
    )
    assert kicking == pytest.approx(rest, rel=0.03)
