"""What one click makes of drawn characters, and how those pose."""

import cmath

import numpy as np
import pytest

import robot
from characters import (
    GRID,
    LABELS,
    Character,
    around,
    at,
    changes,
    character,
    labelled,
    picture,
    source,
)
from helpers import EXAMPLES, INKSCAPE, by_id, canonical, layer, parse, svg
from sample_spheres import PoseError, Shape, fill_svg, sample, sample_svg, warp_svg

each_character = pytest.mark.parametrize("name", LABELS)
PEOPLE = [name for name in LABELS if name not in ("cat", "hen")]


@each_character
def test_every_limb_is_found_with_its_role_and_the_facing(name):
    figure = character(name)
    assert figure.found["facing"] == LABELS[name]["facing"]
    for role in ("head", "arm", "leg", "tail", "wing"):
        due, limbs = labelled(name, role), figure.limbs(role)
        assert len(limbs) == len(due), role
        for pins, joints in zip(limbs, due, strict=True):
            length = abs(np.diff(joints)).sum()
            assert (
                abs(figure.pins[pins[-1]] - joints[-1]) < (0.6 if role == "head" else 0.3) * length
            )
            assert len(pins) == 2 if role == "head" else len(pins) >= 3
    assert canonical(figure.rig) == canonical(source(name))


@pytest.mark.parametrize("name", ["sailor", "hiker", "inked", "doodle", "monk", "knight"])
def test_an_arm_hangs_from_its_shoulder(name):
    figure = character(name)
    for pins, joints in zip(figure.limbs("arm"), labelled(name, "arm"), strict=True):
        assert abs(figure.pins[pins[0]] - joints[0]) < 0.17 * abs(np.diff(joints)).sum()


def test_pins_are_labelled_as_the_figure_would_call_them():
    def labels(name):
        pins = layer(parse(character(name).rig), "pins")
        return {pin.get(INKSCAPE + "label"): pin for pin in pins}

    sailor = labels("sailor")
    sides = {
        f"{side} {joint}"
        for side in ("Left", "Right")
        for joint in ("shoulder", "elbow", "hand", "hip", "knee", "foot")
    }
    assert sailor.keys() == {"Head", "Neck", "Chest", "Pelvis (root)", *sides}
    assert float(sailor["Left knee"].get("cx")) > float(sailor["Right knee"].get("cx"))
    assert sailor["Pelvis (root)"].get("id") == character("sailor").found["root"]
    assert float(sailor["Pelvis (root)"].get("r")) > float(sailor["Head"].get("r"))
    # She faces right, so the arm that we see whole is her right one.
    hiker, cat = labels("hiker"), labels("cat")
    assert float(hiker["Right hand"].get("cx")) < float(hiker["Left hand"].get("cx"))
    assert float(cat["Left hind foot"].get("cx")) < float(cat["Left front foot"].get("cx"))


@pytest.mark.parametrize(
    ("name", "role", "index", "degrees"),
    [
        *((name, "arm", 0, 60) for name in ("sailor", "hiker", "inked", "chibi")),
        *(
            (name, "leg", -1, -30)
            for name in ("sailor", "hiker", "inked", "doodle", "knight", "cat")
        ),
        ("striker", "leg", 0, 30),
        ("knight", "arm", 1, -60),
        ("doodle", "arm", 1, -40),
        ("cat", "tail", 0, 30),
        ("hen", "wing", 0, 30),
    ],
)
def test_a_limb_moves_alone_and_reset_gives_back_the_objects(name, role, index, degrees):
    figure = character(name)
    limb = figure.limbs(role)[index]
    posed, due = figure.swung(limb, degrees)
    was, radius = [figure.pins[pin] for pin in limb], max(figure.radii[pin] for pin in limb)
    changed, reach = changes(figure.rest, picture(posed)), 2 * radius + 0.12 * abs(was[-1] - was[0])
    near = (
        around(was, reach)
        | around(due, reach)
        | around(was[-1:], 1.8 * reach)
        | around(due[-1:], 1.8 * reach)
    )
    assert (changed & ~near).sum() < 0.02 * changed.sum()
    assert changed[around(due[-1:], radius)].any() and changed[around(was[-1:], radius)].any()
    assert warp_svg(posed) == posed
    assert canonical(robot.reset(posed)) == canonical(source(name))


