"""Stills show what Puppet Warp draws, and real players show what the stills do."""

import json
import warnings

import numpy as np
import pytest
from PIL import Image
from scipy import ndimage

import characters
import robot
from films import SWING, in_chromium, in_rlottie, in_thorvg, painted, stills, window_of, wrong
from helpers import SVG, data_url, parse, svg
from robot import FOOT, HAND, KICK, WAVE, drag, drawing, pin_near, rigged
from sample_spheres import animate_svg, fill_svg, sample_svg, warp_svg
from sample_spheres._svg import inkscape_program

FRAMES = (0, 2, 7, 12, 17, 23)
STOPS = '<stop stop-color="red"/><stop offset=".6" stop-color="lime" stop-opacity=".5"/><stop offset="1" stop-color="blue"/>'
SHIN = 'd="M70 120L104 150L100 200H80L84 156Z"'
SASH = '<path d="M20 50H150V70H20ZM20 100H120V130H20ZM20 165H120V180H20Z" fill="gold"'
SKIN = '<path d="M46 44H84V112L100 154L96 196H84L88 156L70 118H46Z"'


def gif():
    return data_url(Image.radial_gradient("L").resize((8, 8)), "gif")


CARRIED = {
    "plain": drawing(robot.SHOES),
    "linear gradient": drawing(
        f'<linearGradient id="g" gradientTransform="rotate(40) skewX(20)">{STOPS}</linearGradient><path {SHIN} fill="url(#g)" stroke="url(#g)" stroke-width="3"/>'
    ),
    "radial gradient": drawing(
        f'<radialGradient id="g" gradientUnits="userSpaceOnUse" cx="92" cy="160" r="40" fx="80" fy="150">{STOPS}</radialGradient><path {SHIN} fill="url(#g)"/>'
    ),
    "elliptic gradient": drawing(
        f'<radialGradient id="g">{STOPS}</radialGradient><rect x="80" y="176" width="40" height="26" fill="url(#g)"/><ellipse cx="65" cy="80" rx="18" ry="34" fill="url(#g)"/>'
    ),
    "strokes": drawing(
        f'<path {SHIN} fill="pink" stroke="black" stroke-width="6" stroke-linejoin="bevel" paint-order="stroke"/><path d="M48 50V110H82" fill="none" stroke="white" stroke-width="3" stroke-dasharray="9 5"/><circle r="6" transform="translate(65 75) skewX(25) scale(2 1)" fill="none" stroke="red" stroke-width="4"/>'
    ),
    "opacity": drawing(
        '<g opacity=".5"><circle cx="60" cy="70" r="14" fill="red"/><circle cx="70" cy="80" r="14" fill="lime" stroke="black" stroke-width="5"/></g>',
        'opacity=".8"',
    ),
    "clip": drawing(f'<clipPath id="c">{SKIN}/></clipPath>{SASH} clip-path="url(#c)"/>'),
    "clip of the figure": drawing(
        '<clipPath id="c"><path d="M0 18H190V230H0Z"/></clipPath>', 'clip-path="url(#c)"'
    ),
    "clip around the figure": drawing()
    .replace(
        '<g id="robot"',
        '<clipPath id="c"><rect width="160" height="210"/></clipPath><g clip-path="url(#c)"><circle cx="160" cy="20" r="18" fill="tan"/><g id="robot"',
    )
    .replace("</svg>", "</g></svg>"),
    "white mask": drawing(f'<mask id="m">{SKIN} fill="white"/></mask>{SASH} mask="url(#m)"/>'),
    "style sheet": drawing(
        f"<style>#legs path {{stroke: purple}} g > .a {{fill: coral}}</style><path class='a' {SHIN}/>"
    ),
    "clones": drawing(
        '<use href="#head" x="28" y="150"/>',
        beside='<use href="#robot" transform="translate(400 20) scale(-1 1)"/>',
    ),
    "markers": drawing(
        '<marker id="m" markerWidth="6" markerHeight="6" refX="3" refY="3" orient="auto"><path d="M0 0L6 3L0 6Z" fill="red"/></marker><path d="M75 116L94 154L90 196" fill="none" stroke="white" stroke-width="2" marker-end="url(#m)"/>'
    ),
    "viewport": drawing(
        '<svg x="50" y="60" width="30" height="30" viewBox="0 0 10 10"><circle cx="10" cy="5" r="7" fill="lime"/></svg>'
    ),
    "fill": fill_svg(drawing(), container="chest", motifs="rivet", min_size=9, max_size=12, gap=4),
    "far from the origin": drawing(attributes='transform="translate(3000 5000)"').replace(
        'viewBox="0 0', 'viewBox="3000 5000'
    ),
}
"""By all formats."""

