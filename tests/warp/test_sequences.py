"""Random sequences of what users do, on random drawings.

Beside the document runs its model: the same drawing with the same edits, which is never posed
between them. A pose is a function of the rest artwork and the pins, so posing the model once must
give the picture that the document has after all its history.
"""

import copy
import random
import re

import numpy as np
import pytest
from lxml import etree

from helpers import INKSCAPE, by_id, differing, parse, render, svg
from sample_spheres import PoseError, sample_svg, warp_svg

PAGE = 'width="100" height="100" viewBox="0 0 100 100"'
VIEW = (-100, -100, 300, 300)
ITEM = "data-sample-spheres-item"

DEFINITIONS = (
    '<linearGradient id="shade"><stop id="stop" stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>'
    '<radialGradient id="glow" xlink:href="#shade" gradientUnits="userSpaceOnUse" cx="50" cy="50" r="40"/>'
    '<clipPath id="round"><rect x="12" y="40" width="76" height="20" rx="9"/></clipPath>'
    '<clipPath id="frame"><rect x="4" y="30" width="92" height="40"/></clipPath>'
    '<mask id="holes"><rect width="100" height="100" fill="#fff"/><circle cx="30" cy="50" r="4"/><circle cx="70" cy="50" r="4"/></mask>'
    '<filter id="blur" filterUnits="userSpaceOnUse" x="0" y="20" width="100" height="60"><feGaussianBlur stdDeviation=".5"/></filter>'
    '<marker id="dot" markerUnits="userSpaceOnUse" style="overflow:visible"><circle r="2" fill="black"/></marker>'
    '<rect id="stripe" width="60" height="3"/><symbol id="tag" viewBox="0 0 10 1"><rect width="10" height="1"/></symbol>'
)
PARTS = [
    '<rect id="{}" x="10" y="42" width="80" height="16" fill="url(#shade)"/>',
    '<ellipse id="{}" cx="50" cy="50" rx="38" ry="9" style="fill:url(#glow)" filter="url(#blur)"/>',
    '<g id="{}" clip-path="url(#round)"><rect x="5" y="35" width="90" height="30"/></g>',
    '<path id="{}" d="M10 44H90V56H10Z" mask="url(#holes)"/>',
    '<g id="{}" clip-path="url(#frame)"><path d="M12 53C40 58 60 44 88 52V57H12Z"/></g>',
    '<use id="{}" xlink:href="#stripe" x="20" y="45"/>',
    '<use id="{}" xlink:href="#tag" x="15" y="50" width="70" height="7"/>',
    '<path id="{}" d="M14 50H40L62 47L86 50" stroke="navy" marker-mid="url(#dot)" fill-opacity="0"/>',
    '<circle id="{0}" cx="14" cy="50" r="1"/><use xlink:href="#{0}" x="72"/>',
]


def drawing(chance):
    parts = [part.format(f"part{i}") for i, part in enumerate(chance.sample(PARTS, 4))]
    body = '<rect x="12" y="47" width="76" height="6" fill="gray"/>'
    return svg(f'<defs>{DEFINITIONS}</defs><g id="art">{body}{"".join(parts)}</g>', PAGE)


def assert_alike(a, b):
    assert differing(render(a, VIEW, 600), render(b, VIEW, 600)) < 0.004


def pins_of(root, key):
    return root.xpath(f"//*[@{ITEM}=$item]", item=f"pins {key}")


