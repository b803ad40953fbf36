"""Files as people save them, and the limits."""

import gzip
import io

import pytest

from helpers import by_id, parse, svg
from sample_spheres import InputError, LimitError, Shape, sample_svg

RECT = '<rect id="café" x="10" y="10" width="40" height="20"/>'
PLAIN = svg(RECT)


def declared(encoding):
    return f'<?xml version="1.0" encoding="{encoding}"?>\r\n{PLAIN}'


SAVED = {
    "no size": svg(RECT, "").encode(),
    "millimetres": svg(RECT, 'width="210mm" height="297mm" viewBox="0 0 210 297"').encode(),
    "offset viewBox": svg(RECT, 'width="100%" viewBox="-500 300 10 10"').encode(),
    "no namespace": f'<svg><defs><g id="g"/></defs><use xlink:href="#g"/>{RECT}</svg>'.encode(),
    "prefixed": f'<s:svg xmlns:s="http://www.w3.org/2000/svg">{RECT.replace("<", "<s:")}</s:svg>'.encode(),
    "entities": f'<!DOCTYPE svg PUBLIC "-//W3C//DTD SVG 1.1//EN" "svg11.dtd" [<!ENTITY ns "http://www.w3.org/2000/svg"><!ENTITY w "40">]><svg xmlns="&ns;">{RECT.replace("40", "&w;")}</svg>'.encode(),
    "byte-order mark": declared("UTF-8").encode("utf-8-sig"),
    "UTF-16": declared("UTF-16").encode("utf-16"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-be"),
    "UTF-16 that says UTF-8": declared("UTF-8").encode("utf-16"),
    "UTF-8 that says UTF-16": declared("UTF-16").encode(),
    "Latin-1": declared("ISO-8859-1").encode("latin-1"),
    "undeclared Latin-1": PLAIN.encode("latin-1"),
    "blank lines first": f"\n\n{declared('UTF-8')}\n\0".encode(),
    "svgz": gzip.compress(PLAIN.encode()),
}


@pytest.mark.parametrize("name", SAVED)
def test_saved_forms_are_read_and_written(name):
    assert Shape.from_svg(io.BytesIO(SAVED[name]), ids=["café"]).bounds == pytest.approx(
        (10, 10, 50, 30)
    )
    assert by_id(parse(sample_svg(SAVED[name])), "café").get("width") == "40"


def test_no_other_file_is_opened(tmp_path):
    outside = tmp_path / "outside.dtd"
    outside.write_text('<!ENTITY w "40">')
    uses_it = svg('<rect width="&w;" height="20"/>')
    for doctype in (
        f'<!DOCTYPE svg SYSTEM "{outside}">',
        f'<!DOCTYPE svg [<!ENTITY % all SYSTEM "{outside}">%all;]>',
        f'<!DOCTYPE svg [<!ENTITY w SYSTEM "{outside}">]>',
    ):
        with pytest.raises(InputError, match=r"(?i)entity"):
            Shape.from_svg(doctype + uses_it)


def doubling(step, levels=40):
    return "".join(step.format(this=i + 1, last=i) for i in range(levels))


TOO_MUCH = {
    "larger than": lambda: gzip.compress(b" " * (65 << 20), 1),
    "tags": lambda: svg("<g/>" * 1_000_001),
    "elements are nested": lambda: svg("<g>" * 5000 + "</g>" * 5000),
    "clones are nested": lambda: svg(
        "<defs>"
        + doubling('<use id="a{this}" href="#a{last}"/>', 2000)
        + '</defs><use href="#a2000"/>'
    ),
    "objects": lambda: svg(
        '<rect id="a0" width="1" height="1"/>'
        + doubling('<g id="a{this}"><use href="#a{last}"/><use href="#a{last}"/></g>')
    ),
    "entities": lambda: (
        '<!DOCTYPE svg [<!ENTITY a0 "ha">'
        + doubling('<!ENTITY a{this} "&a{last};&a{last};">')
        + "]>"
        + svg("&a40;")
    ),
    "segments": lambda: svg('<path d="M0 0' + "h1v1" * 1_000_001 + '"/>'),
    "clones show more than 10000000": lambda: svg(
        '<path id="p" d="M0 0' + "h1v1" * 50_000 + '"/>' + '<use href="#p"/>' * 5000
    ),
    "style sheets": lambda: svg(f"<style>{'a~g{fill:red}' * 100}</style>" + "<g/>" * 2000),
}


@pytest.mark.parametrize("cause", TOO_MUCH)
def test_limits_are_refused_by_name(cause):
    with pytest.raises(LimitError, match=cause):
        Shape.from_svg(TOO_MUCH[cause]())


def test_deep_nesting_within_the_limit_is_read():
    assert b"pin-0" in sample_svg(svg("<g>" * 990 + RECT + "</g>" * 990))


def test_a_cut_off_svgz_is_named():
    with pytest.raises(InputError, match="cut off"):
        Shape.from_svg(SAVED["svgz"][:-12])
