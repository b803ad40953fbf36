"""Makes the pictures in this folder from the examples, with the product: python3 dev.py pictures

Every picture uses the default options, apart from the method that its caption names.
"""

import io
import json
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import resvg_py
from lxml import etree
from PIL import Image, ImageDraw, ImageFont

from sample_spheres import Shape, sample, sample_svg, warp_svg

DOCS = Path(__file__).parent
EXAMPLES = DOCS.parent / "examples"
FOX = EXAMPLES / "fox.svg"
CHARACTERS = DOCS.parent / "tests/characters"
LABEL = "{http://www.inkscape.org/namespaces/inkscape}label"

WAVING = {
    "Right hand": ("Right shoulder", -0.65 - 0.6j),
    "Left hand": ("Left shoulder", 0.8 + 0.3j),
}
STEPPING = {"Left foot": ("Left hip", 0.35 + 0.75j)}
BOLD_POSE = {
    "sailor": WAVING | STEPPING,
    "chibi": WAVING | STEPPING,
    "knight": {
        "Left hand": ("Left shoulder", 0.65 - 0.6j),
        "Right hand": ("Right shoulder", -0.6 + 0.6j),
    }
    | STEPPING,
    "monk": WAVING,
    "hiker": {
        "Right hand": ("Right shoulder", 0.8 - 0.35j),
        "Left foot": ("Left hip", -0.5 + 0.7j),
        "Right foot": ("Right hip", 0.55 + 0.7j),
    },
    "striker": {
        "Left foot": ("Left hip", -0.85 + 0.4j),
        "Right hand": ("Right shoulder", 0.9 - 0.3j),
    },
    "inked": {
        "Left hand": ("Left shoulder", -0.55 + 0.5j),
        "Left foot": ("Left hip", -0.5 + 0.85j),
    },
}
"""For the end of each limb that moves: its root, and where it goes from there in its lengths."""

INK = "#333"
FONT = ImageFont.load_default(18)
CAPTION_HEIGHT = 36


def render(svg, view, width, without=()):
    """The part `view` of a drawing, `width` pixels wide, `without` the layers of some roles."""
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
    page = Image.new("RGB", (width * len(rows[0]), (height + CAPTION_HEIGHT) * len(rows)), "white")
    for y, row in enumerate(rows):
        for x, (picture, caption) in enumerate(row):
            left, top = x * width, y * (height + CAPTION_HEIGHT)
            page.paste(picture, (left, top))
            middle = (left + width / 2, top + height + 4)
            ImageDraw.Draw(page).text(middle, caption, INK, FONT, "ma")
    page.save(DOCS / name, optimize=True)


def made_by(page):
    """The SVG files that the commands of a page write, so that its picture shows just those."""
    text = re.sub(r"\\\n", " ", page.read_text(encoding="utf-8"))
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(EXAMPLES, Path(folder, "examples"))
        for words in re.findall(
            r"^(?:python3 dev.py run|sample-spheres) (?!edit)([^*\n]*)$", text, re.MULTILINE
        ):
            command = [sys.executable, "-m", "sample_spheres", *shlex.split(words, comments=True)]
            subprocess.run(command, cwd=folder, check=True)
        return {path.stem: path.read_bytes() for path in Path(folder).glob("*.svg")}


def overview():
    pages = (DOCS.parent / "README.md", DOCS / "posing.md", DOCS / "tutorials/fill.md")
    made, width = {name: svg for page in pages for name, svg in made_by(page).items()}, 460
    row = [
        (render(made["posed"], (-30, 15, 480, 480), width, ["circles"]), "Pose a figure"),
        (render(made["heart"], (0, -10, 620, 620), width), "Fill a shape"),
        (render(made["fox"], (0, -60, 480, 480), width), "Get circles"),
    ]
    sheet("overview.png", [row])


def gardener():
    made, view, width = made_by(DOCS / "posing.md"), (40, 25, 360, 470), 330
    row = [
        (render((EXAMPLES / "gardener.svg").read_bytes(), view, width), "As drawn"),
        (render(made["rig"], view, width, ["circles"]), "After one click"),
        (render(made["posed"], view, width, ["circles"]), "Posed"),
        (render(made["posed"], view, width, ["circles", "graph", "pins"]), "Finished"),
    ]
    sheet("gardener.png", [row])


def boldly_posed(path, **options):
    """A character after one click, with its arms up, a foot lifted and its head turned."""
    rig = sample_svg(path, "joints", circles=False, **options)
    pins = {
        pin.get(LABEL): (pin.get("id"), complex(float(pin.get("cx")), float(pin.get("cy"))))
        for pin in etree.fromstring(rig).find("*[@data-sample-spheres='pins']")
    }
    moves = {}
    for end, (root, reach) in BOLD_POSE[path.stem].items():
        (name, place), start = pins[end], pins[root][1]
        step = start + reach * abs(place - start) - place
        moves[name] = (step.real, step.imag)
    return warp_svg(rig, move=moves, turn={pins["Head"][0]: -12})


