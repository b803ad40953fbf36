"""Filling again after everyday edits: locking, renaming, duplicating and deleting."""

import copy
import json
from collections import Counter

import pytest
from lxml import etree

from helpers import SVG, by_id, edited, parse, svg, without
from sample_spheres import InputError, OptionError, fill_svg

LOCK = "{http://sodipodi.sourceforge.net/DTD/sodipodi-0.dtd}insensitive"
FILL, MOTIF = "data-sample-spheres-fill", "data-sample-spheres-motif"
SIZES = {"min_size": 14, "max_size": 25}
DRAWING = svg(
    '<rect id="paper" x="-20" y="-20" width="140" height="140" fill="#fff"/>'
    '<rect id="box" width="100" height="100" fill="#eee"/>'
    '<rect id="tray" y="200" width="100" height="100" fill="#eee"/>'
    '<circle id="logo" cx="50" cy="50" r="12"/>'
    '<circle id="pea" cx="250" r="9" fill="green"/>'
    '<path id="corn" d="M200 0h4v30h-4z" fill="gold"/>'
)


def filled(document=DRAWING, container="box", motifs=("pea", "corn"), **options):
    return fill_svg(document, container=container, motifs=motifs, **{**SIZES, **options})


def refilled(document, container="box", **options):
    return filled(document, container, None, **{"seed": 1, **options})


def counts(document):
    return Counter(parse(document).xpath(f"//@{MOTIF}"))


def arrangement(document):
    return parse(document).xpath(f"//*[@{MOTIF}]/@transform")


def locked(document, wanted):
    """With the copies locked that `wanted` picks from the list of all."""
    root = parse(document)
    for one in wanted(root.xpath(f"//*[@{MOTIF}]")):
        one.set(LOCK, "true")
    return etree.tostring(root)


def of_peas(copies):
    return [one for one in copies if one.get(MOTIF) == "pea"]


def test_a_refill_in_which_nothing_fits_is_refused_beside_a_locked_copy():
    with pytest.raises(OptionError, match=r"pea.*does not fit.*locked"):
        refilled(locked(filled(), lambda copies: copies[:1]), min_size=150, max_size=150)


@pytest.mark.parametrize("pick", [lambda copies: of_peas(copies)[:1], lambda copies: copies[-1:]])
def test_so_is_one_in_which_a_motif_that_does_not_fit_holds_back_the_others(pick):
    strip = edited(DRAWING, box={"width": "600", "height": "30"})
    with pytest.raises(OptionError, match=r"pea.*does not fit"):
        refilled(locked(filled(strip), pick), min_size=35, max_size=35)


@pytest.mark.parametrize("pick", [of_peas, lambda copies: copies[:-4]])
def test_the_little_room_between_many_locked_copies_is_refilled(pick):
    first = filled()
    assert counts(refilled(locked(first, pick))).total() > 0.85 * counts(first).total()


def test_shares_come_with_the_motifs():
    def ratio(document):
        return counts(document)["pea"] / counts(document)["corn"]

    first = filled(share={"pea": 4}, min_size=8, max_size=16)
    assert ratio(refilled(refilled(first), seed=2, min_size=8, max_size=16)) > 3
    assert ratio(fill_svg(first, ids="box-fill", min_size=8, max_size=16)) > 3
    assert ratio(refilled(first, share={"corn": 4})) == pytest.approx(1, abs=0.2)
    assert ratio(filled(first)) == pytest.approx(1, abs=0.2)


def renamed(document, names, relink=False):
    root = parse(document)
    for element in root.iter():
        for key, value in element.items():
            if key == "id" and value in names:
                element.set(key, names[value])
            elif relink and key.endswith("href") and value[1:] in names:
                element.set(key, f"#{names[value[1:]]}")
    return etree.tostring(root)


def duplicated(document, name, **attributes):
    """As an editor does it, with new ids throughout."""
    root = parse(document)
    twin = copy.deepcopy(by_id(root, name))
    for part in twin.xpath("descendant-or-self::*[@id]"):
        part.set("id", f"{part.get('id')}-twin")
    twin.attrib.update(attributes)
    by_id(root, name).addnext(twin)
    return etree.tostring(root)


def older(document):
    """With records as the first release wrote them."""
    root = parse(document)
    for group in root.xpath(f"//*[@{FILL}]"):
        record = json.loads(group.get(FILL))
        del record["fingerprints"], record["copies"]
        group.set(FILL, json.dumps({**record, "version": 2}))
        for child in group:
            child.attrib.pop("id", None)
    return etree.tostring(root)


RENAMINGS = [
    {"box-fill": "greens"},
    {"box": "crate"},
    {"pea": "bean"},
    {"logo": "sign"},
    {"box-fill": "greens", "box": "crate", "pea": "bean", "corn": "rice", "logo": "sign"},
    {"box": "crate", "tray": "box"},
    {"box": "tray", "tray": "box"},
]


