"""A backdrop behind the artwork can be left out."""

import pytest

from helpers import by_id, canonical, cli, parse, pin_ids, svg
from sample_spheres import Shape, sample_svg, warp_svg

ART = '<rect id="art" x="20" y="40" width="60" height="10"/>'
PAPER = '<rect id="paper" width="100" height="100" fill="#fff"/>'


@pytest.mark.parametrize(
    "content",
    [
        PAPER + ART,
        f'<g><rect x="-9" y="-9" width="200%" height="200%" rx="9"/><g>{PAPER}{ART}</g></g>',
        f'<clipPath id="c"><rect width="100" height="100"/></clipPath><g clip-path="url(#c)">{PAPER}{ART}</g>',
        '<image width="100" height="100" href="paper.png"/>' + ART,
        ART + '<path d="M0 0H100V100H0Z" fill-opacity=".01"/>',
    ],
    ids=["plain", "two in groups", "in a frame", "bitmap", "all but invisible"],
)
def test_a_backdrop_is_left_out(content):
    assert Shape.from_svg(svg(content), ignore_background=True).area == pytest.approx(600)


@pytest.mark.parametrize(
    "content",
    [PAPER, ART + PAPER, '<circle cx="50" cy="50" r="50"/>' + ART, f'<clipPath id="c"><circle cx="50" cy="50" r="30"/></clipPath><g clip-path="url(#c)">{PAPER}</g>{ART}'],
    ids=["alone", "in front", "a badge", "clipped to a shape"],
)  # fmt: skip
def test_artwork_is_not(content):
    assert (
        Shape.from_svg(svg(content), ignore_background=True).area
        == Shape.from_svg(svg(content)).area
    )


def test_the_command_line_hints_at_it():
    source = svg(PAPER + ART).encode()
    done = cli("sample", "-", "--count=1", input=source)
    (line,) = done.stderr.decode().splitlines()
    assert (done.returncode, "'paper'" in line, "--ignore-background" in line) == (0, True, True)
    assert cli("sample", "-", "--count=1", "--ignore-background", input=source).stderr == b""


def test_a_backdrop_stays_behind_in_a_pose():
    document = svg(f"<g>{PAPER}{ART}</g>")
    rig = sample_svg(document, count=3, ignore_background=True)
    posed = warp_svg(
        warp_svg(rig, move=dict.fromkeys(pin_ids(rig), (0, 30))), move={pin_ids(rig)[0]: (0, 9)}
    )
    assert Shape.from_svg(posed, "paper").bounds == (0, 0, 100, 100)
    assert by_id(parse(posed), "art").tag.endswith("path")
    assert canonical(warp_svg(posed, action="reset")) == canonical(document)
