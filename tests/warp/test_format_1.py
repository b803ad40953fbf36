"""Files that the release with format 1 wrote. They must always open."""

import json
from pathlib import Path

import pytest
from lxml import etree

import robot
from helpers import by_id, canonical, differing, edited, layer, parse, render
from sample_spheres import PoseError, sample_svg, warp_svg

STORED = Path(__file__).parent / "format-1"
POSED, REST = (STORED / "posed.svg").read_bytes(), (STORED / "rest.svg").read_bytes()
MOVED = (STORED / "lettered-moved-in-inkscape.svg").read_bytes()


def test_it_poses_and_resets_as_it_did():
    assert json.loads(layer(parse(POSED), "pins").get("data-sample-spheres-index"))["version"] == 1
    again = warp_svg(POSED)
    assert b"version&quot;:1" not in canonical(again)
    assert differing(render(again), render(POSED)) < 0.01
    assert canonical(warp_svg(POSED, action="reset")) == canonical(REST)
    assert canonical(warp_svg(again, action="reset")) == canonical(REST)
    assert b"sample-spheres" not in warp_svg(POSED, action="finish")


def test_sampling_something_else_leaves_the_rig_whole():
    more = POSED.replace(b"</defs>", b'</defs><rect id="b" width="9" height="9"/>')
    both = warp_svg(sample_svg(more, ids="b"), action="reset")
    assert etree.tostring(by_id(parse(canonical(both)), "worm")) == etree.tostring(
        by_id(parse(canonical(REST)), "worm")
    )


def test_it_may_have_been_ungrouped():
    ungrouped = robot.changed(POSED, lambda root: robot.ungroup(by_id(root, "worm")))
    assert differing(render(warp_svg(ungrouped, action="reset")), render(REST)) == 0


def test_its_edits_are_kept_or_named():
    with pytest.raises(PoseError, match="'body' was edited"):
        warp_svg(edited(POSED, body={"d": "M0 0H9V9Z"}))
    root = parse(POSED)
    by_id(root, "back")[0].set("fill", "lime")
    assert b'fill="lime"' in warp_svg(etree.tostring(root), action="reset")


def test_text_and_clones_come_back_after_inkscape_respelt_them(editor):
    at_rest = warp_svg(MOVED, action="reset")
    kinds = [etree.QName(child).localname for child in by_id(parse(at_rest), "art")]
    assert kinds == ["rect", "text", "use", "circle", "use"]
    original = editor.render((STORED / "lettered-rest.svg").read_bytes())
    assert differing(editor.render(at_rest, (3, 9, 100, 100)), original) == 0
    assert differing(editor.render(warp_svg(MOVED)), editor.render(MOVED)) < 0.01