class Story:
    def __init__(self, seed, editor=None):
        self.chance, self.editor = random.Random(seed), editor
        self.document, self.figures = drawing(self.chance).encode(), ["art"]
        self.sample_again()

    def on_both(self, change):
        for name in ("document", "model"):
            root = parse(getattr(self, name))
            change(root)
            setattr(self, name, etree.tostring(root))

    def check(self):
        self.document = warp_svg(self.document)
        assert_alike(self.document, warp_svg(self.model, move=self.drags))

    def sample_again(self):
        before = self.document
        self.document = self.model = sample_svg(before, ids=self.figures, count=4)
        self.drags = {}
        assert_alike(self.document, before)
        assert b"data-sample-spheres-rest" not in self.document
        assert b"data-sample-spheres-copy" not in self.document

    def pose(self):
        pin = self.chance.choice(
            pins_of(parse(self.document), self.chance.choice(self.figures))
        ).get("id")
        step = np.array([self.chance.uniform(-3, 3), self.chance.uniform(-10, 10)])
        self.drags[pin] = self.drags.get(pin, 0) + step
        self.document = warp_svg(self.document, move={pin: step})
        self.check()

    def edit(self):
        part, colour = (
            f"part{self.chance.randrange(4)}",
            self.chance.choice(["lime", "orange", "#a0f"]),
        )
        name, attribute, value = self.chance.choice(
            [(part, "color", colour), (part, "opacity", "0.6"), (part, INKSCAPE + "label", colour), ("art", "fill", colour), ("stop", "stop-color", colour), ("stripe", "fill", colour)]
        )  # fmt: skip
        self.on_both(lambda root: by_id(root, name).set(attribute, value))
        self.check()
        assert by_id(parse(self.document), name).get(attribute) == value

    def edit_nodes(self):
        root = parse(self.document)
        bent = by_id(root, "art").xpath(""".//*[contains(@data-sample-spheres-rest, '"bend"')]""")
        if bent:
            path = self.chance.choice(bent)
            path.set("d", path.get("d") + " M 1,1 h 2 v 2 z")
            with pytest.raises(PoseError, match="was edited"):
                warp_svg(etree.tostring(root))
            self.document = warp_svg(etree.tostring(root), discard_edits=True)
            self.check()

    def transform_figure(self, key, text, turn=0):
        def transform(root):
            for element in [by_id(root, key), *pins_of(root, key)]:
                element.set("transform", f"{text} {element.get('transform', '')}")

        self.on_both(transform)
        for pin in pins_of(parse(self.document), key):
            if pin.get("id") in self.drags:
                x, y = self.drags[pin.get("id")]
                self.drags[pin.get("id")] = np.array([(x, y), (-y, x), (-x, -y)][turn])

    def move(self):
        turn = self.chance.randrange(3)
        self.transform_figure(
            self.chance.choice(self.figures),
            f"translate({self.chance.randrange(9)} 4) rotate({90 * turn} 50 50)",
            turn,
        )
        self.check()

    def move_in_inkscape(self):
        key = self.chance.choice(self.figures)
        ids = [key, *(pin.get("id") for pin in pins_of(parse(self.document), key))]
        moved = self.editor.moved(self.document, ids, 5, -3)
        self.transform_figure(key, "translate(5 -3)")
        self.document = moved
        self.check()

    def duplicate(self):
        if len(self.figures) > 1:
            return

        def duplicate(root):
            for original in [by_id(root, "art"), *pins_of(root, "art")]:
                twin = copy.deepcopy(original)
                inner = set(twin.xpath(".//@id"))
                for part in twin.iter():
                    for name, value in part.items():
                        if name == "id" or (name.endswith("href") and value[1:] in inner):
                            part.set(name, f"{value}b")
                twin.set("transform", f"translate(0 60) {twin.get('transform', '')}")
                original.addnext(twin)

        # At rest, because no editor renames the original of a clone that a pose has set aside.
        self.reset()
        self.on_both(duplicate)
        self.model = warp_svg(self.model)
        self.figures.append("artb")
        self.check()

    def reset(self):
        self.document, self.drags = warp_svg(self.document, action="reset"), {}
        assert_alike(self.document, self.model)
        assert len(parse(self.document).findall(".//{*}use")) == len(
            parse(self.model).findall(".//{*}use")
        )

    def finish(self):
        finished = warp_svg(self.document, action="finish")
        assert_alike(finished, self.document)
        assert b"sample-spheres" not in finished
        assert set(re.findall(r"url\(#([^)]+)", finished.decode())) <= set(
            parse(finished).xpath("//@id")
        )
        self.document = finished
        self.sample_again()

    def tell(self, length):
        steps = [self.pose] * 4 + [self.edit] * 2
        steps += [
            self.edit_nodes,
            self.move,
            self.duplicate,
            self.sample_again,
            self.reset,
            self.finish,
        ]
        steps += [self.move_in_inkscape] * 4 * (self.editor is not None)
        for step in [self.pose, *self.chance.choices(steps, k=length), self.reset]:
            step()


@pytest.mark.parametrize("seed", range(16))
def test_no_history_changes_the_picture(seed):
    Story(seed).tell(9)


@pytest.mark.parametrize("seed", range(100, 105))
def test_nor_does_one_that_goes_through_inkscape(editor, seed):
    Story(seed, editor).tell(7)
