"""What a fill does to a document."""

import json

import numpy as np
import pytest
import shapely
from lxml import etree

from helpers import SVG, by_id, canonical, cli, differing, edited, parse, polygon, render, svg
from sample_spheres import InputError, OptionError, Shape, fill_svg

LOCK = "{http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd}insensitive"
SIZES = {"min_size": "12%", "max_size": "30%"}
PLAIN = svg(
    '<rect id="box" width="100" height="100" fill="#eee"/><path id="leaf" fill="green" d="M200 0q20 20 0 40q-9 -20 0 -40"/><circle id="dot" cx="250" r="9" fill="red"/>'
)
LAYERED = svg(
    """<style>#art .vein{stroke:#ff0}#home path{stroke-width:9}</style>
    <defs><linearGradient id="shade"><stop stop-color="#00f"/><stop offset="1" stop-color="#0ff"/></linearGradient></defs>
    <g id="home" transform="matrix(0 2 -2 0 100 0)" fill="#eee" stroke="#f0f"><rect id="box" width="50" height="50" stroke="none"/></g>
    <g id="art" transform="translate(200) scale(.5)" fill="#f00" stroke-width="3"><g id="leaf" transform="rotate(20)">
    <rect width="20" height="40"/><rect y="40" width="20" height="40" fill="url(#shade)"/><path class="vein" d="M10 5V35"/></g></g>""",
    'width="100mm" height="100mm" viewBox="0 0 100 100"',
)


def filled(document=PLAIN, motifs=("leaf", "dot"), **options):
    return fill_svg(document, container="box", motifs=motifs, **{**SIZES, **options})


def copies(document):
    return parse(document).xpath("//*[@data-sample-spheres-motif]")


def test_one_group_of_clones_is_added_above_the_container_and_replaced():
    once = filled()
    root = parse(once)
    group = by_id(root, "box").getnext()
    assert {child.tag for child in group} == {SVG + "use"} and len(group) > 15
    record = json.loads(group.get("data-sample-spheres-fill"))
    assert (record["version"], record["motifs"], record["settings"]["max_size"]) == (
        3,
        ["leaf", "dot"],
        "30%",
    )
    root.remove(group)
    assert canonical(etree.tostring(root)) == canonical(PLAIN)
    assert filled(filled(once, seed=5, tile=True, bend=1)) == once
    assert fill_svg(once, ids="box-fill", **SIZES) == once


@pytest.mark.parametrize("options", [{}, {"clones": False}, {"bend": 1}])
def test_copies_look_like_the_motif_and_lie_where_the_json_says(options):
    document = filled(LAYERED, "leaf", gap="2mm", **options)
    picture = render(document)

    def share(colour):
        return (abs(picture[..., :3] - colour).max(axis=2) < 30).mean()

    red, yellow, shaded = share((255, 0, 0)), share((255, 255, 0)), share((0, 128, 255))
    assert 0.07 < yellow / red < 0.14 and 0.15 < shaded / red < 0.35 and share((255, 0, 255)) == 0
    flags = [f"--{name.replace('_', '-')}={value}" for name, value in {**SIZES, **options}.items()]
    done = cli(
        "fill",
        "-",
        "--container=box",
        "--motif=leaf",
        "--gap=2mm",
        "--format=json",
        "--outline",
        *flags,
        input=LAYERED.encode(),
    )
    listed = [
        shapely.Polygon(copy["outline"][0])
        for copy in json.loads(done.stdout)["fills"][0]["copies"]
    ]
    painted = polygon(Shape.from_svg(document, "box-fill"))
    assert (
        shapely.symmetric_difference(shapely.union_all(listed), painted).area < 0.005 * painted.area
    )
    assert min(a.distance(b) for a in listed for b in listed if a is not b) == pytest.approx(
        2, abs=0.1
    )
    ids = parse(document).xpath("//@id")
    assert len(ids) == len(set(ids)) and b"spheres-rest" not in document
    # The motif is a rectangle, so a copy is bent if it does not fill the rectangle around it.
    bent = sum(one.area < 0.999 * one.minimum_rotated_rectangle.area for one in listed)
    clones = [one for one in copies(document) if one.tag == SVG + "use"]
    # About half of them are, and the share moves with the last digits of the bent outlines.
    assert bent > len(listed) / 3 if "bend" in options else bent == 0
    assert len(clones) == (len(listed) - bent if options.get("clones", True) else 0)
    assert document.count(b"<use") == len(clones) == document.count(b'href="#leaf"')


