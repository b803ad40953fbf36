"""The page in the real Chromium, with real mouse, pen, touch and key events."""

import cmath
import http.server
import json
import threading

import numpy as np
import pytest

import characters
import robot
from helpers import EXAMPLES, canonical, pin_ids, render, svg
from robot import pins
from sample_spheres import sample_svg, warp_svg

GARDENER = sample_svg(EXAMPLES / "gardener.svg", "joints", ids="gardener")
BOOT, PAPER = (200, 68, 47), (248, 248, 246)
"""The colour of the gardener's left boot, and of the page behind her."""


def colour(window, at):
    return tuple(window.screenshot()[round(at.imag), round(at.real)])


def result(window, editor, folder):
    window.press("Done")
    assert editor.ended() == (0, "")
    return (folder / "out.svg").read_bytes()


def test_the_artwork_follows_the_mouse_and_done_writes_that_pose(start, open_window, tmp_path):
    editor = start()
    window = open_window(editor.address)
    to_screen, foot = (
        window.screen_from(pins(GARDENER)),
        window.pin("Left foot").get_attribute("data-pin"),
    )
    assert window.centres() == pytest.approx(
        {name: to_screen(at) for name, at in pins(GARDENER).items()}, abs=0.1
    )
    old, before = to_screen(280 + 456j), window.centre("Left knee")
    assert colour(window, old) == BOOT
    new = window.centre(foot) + 90 - 130j
    window.drag(foot, 90 - 130j, lifts=False)
    window.wait_until(lambda: abs(window.centre(foot) - new) < 0.1)
    assert abs(window.centre("Left knee") - before) > 50
    assert (colour(window, old), colour(window, new + 22j)) == (PAPER, BOOT)
    window.page.mouse.up()

    done = result(window, editor, tmp_path)
    step = pins(done)[foot] - pins(GARDENER)[foot]
    assert to_screen(pins(done)[foot]) == pytest.approx(new, abs=0.1)
    assert canonical(done) == canonical(warp_svg(GARDENER, move={foot: (step.real, step.imag)}))
    assert window.page.get_by_role("dialog").inner_text().startswith("Saved out.svg")


def test_the_page_paints_what_done_writes_where_limbs_cross(start, open_window, tmp_path):
    editor = start(rig := characters.character("inked").rig)
    window = open_window(editor.address)
    to_screen = window.screen_from(pins(rig))
    window.drag("Left hand", window.centre("Right elbow") - window.centre("Left hand"))
    window.drag("Left foot", window.centre("Right knee") - window.centre("Left foot") - 30)
    window.page.evaluate(
        "for (const id of ['pins', 'lines']) document.getElementById(id).style.opacity = 0"
    )
    corner, side = to_screen(-50 + 0j), abs(to_screen(300) - to_screen(0))
    shown = window.screenshot()
    due = render(result(window, editor, tmp_path), (-50, 0, 300, 300), 300)
    solid = characters.ndimage.binary_erosion(
        (due == np.roll(due, (1, 1), (0, 1))).all(2) & (due[..., 3] == 255)
    )
    rows, columns = np.nonzero(solid)
    seen = shown[
        (corner.imag + (rows + 0.5) * side / 300).astype(int),
        (corner.real + (columns + 0.5) * side / 300).astype(int),
    ]
    assert len(rows) > 5000 and (abs(seen - due[solid][:, :3]).max(1) > 30).mean() < 0.002


def test_rules_for_the_root_reach_the_figure_and_the_rest(start, open_window):
    drawing = svg(
        "<style>:root{fill:#008000} :ROOT>#wall{fill:#000}</style>"
        '<rect id="wall" x="20" y="70" width="160" height="15"/>'
        '<rect id="bar" x="20" y="90" width="160" height="30"/>',
        'viewBox="0 0 200 200" fill="none"',
    )
    rig = sample_svg(drawing, "joints", ids="bar")
    window = open_window(start(rig).address)
    to_screen = window.screen_from(pins(rig))
    assert colour(window, to_screen(70 + 116j)) == (0, 128, 0)
    red, green, _ = colour(window, to_screen(70 + 80j))
    assert red == green < 200


