"""The region is what is painted: against resvg, Shapely and closed forms."""

import math

import numpy as np
import pytest
import shapely

from helpers import polygon, render, scribble, svg, thick
from sample_spheres import InputError, Shape

STAR = "M50 8L75 88L10 38H90L25 88Z"
FULL = 'width="100" height="100"'
PEN = 'fill="none" stroke="red" stroke-width="9"'
DOT = '<circle id="dot" cx="20" cy="20" r="12"/>'
ARROW = '<marker id="m" {} refX="1" refY="2" markerWidth="5" markerHeight="4"><path d="M0 0L7 2L0 4Z"/></marker>'

DRAWINGS = {
    "nonzero": f'<path d="{STAR}"/>',
    "evenodd": f'<g fill-rule="evenodd"><path d="{STAR}"/></g>',
    "compact arcs": '<path d="M10 50a20 12 30 0150 0 9 9 0 1010 20z"/>',
    "smooth quadratics": '<path d="M5 50Q15 10 30 50T55 50t25 0V90H5z"/>',
    "path with an error": '<path d="M10 10H90V90L x 10 90"/>',
    "basic shapes": '<rect x="5" y="5" width="40" height="20" rx="30"/><ellipse cx="70" cy="20" rx="20" ry="9"/><polygon points="10,40 50,40 30,90"/><polyline points="60 40 90 40 90 90 7"/>',
    "units": '<g font-size="10"><rect x="10%" y="1em" width="15mm" height="20pt"/><circle cx="50%" cy="0.8in" r="15%"/></g>',
    **{
        f"{cap} caps, {join} joins": f'<path d="M15 80L30 20L50 70C70 90 90 50 70 20" {PEN} stroke-linecap="{cap}" stroke-linejoin="{join}" stroke-miterlimit="6"/>'
        for cap, join in [("butt", "miter"), ("round", "round"), ("square", "bevel")]
    },
    "past the miter limit": f'<path d="M10 40L70 50L10 60" {PEN}/>',
    "dots": f'<path d="M20 20zM50 50h0" {PEN} stroke-linecap="round"/><path d="M80 80h0M5 90" {PEN} stroke-linecap="square"/>',
    "stretched stroke": f'<circle r="20" transform="translate(50 50) skewX(20) scale(1.6 -0.6)" {PEN}/>',
    "transform origin": '<rect x="20" y="40" width="60" height="20" transform="rotate(30)" transform-origin="center"/>',
    "markers": ARROW.format('orient="auto"')
    + '<path d="M20 80L40 30C50 10 80 20 80 50" fill="none" stroke="red" stroke-width="3" style="marker:url(#m)"/>',
    "marker with a viewBox": ARROW.format('viewBox="0 0 7 4" orient="45" overflow="visible"')
    + '<line x1="20" y1="20" x2="70" y2="60" stroke="red" stroke-width="4" marker-end="url(#m)"/>',
    "clones": f'<defs>{DOT}</defs><use id="u" xlink:href="#dot" x="20"/><use href="#u" y="30" transform="scale(1.5)"/><use href="#gone"/>',
    "a clone of its own group": '<g id="g"><rect width="30" height="30"/><use href="#g"/></g>',
    "symbol": '<symbol id="s" viewBox="0 0 10 20"><circle cx="5" cy="10" r="8"/></symbol><use href="#s" x="10" y="20" width="60" height="50"/>',
    "nested svg": '<svg x="10" y="10" width="70" height="40" viewBox="5 5 10 10" preserveAspectRatio="xMaxYMin slice"><circle cx="100%" cy="10" r="45%"/></svg>',
    "clone of an svg": f'<defs><svg id="s" width="30" height="30" viewBox="0 0 25 25">{DOT}</svg></defs><use href="#s" x="5" width="80" height="70"/>',
    "switch": f'<switch><rect systemLanguage="fr" {FULL}/><foreignObject requiredExtensions="x"/>{DOT}<rect {FULL}/></switch>',
    "style sheet": f'<style>/* c */ rect{{fill:none}} g > .a.b{{fill:red}} #x{{display:none!important}}</style><g><rect class="b  a" width="30" height="30"/><rect class="a" {FULL}/></g><circle id="x" r="90" style="display:inline"/>',
    "hidden things": f'{DOT}<g display="none"><rect {FULL}/></g><rect {FULL} opacity="0"/><rect {FULL} fill-opacity="0"/><rect {FULL} fill="transparent"/><g visibility="hidden"><rect {FULL}/><rect x="60" width="9" height="50" visibility="visible"/></g>',
    "dangling paint": f'<linearGradient id="e"/><rect {FULL} fill="url(#e)"/><rect {FULL} fill="url(#no)"/><rect width="40" height="40" fill="url(#no) red" clip-path="url(#no)"/>',
    "clip of a clip": f'<clipPath id="a"><path d="{STAR}" clip-rule="evenodd"/></clipPath><clipPath id="b" clip-path="url(#a)" transform="translate(5)"><circle cx="50" cy="50" r="32"/></clipPath><rect {FULL} clip-path="url(#b)"/>',
    "clip in box units": '<clipPath id="c" clipPathUnits="objectBoundingBox"><circle cx=".5" cy=".5" r=".6"/></clipPath><g clip-path="url(#c)" transform="rotate(10)"><rect x="20" y="10" width="60" height="30"/><rect x="30" y="40" width="9" height="30"/></g>',
    "clip on a clone": f'<defs>{DOT}<clipPath id="c"><rect width="20" height="99"/></clipPath></defs><use href="#dot" x="40" clip-path="url(#c)"/>',
    "empty clip": f'{DOT}<clipPath id="c"/><rect {FULL} clip-path="url(#c)"/>',
    "mask": f'<mask id="k"><circle cx="50" cy="50" r="40" fill="white"/><rect x="40" width="20" height="100"/><circle cx="50" cy="50" r="5" fill="#fff"/></mask><rect {FULL} mask="url(#k)"/>',
    "alpha mask": f'<mask id="k" style="mask-type:alpha" maskUnits="userSpaceOnUse" x="0" y="0" width="22" height="99">{DOT}</mask><rect {FULL} mask="url(#k)"/>',
    "traced noise": '<path d="M10 10L10 10C10 10 10 10 10 10L90 10L90 90L90 90.0000001ZM5 5ZM1e9 1e9M10 10H90V90Z"/><rect x="5" y="60" width="30" height="30" rx="1e-16"/>',
    "an editor's attributes": '<circle xmlns:e="urn:editor" e:cx="5" e:r="1" cx="50" cy="50" r="30"/><e:rect xmlns:e="urn:editor" width="99" height="9"/>',
}