AWKWARD = [
    """font-family="Tom's Hand" fill="lime\"""",
    'font-family="a;fill:red" fill="lime"',
    'font-family="M+ 1p (old), 3D" fill="lime"',
    'font-family="Back\\" font-weight="/*" font-size="calc(1" fill="lime"',
    """fill="lime" style="font-family:Tom's Hand\"""",
    'fill="lime" style="--tint:{a};font:9px/2 serif"',
]


@pytest.mark.parametrize("options", [{}, {"clones": False}, {"bend": 1}])
@pytest.mark.parametrize("inherited", AWKWARD)
def test_no_inherited_value_spoils_the_style_of_a_copy(inherited, options):
    def picture(around, own):
        leaf = f'<rect id="leaf" x="200" width="20" height="40" style="stroke-width:4{own}"/>'
        motif = f'<g {around}><g stroke="blue">{leaf}</g></g>'
        box = '<rect id="box" width="100" height="100" fill="#eee"/>'
        return render(filled(svg(box + motif), "leaf", min_size="25%", **options))

    assert differing(picture(inherited, ";font-family:Tom's"), picture('fill="lime"', "")) == 0
    assert differing(picture(inherited, ""), picture('fill="lime"', "")) == 0


def test_locked_copies_stay_with_their_gradients_and_the_rest_keeps_away():
    root = parse(filled(LAYERED, "leaf", bend=1))
    locked = next(
        one for one in root.xpath("//*[@data-sample-spheres-motif]") if one.tag != SVG + "use"
    )
    locked.attrib.update({"id": "locked", LOCK: "true"})
    before = etree.tostring(root)
    after = filled(before, "leaf", seed=3, gap=3)
    kept = polygon(Shape.from_svg(after, "locked"))
    assert kept.equals(polygon(Shape.from_svg(before, "locked")))
    others = [
        part
        for part in shapely.get_parts(polygon(Shape.from_svg(after, "box-fill")))
        if not part.intersects(kept)
    ]
    assert len(others) == len(copies(after)) - 1
    assert 3 <= shapely.distance(kept, others).min() < 3.3
    assert len(parse(after).xpath("//*[@id='box-fill']//*[local-name()='linearGradient']")) == 1


def test_a_tile_is_a_pattern_that_repeats_it():
    document = parse(filled(tile=True))
    pattern = document.find(f".//{SVG}pattern").get("id")
    etree.SubElement(
        document, SVG + "rect", x="300", y="200", width="100", height="100", fill=f"url(#{pattern})"
    )
    by_id(document, "box").set("fill", "none")
    both = etree.tostring(document)
    tile = render(both)
    assert differing(tile, render(both, (300, 200, 100, 100))) < 0.002
    for first, last in ((tile[0], tile[-1]), (tile[:, 0], tile[:, -1])):
        assert first[:, 3].any() and (abs(first[:, 3] - last[:, 3]) > 200).mean() < 0.03


def test_the_selection_gets_its_roles():
    more = '<path id="way" d="M-50 -50L150 150" fill="none" stroke="red"/><circle id="logo" cx="50" cy="50" r="9"/></svg>'
    document, ids = PLAIN.replace("</svg>", more), ["dot", "way", "logo", "box", "leaf"]
    options = {"direction": "guides", **SIZES}
    named = fill_svg(
        document, container="box", motifs=["leaf", "dot"], guides="way", avoid="logo", **options
    )
    assert fill_svg(document, ids=ids, avoid_on_container=True, **options) == named
    assert b'id="dot-fill"' in fill_svg(document, ids=["dot", "box"], container_by="first", **SIZES)
    with pytest.raises(OptionError, match="no motif"):
        fill_svg(document, ids="box")
    with pytest.raises(OptionError, match="no container"):
        fill_svg(document)


def test_a_damaged_record_is_named():
    damaged = edited(filled(), **{"box-fill": {"data-sample-spheres-fill": '{"version":2}'}})
    with pytest.raises(InputError, match="damaged"):
        filled(damaged)


def test_lettering_is_a_container_with_sizes_that_suit_it(inkscape):
    text = '<text id="box" y="80" style="font:bold 90px DejaVu Sans">Oh</text>'
    document = fill_svg(svg(text + '<circle id="dot" cx="250" r="9"/>'), ids=["dot", "box"])
    letters, dots = (polygon(Shape.from_svg(document, name)) for name in ("box", "box-fill"))
    assert letters.contains(dots) and dots.area > 0.5 * letters.area
    assert np.all([part.intersects(dots) for part in shapely.get_parts(letters)])