def test_a_slow_figure_drops_the_moves_that_are_stale(start, open_window, tmp_path):
    gate = tmp_path / "gate"
    editor = start(
        before=f"""
import os, time
from sample_spheres._editor.session import Session
reply = Session.reply
def slowly(self, request):
    if request.action == "drag":
        print(request.is_trial, file=sys.stderr)
        while not os.path.exists({str(gate)!r}):
            time.sleep(0.01)
    return reply(self, request)
Session.reply = slowly"""
    )
    window = open_window(editor.address)
    at = window.centre("Left hand")
    window.stroke(at, *(at - 15j * i for i in range(1, 9)), lifts=False)
    gate.touch()
    window.wait_until(lambda: abs(window.centre("Left hand") - (at - 120j)) < 0.1)
    window.page.mouse.up()
    window.press("Done")
    assert editor.ended()[1].split() == ["True", "True", "False"]


def test_the_handle_turns_and_the_buttons_act_on_the_chosen_limb(start, open_window):
    window = open_window(start().address)
    rest = window.centres()
    window.click("Head")
    neck, head, handle = (
        window.centre("Neck"),
        window.centre("Head"),
        window.centre(window.page.locator(".handle")),
    )
    turn = cmath.rect(1, 0.5)
    window.stroke(handle, neck + (handle - neck) * turn)
    assert window.centre("Head") == pytest.approx(neck + (head - neck) * turn, abs=0.5)
    window.press("Reset limb")
    assert window.centres() == rest

    window.click("Left foot")
    window.press("Plant")
    foot = window.centre("Left foot")
    window.drag("Pelvis", 60j)
    assert window.centre("Left foot") == foot and window.centre("Left knee").real > foot.real
    window.click("Left foot")
    window.press("Flip knee")
    assert window.centre("Left knee").real < window.centre("Left hip").real
    window.press("Release")
    window.press("Mirror pose")
    assert window.centre("Right foot").real > window.centre("Left foot").real
    window.press("Reset pose")
    assert window.centres() == rest


def test_undo_redo_escape_and_a_reload(start, open_window):
    window = open_window(start().address)
    rest = window.centres()
    assert window.page.get_by_role("button", name="Undo").is_disabled()
    window.drag("Left hand", -40 - 90j)
    waving = window.centres()
    window.drag("Left foot", -80j, lifts=False)
    window.type("Escape")
    window.page.mouse.up()
    assert window.centres() == waving
    window.type("Control+z")
    assert window.centres() == rest
    window.page.reload()
    window.settle()
    window.type("Control+Shift+Z")
    assert window.centres() == waving


def test_the_keyboard_alone_poses_with_a_visible_focus(start, open_window, tmp_path):
    editor = start()
    window = open_window(editor.address)
    while window.page.evaluate("document.activeElement.getAttribute('aria-label')") != "Left hand":
        window.type("Tab")
    assert window.pin("Left hand").evaluate("pin => getComputedStyle(pin).outlineStyle") == "solid"
    at = window.centre("Left hand")
    for _ in range(5):  # A key that is held repeats.
        window.page.keyboard.down("ArrowUp")
    window.page.keyboard.up("ArrowUp")
    window.type("Shift+ArrowLeft")
    assert window.centre("Left hand") == pytest.approx(at - 10 - 10j, abs=0.1)
    window.type("Control+z", "Control+z")
    assert window.centre("Left hand") == at
    hand = window.pin("Left hand").get_attribute("data-pin")
    window.type("Tab", "Shift+ArrowRight", "Control+Enter")
    assert editor.ended() == (0, "")
    assert (tmp_path / "out.svg").read_bytes() == warp_svg(GARDENER, turn={hand: 10})


