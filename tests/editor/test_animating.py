"""Animate mode: the clip in the rig, and the page that plays and exports it."""

import base64
import io
import zipfile

import pytest

import characters
import robot
from captures import WALK, bvh
from films import joints
from helpers import EXAMPLES
from sample_spheres import InputError, OptionError, PoseError, animate_svg, sample_svg, warp_svg
from sessions import Visit

RIG = sample_svg(EXAMPLES / "gardener.svg", "joints", ids="gardener")
SETTINGS = {"width": 0, "fps": 24, "background": "", "figures": "this"}


def animating(document=RIG):
    return Visit(document).do("mode", mode="animate")


def assert_same(document, due, **options):
    at, due = joints(document), joints(due, **options)
    assert all(at[name] == pytest.approx(due[name], abs=0.01) for name in due)


def test_a_clip_is_stored_and_outlasts_posing_rigging_again_and_inkscape(editor):
    visit = (
        animating()
        .do("choose_motion", plays="run")
        .do("tune_clip", speed=0.5, amount=1.3, easing="smooth")
    )
    stored = visit.done()
    posed = warp_svg(stored, move={"gardener-pin-3": (20, -20)})
    for document in (
        stored,
        robot.reset(posed),
        editor.saved(posed),
        sample_svg(stored, "joints", ids="gardener"),
    ):
        assert_same(document, RIG, motion="run", speed=0.5, amount=1.3)
    assert len(joints(stored, speed=1)["gardener-pin-3"]) == 18
    with pytest.raises(PoseError, match="no clip"):
        joints(visit.do("remove_clip").done())
    assert visit.do("undo").rig["clip"]["plays"] == "run"


def test_keys_follow_their_poses_and_are_kept_while_a_motion_is_tried():
    visit = (
        Visit(RIG)
        .do("drag", "Left hand", step=-90j)
        .do("save_pose", name="up")
        .do("save_pose", name="gone")
    )
    keys = [{"time": 1, "pose": "gone"}, {"time": 0, "pose": "rest"}, {"time": 0.5, "pose": "up"}]
    visit.do("mode", mode="animate").do("set_keys", keys=keys).do("choose_motion", plays="walk")
    visit.do("rename_pose", name="up", new_name="hello").do("delete_pose", name="gone").do(
        "choose_motion", plays="keys"
    )
    assert_same(visit.done(), visit.done(), keys={0: "rest", 0.5: "hello"})
    for wrong in ([keys[1], keys[1]], [keys[0]], [{"time": -1, "pose": "rest"}], [3], 3):
        with pytest.raises(OptionError):
            visit.do("set_keys", keys=wrong)


def test_a_capture_is_stored_without_its_file(tmp_path):
    (tmp_path / "take.bvh").write_text(text := bvh(WALK))
    visit = animating().do("add_capture", name="take.bvh", text=text)
    assert visit.rig["clip"]["capture"] == "take.bvh" and len(visit.done()) < len(RIG) + len(text)
    assert_same(visit.done(), RIG, motion=tmp_path / "take.bvh")
    with pytest.raises(InputError, match="cut short"):
        visit.do("add_capture", name="cut.bvh", text=text[:5000])
    with pytest.raises(PoseError, match="damaged"):
        joints(visit.done().replace(b"samples&quot;:[[", b"samples&quot;:[[1],["))


def test_the_gallery_has_what_the_figure_can_play():
    visit = animating(characters.character("cat").rig)
    assert [one["plays"] for one in visit.rig["clip"]["cards"]] == ["idle", "walk", "run", "keys"]
    assert "<animateTransform" in visit.do("card", plays="run").film["svg"]
    with pytest.raises(OptionError, match="four legs"):
        visit.do("choose_motion", plays="dance")


def test_an_export_is_what_animate_makes_of_the_result():
    visit = animating().do("choose_motion", plays="walk")
    for form in ("svg", "lottie", "gif"):
        assert base64.b64decode(
            visit.do("export", format=form, **SETTINGS).file["data"]
        ) == animate_svg(visit.done()).to_bytes(form)
    sheet = base64.b64decode(
        visit.do("export", format="sheet", **SETTINGS | {"width": 40}).file["data"]
    )
    assert zipfile.ZipFile(io.BytesIO(sheet)).namelist() == [
        "gardener-walk.json",
        "gardener-walk.png",
    ]


def wait_for_film(window, seconds):
    window.page.wait_for_selector(f"#clock:has-text('/ {seconds} s')")


def scrub(window, frame):
    window.page.get_by_label("Frame", exact=True).fill(str(frame))
    return window.screenshot(clip=window.page.locator("#canvas").bounding_box())


def test_one_click_plays_a_motion_and_export_saves_it(start, open_window, tmp_path):
    editor = start()
    window = open_window(editor.address)
    page = window.page
    window.press("Animate")
    window.wait_until(lambda: page.locator("#gallery img").count() == 6)
    window.press("Walk")
    wait_for_film(window, "1.00")
    first = page.locator("#clock").inner_text()
    window.wait_until(lambda: page.locator("#clock").inner_text() != first)
    early, late, again = (scrub(window, frame) for frame in (3, 14, 3))
    # Chromium repaints only what has moved, so smooth edges may differ by a shade.
    moved = [(abs(early - other).max(axis=2) > 60).sum() for other in (again, late)]
    assert moved[0] == 0 and moved[1] > 5000
    assert page.get_by_role("button", name="Play").is_visible()
    window.press("Export…")
    page.get_by_label("Format").select_option("gif")
    with page.expect_download() as download:
        page.get_by_role("button", name="Export", exact=True).click()
    saved = download.value.path().read_bytes()
    assert download.value.suggested_filename == "out-walk.gif"
    window.press("Done")
    assert editor.ended() == (0, "") and saved == animate_svg(tmp_path / "out.svg").to_bytes("gif")


def test_keys_are_added_dragged_and_typed_on_the_timeline(start, open_window, tmp_path):
    editor = start(warp_svg(RIG, move={"gardener-pin-3": (40, -60)}, save_pose="kick"))
    window = open_window(editor.address)
    for name in ("Animate", "My poses", "Add a key", "Add a key"):
        window.press(name)
    wait_for_film(window, "1.00")
    at, track = (
        window.centre(window.page.locator("#markers button").nth(1)),
        window.page.locator("#markers").bounding_box(),
    )
    window.stroke(at, at - track["width"] / 4)
    window.page.get_by_label("Time of the key").nth(2).fill("2")
    window.type("Enter")
    wait_for_film(window, "2.00")
    window.press("Done")
    assert editor.ended() == (0, "")
    assert_same(
        tmp_path / "out.svg", tmp_path / "out.svg", keys={0: "rest", 0.25: "kick", 2: "rest"}
    )


def test_a_bvh_file_is_dropped_on_the_page(start, open_window):
    window = open_window(start().address)

    def drop(text):
        make = "text => { const data = new DataTransfer(); data.items.add(new File([text], '<b>take.bvh')); return data; }"
        window.page.dispatch_event(
            "#canvas", "drop", {"dataTransfer": window.page.evaluate_handle(make, text)}
        )

    drop(bvh(WALK)[:5000])
    window.wait_until(lambda: "cut short" in window.hint)
    drop(bvh(WALK) + " 0" * 300_000)
    wait_for_film(window, "2.08")
    assert (
        window.page.get_by_role("button", name="<b>take.bvh").get_attribute("aria-pressed")
        == "true"
    )
