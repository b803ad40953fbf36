"""Jobs that between them make every kind of call to the core, for `platforms.py`."""

import io
import json
import tempfile
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PIL import Image

from sample_spheres import Shape, animate_svg, fill_svg, sample, sample_svg, warp_svg
from sample_spheres._animate.options import Format
from sample_spheres._editor import document
from sample_spheres._editor.options import EditOptions
from sample_spheres._editor.requests import Request
from sample_spheres._editor.session import Session
from sample_spheres._editor.stage import Stage
from toolchain import ROOT

EXAMPLES = ROOT / "examples"
GARDENER = EXAMPLES / "gardener.svg"

_FPS, _WIDTH = 8, 96
"""Of the animations. They are small, because qemu is slow."""


def _joint(name: str, offset: str, *children: str) -> str:
    """A joint in BVH. One without children is the end of a limb."""
    if not children:
        return f"End Site {{ OFFSET {offset} }}"
    channels = "CHANNELS 3 Zrotation Xrotation Yrotation"
    return "\n".join([f"JOINT {name} {{ OFFSET {offset} {channels}", *children, "}"])


def _limb(name: str, first: str, *others: str) -> str:
    rest = [_limb(f"{name}_", *others)] if others else []
    return _joint(name, first, *rest)


def _capture() -> str:
    """A BVH file of a stick figure that bends all its joints a little."""
    sides = {"Left": "", "Right": "-"}.items()
    arms = [_limb(f"{side}Arm", f"{sign}18 0 0", "0 -28 0", "0 -25 0") for side, sign in sides]
    legs = [
        _limb(f"{side}Leg", f"{sign}9 0 0", "0 -45 0", "0 -42 0", "0 -5 15") for side, sign in sides
    ]
    chest = _joint("Chest", "0 30 0", _limb("Neck", "0 8 0", "0 22 0"), *arms)
    bones = "\n".join([_joint("Spine", "0 20 0", chest), *legs])
    channels = range(3 * bones.count("JOINT"))
    rows = [
        "0 92 0" + "".join(f" {(channel % 7 - 3) * bend}" for channel in channels)
        for bend in (0, 1, 2, 3, 2, 1)
    ]
    root = f"ROOT Hips {{ OFFSET 0 0 0 CHANNELS 3 Xposition Yposition Zposition\n{bones} }}"
    return "\n".join(
        ["HIERARCHY", root, "MOTION", f"Frames: {len(rows)}", "Frame Time: 0.2", *rows]
    )


def _posed(method: str, name: str | None = None) -> bytes:
    rig = sample_svg(GARDENER, "joints" if method == "joints" else "sec")
    return warp_svg(
        rig, move={"drawing-pin-3": (20, -15)}, turn={"drawing-pin-1": 10}, save_pose=name
    )


def _recall_a_pose() -> None:
    warp_svg(warp_svg(_posed("joints", "reach"), action="reset"), pose="reach")


def _free_a_part() -> None:
    sample_svg(_posed("joints"), "joints", ids="arm", free_selection=True)


def _animate(form: Format, motion: str) -> None:
    with tempfile.TemporaryDirectory() as folder:
        (capture := Path(folder, "bend.bvh")).write_text(_capture())
        animation = animate_svg(
            GARDENER, motion=capture if motion == "BVH" else motion, fps=_FPS, width=_WIDTH
        )
        animation.save(Path(folder, "animation"), form)


def _animate_keys() -> None:
    animate_svg(_posed("joints", "reach"), keys={0: "rest", 0.5: "reach"}, fps=_FPS).to_bytes()


