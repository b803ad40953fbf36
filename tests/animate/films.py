"""Animations as independent programs show them. Pictures are rows of RGBA."""

import io
import json
import re

import numpy as np
import resvg_py
from lxml import etree
from PIL import Image
from scipy import ndimage

import robot
from helpers import parse, without_layers
from sample_spheres import animate_svg

SWING = {0: "rest", 0.5: "out", 1: "rest"}
"""With 24 frames, of which the 12th is the pose."""


def window_of(document):
    return [*map(float, parse(document).get("viewBox").split())]


def size_of(document):
    return [int(parse(document).get(side)) for side in ("width", "height")]


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(bytes(png))).convert("RGBA")).astype(int)


def painted(document, like=None):
    """As resvg paints a still, or any drawing through the window of the still that it is `like`."""
    root = without_layers(document)
    for pin in robot.pin_elements(root):
        pin.getparent().remove(pin)
    if like is not None:
        root.attrib.update(parse(like).attrib)
    return pixels(resvg_py.svg_to_bytes(etree.tostring(root).decode(), skip_system_fonts=True))


def stills(animation, folder):
    animation.save(folder / "stills", "frames")
    return [path.read_bytes() for path in sorted((folder / "stills").iterdir())]


def wrong(a, b, slack=1):
    """The share of the paint whose colour is beyond all that the other has within some pixels."""
    a, b = (np.dstack([one[..., :3] * one[..., 3:] / 255, one[..., 3]]) for one in (a, b))
    box = (2 * slack + 1, 2 * slack + 1, 1)
    over = [p - ndimage.maximum_filter(q, box) for p, q in ((a, b), (b, a), (-a, -b), (-b, -a))]
    return (np.max(over, axis=(0, 3)) > 14).sum() / (a[..., 3] > 0).sum()


def joints(rig, **options):
    """For each pin, its place in each frame."""
    frames = json.loads(animate_svg(rig, **options).to_bytes("json"))["frames"]
    return {name: np.array([complex(*frame[name]) for frame in frames]) for name in frames[0]}


def in_chromium(chromium, document, times):
    for values in parse(document).xpath("//*[@attributeName='d']/@values"):
        assert len({re.sub(r"[^a-z]", "", one) for one in values.split(";")}) == 1
    width, height = size_of(document)
    with chromium.new_context(viewport={"width": width, "height": height}) as context:
        page = context.new_page()
        page.set_content(f"<body style='margin:0'>{document.decode()}")
        for time in times:
            page.evaluate(
                f"s = document.querySelector('svg'); s.pauseAnimations(); s.setCurrentTime({time})"
            )
            yield pixels(page.screenshot(omit_background=True))


def in_rlottie(lottie, frames):
    from rlottie_python import LottieAnimation

    player, size = (
        LottieAnimation.from_data(lottie.decode()),
        [json.loads(lottie)[side] for side in "wh"],
    )
    for frame in frames:
        image = Image.frombytes(
            "RGBa", size, player.lottie_animation_render(frame, None, *size), "raw", "BGRa"
        )
        yield np.asarray(image.convert("RGBA")).astype(int)


def in_thorvg(lottie, frames, folder):
    import thorvg_python as tvg

    (folder / "thor.json").write_bytes(lottie)
    engine, size = tvg.Engine(threads=0), [json.loads(lottie)[side] for side in "wh"]
    canvas, player = tvg.SwCanvas(engine), tvg.LottieAnimation(engine)
    assert not player.get_picture().load(str(folder / "thor.json"))
    canvas.set_target(*size)
    canvas.add(player.get_picture())
    for frame in frames:
        player.set_frame(frame), canvas.update(), canvas.draw(True), canvas.sync()
        yield np.asarray(
            Image.frombytes("RGBa", size, bytes(canvas.buffer_arr)).convert("RGBA")
        ).astype(int)


def bone_lengths(character, at):
    """Of each bone in each frame, where 1 is its length at rest."""
    names = [pin["id"] for pin in character.found["pins"]]
    return np.array(
        [
            abs(at[names[a]] - at[names[b]])
            / abs(character.pins[names[a]] - character.pins[names[b]])
            for a, b in character.found["edges"]
        ]
    )
