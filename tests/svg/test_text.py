"""Text is outlined by Inkscape, on a copy."""

import io
import random
import struct
import zlib

import pytest
from lxml import etree
from PIL import Image

from helpers import by_id, canonical, parse, svg
from sample_spheres import InputError, Shape, sample_svg, warp_svg
from sample_spheres._svg import decorations, overflow, text, text_picture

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


def png_of(width, lines):
    """An RGBA picture whose `lines` each hold the number of a filter, and then the differences."""
    header = struct.pack(">IIBBBBB", width, len(lines), 8, 6, 0, 0, 0)
    data = zlib.compress(b"".join(lines))
    chunks = [b"IHDR" + header, b"IDAT" + data[:99], b"IDAT" + data[99:], b"IEND"]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(one) - 4) + one + struct.pack(">I", zlib.crc32(one)) for one in chunks
    )


def test_each_png_filter_is_undone_as_pillow_does_it():
    pick, width = random.Random(1), 23
    differences = ([0], [0] * 9 + [1, 128, 255], range(256))
    lines = [
        bytes([pick.randrange(5), *pick.choices(pick.choice(differences), k=4 * width)])
        for _ in range(300)
    ]
    png = png_of(width, lines)
    right = Image.open(io.BytesIO(png)).getchannel("A").tobytes()
    assert b"".join(text_picture.opacities(png)) == right


def picture(*rows):
    """Pixels that are 2 units wide, from (10, 20) on."""
    return text_picture.Picture([bytes(one == "#" for one in row) for row in rows], 10, 20, 2)


def test_decorations_are_traced_up_to_the_edges_of_the_picture():
    traced = decorations.trace(picture("##.#", "##..", ".###"))
    assert traced == "M16 20H18V22H16ZM10 20H14V24H10ZM12 24H18V26H12Z"
    assert decorations.trace(picture("..", "..")) == ""


def test_glyphs_that_start_beyond_the_painted_box_are_dropped():
    inside, outside = "M12,22 h1zM16,24 h1z", "M11,22 h1zM17,22 h1zM12,21 h1zM12,25 h1z"
    for rows, kept in ((("....", "..##", ".#..", "...."), inside), (("....",) * 4, "")):
        outline = parse(svg(f'<path d="{inside}{outside}"/>'))
        overflow.drop(outline, picture(*rows))
        assert outline[0].get("d").replace(" ", "") == kept.replace(" ", "")
