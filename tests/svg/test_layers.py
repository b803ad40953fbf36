"""Results as layers, and running again."""

import pytest
from lxml import etree

from helpers import INKSCAPE, by_id, canonical, layer, parse, svg
from sample_spheres import InputError, sample_svg

TWO = svg(
    '<!-- a note --><style><![CDATA[g>a{}]]></style><g id="both" transform="translate(5)">'
    '<rect id="a" width="60" height="10"/><circle id="b" cx="40" cy="60" r="20"/></g>'
)


def roles(document):
    return parse(document).xpath("/*/*/@data-sample-spheres")


def ids(document, role):
    return [item.get("id") for item in layer(parse(document), role)]


def test_layers_are_optional_and_the_rest_is_untouched():
    done = sample_svg(TWO)
    assert roles(done) == ["circles", "graph", "pins"]
    assert layer(parse(done), "pins").get(INKSCAPE + "groupmode") == "layer"
    assert canonical(done) == canonical(TWO)
    assert roles(sample_svg(TWO, pins=False, graph="none")) == ["circles"]
    assert roles(sample_svg(done, circles=False, outline=True, axis=True)) == [
        "outline",
        "axis",
        "graph",
        "pins",
    ]


def test_graph_lines_are_connectors_between_pins():
    root = parse(sample_svg(TWO, ids="a", count=3))
    assert len(layer(root, "graph")) == 2
    for line in layer(root, "graph"):
        pins = [
            by_id(root, line.get(f"{INKSCAPE}connection-{end}")[1:]) for end in ("start", "end")
        ]
        assert line.get("d") == "M " + " ".join(f"{pin.get('cx')},{pin.get('cy')}" for pin in pins)


def test_objects_are_shapes_of_their_own_unless_combined():
    assert ids(sample_svg(TWO, ids=["a", "b"], count=1), "pins") == ["a-pin-0", "b-pin-0"]
    assert ids(sample_svg(TWO, ids=["a", "b"], count=1, combine=True), "pins") == ["a-pin-0"]


def test_running_again_replaces_that_objects_result_alone():
    first = sample_svg(TWO, ids=["a", "b"], count=2)
    again = sample_svg(first, ids="a", count=1)
    assert ids(again, "pins") == ["b-pin-0", "b-pin-1", "a-pin-0"]
    assert by_id(parse(again), "b-pin-1").attrib == by_id(parse(first), "b-pin-1").attrib
    assert ids(sample_svg(first, ids="both", count=1), "pins") == ["both-pin-0"]


def test_our_own_layers_are_never_sampled():
    once = sample_svg(TWO, outline=True)
    assert sample_svg(once, outline=True) == once
    for_a = sample_svg(TWO, ids="a")
    assert sample_svg(for_a, ids=["a-pin-0", "sample-spheres-circles"]) == for_a
    assert sample_svg(for_a, ids=["a", "a-circle-0"]) == for_a


def test_what_the_user_put_in_a_layer_stays_where_it_is():
    root = parse(sample_svg(TWO))
    layer(root, "circles").set("transform", "translate(3 4)")
    etree.SubElement(layer(root, "circles"), root.tag[:-3] + "rect", id="mine")
    again = parse(sample_svg(etree.tostring(root)))
    assert by_id(again, "mine").get("transform") == "matrix(1,0,0,1,3,4)"
    assert layer(again, "circles").get("transform") is None


def test_ids_never_collide_and_stay_text():
    awkward = svg('<rect id="a\'&quot;]&lt;" width="9" height="9"/><g id="a____-pin-0"/>')
    done = sample_svg(sample_svg(awkward, ids="a'\"]<", count=1), ids="a'\"]<", count=1)
    assert ids(done, "pins") == ["a____-2-pin-0"]


def test_a_newer_format_is_refused():
    newer = sample_svg(TWO).replace(b"version&quot;:3", b"version&quot;:4")
    with pytest.raises(InputError, match="newer Sample Spheres"):
        sample_svg(newer)
