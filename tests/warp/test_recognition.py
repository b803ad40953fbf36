"""Ways of drawing that have misled the search for limbs, each on a figure that is otherwise plain."""

import cmath

import numpy as np
import pytest

import robot
from characters import (
    ARMS,
    GRID,
    HEAD,
    LEGS,
    PAGE,
    SKIN,
    TRUNK,
    Character,
    around,
    at,
    changes,
    character,
    line,
    picture,
)
from helpers import svg
from sample_spheres import warp_svg


def ends(figure, role):
    return [figure.pins[limb[-1]] for limb in figure.limbs(role)]


def test_brown_eyes_tell_a_face_that_has_no_neck():
    hair = '<rect x="62" y="20" width="76" height="80" rx="14" fill="#fb3"/>'
    eyes = "".join(f'<circle cx="{x}" cy="56" r="3.5" fill="#a67c4a"/>' for x in (89, 111))
    figure = Character(svg(LEGS + ARMS + hair + TRUNK + HEAD + eyes, PAGE))
    ((neck, head),) = figure.limbs("head")
    assert abs(figure.pins[head] - (100 + 58j)) < 3 and abs(figure.pins[neck] - (100 + 85j)) < 5


def test_a_ball_that_is_held_up_is_not_the_head():
    arms = line("74,98 30,60", 14, SKIN) + line("126,98 160,160", 14, SKIN)
    ball = '<circle cx="14" cy="32" r="34" fill="#f83"/>'
    figure = Character(svg(LEGS + arms + TRUNK + HEAD + ball, PAGE))
    assert ends(figure, "head") == pytest.approx([100 + 58j], abs=8)


def test_the_foot_of_a_long_shoe_is_at_its_heel():
    legs = line("86,170 84,235 30,235", 14, "#369") + line("114,170 116,235 170,235", 14, "#369")
    figure = Character(svg(legs + ARMS + TRUNK + HEAD, PAGE))
    assert ends(figure, "leg") == pytest.approx([84 + 235j, 116 + 235j], abs=9)


def test_a_fist_as_large_as_its_forearm_is_not_left_behind():
    def arm(x):
        return "".join(
            f'<rect x="{x}" y="{y}" width="24" height="40" rx="9" fill="{colour}"/>'
            for y, colour in ((88, "#397"), (118, SKIN), (148, SKIN))
        )

    figure = Character(svg(LEGS + TRUNK + arm(52) + arm(124) + HEAD, PAGE))
    assert ends(figure, "arm") == pytest.approx([64 + 172j, 136 + 172j], abs=10)


def test_ink_that_is_grouped_with_the_outline_of_the_head_stays_on_the_body():
    outline = "90,84 70,90 30,155 42,162 74,115 72,280 92,280 100,185"
    outline += " 108,280 128,280 126,115 158,162 170,155 130,90 110,84"
    ring = '<circle cx="100" cy="56" r="26" fill="none" stroke="black" stroke-width="4"/>'
    fills = f'<path d="M{outline}Z" fill="#4b9"/>{HEAD}'
    figure = Character(svg(f"<g>{fills}</g><g>{ring}{line(outline, 4, 'black')}</g>", PAGE))
    posed = warp_svg(figure.rig, turn={figure.limbs("head")[0][-1]: 25})
    assert not changes(figure.rest, picture(posed))[GRID.imag > 110].any()


@pytest.mark.parametrize(("facing", "flip"), [("left", ""), ("right", "matrix(-1 0 0 1 200 0)")])
def test_the_head_of_an_animal_is_at_the_end_of_its_long_neck(facing, flip):
    legs = "".join(
        line(f"{x},170 {x + step},270", 10, "#c83") for x in (80, 150) for step in (-12, 12)
    )
    neck = '<path d="M56 165L30 55L48 48L100 135Z" fill="#c83"/>' + line("36,48 10,56", 24, "#c83")
    trunk = line("82,160 148,160", 56, "#c83") + line("170,148 196,120", 6, "#531")
    figure = Character(svg(f'<g transform="{flip}">{legs}{neck}{trunk}</g>', PAGE))
    (head,) = ends(figure, "head")
    assert figure.found["facing"] == facing and len(figure.limbs("leg")) == 4
    assert at(
        around([10 + 56j, 36 + 48j], 6), complex(200 - head.real, head.imag) if flip else head
    )


def test_the_corners_of_a_building_are_no_legs():
    windows = "".join(
        f'<rect x="{x}" y="50" width="8" height="10" fill="#234"/>' for x in (85, 107)
    )
    tower = '<rect x="70" y="30" width="60" height="60" fill="#edb"/><path d="M88 90h24v30H88Z"/>'
    hall = '<rect y="115" width="200" height="110" fill="#c96"/>'
    assert "limbs" not in Character(svg(tower + windows + hall, PAGE)).found