@pytest.mark.parametrize("name", DRAWINGS)
def test_reads_what_resvg_paints(name):
    document = svg(DRAWINGS[name])
    painted = render(document)[..., 3] > 127
    centres = (np.arange(400) + 0.5) / 4
    read = shapely.contains_xy(polygon(Shape.from_svg(document)), *np.meshgrid(centres, centres))
    assert painted.any()
    assert thick(painted ^ read) == 0


@pytest.mark.parametrize("seed", range(6))
def test_a_thick_stroke_of_short_segments_is_shapelys_buffer(seed):
    points = scribble(seed, 15) / 8
    text = " ".join(map(str, points.ravel()))
    line = f'<polyline points="{text}" {PEN} stroke-linejoin="round" stroke-linecap="round"/>'
    right = shapely.LineString(points).buffer(4.5, quad_segs=64)
    assert (polygon(Shape.from_svg(svg(line))) ^ right).area < 1e-3 * right.area


@pytest.mark.parametrize(
    ("content", "options", "area"),
    [
        (f'<path d="M0 0H50" {PEN} stroke-dasharray="2 5"/>', {}, 450),
        (
            f'<path d="M0 0H5" transform="scale(10)" vector-effect="non-scaling-stroke" {PEN}/>',
            {},
            450,
        ),
        (
            '<filter id="f"><feGaussianBlur stdDeviation="9"/></filter><rect width="5" height="4" filter="url(#f)"/>',
            {},
            20,
        ),
        (
            '<linearGradient id="g"><stop/><stop offset="1" stop-opacity="0"/></linearGradient><rect width="5" height="4" fill="url(#g)"/>',
            {},
            20,
        ),
        (
            '<rect width="5" height="4" style="-x-font:\'a, b\';fill:none;stroke:var(--ink,red)"/>',
            {},
            18,
        ),
        ('<rect width="5" height="4" stroke="red"/>', {"ignore_strokes": True}, 20),
        (f'<circle r="20" {PEN}/><circle r="2"/>', {"fill_holes": True}, math.pi * 24.5**2),
        (
            '<clipPath id="c"><rect width="2" height="9"/></clipPath><g clip-path="url(#c)" transform="scale(2)"><rect id="a" width="5" height="4"/><circle r="9"/></g>',
            {"ids": "a"},
            32,
        ),
        (
            '<clipPath id="c"><circle r="1"/></clipPath><circle r="1e7" clip-path="url(#c)"/>',
            {},
            math.pi,
        ),
        ('<circle cx="3e-9" r="1e-9"/>', {}, math.pi * 1e-18),
        ('<circle cx="500000000.25" cy="-4e9" r="0.5"/>', {}, math.pi / 4),
        (
            '<rect x="-900" width="5" height="4"/><rect x="900" width="5" height="4"/><text> </text>',
            {},
            40,
        ),
    ],
)
def test_closed_form_areas(content, options, area):
    assert Shape.from_svg(svg(content), **options).area == pytest.approx(area, rel=1e-3, abs=0)


def test_a_densely_plotted_stroke_is_read():
    turns = np.exp(2j * np.pi * np.arange(60_000) / 60_000)
    points = " ".join(f"{z.real:.3f},{z.imag:.3f}" for z in 40 * turns)
    ring = Shape.from_svg(svg(f'<polygon points="{points}" {PEN}/>'))
    assert ring.area == pytest.approx(80 * math.pi * 9, rel=1e-3)


def test_the_seam_between_abutting_shapes_is_no_hole():
    halves = '<path d="M0 0C30 20 -9 70 20 99H-50V0Z"/><path d="M20 99C-9 70 30 20 0 0H70V99Z"/>'
    assert len(Shape.from_svg(svg(halves)).rings) == 1


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (
            '<image id="photo" width="9" height="9" href="photo.png"/>',
            "<image> 'photo'.*not found",
        ),
        ('<use id="far" href="other.svg#a"/>', "<use> 'far' is a clone from another file"),
        ('<foreignObject><p xmlns="urn:html">Hi</p></foreignObject>', "<foreignObject> on line 1"),
        ('<rect width="1e308" height="1" transform="scale(100)"/>', "too large"),
    ],
)
def test_nothing_is_skipped_silently(content, message):
    with pytest.raises(InputError, match=message):
        Shape.from_svg(svg(DOT + content))
    assert Shape.from_svg(svg(DOT + content), ids=["dot"]).area > 0
