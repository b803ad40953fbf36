"""End to end in the real Inkscape, with its own Python and its own inkex."""

import numpy as np
import pytest
from PIL import Image

import characters
from helpers import EXAMPLES, by_id, differing, layer, parse, polygon, render, svg
from sample_spheres import Shape, sample, sample_svg, warp_svg
from sample_spheres._inkscape import install

FOX = (EXAMPLES / "fox.svg").read_bytes()
VIEW = (-60, -120, 600, 600)
SAMPLE, WARP = "org.samplespheres.sample.noprefs", "org.samplespheres.warp.noprefs"
FILL, RIG = "org.samplespheres.fill.noprefs", "org.samplespheres.rig.noprefs"


@pytest.fixture
def session(desktop, tmp_path):
    install.install(tmp_path / "extensions")
    return desktop


def dragged(names, dx, dy):
    return f"select-clear;select-by-id:{names};transform-translate:{dx},{dy};select-clear"


def circles(document):
    return np.array(
        [[c.get(k) for k in ("cx", "cy", "r")] for c in layer(parse(document), "circles")], float
    )


def looks_alike(a, b):
    return differing(render(a, VIEW), render(b, VIEW)) < 1e-3


def test_defaults_match_the_library_and_a_second_run_replaces(session):
    saved = session(FOX, "select-by-id:fox", SAMPLE, "select-by-id:fox", SAMPLE)
    assert circles(saved) == pytest.approx(sample(Shape.from_svg(FOX)).circles, abs=1e-4)
    assert looks_alike(saved, FOX)


def test_effects_run_in_inkscapes_own_python_without_a_hand_over(session, editor, tmp_path):
    home = tmp_path / "extensions" / install.FOLDER
    (home / install.MANIFEST).unlink()
    script, report = home / "sample_spheres_sample.py", tmp_path / "inkex.txt"
    script.write_text(
        f"import inkex, pathlib\npathlib.Path({str(report)!r}).write_text(inkex.__version__)\n{script.read_text()}"
    )
    assert len(circles(session(FOX, SAMPLE)))
    assert report.read_text().startswith("{}.{}".format(*editor.version))


def test_dialog_settings_text_and_the_hand_over(session, tmp_path):
    next(tmp_path.rglob("_core*")).write_bytes(b"built by another compiler")
    word = svg('<text id="word" x="5" y="60" font-size="40">Hi</text>').encode()
    settings = 'org.samplespheres.sample.method="tight" org.samplespheres.sample.count="7"'
    saved = session(word, SAMPLE, preferences=settings)
    assert circles(saved) == pytest.approx(
        sample(Shape.from_svg(word), "tight", count=7).circles, abs=1e-4
    )
    assert by_id(parse(saved), "word").text == "Hi"


def test_graph_lines_follow_a_dragged_pin(session):
    rig = sample_svg(FOX, ids="fox")
    saved = session(rig, dragged("fox-pin-0", 0, -500))
    lines = [line for line in layer(parse(saved), "graph") if "#fox-pin-0" in line.attrib.values()]
    assert lines
    for line in lines:
        assert Shape.from_svg(svg(f'<path d="{line.get("d")}" stroke="red"/>')).bounds[1] < -150


def test_sample_drag_warp_save_reopen_and_warp_again(session):
    rig = sample_svg(FOX, ids="fox")
    first = session(FOX, "select-by-id:fox", SAMPLE, dragged("fox-pin-0", 20, -30), WARP)
    assert looks_alike(first, warp_svg(rig, move={"fox-pin-0": (20, -30)}))
    assert not looks_alike(first, FOX)
    second = session(first, dragged("fox-pin-0", -20, 30), dragged("fox-pin-1", 0, 25), WARP)
    assert looks_alike(second, warp_svg(rig, move={"fox-pin-1": (0, 25)}))
    assert looks_alike(
        session(second, WARP, preferences='org.samplespheres.warp.action="reset"'), FOX
    )


@pytest.mark.parametrize("art", ["fox", "body"])
def test_moving_posed_artwork_with_its_pins_keeps_the_rig(session, art):
    """Inkscape gives a group a transform, and writes a path's move into its data."""
    posed = warp_svg(sample_svg(FOX, ids=art, count=5), move={f"{art}-pin-0": (10, -25)})
    everything = ",".join([art, *(f"{art}-pin-{i}" for i in range(5))])
    moved = session(posed, dragged(everything, 30, 40))
    assert looks_alike(warp_svg(moved), moved)
    at_rest = Shape.from_svg(warp_svg(moved, action="reset"), art).bounds
    assert at_rest == pytest.approx(np.add(Shape.from_svg(FOX, art).bounds, [30, 40] * 2), abs=0.05)