def test_zooming_keeps_the_place_under_the_pointer_and_the_background_pans(start, open_window):
    window = open_window(start().address)
    rest, (head, foot) = window.centres(), map(window.centre, ("Head", "Left foot"))
    window.page.mouse.move(round(foot.real), round(foot.imag))
    window.page.mouse.wheel(0, 200)
    window.wait_until(lambda: window.centre("Head") != head)
    assert window.centre("Left foot") == pytest.approx(foot, abs=0.5)
    assert abs(window.centre("Head") - foot) == pytest.approx(abs(head - foot) / 2**0.5, abs=1)
    window.stroke(60 + 200j, 160 + 150j)
    assert window.centre("Left foot") == pytest.approx(foot + 100 - 50j, abs=0.5)
    assert colour(window, window.centre("Left foot") + 16j) == BOOT
    window.press("Fit the figure")
    assert window.centres() == rest


def test_a_pen_and_a_finger_drag_and_two_fingers_zoom(start, open_window):
    window = open_window(start().address, has_touch=True, viewport={"width": 420, "height": 800})
    devtools = window.page.context.new_cdp_session(window.page)

    def touch(kind, *places):
        points = [{"x": at.real, "y": at.imag, "id": i} for i, at in enumerate(places)]
        devtools.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})

    at = window.centre("Left hand")
    touch("Start", at + 18), touch("Move", at + 18 - 60j), touch("End")
    window.wait_until(lambda: abs(window.centre("Left hand") - (at - 60j)) < 0.5)
    at = window.centre("Left foot")
    for kind, place, buttons in (
        ("Pressed", at, 1),
        ("Moved", at - 40j, 1),
        ("Released", at - 40j, 0),
    ):
        event = {"type": f"mouse{kind}", "x": place.real, "y": place.imag, "pointerType": "pen"}
        devtools.send("Input.dispatchMouseEvent", {**event, "button": "left", "buttons": buttons})
    window.wait_until(lambda: abs(window.centre("Left foot") - (at - 40j)) < 0.5)
    window.settle()
    height = abs(window.centre("Head") - window.centre("Left foot"))
    touch("Start", 150 + 200j, 250 + 200j), touch("Move", 100 + 200j, 300 + 200j), touch("End")
    window.wait_until(
        lambda: abs(abs(window.centre("Head") - window.centre("Left foot")) - 2 * height) < 1
    )
    assert window.page.get_by_role("button", name="Done").bounding_box()["x"] < 360


def test_a_click_adds_a_pin_to_a_soft_rig(start, open_window, tmp_path):
    editor = start(rig := sample_svg(svg('<rect x="10" y="40" width="80" height="12"/>'), count=2))
    window = open_window(editor.address)
    assert "add a pin" in window.hint
    to_screen = window.screen_from(pins(rig))
    window.click(to_screen(50 + 20j))
    assert "beside the figure" in window.hint
    window.click(to_screen(50 + 46j))
    window.stroke(to_screen(50 + 46j), to_screen(50 + 30j))
    window.click(pin_ids(rig)[0])
    window.type("Delete")
    places = sorted(pins(result(window, editor, tmp_path)).values(), key=abs)
    assert places == pytest.approx([50 + 30j, pins(rig)[pin_ids(rig)[1]]], abs=0.2)