BEYOND_LOTTIE = {
    "filter": drawing(
        '<filter id="f" filterUnits="userSpaceOnUse" x="60" y="110" width="60" height="100"><feGaussianBlur stdDeviation="2"/></filter>'
        '<path d="M84 140L100 150L96 196H84L88 156Z" fill="red" filter="url(#f)"/>'
    ),
    "pattern": drawing(
        '<style>.p {fill: red}</style><pattern id="p" width="8" height="8" patternUnits="userSpaceOnUse"><circle class="p" cx="4" cy="4" r="3"/></pattern><path d="M88 140L104 150L100 200H80L84 156Z" fill="url(#p)"/>'
    ),
    "mask": drawing(
        '<linearGradient id="g"><stop stop-color="white"/><stop offset="1"/></linearGradient><mask id="m"><rect x="30" y="40" width="70" height="90" fill="url(#g)"/></mask><rect x="48" y="50" width="34" height="40" fill="red" mask="url(#m)"/>'
    ),
    "blend": drawing('<circle cx="65" cy="80" r="15" fill="red" style="mix-blend-mode:screen"/>'),
    "spread": drawing(
        f'<linearGradient id="g" x2=".3" spreadMethod="reflect">{STOPS}</linearGradient><rect x="48" y="50" width="34" height="40" fill="url(#g)"/>'
    ),
    "other images": drawing(
        beside=f'<image x="150" y="100" width="40" height="40" opacity=".8" href="{gif()}"/>'
    ),
}


def posed(document):
    """On a page that is hardly larger than the figure, so that its details count."""
    document = document if isinstance(document, str) else document.decode()
    wide = "400" if '<use href="#robot' in document else "200"
    rig = rigged(
        document.replace(" 600 600", f" {wide} 220").replace('width="600" height="600"', "")
    )
    corner = complex(*window_of(rig)[:2])
    return drag(drag(rig, corner + HAND, WAVE), corner + FOOT, 1.4 * KICK, save_pose="out")


def assert_plays(chromium, animation, due, folder, with_lottie=True):
    # Renderers differ in how they lay a pattern, so what only SVG has is compared within Chromium.
    paint = painted if with_lottie else lambda still: [*in_chromium(chromium, still, [0])].pop()
    due = [paint(due[frame]) for frame in FRAMES]
    # The odd frames are looked at in the second round of the loop.
    seen = {
        "smil": [*in_chromium(chromium, animation.to_bytes(), [i / 24 + i % 2 for i in FRAMES])]
    }
    if with_lottie:
        lottie = animation.to_bytes("lottie")
        seen |= {"rlottie": in_rlottie(lottie, FRAMES), "thorvg": in_thorvg(lottie, FRAMES, folder)}
    for player, pictures in seen.items():
        assert max(wrong(a, b, slack=2) for a, b in zip(due, pictures, strict=True)) < 0.006, player


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize("name", CARRIED | BEYOND_LOTTIE)
def test_a_drawing_looks_the_same_in_warp_in_the_stills_and_in_each_player(
    name, chromium, tmp_path
):
    document = posed((CARRIED | BEYOND_LOTTIE)[name])
    animation = animate_svg(document, keys=SWING)
    frames = stills(animation, tmp_path)
    assert b"sample-spheres" not in frames[0] and len(frames) == 24
    for frame, pose in ((0, "rest"), (12, "out")):
        assert (
            wrong(painted(warp_svg(document, pose=pose), like=frames[0]), painted(frames[frame]))
            < 0.006
        ), pose
    assert_plays(chromium, animation, frames, tmp_path, with_lottie=name in CARRIED)
    if name in BEYOND_LOTTIE:
        with pytest.warns(UserWarning, match=name):
            json.loads(animation.to_bytes("lottie"))


