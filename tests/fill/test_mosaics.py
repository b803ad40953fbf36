"""Copies that take their colour, their size or their direction from a picture or a palette."""

import json

import numpy as np
import pytest
import shapely
from PIL import Image, ImageColor, ImageDraw

from fills import SIZES, Filled, drawing, run
from helpers import SVG, by_id, data_url, differing, edited, parse, render, svg
from sample_spheres import fill_svg

FRAME = '<rect id="box" width="100" height="80" fill="none" stroke="black" stroke-width=".1"/>'
RED, BLUE = (200, 30, 40), (20, 60, 220)
HALVES = f'<g id="photo"><rect width="50" height="80" fill="rgb{RED}"/><rect x="50" width="50" height="80" fill="rgb{BLUE}"/></g>'
RAMP = '<linearGradient id="ramp"><stop/><stop offset="1" stop-color="white"/></linearGradient><rect id="photo" width="100" height="80" fill="url(#ramp)"/>'
DISC = '<circle id="photo" cx="50" cy="40" r="25"/>'
FEW = {"min_size": 14, "max_size": 25}


def halves_as_bitmap(kind):
    picture = Image.new("RGB", (200, 160), RED)
    ImageDraw.Draw(picture).rectangle((100, 0, 200, 160), BLUE)
    return f'<image id="photo" width="100" height="80" xlink:href="{data_url(picture, kind)}"/>'


def mosaic(picture, *flags, **more):
    return Filled(drawing(picture + FRAME), "--picture=photo", *flags, **more)


@pytest.mark.parametrize(
    "picture", [HALVES, *map(halves_as_bitmap, ["png", "jpeg"])], ids=["drawn", "png", "jpeg"]
)
def test_each_copy_has_the_mean_colour_of_what_lies_under_it(picture):
    filled = mosaic(picture, *SIZES, motifs=["hook", "dart"])
    left = shapely.area(shapely.clip_by_rect(filled.solids, 0, 0, 50, 80))
    share = (left / shapely.area(filled.solids))[:, None]
    errors = abs(filled.colours - (share * RED + (1 - share) * BLUE)).max(axis=1)
    assert np.median(errors) <= 2 and errors.max() < 30


def test_white_in_a_bitmap_stays_white_beside_black_and_transparency():
    picture = Image.new("RGBA", (20, 16))
    ImageDraw.Draw(picture).rectangle((5, 0, 6, 16), "black")
    ImageDraw.Draw(picture).rectangle((7, 0, 7, 16), "white")
    photo = f'<image id="photo" width="100" height="80" xlink:href="{data_url(picture)}"/>'
    filled = mosaic(photo, *SIZES)
    assert (filled.colours[shapely.bounds(filled.solids)[:, 0] > 38] > 245).all()


def test_a_palette_gives_its_nearest_colour():
    filled = mosaic(HALVES, *SIZES, "--palette=white,rgb(255, 0, 0),#00f")
    for side, colour in (
        (filled.centres.real < 42, (255, 0, 0)),
        (filled.centres.real > 58, (0, 0, 255)),
    ):
        assert (filled.colours[side] == colour).all()


@pytest.mark.parametrize("more", [[], ["--tile"]])
def test_a_palette_alone_is_spread_evenly_so_that_neighbours_differ(more):
    filled = Filled(drawing(), *SIZES, "--palette=red,lime,blue,black", *more)
    _, kinds, counts = np.unique(filled.colours, axis=0, return_inverse=True, return_counts=True)
    first, second = shapely.STRtree(filled.solids).query(filled.solids, "dwithin", 2)
    assert (kinds[first] == kinds[second])[first != second].mean() < 0.05  # 0.25 by chance
    assert len(counts) == 4 and counts.min() > 0.7 * counts.max()


@pytest.mark.parametrize(("by", "sign"), [("dark", -1), ("light", 1)])
def test_sizes_follow_the_tone(by, sign):
    filled = mosaic(RAMP, f"--size-by={by}", "--min-size=3", "--max-size=12")
    assert sign * np.corrcoef(filled.sizes, filled.centres.real)[0, 1] > 0.85
    assert filled.colours.size == 0


def test_a_halftone_shows_the_tone_by_the_paper_between_its_copies():
    dot = '<circle id="dot" cx="300" r="5"/>'
    filled = mosaic(RAMP + dot, "--size-by=dark", motifs=["dot"])
    dark, light = (
        shapely.area(shapely.clip_by_rect(filled.solids, x, 0, x + 10, 80)).sum() / 800
        for x in (0, 90)
    )
    assert dark > 0.4 and light < 0.15