def test_every_tool_of_rig_mode(start, open_window, tmp_path):
    editor = start(characters.source("monk"))
    window = open_window(editor.address)
    to_screen = window.screen_from(pins(sample_svg(characters.source("monk"), "joints")))
    window.press("Rig")
    knee = window.centre("Left knee")
    window.drag("Left knee", -12j)
    assert window.centre("Left knee") == pytest.approx(knee - 12j, abs=0.1)
    count = len(window.centres())
    window.press("Add a joint")
    window.click((knee + window.centre("Left foot")) / 2)
    assert len(window.centres()) == count + 1
    window.press("Delete joint")

    window.press("Draw a limb")
    window.press("Wing")
    arm = [*map(to_screen, characters.labelled("monk", "arm")[0])]
    window.stroke(*arm)
    assert window.centre("Right wing tip") == pytest.approx(arm[-1], abs=0.1)
    window.press("Arm")
    window.click(arm[0])
    assert window.hint == "Now click the elbow."
    window.click(arm[1]), window.click(arm[2])
    assert window.centre("Right elbow") == pytest.approx(arm[1], abs=1)
    window.press("Cut a limb free")
    for loop in characters.MONK_CUTS:
        window.stroke(*(to_screen(complex(*xy)) for xy in loop))
    assert window.hint.endswith("Click in a loop to remove it.")
    window.click("Left elbow")
    window.stroke(knee, knee + 3)
    assert window.hint.startswith("There is no loop there")
    window.press("Stays put")
    window.click(to_screen(100 + 35j))
    window.press("Left")
    window.press("Move joints")
    window.click(arm[2])
    window.press("To back")
    window.click("Right knee")
    window.press("Delete limb")
    window.press("Pose")

    (text,) = robot.parse(result(window, editor, tmp_path)).xpath("//@data-sample-spheres-rig")
    rig, pose = (json.loads(text)[key] for key in ("rig", "pose"))
    anatomy = rig["anatomy"]
    assert len(rig["joints"]) == count - 3 and [*pose["levels"].values()] == [-1]
    assert (len(anatomy["cuts"]), len(anatomy["gifts"]), anatomy["facing"]) == (1, 1, "left")
    assert [limb["role"] for limb in anatomy["limbs"] if limb["is_given"]] == ["arm"]


def test_named_poses_have_thumbnails_and_names_that_stay_text(start, open_window, tmp_path):
    editor = start()
    window = open_window(editor.address)
    page, name = window.page, "<b>Zoë</b> & co"
    window.drag("Left hand", -200j)
    waving = window.centres()
    page.get_by_label("Name of the pose").fill("wave")
    window.type("Enter")
    window.drag("Left foot", 60 - 120j)
    window.press("Save")
    window.wait_until(lambda: page.locator("#poses img").count() == 3)
    assert len({image.screenshot() for image in page.locator("#poses img").all()}) == 3
    window.press("Rename wave")
    page.keyboard.insert_text(name)
    window.type("Enter")
    window.press("Delete Pose 1")
    window.press(name)
    assert window.centres() == waving
    assert page.locator("#poses .name").all_inner_texts() == ["rest", name]
    done = result(window, editor, tmp_path)
    assert warp_svg(robot.reset(done), pose=name) == done


def test_the_rest_is_dimmed_and_another_figure_can_be_chosen(start, open_window):
    both = warp_svg(robot.duplicated(robot.rigged(), ["robot"], 130 + 0j))
    window = open_window(start(both, "--id=robot").address, color_scheme="dark")
    to_screen, first = window.screen_from(pins(robot.rigged())), window.centres().keys()
    assert colour(window, to_screen(50 + 90j)) == (0, 0, 128)
    assert 120 < colour(window, to_screen(178 + 100j))[0] < 170
    assert max(colour(window, 3 + 3j)) < 60
    window.page.get_by_label("Figure", exact=True).select_option(index=1)
    window.wait_until(lambda: window.page.locator(f"[data-pin='{min(first)}']").count() == 0)
    assert window.centres().keys() == pins(both).keys() - first


def test_cancel_asks_first_and_writes_nothing(start, open_window, tmp_path):
    editor = start()
    window = open_window(editor.address)
    window.drag("Left hand", -90j)
    window.page.once("dialog", lambda dialog: dialog.dismiss())
    window.press("Cancel")
    assert editor.process.poll() is None
    window.page.once("dialog", lambda dialog: dialog.accept())
    window.press("Cancel")
    assert editor.ended() == (0, "") and not (tmp_path / "out.svg").exists()


