"""CSS as the standard has it. Each sheet decides how much of a box is painted."""

import pytest

from helpers import cli, svg
from sample_spheres import InputError, Shape

ANCHOR = '<rect x="-9" width="1" height="1" style="fill:red;stroke:none;opacity:1;transform:none"/>'
BOX = '<g id="g" lang="en-GB"><title/><rect id="r" class="a é" data-k="foo-bar" width="10" height="10" {}/></g>'
HIDE = "{fill:none}"


def document(sheet, attributes=""):
    return svg(f"<style><![CDATA[{sheet}]]></style>{ANCHOR}{BOX.format(attributes)}")


def area(*arguments):
    return Shape.from_svg(document(*arguments)).area - 1


@pytest.mark.parametrize(
    "sheet",
    [
        *(
            selector + HIDE
            for selector in (
                ".é", ":root", "rect:nth-child(2n)", "g > :last-of-type", "title ~ *", ".a:not(.b, :hover)", ":is(.b, .a)",
                "g:has(> .a)", "[data-k^=foo]", "[data-k='FOO-BAR' i]", ":lang(en)", ".b::before, .a", ":nth-child(1 of .a)",
            )
        ),
        "@import url('a;b.css'); .a" + HIDE,
        "@import url('data:text/css,.a%7Bfill:none%7D');",
        "<!-- .a{fill:none} -->",
        ".a{font:9px/1.4 serif;;bad bad;FILL:NONE}",
        ".b$%{x:y} @unknown{ {} } .a" + HIDE,
        "@media screen and (min-width:9px){.a{fill:none}} @media print{.a{fill:red}}",
        "@supports (fill:red){.a{fill:none}}",
        "@layer one, two; @layer two{.a{fill:none}} @layer one{#r{fill:red}}",
        "g{& > .a{fill:none}}",
        "#r{fill:red} .a{fill:none!important}",
        ":root{--no:var(--later);--later:none} .a{fill:var(--no)}",
        ".a{fill:var(--unknown, none)}",
        "g{fill:none} .a{fill:red;fill:var(--unknown)}",
        ".a{fill:rgb(0 0 0 / 0%)}",
        "@namespace s url(http://www.w3.org/2000/svg); s|g" + HIDE,
    ],
)  # fmt: skip
def test_a_rule_applies(sheet):
    assert area(sheet) == pytest.approx(0, abs=1e-4)


@pytest.mark.parametrize(
    "sheet",
    [".a:hover" + HIDE, ".b:bogus, .a" + HIDE, "@media (prefers-color-scheme:dark){.a{fill:none}}", "g{fill:none} .a{fill:initial}", ":root{--a:var(--b);--b:var(--a)} .a{fill:var(--a,red)}"],
)  # fmt: skip
def test_a_rule_does_not_apply(sheet):
    assert area(sheet) == pytest.approx(100)


@pytest.mark.parametrize(
    ("sheet", "right"),
    [
        (".a{width:calc(2px * (3 + 1))}", 80),
        ("g{font:bold 2px/9 serif} .a{stroke:red;stroke-width:1em}", 144),
        (".a{transform:translateX(9px) scaleY(2) rotate(.25turn)}", 200),
        (".a{scale:3 1}", 300),
    ],
)
def test_values(sheet, right):
    assert area(sheet) == pytest.approx(right)


def test_a_clone_gives_its_variables_to_its_original():
    content = '<style>:root{--ink:red}</style><defs><rect id="r" width="9" height="9" style="fill:var(--ink)"/></defs>'
    clones = '<use href="#r"/><use href="#r" x="20" style="--ink:none"/>'
    assert Shape.from_svg(svg(content + clones)).area == pytest.approx(81)


@pytest.mark.parametrize("content", ['<g {}><rect x="20" y="50" width="80" height="20"/></g>', '<defs><rect id="r" x="20" y="50" width="80" height="20"/></defs><use href="#r" {}/>'])  # fmt: skip
def test_a_group_or_a_clone_turns_about_its_own_box(content):
    turned = 'style="transform-box:fill-box;transform-origin:50% 50%" transform="rotate(90)"'
    assert Shape.from_svg(svg(content.format(turned))).bounds == pytest.approx((50, 20, 70, 100))


@pytest.mark.parametrize(
    "rule", ["clip-path:inset(2px)", "stroke-width:calc(9% + 1px)", "d:path('M0 0')"]
)
def test_what_is_not_read_is_named(rule):
    with pytest.raises(InputError, match=f"<rect> 'r' has a CSS value for {rule.split(':')[0]}"):
        area(f".a{{{rule}}}")


def test_only_sheets_in_the_drawings_folder_are_imported(tmp_path):
    (tmp_path / "art/css").mkdir(parents=True)
    for name, text in {
        "art/css/a.css": "@import 'b.css';",
        "art/css/b.css": ".a" + HIDE,
        "outside.css": ".a" + HIDE,
    }.items():
        (tmp_path / name).write_text(text)
    for url, right in (("css/a.css", 1), ("../outside.css", 101), (tmp_path / "outside.css", 101)):
        (tmp_path / "art/a.svg").write_text(document(f"@import '{url}';"), "utf-8")
        assert Shape.from_svg(tmp_path / "art/a.svg").area == pytest.approx(right)
    assert cli("sample", tmp_path / "art/a.svg", "--count=1").stderr == b""
