"""Rig mode: joints, limbs, cuts and pieces. The poses keep their looks through all of it."""

import random

import numpy as np
import pytest
import shapely

import characters
import robot
from helpers import (
    EXAMPLES,
    INKSCAPE,
    by_id,
    canonical,
    differing,
    layer,
    parse,
    pin_ids,
    render,
    svg,
)
from robot import FOOT, HAND, KICK, KNEE, WAVE, assert_alike, changed, middle, pins, rigged
from sample_spheres import PoseError, SampleSpheresError, Shape, sample_svg, warp_svg
from sessions import Visit

GARDENER = sample_svg(EXAMPLES / "gardener.svg", "joints", ids="gardener")
BALL = '<circle id="ball" cx="130" cy="196" r="9" fill="gold"/>'
BADGE = '<circle id="badge" cx="55" cy="90" r="5" fill="gold"/>'
WORM = svg('<g id="worm"><path d="M10 50H90" stroke="red" stroke-width="10"/><path d="M50 50V20" stroke="blue" stroke-width="6"/><circle cx="50" cy="18" r="4"/></g>')  # fmt: skip


def assert_sound(visit):
    """Done writes a rig that stands as the page shows it, with nothing left for Puppet Warp to do."""
    done = visit.do("mode", mode="pose").done()
    assert pins(done) == pytest.approx(visit.places, abs=1e-4)
    assert differing(robot.picture(done), robot.picture(visit.figure)) == 0
    assert_alike(warp_svg(done), done)
    again = Visit(done)
    assert {**again.rig, "poses": 0, "joints": 0} == {**visit.rig, "poses": 0, "joints": 0}
    assert [one["label"] for one in again.rig["joints"]] == [
        one["label"] for one in visit.rig["joints"]
    ]
    ends = layer(parse(done), "graph").xpath("*/@*[starts-with(local-name(), 'connection-')]")
    assert {end[1:] for end in ends} <= visit.places.keys()
    return done


def artwork(root):
    return [one for one in root if not one.get("data-sample-spheres")]


def tint_at(visit, place):
    tints = visit.do("mode", mode="rig").rig["tints"]
    shapes = (
        (one["piece"], Shape.from_path_data(one["data"], "evenodd")) for one in reversed(tints)
    )
    at = shapely.Point(place.real, place.imag)
    key = next(key for key, shape in shapes if shapely.geometry.shape(shape).contains(at))
    return next(one["name"] for one in visit.rig["pieces"] if one["key"] == key)


def test_it_shows_the_rest_shape_with_each_piece_tinted():
    visit = Visit(rigged(robot.drawing(BALL), None))
    visit.do("drag", visit.near(FOOT), step=KICK)
    places = [65 + 20j, 55 + 100j, 100 + 80j, 92 + 180j, 42 + 180j, 130 + 196j]
    names = [tint_at(visit, place).split()[-1] for place in places]
    assert names == ["Head", "Trunk", "arm", "leg", "leg", "put"]
    assert_alike(visit.figure, robot.drawing(BALL))
    assert not visit.do("undo").status["can_undo"] and visit.status["mode"] == "pose"


def test_joints_are_moved_added_and_deleted_under_a_pose():
    visit = Visit(GARDENER).do("drag", "Left foot", step=40 - 60j).do("save_pose", name="kick")
    posed, knee = visit.done(), visit.id("Left knee")
    visit.do("mode", mode="rig").do("move_joint", knee, step=-2 - 6j)
    assert visit.at(knee) == pytest.approx(pins(GARDENER)[knee] - 2 - 6j)
    visit.do("add_joint", at=(visit.at("Left elbow") + visit.at("Left hand")) / 2)
    visit.do("remove_joint", "Right knee")
    assert sorted(len(limb["joints"]) for limb in visit.rig["limbs"]) == [2, 2, 3, 3, 4]
    done = assert_sound(visit)
    assert len(layer(parse(done), "circles")) == len(pins(done))
    for document in (done, warp_svg(robot.reset(done), pose="kick")):
        assert_alike(document, posed, 0.04)
    assert canonical(robot.reset(done)) == canonical(GARDENER)


def test_the_last_pin_stays():
    rig = sample_svg(WORM, count=1)
    with pytest.raises(PoseError, match="one pin at least"):
        Visit(rig).do("remove_joint", pin_ids(rig)[0])