@pytest.mark.parametrize("name", ["inked", "doodle", "knight", "sailor"])
def test_limbs_that_cross_and_change_their_order_cover_each_other_as_in_warp(
    name, chromium, tmp_path
):
    character = characters.character(name)
    arm = character.limbs("arm")[0]
    over = character.put(arm[-1], character.pins[character.found["root"]], save_pose="over")
    document = warp_svg(over, ids=arm[-1], action="back", save_pose="under")
    animation = animate_svg(document, keys={0: "rest", 1 / 3: "over", 2 / 3: "under", 1: "rest"})
    frames = stills(animation, tmp_path)
    for frame, pose in ((0, "rest"), (8, "over"), (16, "under")):
        assert (
            wrong(painted(warp_svg(document, pose=pose), like=frames[0]), painted(frames[frame]))
            < 0.004
        ), pose
    assert_plays(chromium, animation, frames, tmp_path)


def test_line_art_that_is_sent_back_shows_through_no_crack_between_the_limbs_before_it(tmp_path):
    doodle = characters.character("doodle")
    arm, (hip, knee, _) = doodle.limbs("arm")[0], doodle.limbs("leg")[0]
    over = doodle.put(arm[-1], (doodle.pins[hip] + doodle.pins[knee]) / 2 + 8)
    document = warp_svg(over, ids=arm[-1], action="back", save_pose="out")
    frame = stills(animate_svg(document, keys=SWING, fps=2, width=800), tmp_path)[1]
    due, seen = (painted(one, like=frame)[..., 3] > 128 for one in (document, frame))
    assert not (seen & ~ndimage.maximum_filter(due, 9)).any()


def test_a_limb_that_was_cut_free_gets_its_outline_as_it_leaves(chromium, tmp_path):
    monk = characters.Character(characters.source("monk"), cuts=characters.MONK_CUTS)
    animation = animate_svg(monk.rig, motion="walk")
    assert_plays(chromium, animation, stills(animation, tmp_path), tmp_path)


def test_a_cut_leg_stays_under_the_trunk_that_hid_its_top(tmp_path):
    figure = characters.Character(characters.DRESSED, cuts=[characters.TROUSER_LEG])
    document = warp_svg(figure.swung(figure.limbs("leg")[0], 12)[0], save_pose="out")
    frames = stills(animate_svg(document, keys={0: "rest", 0.5: "out", 1: "rest"}), tmp_path)
    for frame, due in ((0, characters.DRESSED), (12, document)):
        assert wrong(painted(due, like=frames[0]), painted(frames[frame])) < 0.004


def test_no_hairline_shows_where_one_trouser_leg_passes_the_other(tmp_path):
    shoes = "".join(characters.line(f"{x},278 {x + 21},278", 12, "#c00") for x in (68, 124))
    trousers = '<path d="M76 165H124Q142 220 136 274H112Q114 232 100 200Q90 236 84 274H60Q62 220 76 165Z" fill="#234"/>'
    body = shoes + trousers + characters.ARMS + characters.TRUNK + characters.HEAD
    rig = sample_svg(svg(body, characters.PAGE), "joints", facing="right")
    frames = stills(animate_svg(rig, motion="walk", fps=8, width=800), tmp_path)
    assert b"<mask" in frames[0]
    for frame in frames:
        opacity = painted(frame)[800:, :, 3]  # below the crotch
        is_inside = ndimage.minimum_filter(ndimage.grey_closing(opacity, 3), 9) == 255
        assert (is_inside & (opacity < 235)).sum() < 10


