"""A fill survives what people do next: exporting, cutting, deleting, unlinking and Plain SVG."""

import numpy as np
import pytest
from lxml import etree

from helpers import SVG, by_id, differing, edited, parse, render, svg, without
from sample_spheres import Shape, fill_svg, sample_svg

LOCK = "{http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd}insensitive"
SIZES = {"min_size": 14, "max_size": 25}
PAGE = 'width="100" height="100" viewBox="0 0 100 100"'
BOX = '<rect id="box" width="100" height="100" fill="none" stroke="red" stroke-width=".001"/>'
MOTIFS = '<circle id="pea" cx="250" r="9" fill="green"/><g id="corn"><path d="M200 0h9v30h-9z" fill="gold"/></g>'
DRAWING = svg(BOX + MOTIFS, PAGE)


def filled(document=DRAWING, motifs=("pea", "corn"), **options):
    return fill_svg(document, container="box", motifs=motifs, **{**SIZES, **options})


def members(document):
    return [one for one in by_id(parse(document), "box-fill") if one.tag != SVG + "defs"]


def painted_with_pattern(document, **box):
    root = parse(document)
    etree.SubElement(root, SVG + "rect", box, fill="url(#box-fill-pattern)")
    return etree.tostring(root)


@pytest.mark.parametrize(
    "options", [{"tile": True}, {"repeat": "half-drop", "palette": "red,blue"}]
)
def test_the_pattern_of_a_tile_beside_the_page_is_painted_in_a_pdf(editor, options):
    tile = filled(edited(DRAWING, box={"x": "-230", "y": "17"}), **options)
    document = painted_with_pattern(tile, width="100", height="100")
    on_screen = editor.render(document)
    assert (on_screen[..., 3] > 0).mean() > 0.5
    # Poppler resamples a pattern, which blurs its edges.
    assert differing(on_screen, editor.render_pdf(document)) < 0.01


def test_the_columns_of_a_half_drop_pattern_lie_half_a_tile_apart():
    tile = filled(repeat="half-drop")
    document = painted_with_pattern(tile, x="400", y="200", width="200", height="200")
    for corner in ((400, 200), (500, 250)):
        assert differing(render(tile), render(document, (*corner, 100, 100))) < 0.002


def test_a_shadow_crosses_the_seams_of_a_tile():
    shadow = '<filter id="f" x="-1" y="-1" width="3" height="3"><feOffset dx="7" dy="7"/><feColorMatrix values="0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 0 .3 0"/><feMerge><feMergeNode/><feMergeNode in="SourceGraphic"/></feMerge></filter>'
    document = svg(
        f'{BOX}{shadow}<circle id="pea" cx="250" r="9" fill="green" filter="url(#f)"/>', PAGE
    )
    tile = render(filled(document, "pea", tile=True, gap=8))[..., 3]
    for first, last in ((tile[0], tile[-1]), (tile[:, 0], tile[:, -1])):
        assert (abs(first - 77) < 5).sum() > 20 and (abs(first - last) > 50).mean() < 0.05


def test_plain_copies_hold_no_clones():
    parts = '<defs><circle id="seed" r="4"/><symbol id="pod" viewBox="-4 -4 18 8"><use xlink:href="#seed"/><use xlink:href="#seed" x="9" fill="red"/></symbol></defs>'
    motif = '<g id="pea" fill="green"><use xlink:href="#pod" x="200" width="36" height="16"/><use xlink:href="#seed" x="218" y="18"/></g>'
    clones, plain = (
        filled(svg(BOX + parts + motif, PAGE), "pea", clones=own) for own in (True, False)
    )
    assert by_id(parse(plain), "box-fill").find(f".//{SVG}use") is None
    assert differing(render(clones), render(plain)) == 0


def test_copies_of_a_deleted_motif_are_replaced_and_the_users_own_objects_stay(editor):
    root = parse(filled())
    etree.SubElement(by_id(root, "box-fill"), SVG + "circle", id="mine", cx="150", r="3")
    gone = editor.saved(etree.tostring(root), "select-by-id:corn", "delete-selection")
    with pytest.warns(UserWarning, match="corn.*left out"):
        again = filled(gone, None)
    own = [one.get("id") for one in members(again) if one.get("data-sample-spheres-motif") != "pea"]
    assert own == ["mine"] and b"<path" not in again


def test_unlinked_clones_are_replaced(editor):
    first = filled()
    names = ",".join(one.get("id") for one in members(first))
    unlinked = editor.saved(first, f"select-by-id:{names}", "object-unlink-clones")
    assert b"<use" not in unlinked
    assert differing(render(filled(unlinked, None, seed=1)), render(filled(seed=1))) == 0


def test_a_copy_that_was_locked_at_the_last_fill_stays_when_its_motif_is_deleted(editor):
    first = filled()
    name = parse(first).xpath("//*[@data-sample-spheres-motif='corn']/@id")[0]
    second = filled(edited(first, **{name: {LOCK: "true"}}), seed=1)
    again = filled(editor.saved(second, "select-by-id:corn", "delete-selection"), "pea")
    assert again.count(b"<path") == 1
    assert Shape.from_svg(again, name).bounds == pytest.approx(
        Shape.from_svg(first, name).bounds, abs=1e-3
    )


def test_a_copy_that_was_arranged_stays_after_plain_svg_has_dropped_its_lock(editor):
    first = filled()
    name, place = (members(first)[0].get(key) for key in ("id", "transform"))
    arranged = edited(first, **{name: {LOCK: "true", "transform": f"translate(3) {place}"}})
    with pytest.warns(UserWarning, match=r"Plain SVG.*locked again \(1\)"):
        again = filled(editor.saved(arranged, plain=True), None, seed=1)
    assert Shape.from_svg(again, name).bounds == pytest.approx(
        Shape.from_svg(arranged, name).bounds
    )
    assert [one.get("id") for one in members(again) if one.get(LOCK)] == [name]


def test_locked_copies_count_towards_a_count():
    first = filled(count=12, min_size=None, max_size=None)
    locked = edited(first, **{one.get("id"): {LOCK: "true"} for one in members(first)[-3:]})
    assert len(members(fill_svg(locked, container="box", count=20))) == 20


def test_a_fill_that_shows_very_many_objects_does_not_hinder_work_beside_it():
    specks = np.random.default_rng(0).uniform((201, 1), (207, 27), (6000, 2))
    detail = "".join(f'<path d="M{x:.2f} {y:.2f}h1v1z"/>' for x, y in specks)
    tray = '<rect id="tray" y="200" width="100" height="100"/>'
    plain = svg(BOX + tray + MOTIFS, PAGE)
    heavy = filled(plain.replace("</g>", f"{detail}</g>"), "corn")
    assert len(members(heavy)) * len(specks) > 200_000
    beside = (0, 200, 100, 100)
    second, alone = (
        fill_svg(one, container="tray", motifs="pea", **SIZES) for one in (heavy, plain)
    )
    assert differing(render(without(second, "box-fill"), beside), render(alone, beside)) == 0
    assert b"data-sample-spheres-item" in sample_svg(heavy, ids="tray")