def test_sizes_follow_the_picture_also_if_only_the_least_is_given():
    filled = mosaic(RAMP, "--size-by=dark", "--min-size=4")
    assert filled.sizes.max() > 2.5 * filled.sizes.min()


def test_copies_are_small_where_the_picture_has_detail():
    filled = mosaic(DISC, "--size-by=detail", "--min-size=2", "--max-size=10")
    from_edge = abs(abs(filled.centres - (50 + 40j)) - 25)
    assert filled.sizes[from_edge < 2].mean() < 0.5 * filled.sizes[from_edge > 12].mean()
    assert filled.least_gap() > 0.44


@pytest.mark.parametrize("more", [[], ["--bend=1"]])
def test_copies_run_along_the_edges_of_the_picture(more):
    filled = mosaic(DISC, "--direction=edges", "--max-size=9", *more, motifs=["dart"])
    outwards = filled.centres - (50 + 40j)
    off = filled.degrees_off(1j * outwards)[abs(abs(outwards) - 25) < 8]
    assert np.minimum(off, 180 - off).max() < 20


def test_the_picture_is_found_in_the_selection_or_under_the_container_and_is_kept_for_a_refill():
    document, options = drawing(halves_as_bitmap("png") + FRAME), {"colour": "picture", **FEW}
    named = fill_svg(document, container="box", motifs="dart", picture="photo", **FEW)
    for selection in (["dart", "photo", "box"], ["box", "dart"]):
        assert fill_svg(document, ids=selection, **options) == named
    drawn = fill_svg(drawing(HALVES + FRAME), ids=["dart", "photo", "box"], **options)
    hidden = edited(drawn, photo={"style": "display:none"})
    again = fill_svg(hidden, ids="box-fill", **options)
    assert by_id(parse(again), "photo").get("style") == "display:none"
    assert differing(render(hidden), render(again)) == 0


def test_a_container_may_be_its_own_picture():
    filled = Filled(drawing(HALVES.replace("photo", "box")), *SIZES, "--colour=picture")
    assert (filled.colours[filled.centres.real < 40] == RED).all()