@each_character
def test_a_head_turns_about_its_neck_and_keeps_its_face(name):
    figure = character(name)
    ((neck, head),), turn = figure.limbs("head"), cmath.rect(1, np.radians(25))
    posed = warp_svg(figure.rig, turn={head: 25})
    pivot = figure.pins[neck]
    due = pivot + (figure.pins[head] - pivot) * turn
    assert robot.pins(posed)[head] == pytest.approx(due, abs=1e-4)
    whole = robot.changed(
        source(name),
        lambda root: robot.transform(
            [robot.group(list(root))], f"rotate(25 {pivot.real} {pivot.imag})"
        ),
    )
    face = around([due], 0.75 * figure.radii[head])
    assert changes(picture(whole), picture(posed))[face].mean() < 0.01
    assert not changes(picture(posed), picture(figure.put(head, due))).any()


def test_a_dragged_head_can_be_turned_on_and_a_turned_one_dragged():
    figure = character("sailor")
    ((neck, head),) = figure.limbs("head")

    def nodded(degrees):
        return figure.pins[neck] + (figure.pins[head] - figure.pins[neck]) * cmath.rect(
            1, np.radians(degrees)
        )

    due = picture(warp_svg(figure.rig, turn={head: 30}))
    assert not changes(due, picture(warp_svg(figure.put(head, nodded(10)), turn={head: 20}))).any()
    assert not changes(
        due, picture(figure.put(head, nodded(30), warp_svg(figure.rig, turn={head: -15})))
    ).any()


@pytest.mark.parametrize("name", PEOPLE)
def test_a_knee_bends_forwards_or_outwards(name):
    figure = character(name)
    for side, (hip, knee, foot) in zip((-1, 1), figure.limbs("leg"), strict=True):
        root, chord = figure.pins[hip], figure.pins[foot] - figure.pins[hip]
        bent = robot.pins(figure.put(foot, root + 0.7 * chord))[knee]
        forwards = {"left": -1, "right": 1, "front": side}[LABELS[name]["facing"]]
        assert -((bent - root) / chord).imag * forwards > 0.1


@pytest.mark.parametrize(("reach", "points"), [(0.7j, 1), (0.7, 1j), (-0.7j, 1)])
def test_in_a_front_view_an_elbow_points_out_or_down(reach, points):
    figure = character("sailor")
    shoulder, elbow, hand = figure.limbs("arm")[1]
    target = figure.pins[shoulder] + reach * abs(figure.pins[hand] - figure.pins[shoulder])
    offset = robot.pins(figure.put(hand, target))[elbow] - (figure.pins[shoulder] + target) / 2
    assert (offset / points).real > 15


def test_in_a_side_view_an_elbow_points_back_even_when_the_figure_is_flipped():
    figure = character("hiker")
    shoulder, elbow, hand = figure.limbs("arm")[0]
    flipped = robot.changed(
        figure.rig,
        lambda root: robot.transform(
            [one for one in root if "graph" not in one.get("id", "")], "matrix(-1 0 0 1 200 0)"
        ),
    )
    for document, backwards in ((figure.rig, -1), (flipped, 1)):
        root = robot.pins(document)[shoulder]
        assert (
            robot.pins(figure.put(hand, root + 45j, document))[elbow] - root
        ).real * backwards > 15