def _bitmap(name: str) -> None:
    """Samples a picture of the gardener, and fills it with a mosaic of its own colours."""
    frames = animate_svg(GARDENER, motion="wave", fps=1, width=2 * _WIDTH).to_bytes("apng")
    with tempfile.TemporaryDirectory() as folder, Image.open(io.BytesIO(frames)) as picture:
        path, drawing = Path(folder, name), Path(folder, "drawing.svg")
        (picture if path.suffix == ".png" else picture.convert("RGB")).save(path)
        sample_svg(path, count=8)
        drawing.write_text(
            '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100">'
            f'<image id="photo" width="100" height="100" href="{name}"/>'
            '<circle id="box" cx="50" cy="50" r="45"/><rect id="chip" width="4" height="3"/></svg>'
        )
        fill_svg(drawing, ids=["photo", "box", "chip"], colour="picture", count=60)


def _edit() -> None:
    """What the editor's page asks as a figure is posed, rigged and animated."""
    stage = Stage(document.opened(GARDENER, EditOptions()))
    joint, step = [*stage.record["pins"]][-1], {"x": 10, "y": -20}
    requests: list[dict[str, object]] = [
        {"action": "open"},
        {"action": "drag", "joint": joint, "step": step, "is_trial": True},
        {"action": "drag", "joint": joint, "step": step},
        {"action": "turn", "joint": joint, "degrees": 15},
        {"action": "save_pose", "name": "reach"},
        {"action": "thumbnail", "name": "reach"},
        {"action": "mirror"},
        {"action": "mode", "mode": "rig"},
        {"action": "move_joint", "joint": joint, "step": {"x": 2, "y": 1}},
        {"action": "add_joint", "at": {"x": 200, "y": 230}},
        {"action": "undo"},
        {"action": "give", "piece": "scenery", "at": {"x": 200, "y": 80}},
        {"action": "undo"},
        {"action": "mode", "mode": "animate"},
        {"action": "card", "plays": "run"},
        {"action": "choose_motion", "plays": "wave"},
        {"action": "film"},
    ]
    with Session(stage, None) as session:
        for request in requests:
            session.reply(Request(json.dumps(request)))
        session.result()


def jobs() -> dict[str, Callable[[], object]]:
    fill = partial(fill_svg, max_size="25%", min_size="12%")
    leaves, fish = EXAMPLES / "fill/leaves.svg", EXAMPLES / "fill/fish.svg"
    portrait = EXAMPLES / "fill/portrait.svg"
    return {
        "sample sec": partial(sample_svg, EXAMPLES / "fox.svg"),
        "sample tight": partial(sample_svg, EXAMPLES / "moth.svg", "tight", count=8),
        "sample mat": partial(sample_svg, EXAMPLES / "teapot.svg", "mat"),
        "sample a shape": lambda: sample(Shape.from_path_data("M0,0 H40 Q60,30 0,10 Z"), count=4),
        "rig": partial(sample_svg, GARDENER, "joints", parts="arm"),
        "free a part": _free_a_part,
        "warp": partial(_posed, "sec"),
        "warp with bones": partial(_posed, "joints"),
        "a named pose": _recall_a_pose,
        "the editor": _edit,
        "a walk as SVG": partial(_animate, "svg", "walk"),
        "a run as Lottie": partial(_animate, "lottie", "run"),
        "a wave as GIF": partial(_animate, "gif", "wave"),
        "a walk as APNG": partial(_animate, "apng", "walk"),
        "a run as a sheet": partial(_animate, "sheet", "run"),
        "a wave as stills": partial(_animate, "frames", "wave"),
        "a BVH file as SVG": partial(_animate, "svg", "BVH"),
        "a BVH file as JSON": partial(_animate, "json", "BVH"),
        "keys as SVG": _animate_keys,
        "fill": partial(fill, leaves, container="heart", motifs=["maple", "oak"]),
        "mosaic": partial(
            fill,
            portrait,
            container="frame",
            motifs="oak",
            picture="sitter",
            colour="picture",
            size_by="detail",
        ),
        "fill, bent along a guide": partial(
            fill, fish, container="pond", motifs="koi", direction="guides", guides="current", bend=1
        ),
        "a PNG, sampled and as a mosaic": partial(_bitmap, "picture.png"),
        "a JPEG, sampled and as a mosaic": partial(_bitmap, "picture.jpg"),
    }
