"""With `renderer="inkscape"`, the region is what the real Inkscape paints."""

import numpy as np
import pytest
import shapely

from helpers import differing, pin_ids, polygon, svg, thick
from random_drawings import PAGE, drawing
from sample_spheres import Shape, sample_svg, warp_svg

VIEW, PIXELS = (-50, -50, 200, 200), 600


def misread(document, picture):
    """The share of the paint that differs from the region, edges forgiven."""
    centres = VIEW[0] + (np.arange(PIXELS) + 0.5) * VIEW[2] / PIXELS
    region = polygon(Shape.from_svg(document, renderer="inkscape"))
    shapely.prepare(region)
    read, opacity = shapely.contains_xy(region, *np.meshgrid(centres, centres)), picture[..., 3]
    return (thick(read & (opacity == 0)) + thick(~read & (opacity > 127))) / read.sum()


def faults(editor, documents):
    pictures = editor.render_all(list(documents.values()), VIEW, PIXELS)
    shares = {
        name: misread(documents[name], one) for name, one in zip(documents, pictures, strict=True)
    }
    return {name: round(share, 4) for name, share in shares.items() if share > 0.002}


def test_random_drawings(editor):
    assert faults(editor, {seed: drawing(seed) for seed in range(80)}) == {}


BOX = '<rect id="r" class="a" x="20" y="20" width="60" height="60" {}/>'
HALF = '<rect width="50" height="100" {}/>'
WHITE, DISC = HALF.format('fill="#fff"'), '<circle cx="20" cy="20" r="30"/>'
TEXT = '<text id="t" x="5" y="60" style="font-family:DejaVu Sans;font-weight:bold;{}">{}</text>'
TWO_LINES = 'H<tspan x="5" dy="35">HH</tspan>'
LINE = '<path d="M20 50H50L70 60" fill="none" stroke="red" stroke-width="2" {}/>'
MATRIX = '<filter id="f" color-interpolation-filters="sRGB"><feColorMatrix values="{}"/></filter>'


def styled(sheet, attributes=""):
    return f"<style>{sheet}</style><g>{BOX.format(attributes)}</g>"


def cut(tag, content, attributes=""):
    return f'<{tag} id="c" {attributes}>{content}</{tag}>' + BOX.format(
        f'{"mask" if tag == "mask" else "clip-path"}="url(#c)"'
    )