def test_a_dragged_hand_lets_go_of_an_elbow_that_would_stretch_the_arm():
    figure = character("sailor")
    limb = _, elbow, hand = figure.limbs("arm")[1]
    placed = figure.put(elbow, figure.swung(limb, -40)[1][1])
    held = robot.pins(placed)
    far = robot.pins(figure.put(hand, figure.pins[limb[0]] + 30 - 55j, placed))
    assert abs(far[hand] - far[elbow]) == pytest.approx(abs(held[hand] - held[elbow]), rel=1e-3)
    round_it = held[elbow] + (held[hand] - held[elbow]) * -1j
    assert robot.pins(figure.put(hand, round_it, placed))[elbow] == pytest.approx(held[elbow])


def test_a_shoe_keeps_its_shape_on_a_leg_that_bends_or_stretches():
    figure = character("hiker")
    hip, _, foot = figure.limbs("leg")[0]
    below = around([figure.pins[foot] + 14j], 11)
    for share in (0.6, 1.25):
        posed = figure.put(foot, figure.pins[hip] + share * (figure.pins[foot] - figure.pins[hip]))
        (pin,) = (one for one in robot.pin_elements(parse(posed)) if one.get("id") == foot)
        to_pin, rest = robot.to_root(pin), figure.pins[foot]
        turn, now = complex(to_pin.a, to_pin.b), robot.pins(posed)[foot]
        back = f"translate({rest.real} {rest.imag}) rotate({-np.degrees(cmath.phase(turn))}) translate({-now.real} {-now.imag})"
        returned = robot.changed(
            posed,
            lambda root, back=back: robot.transform(
                [robot.group([one for one in root if not one.get("data-sample-spheres")])], back
            ),
        )
        assert not changes(figure.rest, picture(returned))[
            below & (figure.rest[..., 3] > 200)
        ].any()


@pytest.mark.parametrize("name", ["sailor", "striker"])
def test_a_shadow_and_a_ball_stay_when_the_whole_figure_goes(name):
    figure = character(name)
    root = figure.found["root"]
    posed = picture(figure.put(root, figure.pins[root] - 60j))
    for x, y in LABELS[name]["apart"]:
        assert at(posed, complex(x, y)).tolist() == at(figure.rest, complex(x, y)).tolist()
        assert at(posed, complex(x, y))[3] > 0


def test_what_is_held_goes_with_the_hand():
    figure = character("knight")
    limb, blade = figure.limbs("arm")[0], figure.rest[..., 3] > 128
    blade &= (GRID.real < 36) & (GRID.imag < figure.pins[limb[-1]].imag - 25)
    assert blade.sum() > 200
    assert (picture(figure.swung(limb, -55)[0])[blade][:, 3] > 128).mean() < 0.1


def test_line_art_is_rigged_as_its_solid_and_keeps_a_true_hole():
    figure = character("doodle")
    assert len(figure.pins) == 16
    # The elbow of the arm on the hip goes round the hole, and is no part of a thick trunk.
    elbow = figure.limbs("arm")[0][1]
    assert (
        abs(figure.pins[elbow] - labelled("doodle", "arm")[0][1]) < 8 and figure.radii[elbow] < 12
    )


def test_without_auto_parts_no_limb_comes_away():
    welded = Character(source("hiker"), auto_parts=False)
    assert len(welded.limbs("arm")) == 1 and len(character("hiker").limbs("arm")) == 2
    chibi = Character(source("chibi"), auto_parts=False)
    split = "wrapper"
    figure = character("chibi")
    assert split in figure.swung(figure.limbs("arm")[0], 20)[0].decode()
    assert split not in chibi.swung(chibi.limbs("arm")[0], 20)[0].decode()


def test_a_named_part_wins_and_is_still_a_limb():
    figure = Character(robot.drawing(), ids="robot", parts="arm")
    assert [part["pins"][0] for part in figure.found["parts"]] == [figure.limbs("arm")[0][0]]
    assert set(figure.found["parts"][0]["pins"]) == set(figure.limbs("arm")[0])