def spot():
    picture = Image.radial_gradient("L").resize((32, 32)).point(lambda grey: 70 + grey // 3)
    return f'<image x="200" width="20" height="20" xlink:href="{data_url(picture)}"/>'


FLAT = {
    "fill": '<path d="M200 0h20v20h-20z" fill="green"/>',
    "default": '<path d="M200 0h20v20h-20z"/>',
    "stroke": '<path d="M200 0h20v20" fill="none" style="stroke:navy;stroke-width:9"/>',
    "sheet": '<style>.a{fill:teal !important}</style><rect class="a" x="200" width="20" height="20"/>',
    "clone": '<defs><rect id="a" width="20" height="20" fill="red"/></defs><use xlink:href="#a" x="200"/>',
}
SHADED = {
    "two tones": '<path d="M200 0h20v20h-20z" fill="#485"/><path d="M200 0h10v20h-10z" fill="#7b8"/>',
    "gradient": '<linearGradient id="a"><stop stop-color="#363"/><stop offset="1" stop-color="#8c8"/></linearGradient><linearGradient id="b" xlink:href="#a"/><path d="M200 0h20v20h-20z" fill="url(#b)"/>',
    "pattern": '<pattern id="a" width="20" height="20" patternUnits="userSpaceOnUse"><rect width="20" height="20" fill="#485"/><rect width="10" height="20" fill="#7b8"/></pattern><path d="M200 0h20v20h-20z" fill="url(#a)"/>',
    "marker": '<marker id="a" overflow="visible" markerUnits="userSpaceOnUse"><rect width="10" height="20" fill="#7b8"/></marker><path d="M200 0h20v20h-20z" fill="#485" marker-start="url(#a)"/>',
    "bitmap": spot(),
}


@pytest.mark.parametrize("options", [{}, {"clones": False}, {"bend": 0.3}], ids=str)
@pytest.mark.parametrize("name", FLAT | SHADED)
def test_a_flat_motif_becomes_the_colour_and_a_shaded_one_keeps_its_shading(name, options):
    motif = f'<g id="motif">{(FLAT | SHADED)[name]}</g>'
    document = svg(FRAME.replace(".1", ".001") + motif)
    filled = fill_svg(
        document, container="box", motifs="motif", palette="#b4643c", **FEW, **options
    )
    picture = render(filled)
    paint = picture[picture[..., 3] == 255][:, :3]
    assert paint.mean(axis=0) == pytest.approx((180, 100, 60), abs=6 if name in SHADED else 0.5)
    assert (paint.std(axis=0) > 8).all() if name in SHADED else paint.std(axis=0).max() < 1
    assert (parse(filled).find(f".//{SVG}filter") is not None) == (name == "bitmap")
    beside = (190, -10, 40, 40)
    assert differing(render(document, beside), render(filled, beside)) == 0
    # What was dyed for one fill does not pile up over the next.
    other = fill_svg(filled, container="box", palette="blue,gold", **FEW)
    again = fill_svg(other, container="box", palette="#b4643c", **FEW, **options)
    assert again.count(b"<") == filled.count(b"<") and (render(again) == picture).all()


@pytest.mark.parametrize("colour", ["red", "yellow", "white", "black"])
def test_the_shading_stays_in_the_purest_colours(colour):
    document = svg(FRAME.replace(".1", ".001") + f'<g id="motif">{SHADED["two tones"]}</g>')
    picture = render(fill_svg(document, container="box", motifs="motif", palette=colour, **FEW))
    paint = picture[picture[..., 3] == 255][:, :3]
    assert paint.mean(axis=0) == pytest.approx(ImageColor.getrgb(colour), abs=15)
    assert (paint.std(axis=0) > 8).all()


@pytest.mark.parametrize("options", [{}, {"palette": "red,blue"}], ids=str)
def test_bent_copies_do_not_each_store_their_bitmap(options):
    document = svg(FRAME + f'<g id="motif">{spot()}</g>')
    filled = fill_svg(document, container="box", motifs="motif", bend=1, max_size=8, **options)
    assert len(by_id(parse(filled), "box-fill")) > 100 and filled.count(b"data:image") < 20


def test_a_photo_that_is_its_own_container_says_why_it_is_not_covered():
    picture = Image.new("RGB", (200, 160), "wheat")
    ImageDraw.Draw(picture).rectangle((100, 0, 200, 160), BLUE)
    photo = f'<image id="box" width="100" height="80" xlink:href="{data_url(picture)}"/>'
    assert b"draw a rectangle on it" in run(drawing(photo), *SIZES, "--colour=picture").stderr
    assert run(drawing(photo), *SIZES).stderr == b""


def test_inkscape_paints_a_mosaic_alike_on_screen_and_in_a_pdf(editor):
    motifs = {name: (FLAT | SHADED)[name] for name in ("stroke", "two tones", "gradient")}
    groups = "".join(f'<g id="m{i}">{one}</g>' for i, one in enumerate(motifs.values()))
    document = svg(HALVES + FRAME + groups, 'width="100" height="100"')
    filled = fill_svg(document, container="box", motifs=["m0", "m1", "m2"], picture="photo", **FEW)
    filled = edited(filled, photo={"display": "none"})
    for seen in (editor.render(filled), editor.render_pdf(filled)):
        assert differing(render(filled), seen) < 0.002


def test_a_locked_copy_keeps_its_colour():
    document = svg(FRAME + f'<g id="motif">{SHADED["gradient"]}</g>')
    first = fill_svg(document, container="box", motifs="motif", palette="red", **FEW)
    lock = {"{http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd}insensitive": "true"}
    locked = edited(first, **{"box-fill-copy-1": lock})
    picture = render(fill_svg(locked, container="box", palette="blue", **FEW))
    is_red = (picture[..., 0] > picture[..., 2] + 100) & (picture[..., 3] == 255)
    assert 14**2 < is_red.sum() / 16 <= 25**2 and (render(first)[is_red] == picture[is_red]).all()


def test_the_json_has_colours_only_where_they_are_given():
    (fill,) = json.loads(run(drawing(), *SIZES, "--format=json").stdout)["fills"]
    assert set(fill["copies"][0]) == {"motif", "matrix"}


@pytest.mark.parametrize(
    ("flags", "remedy"),
    [
        (["--palette=red,redd"], 'not "redd"'),
        (["--colour=palette"], "there is none"),
        (["--colour=motif", "--palette=red"], "of no use"),
        (["--colour=motif", "--picture=hook"], "nothing follows the picture"),
        (["--picture=hook"], "paints nothing where the container is"),
        (["--picture=nowhere"], "nowhere"),
    ],
)
def test_what_cannot_be_done_is_one_line(flags, remedy):
    done = run(drawing(), *flags)
    assert done.returncode and not done.stdout
    assert remedy in done.stderr.decode() and done.stderr.count(b"\n") == 1