def test_fill_with_the_defaults_and_again_around_a_locked_copy(session, editor):
    leaves, ids = EXAMPLES / "fill" / "leaves.svg", ["maple", "heart", "oak", "ginkgo"]
    saved = session(leaves.read_bytes(), f"select-by-id:{','.join(ids)}", FILL)
    view = (0, 0, 800, 800)
    assert differing(editor.render(saved, view), render(saved, view)) < 2e-3
    heart, leaves = (polygon(Shape.from_svg(saved, name)) for name in ("heart", "heart-fill"))
    assert heart.contains(leaves) and leaves.area > 0.5 * heart.area

    first = by_id(parse(saved), "heart-fill")[0]
    lock = f"select-by-id:{first.get('id')};object-set-attribute:sodipodi:insensitive,true;select-clear"
    again = parse(session(saved, lock, "select-by-id:heart", FILL))
    assert by_id(again, first.get("id")).get("transform") == first.get("transform")
    assert len(again.xpath("//*[@data-sample-spheres-fill]")) == 1
    assert len(by_id(again, "heart-fill")) > 100


def test_a_mosaic_of_a_photo_that_is_linked_beside_the_drawing(session, tmp_path):
    Image.new("RGB", (40, 40), "#336699").save(tmp_path / "my photo.png")
    objects = '<image id="photo" width="100" height="100" xlink:href="my%20photo.png"/><circle id="box" cx="50" cy="50" r="45"/><rect id="chip" x="200" width="9" height="9"/>'
    chosen = 'org.samplespheres.fill.colour="picture" org.samplespheres.fill.count="50"'
    saved = session(svg(objects).encode(), "select-by-id:photo,box,chip", FILL, preferences=chosen)
    styles = parse(saved).xpath("//*[@data-sample-spheres-motif]/@style")
    assert len(styles) == 50 and all("fill:#336699" in style for style in styles)
    assert b"data:image" not in saved


def test_rig_drag_a_hand_rotate_the_head_save_and_pose_again(session):
    def pin_near(document, x, y):
        pins = layer(parse(document), "pins")
        return min(
            pins, key=lambda pin: np.hypot(float(pin.get("cx")) - x, float(pin.get("cy")) - y)
        ).get("id")

    def look(document):
        return render(document, (-100, 0, 600, 600))

    rig = session((EXAMPLES / "gardener.svg").read_bytes(), "select-by-id:gardener", RIG)
    hand, head = pin_near(rig, 335, 265), pin_near(rig, 200, 80)
    turn = f"select-by-id:{head};transform-rotate:20;select-clear"
    saved = session(rig, dragged(hand, -10, -90), turn, WARP)
    # Which way that action turns depends on Inkscape's version.
    expected = [warp_svg(rig, move={hand: (-10, -90)}, turn={head: angle}) for angle in (20, -20)]
    assert min(differing(look(saved), look(one)) for one in expected) < 2e-3
    assert differing(look(saved), look(warp_svg(rig, move={hand: (-10, -90)}))) > 0.01

    again = session(saved, dragged(hand, 10, 90), WARP)
    expected = [warp_svg(rig, turn={head: angle}) for angle in (20, -20)]
    assert min(differing(look(again), look(one)) for one in expected) < 2e-3


def test_a_drawn_loop_cuts_an_arm_free_which_is_then_posed_and_sent_back(session):
    monk = characters.source("monk")
    loop = " ".join(f"{x},{y}" for x, y in characters.MONK_CUTS[1])
    drawn = monk.replace(b"</svg>", f'<path id="loop" d="M{loop}Z"/></svg>'.encode())
    rig = session(
        drawn, "select-by-id:loop", RIG, preferences='org.samplespheres.rig.selection="cut"'
    )
    assert not characters.changes(characters.picture(rig), characters.picture(monk)).any()
    (hand,) = parse(rig).xpath("//*[@*[local-name()='label']='Left hand']/@id")
    steps = (dragged(hand, -45, -35), f"select-by-id:{hand}", WARP)
    saved = session(rig, *steps, preferences='org.samplespheres.warp.action="back"')
    in_front = warp_svg(rig, move={hand: (-45, -35)})
    due = characters.picture(warp_svg(in_front, ids=hand, action="back"))
    assert not characters.changes(characters.picture(saved), due).any()
    assert characters.changes(characters.picture(in_front), due).sum() > 100
    back = characters.picture(warp_svg(saved, action="reset"))
    assert not characters.changes(back, characters.picture(monk)).any()
