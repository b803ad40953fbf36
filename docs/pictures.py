"""Makes the pictures in this folder from the examples, with the product: python3 dev.py pictures"""

import io
from pathlib import Path

import numpy as np
import resvg_py
from lxml import etree
from PIL import Image, ImageDraw, ImageFont

import sample_spheres

DOCS = Path(__file__).parent
EXAMPLES = DOCS.parent / "examples"


def render(svg, view, width, without=()):
    root = etree.fromstring(svg)
    for role in without:
        root.remove(root.find(f"*[@data-sample-spheres='{role}']"))
    root.attrib.update(
        {"viewBox": " ".join(map(str, view)), "width": str(view[2]), "height": str(view[3])}
    )
    png = resvg_py.svg_to_bytes(etree.tostring(root).decode(), width=width, background="white")
    return Image.open(io.BytesIO(bytes(png))).convert("RGB")


def sheet(name, rows):
    """Saves rows of (picture, caption)."""
    width, height = (max(cell[0].size[i] for row in rows for cell in row) for i in (0, 1))
    page = Image.new("RGB", (width * len(rows[0]), (height + 36) * len(rows)), "white")
    font = ImageFont.load_default(18)
    for y, row in enumerate(rows):
        for x, (picture, caption) in enumerate(row):
            left, top = x * width, y * (height + 36)
            page.paste(picture, (left, top))
            ImageDraw.Draw(page).text(
                (left + width / 2, top + height + 4), caption, "#333", font, "ma"
            )
    page.save(DOCS / name, optimize=True)


def before_and_after():
    fox, view = EXAMPLES / "fox.svg", (0, 0, 480, 340)
    pins = sample_spheres.sample(sample_spheres.Shape.from_svg(fox), count=17).pins
    rig = sample_spheres.sample_svg(fox, count=17)
    move = {}
    for place, step in POSE:
        move[f"drawing-pin-{np.hypot(*(pins - place).T).argmin()}"] = step
    posed = sample_spheres.warp_svg(rig, move=move)
    row = [
        (render(fox.read_bytes(), view, 480), "Artwork"),
        (render(rig, view, 480), f"Sampled with {len(pins)} circles"),
        (
            render(posed, view, 480, without=["circles", "graph"]),
            f"Posed by {len(move)} of its pins",
        ),
    ]
    sheet("fox.png", [row])


def gallery():
    rows = []
    for path in sorted(EXAMPLES.glob("*.svg")):
        shape = sample_spheres.Shape.from_svg(path)
        x0, y0, x1, y1 = shape.bounds
        height = 1.3 * max(y1 - y0, (x1 - x0) * 0.75)
        view = ((x0 + x1) / 2 - height / 1.5, (y0 + y1 - height) / 2, height / 0.75, height)
        rows.append([])
        for options in (
            {"method": "sec", "count": 12},
            {"method": "tight", "count": 12},
            {"method": "mat"},
        ):
            result = sample_spheres.sample(shape, **options)
            fit = (
                f"fills {result.fit.covered:.0%}"
                if result.method == "mat"
                else f"spill {result.fit.spill:.2f}"
            )
            picture = render(sample_spheres.sample_svg(path, **options), view, 420)
            rows[-1].append((picture, f"{result.method}: {len(result.circles)} circles, {fit}"))
    sheet("gallery.png", rows)


# A place near each pin to drag, and how far to drag it.
POSE = [
    ((50, 115), (25, -52)),
    ((100, 150), (4, -18)),
    ((410, 115), (1, -16)),
    ((330, 285), (44, -24)),
    ((145, 285), (-42, -12)),
]

if __name__ == "__main__":
    before_and_after()
    gallery()