@pytest.mark.parametrize("move", ["", "translate(450 30) scale(-1.3 1.3)"])
def test_a_drawn_limb_replaces_its_own_and_leaves_the_other_corrections(move):
    document = changed(GARDENER, lambda root: robot.transform([by_id(root, "gardener")], move))
    visit = Visit(document).do("drag", "Right foot", step=-40j).do("mode", mode="rig")
    visit.do("move_joint", "Pelvis (root)", step=-5j).do("remove_joint", "Head")
    leg = [visit.at(f"Left {name}") for name in ("hip", "knee", "foot")]
    others = {name: at for name, at in visit.places.items() if at not in leg}
    drawn = [leg[0] + 2j, leg[1] - 8j, leg[2] - 3j]
    stroke = [*np.linspace(*drawn[:2], 9), *np.linspace(*drawn[1:], 30)[1:]]
    visit.do("draw_limb", role="leg", points=[*map(complex, stroke)])
    assert [visit.at(f"Left {name}") for name in ("hip", "knee", "foot")] == pytest.approx(drawn)
    assert {name: visit.at(name) for name in others} == others and len(visit.places) == len(
        others
    ) + 3
    done = assert_sound(visit)
    assert by_id(parse(done), visit.id("Left knee")).get(INKSCAPE + "label") == "Left knee"
    assert visit.joint("Right foot")["is_placed"]


@pytest.mark.parametrize("method", ["joints", "sec"])
def test_a_limb_makes_a_creature_of_any_shape(method):
    visit = Visit(sample_svg(WORM, method, count=4))
    visit.do("draw_limb", role="tail", points=[55 + 50j, 86 + 50j])
    assert [limb["name"] for limb in visit.rig["limbs"]] == ["Tail"]
    done = assert_sound(visit.do("drag", "Tail tip", step=-8 + 20j))
    styles = [pin.get("style") for pin in robot.pin_elements(parse(done))]
    assert (
        all("dasharray:" in one for one in styles) and sum("#f26a00" in one for one in styles) == 1
    )
    with pytest.raises(SampleSpheresError, match="far from the figure"):
        visit.do("draw_limb", role="arm", points=[55 + 50j, 86 + 95j])


def test_a_lasso_cuts_as_the_flag_does():
    source, (loop, *_) = characters.source("monk"), characters.MONK_CUTS
    visit = Visit(source).do("cut", points=[complex(*xy) for xy in loop])
    due = Visit(sample_svg(source, "joints", cuts=[loop]))
    end = characters.labelled("monk", "arm")[0][-1]
    for one in (visit, due):
        one.do("drag", one.near(end), step=end - 60 - 70j - one.at(one.near(end)))
    assert differing(characters.picture(assert_sound(visit)), characters.picture(due.done())) < 0.03
    assert visit.rig["cuts"] and not visit.do("undo").do("undo").rig["cuts"]


def test_a_click_in_a_loop_removes_that_cut_alone():
    source, (right, left) = characters.source("monk"), characters.MONK_CUTS
    rig = sample_svg(source, "joints", cuts=[right, left])
    visit = Visit(changed(rig, lambda root: robot.transform(artwork(root), "translate(300)")))
    with pytest.raises(PoseError, match="no loop there"):
        visit.do("remove_cut", at=visit.at("Head"))
    visit.do("remove_cut", at=visit.at("Right elbow"))
    (loop,) = shapely.get_parts(shapely.geometry.shape(Shape.from_path_data(visit.rig["cuts"])))
    assert loop.bounds == pytest.approx(np.add(shapely.Polygon(left).bounds, [300, 0] * 2), abs=0.1)
    assert_sound(visit.do("drag", "Right hand", step=-40 - 50j))


def test_a_deleted_limb_takes_its_joints_and_its_cut_along():
    visit = Visit(sample_svg(characters.source("monk"), "joints", cuts=characters.MONK_CUTS[:1]))
    rest, arm = visit.figure, {visit.id(f"Right {name}") for name in ("shoulder", "elbow", "hand")}
    others = visit.places.keys() - arm
    visit.do("drag", "Right hand", step=-40 - 50j).do("remove_limb", "Right elbow")
    assert visit.places.keys() == others and not visit.rig["cuts"]
    assert differing(characters.picture(assert_sound(visit)), characters.picture(rest)) == 0


