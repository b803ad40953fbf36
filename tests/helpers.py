"""Drawings, a renderer and the command line, for all the tests."""

import base64
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
import resvg_py
import shapely
from lxml import etree
from PIL import Image

ROOT = Path(__file__).parent.parent
EXAMPLES = ROOT / "examples"
SVG = "{http://www.w3.org/2000/svg}"
INKSCAPE = "{http://www.inkscape.org/namespaces/inkscape}"
METHODS = ["sec", "tight", "mat"]
COMMAND = shutil.which("sample-spheres", path=Path(sys.executable).parent)


def require(found, what):
    """A test is skipped where a program is missing, but never in CI."""
    if not found:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def svg(content, attributes='viewBox="0 0 100 100"'):
    return (
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
        f"{attributes}>{content}</svg>"
    )


def encoded(picture, kind="png", **options):
    """The file of a Pillow image."""
    picture.save(file := io.BytesIO(), kind, **options)
    return file.getvalue()


def data_url(picture, kind="png", **options):
    return (
        f"data:image/{kind};base64,{base64.b64encode(encoded(picture, kind, **options)).decode()}"
    )


def cli(*arguments, **more):
    return subprocess.run([COMMAND, *map(str, arguments)], capture_output=True, timeout=60, **more)


def polygon(shape):
    return shapely.make_valid(shapely.geometry.shape(shape))


def discs(circles, grow=0.0):
    centres = shapely.points(circles[:, :2])
    return shapely.union_all(shapely.buffer(centres, circles[:, 2] + grow, quad_segs=256))


def scribble(seed, points=12):
    """A ring that crosses itself."""
    return np.random.default_rng(seed).uniform(0, 100, (points, 2))


def parse(document):
    return etree.fromstring(document.encode() if isinstance(document, str) else document)


def by_id(root, name):
    (element,) = root.xpath("//*[@id=$name]", name=name)
    return element


def layer(root, role):
    return root.find(f"*[@data-sample-spheres='{role}']")


def without_layers(document):
    root = parse(document)
    for own in root.findall("*[@data-sample-spheres]"):
        root.remove(own)
    return root


def canonical(document):
    """The artwork alone, in a form to compare."""
    return etree.tostring(without_layers(document), method="c14n")


def render(document, view=(0, 0, 100, 100), pixels=400):
    """The artwork as resvg paints it, as rows of RGBA."""
    root = without_layers(document)
    if view != (0, 0, 100, 100) or root.get("viewBox") is None:
        root.set("viewBox", " ".join(map(str, view)))
    root.attrib.update({"width": str(pixels), "height": str(pixels)})
    png = resvg_py.svg_to_bytes(etree.tostring(root).decode(), dpi=96.0, skip_system_fonts=True)
    return np.asarray(Image.open(io.BytesIO(bytes(png))).convert("RGBA")).astype(int)


def thick(mask):
    """How many pixels of a mask are more than an edge one pixel wide."""
    return (mask[1:, 1:] & mask[:-1, 1:] & mask[1:, :-1] & mask[:-1, :-1]).sum()


def differing(a, b):
    """The share of the painted pixels in which two renderings differ."""
    a, b = (image * image[..., 3:] / 255 for image in (a, b))
    return thick(abs(a - b).max(axis=2) > 40) / (a[..., 3] > 0).sum()


def edited(document, **changes):
    """The document with attributes set, by element id."""
    root = parse(document)
    for name, attributes in changes.items():
        by_id(root, name).attrib.update(attributes)
    return etree.tostring(root)


def without(document, *names):
    root = parse(document)
    for name in names:
        by_id(root, name).getparent().remove(by_id(root, name))
    return etree.tostring(root)


def pin_ids(document):
    """From left to right."""
    pins = parse(document).xpath("//*[starts-with(@data-sample-spheres-item, 'pins ')]")
    return [pin.get("id") for pin in sorted(pins, key=lambda pin: float(pin.get("cx")))]


def referred(root, element, name):
    """The definition that a property of an element names."""
    own = re.search(rf"(?<![\w-]){name}:([^;]*)", element.get("style", ""))
    return by_id(root, re.search(r"#([^)]+)", own[1] if own else element.get(name))[1])