DRAWINGS = {
    "slash and brackets in values": styled(".a{font:9px/1.4 serif;grid:[a] 1fr;fill:none}"),
    "semicolon in an import": styled("@import url('f.css?w=4;7');.a{fill:none}"),
    "a type and then a class": styled("g .a{fill:none}rect .a{stroke:red;stroke-width:9}"),
    "comment marks": styled("<![CDATA[<!-- .a{fill:none} -->]]>"),
    "unknown pseudo-class in a list": styled(".b:bogus,.a{fill:none}"),
    "unknown selector in a list": styled(".b:not(.c),.a{fill:none}"),
    "a custom property spoils its sheet": styled(".a{fill:none}:root{--x:1}"),
    "a variable is no value": styled(".a{fill:none}#r{fill:var(--x,none)}"),
    "important comes too late": styled("#r{fill:red}.a{fill:none!important}"),
    "print is a medium": styled("@media print{.a{fill:none}}"),
    "font shorthand": styled("g{font:20px serif}", 'stroke="red" stroke-width="1em"'),
    "CSS transform": styled("", 'transform="rotate(9)" transform-origin="center" style="transform:scale(.5);width:9px"'),
    "colours with opacity": f'<g fill="none" stroke="red">{BOX.format("""fill="rgba(0,0,0,1)" stroke="transparent" stroke-width="9" """)}</g>',
    "visibility": styled("", 'visibility="hidden"'),
    "empty filter": '<filter id="f"/>' + BOX.format('filter="url(#f)"'),
    "pattern without a size": '<pattern id="p"><rect width="9" height="9"/></pattern>' + BOX.format('fill="url(#p)"'),
    "percent signs in a link": '<defs><circle id="é" cx="50" cy="50" r="20"/></defs><use xlink:href="#%C3%A9"/>',
    "group in a clip": cut("clipPath", f'<g transform="translate(10)">{HALF.format("")}</g>', 'transform="scale(.5)"'),
    "clip on a shifted clone": f'<defs>{BOX.format("")}<clipPath id="c">{HALF.format("")}</clipPath></defs><use xlink:href="#r" x="15" clip-path="url(#c)"/>',
    "mask region and type": cut("mask", WHITE + DISC, 'x="0" y="0" width=".1" height="1" mask-type="alpha"'),
    "translucent black in a mask": cut("mask", f'{WHITE}<g opacity=".5">{DISC}</g>'),
    "opacity as a whitened black mask": MATRIX.format("0 0 0 0 1 0 0 0 0 1 0 0 0 0 1 0 0 0 1 0") + cut("mask", f'<g filter="url(#f)">{HALF.format("""fill-opacity=".8" """)}</g>'),
    "inverted mask": MATRIX.format("-1 0 0 0 1 0 -1 0 0 1 0 0 -1 0 1 0 0 0 1 0") + cut("mask", f'<g filter="url(#f)"><rect width="99" height="99"/>{WHITE}</g>'),
    "symbol": f'<symbol id="s" transform="translate(9)">{DISC}</symbol><use xlink:href="#s" x="30" y="30" width="9" height="9"/>',
    "transparent symbol": f'<symbol id="s" opacity="0">{DISC}</symbol><use xlink:href="#s"/>',
    "nested svg": f'<svg x="30" y="30" width="9" height="9" transform="scale(2)">{DISC}</svg>',
    "marker shorthand": '<marker id="k"><circle r="4"/></marker>' + LINE.format('style="marker:url(#k);marker-mid:none"'),
    "marker on a circle": '<marker id="k"><circle r="9"/></marker><circle cx="50" cy="50" r="20" marker-start="url(#k)"/>',
    "dots": '<g stroke="red" stroke-width="9"><path d="M20 20zM40 20h0" stroke-linecap="round"/><path d="M60 20h0" stroke-linecap="square"/></g>',
    "path with an error": '<path d="M10 10H90V90H10 x"/>',
    "ellipse with one radius": '<ellipse cx="50" cy="50" rx="20"/>',
    "underlined text": TEXT.format("font-size:40px;text-decoration:underline line-through", "HgH"),
    "underline of a group": f'<g transform="rotate(9)" style="text-decoration:underline">{TEXT.format("font-size:30px", TWO_LINES)}</g>',
    "font through a clone": f'<defs>{TEXT.format("", "HH")}</defs><use xlink:href="#t" font-size="40"/><use xlink:href="#t" y="40" font-size="20" letter-spacing="9"/>',
    "a rule for paths is not for glyphs": "<style>path{fill:none}</style>" + TEXT.format("font-size:40px", "HH"),
    "text without glyphs": TEXT.format("", "&#x200b;"),
    "text that partly overflows": '<defs><rect id="q" width="90" height="45"/></defs><text style="font:bold 30px DejaVu Sans;shape-inside:url(#q);white-space:pre">HHH BBB HHH</text>',
    "text that overflows its frame": '<flowRoot style="font-size:40px"><flowRegion><rect width="9" height="9"/></flowRegion><flowPara>Note</flowPara></flowRoot>',
}  # fmt: skip


def test_each_known_difference(editor):
    # Two corners, since Inkscape 1.2 paints no underline beyond the box of the whole drawing.
    anchor = '<polygon points="-40,-40 -30,-40 -30,-30 -40,-40 140,140 130,140 130,130 140,140" style="fill:#000;stroke:none"/>'
    assert (
        faults(editor, {name: svg(anchor + content, PAGE) for name, content in DRAWINGS.items()})
        == {}
    )


def test_a_pose_is_written_as_inkscape_will_show_it(editor):
    """A pose by a fraction of a pixel takes everything apart, and must hardly change the picture."""
    documents = [drawing(seed) for seed in range(100, 120)]
    rigs = [sample_svg(document, count=4, renderer="inkscape") for document in documents]
    posed = [warp_svg(rig, move={pin_ids(rig)[0]: (0.05, 0.05)}) for rig in rigs]
    back = [warp_svg(one, action="reset") for one in posed]
    before, *others = (editor.render_all(each, VIEW, PIXELS) for each in (documents, posed, back))
    for pictures, tolerance in zip(others, (0.01, 0), strict=True):
        assert [
            i
            for i, pair in enumerate(zip(before, pictures, strict=True))
            if differing(*pair) > tolerance
        ] == []


@pytest.mark.parametrize(
    ("signs", "area"),
    [
        ("", 400),
        ('xmlns:s="http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd" s:docname="a.svg"', 3600),
    ],
)
def test_auto_goes_by_who_saved_the_file_and_a_rig_remembers(signs, area):
    document = svg(f'<svg width="40" height="40">{BOX.format("")}</svg>', f"{PAGE} {signs}")
    assert Shape.from_svg(document).area == pytest.approx(area)
    for renderer, read in (("web", 400), ("inkscape", 3600)):
        rig = sample_svg(document, count=1, renderer=renderer)
        posed = warp_svg(rig, move={"drawing-pin-0": (30, 0)})
        assert Shape.from_svg(posed, renderer="inkscape").area == pytest.approx(read)