def characters():
    def picture(name, **options):
        posed = boldly_posed(CHARACTERS / f"{name}.svg", **options)
        return render(posed, (-35, -15, 270, 330), 210, ["graph", "pins"])

    captions = {
        "sailor": "The shadow stays",
        "hiker": "An arm over the body",
        "striker": "The ball stays",
        "inked": "All ink in one path",
        "chibi": "Arms in one path",
        "knight": "Clones and a sword",
    }
    sheet("characters.png", [[(picture(name), caption) for name, caption in captions.items()]])
    limbs = json.loads((CHARACTERS / "labels.json").read_text())["monk"]["limbs"]
    cuts = [limb["cut"] for limb in limbs if "cut" in limb]
    sheet("cut.png", [[(picture("monk"), "One click"), (picture("monk", cuts=cuts), "With cuts")]])


def gallery():
    rows = []
    for path in sorted(EXAMPLES.glob("*.svg")):
        shape = Shape.from_svg(path)
        x0, y0, x1, y1 = shape.bounds
        height = 1.3 * max(y1 - y0, (x1 - x0) * 0.75)
        view = ((x0 + x1) / 2 - height / 1.5, (y0 + y1 - height) / 2, height / 0.75, height)
        rows.append([])
        for method in ("sec", "tight", "mat", "joints"):
            result = sample(shape, method)
            if method == "mat":
                caption = f"{len(result.circles)} balls, {result.fit.covered:.0%} covered"
            elif method == "joints":
                caption = f"{len(result.circles)} joints, {result.fit.covered:.0%} covered"
            else:
                caption = f"{len(result.circles)} circles, spill {result.fit.spill:.2f}"
            picture = render(sample_svg(path, method), view, 340)
            rows[-1].append((picture, f"{method}: {caption}"))
    sheet("gallery.png", rows)


class Panel:
    """A picture of the fox to write labels on. Places are in the fox's user units."""

    VIEW = (0, 0, 480, 370)
    SCALE = 1.25

    def __init__(self, svg, without=()):
        self.picture = render(svg, self.VIEW, round(self.VIEW[2] * self.SCALE), without)
        self.pen = ImageDraw.Draw(self.picture)

    def line(self, *places, colour=INK):
        self.pen.line([(x * self.SCALE, y * self.SCALE) for x, y in places], colour, 2)

    def label(self, text, place, target=None):
        """Writes `text` around `place`, with a line to `target`."""
        if target is not None:
            self.line(place, target)
        middle = (place[0] * self.SCALE, place[1] * self.SCALE)
        left, top, right, bottom = self.pen.textbbox(middle, text, FONT, "mm")
        self.pen.rectangle((left - 5, top - 5, right + 5, bottom + 5), "white")
        self.pen.text(middle, text, INK, FONT, "mm")


def nearest(rows, place):
    """The row that begins with the point nearest to `place`."""
    return rows[np.hypot(*(rows[:, :2] - place).T).argmin()]


def shape_panel(shape):
    outline = "".join("M" + " ".join(f"{x},{y}" for x, y in ring) + "Z" for ring in shape.rings)
    path = f'<path d="{outline}" fill="#9aa3b5" fill-rule="evenodd"/>'
    panel = Panel(f'<svg xmlns="http://www.w3.org/2000/svg">{path}</svg>')
    left, _, right, bottom = shape.bounds
    y = bottom + 30
    panel.line((left, y - 8), (left, y), (right, y), (right, y - 8))
    panel.label("size", ((left + right) / 2, y))
    panel.label("shape", (200, 80), (220, 165))
    return panel.picture, "The shape: all that the artwork paints"


def cover_panel(shape):
    result, panel = sample(shape), Panel(sample_svg(FOX))
    x, y, r = nearest(result.circles, (60, 120))
    panel.label("circle", (x, y - r - 35), (x, y - r))
    panel.label("pin", (225, 70), nearest(result.pins, (225, 160)) - (0, 5))
    panel.label("graph", (150, 70), nearest(result.pins[result.edges].mean(axis=1), (145, 170)))
    x, y, r = nearest(result.circles, (320, 260))
    panel.label("spill", (425, y), (x + 0.75 * r, y))
    return panel.picture, "A cover: circles that hold all of the shape (sec)"


def balls_panel(shape):
    panel = Panel(sample_svg(FOX, "mat"))
    x, y, r = sample(shape, "mat").circles[0]
    panel.label("ball", (x - 50, y - r - 50), (x - 0.6 * r, y - 0.8 * r))
    return panel.picture, "Balls: circles that lie inside the shape (mat)"


def pose_panel(shape):
    move = {"drawing-pin-9": (22, -42), "drawing-pin-5": (3, -12), "drawing-pin-4": (26, -12)}
    panel = Panel(warp_svg(sample_svg(FOX), move=move), ["circles", "graph"])
    for ring in shape.rings:
        panel.line(*ring, ring[0], colour="#7d8596")
    panel.label("rest pose", (60, 225), nearest(np.vstack(shape.rings), (50, 146)))
    tail_pin = next(iter(move))
    tip = sample(shape).pins[int(tail_pin.rpartition("-")[2])] + move[tail_pin]
    panel.label("moved pin", (190, 50), tip + np.array([5, -1]))
    return panel.picture, "A pose: the artwork follows its pins"


def concepts():
    shape = Shape.from_svg(FOX)
    rows = [[shape_panel(shape), cover_panel(shape)], [balls_panel(shape), pose_panel(shape)]]
    sheet("concepts.png", rows)


if __name__ == "__main__":
    overview()
    gardener()
    characters()
    gallery()
    concepts()
