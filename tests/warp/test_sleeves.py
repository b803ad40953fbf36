"""Sleeves that are one shape with the trunk, and what cutting them free leaves on both sides."""

import numpy as np
import pytest
from scipy import ndimage

import robot
from characters import (
    GRID,
    HEAD,
    LEGS,
    MONK_CUTS,
    PAGE,
    SKIN,
    Character,
    around,
    at,
    changes,
    flat_monk,
    line,
    picture,
    source,
)
from helpers import canonical, svg

GREEN = (68, 187, 153)
BARE_ARMS = line("64,102 60,195", 16, SKIN) + line("136,102 140,195", 16, SKIN)
T_SHIRT = '<path d="M88 84Q56 86 52 126L69 130V180H131V130L148 126Q144 86 112 84Z" fill="#4b9"/>'
JACKET = '<path d="M88 84Q52 86 50 110V184H150V110Q148 86 112 84Z" fill="#4b9"/>'


def painted(image, colour):
    return (abs(image[..., :3].astype(int) - colour).max(axis=2) < 12) & (image[..., 3] > 128)


def raised(figure, degrees=100):
    """The picture with the arm on the left raised, and the places of that arm's joints."""
    posed, due = figure.swung(figure.limbs("arm")[0], degrees)
    return picture(posed), due


def test_a_short_sleeve_ends_at_its_hem_and_takes_none_of_the_shirt_below():
    image, (shoulder, elbow, hand) = raised(Character(svg(LEGS + BARE_ARMS + T_SHIRT + HEAD, PAGE)))
    shirt = painted(image, GREEN)
    assert shirt[around([shoulder + 0.3 * (elbow - shoulder)], 4)].all()
    assert not shirt[around([elbow, hand], 12)].any()


@pytest.mark.parametrize("top", [BARE_ARMS + T_SHIRT, BARE_ARMS + JACKET], ids=["short", "long"])
@pytest.mark.parametrize("degrees", [60, 100, 130])
def test_no_slit_opens_in_the_shoulder_of_a_raised_sleeve(top, degrees):
    image, _ = raised(Character(svg(LEGS + top + HEAD, PAGE)), degrees)
    shirt = painted(image, GREEN)
    assert not (ndimage.binary_fill_holes(shirt) & ~shirt).any()


def test_an_arm_behind_a_vest_takes_none_of_that_along():
    near, far = line("96,104 70,140 36,128", 14, SKIN), line("100,100 148,102 146,156", 14, SKIN)
    vest = '<path d="M80 178V108Q82 84 102 84Q130 84 134 112L132 178Z" fill="#4b9"/>'
    figure = Character(svg(LEGS + far + vest + near + HEAD, PAGE))
    posed, _ = figure.swung(figure.limbs("arm")[1], -60)
    differing = painted(picture(posed), GREEN) ^ painted(figure.rest, GREEN)
    assert not ndimage.binary_opening(differing, np.ones((2, 2))).any()


def test_a_jacket_goes_on_hiding_the_shirt_that_its_sleeve_hid():
    arms = line("58,184 55,198", 12, SKIN) + line("116,98 160,160", 14, SKIN)
    shirt = '<path d="M88 92H120L130 180H64L76 116Z" fill="#f0f"/>'
    jacket = '<path d="M96 84Q72 88 62 120L48 184H70L72 192H112L106 84Z" fill="#4b9"/>'
    image, _ = raised(Character(svg(LEGS + arms + shirt + jacket + HEAD, PAGE)))
    assert painted(image, GREEN)[around([72 + 170j], 3)].all()
    assert not painted(image, (255, 0, 255))[GRID.real < 100].any()


def test_what_a_loop_just_misses_of_a_hand_goes_along():
    whole = "M88 84Q56 86 52 110L34 196H50L70 120V180H130V120L150 196H166L148 110Q144 86 112 84Z"
    drawing = svg(f'{LEGS}<path d="{whole}" fill="#4b9"/>{HEAD}', PAGE)
    loop = [(72, 90), (48, 90), (28, 192), (56, 192), (72, 122)]
    image, _ = raised(Character(drawing, cuts=[loop]))
    assert not image[(GRID.real < 60) & (GRID.imag > 170)][:, 3].any()


def test_a_sleeve_that_is_one_flat_shape_with_the_robe_comes_away_whole():
    figure = Character(flat_monk())
    limb = figure.limbs("arm")[0]
    posed, due = figure.swung(limb, 75)
    after = picture(posed)
    # Between the raised arm and the robe, where a web would be.
    assert not after[around([52 + 135j, 58 + 160j], 6)][:, 3].any()
    assert at(after, due[1]).tolist() == at(figure.rest, figure.pins[limb[1]]).tolist()
    assert (after[around([86 + 112j, 82 + 200j], 5)][:, 3] == 255).all()
    assert canonical(robot.reset(posed)) == canonical(flat_monk())
    assert not changes(
        figure.rest, picture(figure.put(limb[-1], figure.pins[limb[-1]] + 0.01))
    ).any()


@pytest.mark.parametrize("degrees", [70, 110])
def test_a_cut_sleeve_has_its_outline_over_the_shoulder_and_under_the_arm(degrees):
    image, (shoulder, *_) = raised(Character(source("monk"), cuts=MONK_CUTS), degrees)
    robe, air = painted(image, (185, 116, 58)), image[..., 3] < 128
    assert not (robe & ndimage.binary_dilation(air))[around([shoulder], 30)].any()
