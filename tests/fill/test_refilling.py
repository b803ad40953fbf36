"""Filling again after everyday edits: locking, renaming, duplicating and deleting."""

from collections import Counter

import pytest
from lxml import etree

from helpers import edited, parse, svg
from sample_spheres import OptionError, fill_svg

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