def test_a_sword_stays_straight_when_the_elbow_bends():
    figure = character("knight")
    shoulder, _, hand = limb = figure.limbs("arm")[0]
    posed = figure.put(hand, figure.pins[shoulder] - 38 + 25j)
    was, now = ([pins[pin] for pin in limb] for pins in (figure.pins, robot.pins(posed)))
    turn = cmath.rect(1, np.angle((now[2] - now[1]) / (was[2] - was[1])))
    blade = (
        (figure.rest[..., :3].min(axis=2) > 200) & (figure.rest[..., 3] == 255) & (GRID.real < 36)
    )
    after = picture(posed)
    painted = [at(after, now[2] + (place - was[2]) * turn)[3] > 0 for place in GRID[blade]]
    assert len(painted) > 100 and all(painted)


def test_legs_as_wide_as_they_are_long_get_upright_bones():
    def leg(flip):
        shoe = '<path d="M95 215V230H42V224L52 215Z" fill="#a75"/>'
        thigh = '<path d="M52 216V190Q52 170 74 170Q95 170 95 190V216Z" fill="#eca"/>'
        return f'<g transform="{flip}">{thigh}{shoe}</g>'

    trunk = '<rect x="54" y="104" width="92" height="86" fill="#4b9"/>'
    arms = line("50,116 26,166", 22, SKIN) + line("150,116 174,166", 22, SKIN)
    head = f'<circle cx="100" cy="62" r="48" fill="{SKIN}"/><path d="M80 56h8v8h-8m32 0h8v-8h-8"/>'
    figure = Character(svg(leg("") + leg("matrix(-1 0 0 1 200 0)") + arms + trunk + head, PAGE))
    for limb, middle in zip(figure.limbs("leg"), (73.5, 126.5), strict=True):
        joints = np.array([figure.pins[pin] for pin in limb])
        assert joints.real == pytest.approx(middle, abs=2)
        # The hip is where the trunk hides the thigh, and the foot is in the shoe.
        assert 170 < joints[0].imag < 190 and 215 < joints[-1].imag < 230


def test_an_arm_does_not_run_on_through_a_jacket_into_the_other_sleeve():
    jacket = line("44,160 42,124 66,98 130,98 156,96", 17, "#223")
    hands = line("44,150 46,182", 13, SKIN) + line("150,96 172,70 184,38", 13, SKIN)
    figure = Character(svg(LEGS + TRUNK + hands + jacket + HEAD, PAGE))
    assert ends(figure, "arm") == pytest.approx([46 + 180j, 183 + 40j], abs=10)
    shoulders = [figure.pins[limb[0]] for limb in figure.limbs("arm")]
    assert shoulders == pytest.approx([74 + 96j, 126 + 96j], abs=12)


def test_eyes_at_the_sides_of_a_wide_face_tell_a_stout_figure():
    face = f'<path d="M40 92A60 46 0 0 1 160 92Z" fill="{SKIN}"/>'
    eyes = "".join(f'<circle cx="{x}" cy="72" r="4"/>' for x in (76, 124))
    trunk = '<rect x="40" y="92" width="120" height="100" fill="#4b9"/>'
    arms = line("27,106 27,160", 28, "#397") + line("173,106 173,160", 28, "#397")
    legs = line("76,190 76,216", 32, "#369") + line("124,190 124,216", 32, "#369")
    figure = Character(svg(legs + trunk + arms + face + eyes, PAGE))
    assert [len(figure.limbs(role)) for role in ("head", "arm", "leg")] == [1, 2, 2]


def test_the_corner_of_a_flared_sleeve_is_no_hand():
    def arm(flip):
        sleeve = '<path d="M76 86Q56 86 26 128L70 126Z" fill="#397"/>'
        return f'<g transform="{flip}">{line("68,100 56,140 62,168", 22, SKIN)}{sleeve}</g>'

    trunk = '<rect x="66" y="84" width="68" height="96" fill="#4b9"/>'
    figure = Character(svg(LEGS + trunk + arm("") + arm("matrix(-1 0 0 1 200 0)") + HEAD, PAGE))
    assert ends(figure, "arm") == pytest.approx([62 + 168j, 138 + 168j], abs=10)


def test_the_toes_of_a_bird_are_no_legs():
    def foot(x):
        toes = line(f"{x - 26},208 {x},208 {x - 14},226", 11, "#fa3")
        return line(f"{x},180 {x},208", 11, "#fa3") + toes

    trunk = '<ellipse cx="110" cy="145" rx="84" ry="50" fill="#dde"/>'
    head = line("52,130 22,76", 44, "#dde") + '<circle cx="16" cy="74" r="4"/>'
    tail = line("175,135 206,104", 16, "#dde")
    assert len(Character(svg(foot(90) + foot(140) + trunk + head + tail, PAGE)).limbs("leg")) == 2