@pytest.mark.parametrize("options", [{}, {"clones": False}, {"tile": True}])
@pytest.mark.parametrize("names", RENAMINGS, ids=str)
def test_renaming_changes_nothing_in_a_refill(names, options):
    first = filled(share={"pea": 2}, avoid="logo", **options)
    first = locked(first, lambda copies: of_peas(copies)[:1])
    due, changed = refilled(first, **options), renamed(first, names)
    again = refilled(changed, names.get("box", "box"), **options)
    assert arrangement(again) == arrangement(due)
    assert set(counts(again)) == {names.get(name, name) for name in ("pea", "corn")}
    assert len(parse(again).findall(f".//{SVG}pattern")) == ("tile" in options)
    group = names.get("box-fill", "box-fill")
    assert fill_svg(changed, ids=group, seed=1, **SIZES, **options) == again


def test_a_motif_that_was_renamed_and_edited_is_found_by_its_clones_or_else_named():
    first = edited(filled(), pea={"r": "7"})
    assert set(counts(refilled(renamed(first, {"pea": "bean"}, relink=True)))) == {"bean", "corn"}
    with pytest.warns(UserWarning, match="'pea'.*left out"):
        assert set(counts(refilled(renamed(first, {"pea": "bean"})))) == {"corn"}


def test_two_renamed_fills_each_stay_with_their_container():
    both = filled(filled(), "tray", "corn")
    names = {"box": "a", "tray": "b", "box-fill": "tray-fill", "tray-fill": "box-fill"}
    again = refilled(refilled(renamed(both, names), "b"), "a")
    assert arrangement(again) == arrangement(refilled(refilled(both, "tray")))


def test_a_renamed_fill_follows_a_container_that_has_moved():
    moved = edited(filled(), box={"x": "400"})
    again = refilled(renamed(moved, {"box-fill": "greens"}))
    assert arrangement(again) == arrangement(refilled(moved))


@pytest.mark.parametrize("age", [bytes, older])
@pytest.mark.parametrize("names", [{}, {"box-fill": "greens"}])
def test_a_duplicate_is_plain_artwork(age, names):
    first = duplicated(age(filled()), "box-fill", transform="translate(400)")
    twin = etree.tostring(by_id(parse(first), "box-fill-twin"))
    for document in (renamed(first, names), without(first, "box-fill")):
        again = filled(filled(document, seed=2), seed=1)
        assert etree.tostring(by_id(parse(again), "box-fill-twin")) == twin
        assert arrangement(without(again, "box-fill-twin")) == arrangement(filled(seed=1))


def test_inkscape_keeps_a_renamed_fill_apart_from_its_duplicate(editor):
    saved = editor.saved(filled(), "select-by-id:box-fill", "duplicate", plain=True)
    with pytest.warns(UserWarning, match="Plain SVG"):
        again = refilled(
            renamed(saved, {"box-fill": "greens", "box": "crate", "pea": "bean"}), "crate"
        )
    assert arrangement(without(again, "greens")) == arrangement(without(saved, "box-fill"))
    assert counts(again)["bean"] and len(parse(again).xpath(f"//*[@{FILL}]")) == 2


def test_an_older_record_refills_and_its_group_may_be_renamed():
    first, due = older(filled(share={"pea": 2})), refilled(filled(share={"pea": 2}))
    assert refilled(first) == due
    assert arrangement(refilled(renamed(first, {"box-fill": "greens"}))) == arrangement(due)


@pytest.mark.parametrize(
    ("edit", "container"),
    [
        (lambda first: renamed(edited(first, box={"width": "90"}), {"box": "crate"}), "crate"),
        (lambda first: renamed(older(first), {"box": "crate"}), "crate"),
        (lambda first: without(first, "box"), "paper"),
        (lambda first: without(duplicated(first, "box-fill"), "box-fill"), "box"),
        (
            lambda first: renamed(duplicated(older(first), "box-fill"), {"box-fill": "box-fill2"}),
            "box",
        ),
    ],
)
def test_a_fill_that_may_be_the_last_one_is_named_and_not_covered(edit, container):
    with pytest.raises(InputError, match=r"'box-fill.*to replace it"):
        filled(edit(filled()), container)


def test_a_fill_without_its_container_blocks_no_other():
    first = without(filled(), "box")
    for again in (filled(first, "tray"), filled(first, "paper", avoid="box-fill", min_size=8)):
        assert set(arrangement(first)) < set(arrangement(again))
    with pytest.raises(InputError, match=r"'box-fill'.*gone"):
        fill_svg(first, ids=["box-fill", "pea"])