STAR = svg(
    '<path d="M50 2L61 36H97L68 57L79 92L50 71L21 92L32 57L3 36H39Z" fill="gold" stroke="red"/>'
)
STARFISH = svg(
    '<path d="M50 10V50L88 38M12 38L50 50L74 82M26 82L50 50" fill="none" stroke="orange"'
    ' stroke-width="14" stroke-linecap="round"/>'
)
TABLE = svg(
    '<rect y="30" width="100" height="12"/><path d="M10 40V95M90 40V95" stroke="brown" stroke-width="8"/>'
)


@pytest.mark.parametrize(
    "drawing",
    [
        STAR,
        STARFISH,
        TABLE,
        EXAMPLES / "teapot.svg",
        EXAMPLES / "fill/leaves.svg",
        svg('<circle r="5"/>'),
    ],
)
def test_what_is_no_creature_gets_no_roles_and_the_joints_of_its_shape(drawing):
    figure = Character(drawing if isinstance(drawing, str) else drawing.read_bytes())
    assert "limbs" not in figure.found and "facing" not in figure.found
    due = sample(Shape.from_svg(drawing), "joints").pins
    assert [*figure.pins.values()] == pytest.approx([complex(*xy) for xy in due], abs=1e-5)


def test_a_count_gives_just_so_many_joints():
    assert len(Character(source("sailor"), count=9).pins) == 9


def test_a_flat_silhouette_keeps_its_fitted_joints_and_gets_roles():
    outline = Shape.from_svg(source("inked")).rings[0]
    flat = svg(
        f'<path d="M{" ".join(f"{x:.2f},{y:.2f}" for x, y in outline)}Z"/>', 'viewBox="0 0 200 300"'
    )
    figure = Character(flat)
    assert [len(figure.limbs(role)) for role in ("head", "arm", "leg")] == [1, 2, 2]
    fitted = sample(Shape.from_svg(flat), "joints").pins
    assert all(min(abs(complex(*xy) - at) for at in figure.pins.values()) < 1e-5 for xy in fitted)


@pytest.mark.parametrize("move", ["translate(700 -90) scale(40)", "scale(0.01)"])
def test_the_rig_goes_by_the_drawing_and_not_by_its_units(move):
    moved = robot.changed(
        source("hiker"), lambda root: robot.transform([robot.group(list(root))], move)
    )
    matrix = robot.values.transform(move)
    due = [matrix @ at for at in character("hiker").pins.values()]
    assert [*robot.pins(sample_svg(moved, "joints")).values()] == pytest.approx(
        due, abs=0.5 * matrix.scale
    )


def test_a_path_in_two_limbs_is_split_while_posed_and_takes_a_new_colour_as_one():
    drawing = robot.drawing(robot.SHOES)
    posed = robot.drag(robot.rigged(drawing, None), robot.FOOT, robot.KICK)
    assert len(by_id(parse(posed), "shoes")) == 2

    def paint(root):
        for one in by_id(root, "shoes").iter():
            one.set("style", "fill:lime")

    back = by_id(parse(robot.reset(robot.changed(posed, paint))), "shoes")
    assert (back.get("d"), back.get("style")) == (
        by_id(parse(drawing), "shoes").get("d"),
        "fill:lime",
    )
    half = robot.changed(posed, lambda root: by_id(root, "shoes")[1].set("style", "fill:lime"))
    with pytest.raises(PoseError, match="'shoes' was edited in one of the paths"):
        warp_svg(half)


def test_a_fill_in_a_limb_goes_with_that():
    glove = '<circle id="glove" cx="146" cy="66" r="11" fill="teal"/>'
    rig = robot.rigged(robot.drawing(glove), None)
    filled = fill_svg(rig, container="glove", motifs="rivet", min_size=4, max_size=5, gap=1)
    waving = robot.drag(filled, robot.HAND, robot.WAVE)
    assert robot.middle(waving, "glove-fill") == pytest.approx(robot.middle(waving, "glove"), abs=2)
    assert abs(robot.middle(waving, "glove") - robot.middle(filled, "glove")) > 20
