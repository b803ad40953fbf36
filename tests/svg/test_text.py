"""Text is outlined by Inkscape, on a copy."""

import pytest
from lxml import etree

from helpers import by_id, canonical, parse, svg
from sample_spheres import InputError, Shape, sample_svg, warp_svg
from sample_spheres._svg import text

FONT = 'font-family="DejaVu Sans" font-size="40"'
WORD = svg(f'<text id="word" x="5" y="60" {FONT}>HEH</text>')


def test_text_is_read_where_it_stands_and_stays_text(inkscape):
    x0, y0, x1, y1 = Shape.from_svg(WORD).bounds
    assert (y1, y1 - y0) == pytest.approx((60, 0.729 * 40), abs=0.1)  # the font's capital height
    assert 5 < x0 < 10 < 80 < x1
    assert canonical(sample_svg(WORD)) == canonical(WORD)


def test_transforms_clones_clips_and_awkward_ids(inkscape):
    plain = Shape.from_svg(WORD).area
    word = f'<text id="a;quit,b" x="5" y="60" transform="scale(2)" {FONT}>HEH</text>'
    for content, copies in (
        (word, 4),
        (f'<defs><g id="g">{word}</g></defs><use href="#g"/><use href="#g" y="200"/>', 8),
        (
            f'<clipPath id="c">{word}</clipPath><rect width="300" height="300" clip-path="url(#c)"/>',
            4,
        ),
    ):
        assert Shape.from_svg(svg(content)).area == pytest.approx(copies * plain, rel=1e-3)


def test_text_becomes_paths_only_while_it_bends(inkscape):
    underlined = WORD.replace("</svg>", '<rect x="5" y="59" width="90" height="4"/></svg>')
    rig = sample_svg(underlined, count=4)
    moved = warp_svg(rig, move={f"drawing-pin-{i}": (5, 0) for i in range(4)})
    assert by_id(parse(moved), "word").text == "HEH"
    bent = warp_svg(rig, move={"drawing-pin-0": (0, 15)})
    assert parse(bent).find(".//{*}text") is None
    assert by_id(parse(bent), "word").find(".//{*}path") is not None
    assert canonical(warp_svg(bent, action="reset")) == canonical(underlined)


def test_without_inkscape_the_text_is_named(monkeypatch):
    monkeypatch.setattr(text.inkscape_program, "find", lambda: None)
    with pytest.raises(InputError, match=r"<text> 'word'.*Object to Path"):
        Shape.from_svg(WORD)


def test_inkscapes_copy_refers_to_nothing_outside():
    outside = (
        '<style>@import "a.css"; @font-face{src:url(a.ttf)}</style><image href="a.png"/>'
        '<use xlink:href="a.svg#a"/><g style="fill:url( \'a.svg#a\')" stroke="url(#kept)"/>'
    )
    root = parse(svg(outside))
    text._seal(root)
    assert b"a." not in etree.tostring(root)
    assert b"url(#kept)" in etree.tostring(root)
