"""A puppet of PNG pieces: each moves rigidly with its bone."""

import numpy as np
import pytest
from PIL import Image, ImageDraw

import robot
from characters import Character
from films import SWING, in_chromium, in_rlottie, in_thorvg, painted, stills, wrong
from helpers import SVG, by_id, canonical, data_url, parse, svg
from sample_spheres import animate_svg, warp_svg
from sessions import Visit

PIECES = {
    "thigh-a": (88 + 140j, 82 + 185j, 18, "navy"),
    "shin-a": (82 + 185j, 80 + 232j, 15, "blue"),
    "thigh-b": (112 + 140j, 118 + 185j, 18, "navy"),
    "shin-b": (118 + 185j, 120 + 232j, 15, "blue"),
    "trunk": (100 + 82j, 100 + 124j, 48, "firebrick"),
    "head": (100 + 36j, 100 + 42j, 40, "tan"),
    "sleeve-a": (80 + 74j, 52 + 102j, 14, "red"),
    "forearm-a": (52 + 102j, 26 + 130j, 12, "orange"),
    "sleeve-b": (120 + 74j, 148 + 102j, 14, "red"),
    "forearm-b": (148 + 102j, 174 + 130j, 12, "orange"),
}
"""Each is a round stroke: its ends, its width and its colour."""


def piece(name, link=lambda name, picture: data_url(picture)):
    start, end, width, colour = PIECES[name]
    length = abs(end - start) + width
    picture = Image.new("RGBA", (round(3 * length), 3 * width))
    ImageDraw.Draw(picture).rounded_rectangle((0, 0, *picture.size), 1.5 * width - 1, colour)
    place = f"translate({start.real} {start.imag}) rotate({np.degrees(np.angle(end - start))})"
    box = f'x="{-width / 2}" y="{-width / 2}" width="{length}" height="{width}"'
    return f'<image id="{name}" {box} transform="{place}" xlink:href="{link(name, picture)}"/>'


def puppet(**more):
    pieces = "".join(piece(name, **more) for name in PIECES)
    return svg(f'<g id="figure">{pieces}</g>', 'width="220" height="260" viewBox="0 0 220 260"')


@pytest.fixture(scope="module")
def character():
    return Character(puppet())


@pytest.fixture(scope="module")
def waving(character):
    hand = robot.pin_near(character.rig, 174 + 130j)
    return character.put(hand, 165 + 45j, save_pose="out")


def test_one_click_finds_its_limbs(character):
    assert [len(character.limbs(role)) for role in ("head", "arm", "leg")] == [1, 2, 2]


def test_each_piece_turns_with_its_bone_and_stays_joined_to_the_next(character, waving):
    def motion(name):
        before, after = (robot.to_root(by_id(parse(one), name)) for one in (puppet(), waving))
        return after @ before.inverse

    for name in PIECES:
        a, b, c, d, *_ = motion(name)
        assert (a, b, a * a + b * b) == pytest.approx((d, -c, 1), abs=1e-4)
    shoulder, elbow, hand = 120 + 74j, 148 + 102j, 174 + 130j
    assert abs(motion("sleeve-b") @ shoulder - shoulder) < 7
    assert abs(motion("sleeve-b") @ elbow - motion("forearm-b") @ elbow) < 5
    assert abs(motion("forearm-b") @ hand - (165 + 45j)) < 5
    assert abs(motion("shin-a") @ (80 + 232j) - (80 + 232j)) < 0.5
    assert len(parse(waving).findall(f".//{SVG}image")) == len(PIECES)
    assert canonical(warp_svg(waving, action="reset")) == canonical(character.rig)


def test_it_moves_in_the_stills_and_in_the_players(waving, chromium, tmp_path):
    animation = animate_svg(waving, keys=SWING)
    frames = stills(animation, tmp_path)
    assert wrong(painted(waving, like=frames[0]), painted(frames[12])) < 0.006
    for seen in (
        in_chromium(chromium, animation.to_bytes(), [7 / 24]),
        in_rlottie(animation.to_bytes("lottie"), [7]),
        in_thorvg(animation.to_bytes("lottie"), [7], tmp_path),
    ):
        assert wrong(painted(frames[7]), *seen, slack=2) < 0.01
    animation.save(tmp_path / "a.png")
    with Image.open(tmp_path / "a.png") as film:
        film.seek(7)
        assert (np.asarray(film.convert("RGBA"))[..., 3] > 127).mean() == pytest.approx(
            (painted(frames[7])[..., 3] > 127).mean(), rel=0.03
        )


def test_linked_pieces_show_in_the_editor_and_in_an_export_and_stay_links(tmp_path):
    def link(name, picture):
        picture.save(tmp_path / f"{name}.png")
        return f"{name}.png"

    (tmp_path / "puppet.svg").write_text(puppet(link=link))
    visit = Visit(tmp_path / "puppet.svg")
    visit.do("drag", visit.near(174 + 130j), step=-10 - 80j)
    assert visit.figure.count(b"data:image/png") == len(PIECES) and b"data:" not in visit.done()
    (tmp_path / "puppet.svg").write_bytes(visit.done())
    walk = animate_svg(tmp_path / "puppet.svg", motion="walk").to_bytes()
    assert walk.count(b"data:image/png") == len(PIECES)