def test_deleting_every_limb_leaves_a_trunk_that_can_be_posed():
    visit = Visit(rigged())
    while visit.rig["limbs"]:
        visit.do("remove_limb", visit.rig["joints"][visit.rig["limbs"][0]["joints"][0]]["id"])
    assert [one["name"] for one in visit.rig["pieces"]] == ["Trunk", "Stays put"]
    assert_sound(visit.do("drag", "Pelvis (root)", step=9 + 5j))


def test_the_facing_turns_the_knees_and_is_kept_when_rigging_again():
    visit = Visit(characters.source("monk"))
    places, bends = visit.places, []
    for facing in ("left", "right"):
        assert visit.do("face", facing=facing).places == places and visit.rig["facing"] == facing
        for limb in (one for one in visit.rig["limbs"] if one["role"] == "leg"):
            hip, knee, foot = (visit.rig["joints"][i]["id"] for i in limb["joints"])
            visit.do("drag", foot, step=0.4 * (visit.at(hip) - visit.at(foot)), is_trial=True)
            bends.append(visit.at(knee).real > visit.at(hip).real)
            visit.do("show")
    assert bends == [False, False, True, True]
    assert Visit(sample_svg(visit.done(), "joints")).rig["facing"] == "right"


def test_a_label_that_the_user_has_written_stays():
    foot = Visit(GARDENER).id("Left foot")
    named = changed(GARDENER, lambda root: by_id(root, foot).set(INKSCAPE + "label", "Boot"))
    assert Visit(assert_sound(Visit(named).do("face", facing="left"))).id("Boot") == foot


@pytest.mark.parametrize("parts", [None, "arm"])
def test_an_object_goes_with_the_piece_that_it_is_given_to(parts):
    visit = Visit(rigged(robot.drawing(BALL + BADGE), parts))
    leg, arm = tint_at(visit, 92 + 180j), tint_at(visit, 100 + 80j)
    visit.do("give", piece=visit.piece(leg), at=130 + 196j).do(
        "give", piece=visit.piece(arm), at=55 + 90j
    )
    visit.do("give", piece=visit.piece("Stays put"), at=72 + 25j)
    assert [tint_at(visit, at) for at in (130 + 196j, 55 + 90j, 72 + 25j)] == [
        leg,
        arm,
        "Stays put",
    ]
    rig = assert_sound(visit)
    for document in (rig, sample_svg(rig, "joints", ids="robot")):
        posed = robot.drag(robot.drag(robot.drag(document, FOOT, KICK), HAND, WAVE), robot.HEAD, 9)
        steps = [abs(middle(posed, name) - middle(rig, name)) for name in ("ball", "badge", "eye")]
        assert min(steps[:2]) > 10 and steps[2] == 0
    visit.do("give", piece="trunk", at=55 + 90j)
    assert tint_at(visit, 55 + 90j) == "Trunk"


def test_a_gift_lapses_when_its_object_is_moved_away():
    visit = Visit(rigged(robot.drawing(BADGE), None))
    done = visit.do("give", piece="scenery", at=55 + 90j).done()
    moved = changed(done, lambda root: by_id(root, "badge").set("cy", "60"))
    assert tint_at(Visit(moved), 55 + 90j) == "Trunk"


def test_a_gift_lapses_with_its_limb():
    visit = Visit(rigged(robot.drawing(BADGE), None))
    visit.do("give", piece=visit.piece(tint_at(visit, 100 + 80j)), at=55 + 90j)
    for place in (HAND, 108 + 84j):
        visit.do("remove_joint", visit.near(place))
    assert tint_at(visit, 55 + 90j) == "Trunk"


