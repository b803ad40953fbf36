"""Sleeves that are one shape with the trunk, and what cutting them free leaves on both sides."""

import robot
from characters import (
    Character,
    around,
    at,
    changes,
    flat_monk,
    picture,
)
from helpers import canonical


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