def test_a_second_tab_takes_over_and_closing_it_counts_as_done(start, open_window, tmp_path):
    editor = start(before="from sample_spheres._editor import running\nrunning.AFTER_LOSING = 999")
    first = open_window(editor.address)
    first.drag("Left hand", -90j)
    second = open_window(editor.address)
    first.page.get_by_text("open in another tab").wait_for()
    first.page.close()
    second.drag("Left foot", -90j)
    second.page.close()
    assert editor.ended() == (0, "")
    assert (
        len(
            json.loads(
                robot.parse((tmp_path / "out.svg").read_bytes()).xpath(
                    "//@data-sample-spheres-rig"
                )[0]
            )["pose"]["placed"]
        )
        == 2
    )


def test_a_connection_that_is_dropped_is_made_again(start, open_window):
    editor = start(
        before="""
from sample_spheres._editor import running
handle = running._Editor.handle
def dropping(self, event):
    handle(self, event)
    if b"mirror" in event.message:
        event.link.close()
running._Editor.handle = dropping"""
    )
    window = open_window(editor.address)
    window.type("m")
    at = window.centre("Left foot")
    window.drag("Left foot", -50j)
    assert window.centre("Left foot") == pytest.approx(at - 50j, abs=0.1)
    editor.stop()
    window.page.get_by_text("not answering").wait_for()
    window.page.close()
    window.errors.clear()


LIVELY = """<?xml-stylesheet href="URL/first.css"?>
<svg xmlns="http://www.w3.org/2000/svg" xmlns:h="http://www.w3.org/1999/xhtml" viewBox="0 0 99 99" onload="top.ran=1"
 xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"><script>top.ran=1</script><h:link rel="stylesheet" href="URL/link"/>
<style>@import url(URL/sheet); @font-face { font-family: F; src: url(URL/font) } button, #done, aside { display: none !important }
svg { background: red url(URL/paper) } path { cursor: url(URL/cursor), auto }</style>
<image href="URL/photo" width="9" height="9"/><foreignObject width="50" height="50"><h:img src="URL/html" onerror="top.ran=1"/></foreignObject>
<g id="worm" inkscape:label="&lt;img src='URL/label' onerror='top.ran=1'&gt;"><h:script src="URL/script"/>
<a href="javascript:top.ran=1"><path onmouseover="top.ran=1" filter="url(#f)" d="M9 9H50V80H90V90H40V19H9Z"/></a>
<set attributeName="opacity" to="0" onbegin="top.ran=1"/></g><filter id="f"><feImage href="URL/fe"/><feOffset in="SourceGraphic"/></filter></svg>"""


@pytest.mark.parametrize("is_filtered", [True, False], ids=["as it is", "by the browser alone"])
def test_the_drawing_is_only_a_picture(start, open_window, tmp_path, is_filtered):
    asked = []

    class Listener(http.server.BaseHTTPRequestHandler):
        def log_message(self, *_):
            asked.append(self.path)

    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), Listener) as listener:
        threading.Thread(target=listener.serve_forever, daemon=True).start()
        drawing = LIVELY.replace("URL", f"http://127.0.0.1:{listener.server_port}")
        unfiltered = "from sample_spheres._editor import pictures\npictures._ACTIVE = ()\npictures._is_active = lambda *_: False"
        editor = start(drawing, "--id=worm", before="" if is_filtered else unfiltered)
        window = open_window(editor.address)
        window.drag("Joint 1", 20 + 20j)
        window.wait_until(lambda: window.page.locator("#poses img").count() == 1)
        assert window.page.locator("h1").inner_text().startswith("<img src=")
        assert colour(window, 10 + 100j) != (255, 0, 0)
        assert window.page.evaluate("window.ran") is None
        done = result(window, editor, tmp_path)
        listener.shutdown()
    assert not asked
    assert canonical(robot.reset(done)) == canonical(drawing)
    assert all("Content Security Policy" in line or "sandboxed" in line for line in window.errors)
    window.errors.clear()