def test_between_frames_a_player_shows_what_twice_as_many_frames_would(chromium, tmp_path):
    document = posed(CARRIED["linear gradient"])
    due = [
        painted(one) for one in stills(animate_svg(document, keys=SWING, fps=48), tmp_path)[1::8]
    ]
    animation, halves = animate_svg(document, keys=SWING), np.arange(0.5, 24, 4)
    for seen in (
        in_chromium(chromium, animation.to_bytes(), halves / 24),
        in_thorvg(animation.to_bytes("lottie"), halves, tmp_path),
    ):
        assert max(wrong(a, b, slack=2) for a, b in zip(due, seen, strict=True)) < 0.006


def test_what_the_region_of_a_mask_hides_stays_hidden(tmp_path):
    mask = '<mask id="m" maskUnits="userSpaceOnUse" x="0" y="0" width="200" height="180"><rect width="200" height="300" fill="white"/></mask>'
    document = posed(
        drawing(mask + '<path d="M88 140L104 150L98 214H80L84 156Z" fill="lime" mask="url(#m)"/>')
    )
    frames = stills(animate_svg(document, keys=SWING), tmp_path)
    rest, kicking = ((painted(frames[i]) == [0, 255, 0, 255]).all(axis=2).sum() for i in (0, 3))
    assert kicking == pytest.approx(rest, rel=0.1)


def test_what_moves_rigidly_gets_only_a_transform_with_few_keys():
    rig = rigged(drawing(robot.SHOES))
    turned = warp_svg(rig, turn={pin_near(rig, 72 + 62j): -70}, save_pose="out")
    root = parse(animate_svg(turned, keys={0: "rest", 2: "out", 4: "rest"}).to_bytes())
    (turn,) = root.xpath("//*[@attributeName]")
    assert turn.get("type") == "rotate" and turn.get("keyTimes") == "0;0.5;1"
    assert len(turn.getparent().findall(SVG + "path")) == 2


def test_the_window_is_the_page_grown_only_where_the_figure_would_be_cut():
    assert window_of(animate_svg(rigged(), keys={0: "rest"}).to_bytes()) == [0, 0, 600, 600]
    left, top, width, height = window_of(
        animate_svg(drag(rigged(), HAND, -90 - 85j, save_pose="out"), keys=SWING).to_bytes()
    )
    assert (left, width, top + height) == (0, 600, pytest.approx(600)) and -34 < top < -24


def test_nothing_active_or_foreign_is_carried_and_what_is_left_out_is_named():
    beside = (
        '<script>alert(1)</script><image width="9" height="9" href="secret.png"/>'
        '<pattern id="p" width="1" height="1" onload="alert(2)"><script>alert(3)</script><a href="javascript:alert(4)">'
        '<rect width="5" height="5" onclick="alert(5)" style="fill:URL(http://127.0.0.1/a)"/></a><image href="secret.png"/></pattern>'
        '<rect x="300" width="50" height="50" fill="url(#p)"/>'
    )
    with pytest.warns(UserWarning, match=r"secret\.png.*not found"):
        written = animate_svg(rigged(drawing(beside=beside)), keys={0: "rest"}).to_bytes()
    assert b"<pattern" in written and not any(
        word in written for word in (b"alert", b"secret", b"127.0")
    )


def test_text_is_outlined_or_else_kept_or_named(inkscape, monkeypatch):
    rig = rigged(
        drawing(
            beside='<text x="200" y="99" font-size="70" font-family="DejaVu Sans">Hi &amp; ho</text>'
        )
    )
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert painted(animate_svg(rig, keys={0: "rest"}).to_bytes())[:, 170:, 3].sum() > 255 * 1000
        monkeypatch.setattr(inkscape_program, "find", lambda: None)
        assert b"Hi &amp; ho</text>" in animate_svg(rig, keys={0: "rest"}).to_bytes()
    with pytest.warns(UserWarning, match="text is left out"):
        animate_svg(rig, keys={0: "rest"}).to_bytes("gif")