def test_objects_without_ids_become_a_part_of_a_shape_that_is_no_creature():
    visit = Visit(sample_svg(WORM, "joints", ids="worm", min_count=2))
    visit.do("give", piece="new", at=50 + 35j).do("give", piece="part-1", at=50 + 16j)
    assert [tint_at(visit, at) for at in (20 + 50j, 50 + 35j, 50 + 16j)] == [
        "Body",
        "Part 1",
        "Part 1",
    ]
    visit.do("mode", mode="pose").do("drag", visit.near(50 + 18j), step=25 + 15j)
    done = assert_sound(visit)
    assert render(done)[4 * 18, 4 * 50, 3] == 0 and render(done)[4 * 50, 4 * 88, 3] == 255
    assert render(done)[4 * 46 - 6, 4 * 52, 3] == 255  # It hangs from its foot.
    assert len(parse(done).xpath("//*[@id='worm']/*[@id]")) == 2
    with pytest.raises(PoseError, match="all of its part"):
        visit.do("give", piece="trunk", at=50 + 16j).do("give", piece="trunk", at=50 + 35j)
    with pytest.raises(PoseError, match="no object"):
        visit.do("give", piece="trunk", at=5 + 5j)


def test_a_part_cannot_take_every_joint():
    spotted = svg('<g id="it"><path id="bar" d="M10 50H90" stroke="red" stroke-width="10"/><circle cx="30" cy="46" r="2"/></g>')  # fmt: skip
    visit = Visit(sample_svg(spotted, "joints", ids="it"))
    with pytest.raises(PoseError, match="every joint of the body"):
        visit.do("give", piece="new", at=70 + 50j)


def test_a_limb_that_is_sent_back_is_behind_at_once():
    visit = Visit(rigged(parts=None)).do("mode", mode="rig")
    assert tuple(robot.picture(visit.figure)[50 + 66, 50 + 78]) == (255, 0, 0, 255)
    visit.do("restack", visit.near(HAND), to="back")
    assert tuple(robot.picture(visit.figure)[50 + 66, 50 + 78]) == (0, 0, 128, 255)
    assert visit.done() == warp_svg(rigged(parts=None), ids=visit.near(HAND), action="back")


@pytest.mark.parametrize("seed", range(16))
def test_any_work_ends_in_a_sound_rig_and_can_be_undone(seed):
    chance = random.Random(seed)
    drawing = robot.drawing(BALL + BADGE + robot.SHOES * (seed % 2))
    rig = (
        sample_svg(drawing, ids="robot", count=7)
        if seed % 4 == 3
        else rigged(drawing, [None, "arm"][seed % 4 == 1])
    )
    visit = Visit(rig)

    def step(reach):
        return complex(chance.uniform(-reach, reach), chance.uniform(-reach, reach))

    for _ in range(14):
        joint, at = (
            chance.choice([*visit.places]),
            chance.choice([HAND, FOOT, KNEE, 55 + 90j, 130 + 196j]),
        )
        action, values = chance.choice(
            [
                *[("drag", {"joint": joint, "step": step(20)})] * 3,
                ("turn", {"joint": joint, "degrees": chance.uniform(-40, 40)}),
                *[
                    (
                        "adjust",
                        {
                            "joint": joint,
                            "how": chance.choice(["plant", "release", "flip", "reset"]),
                        },
                    )
                ]
                * 2,
                ("restack", {"joint": joint, "to": chance.choice(["front", "back"])}),
                ("mirror", {}),
                ("save_pose", {"name": "one"}),
                ("recall_pose", {"name": "one"}),
                ("move_joint", {"joint": joint, "step": step(4)}),
                ("remove_joint", {"joint": joint}),
                ("remove_limb", {"joint": joint}),
                ("remove_cut", {"at": at}),
                ("add_joint", {"at": at + step(4)}),
                (
                    "draw_limb",
                    {
                        "role": chance.choice(["leg", "tail"]),
                        "points": [75 + 118j, KNEE + step(3), FOOT],
                    },
                ),
                (
                    "cut",
                    {
                        "points": [
                            68 + 124j,
                            92 + 122j,
                            114 + 160j,
                            112 + 212j,
                            76 + 212j,
                            80 + 156j,
                        ]
                    },
                ),
                ("face", {"facing": chance.choice(["left", "right", "front"])}),
                ("give", {"piece": chance.choice(visit.rig["pieces"])["key"], "at": at}),
                ("undo", {}),
            ]
        )
        print(action, values)  # for when it fails
        try:
            visit.do(action, **values)
        except SampleSpheresError as refusal:
            assert "internal" not in str(refusal)
    assert_alike(robot.reset(assert_sound(visit)), drawing)
    while visit.status["can_undo"]:
        visit.do("undo")
    assert visit.done() == warp_svg(rig)
