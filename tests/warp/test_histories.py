"""Random histories of everyday actions, on a document with several jointed figures.

Each figure has a model: a document of its own, which gets the same poses and the same changes to
its look, but is never renamed, regrouped, duplicated, pasted or moved. None of those may matter, so
the document must always look like its models put side by side.
"""

import random
import warnings

import numpy as np
import pytest
from lxml import etree
from PIL import Image
from scipy import ndimage

import robot
from films import painted, wrong
from helpers import SVG, data_url, parse, svg
from robot import FOOT, HAND, HEAD, KNEE, assert_alike, changed, picture
from sample_spheres import animate_svg, fill_svg, sample_svg, warp_svg
from sessions import Visit

NAME, OWNER = "data-name", "data-figure"
"""The test's own marks, by which it finds an element whatever the id."""

PLACES = [complex(x, y) for y in (0, 230, 440) for x in (0, 200, 400)]
CLIP = '<clipPath id="crop"><path d="M0 18H190V230H0Z"/></clipPath>'
OBJECTS = ["head", "eye", "chest", "left", "right", "sleeve", "forearm", "shoes", "badge"]
BADGE = f'<image id="badge" x="56" y="92" width="16" height="16" href="{data_url(Image.new("RGB", (4, 4), "lime"))}"/>'
AROUND_A_LEG = [(68, 124), (92, 122), (114, 160), (112, 212), (76, 212), (80, 156)]
FILL = {"min_size": 9, "max_size": 12, "gap": 4, "margin": 3}


def marked(document, figure):
    """Marks all objects and pins that are new as those of a figure."""

    def mark(root):
        for one in root.xpath(
            f"//*[@id][not(@{OWNER})][not(ancestor-or-self::*[@data-sample-spheres-fill])]"
        ):
            is_pin = one.get(robot.ITEM, "").startswith("pins ")
            if is_pin or one.get("id") in (*OBJECTS, "robot", "arm", "legs"):
                one.attrib.update({NAME: "pin " * is_pin + one.get("id"), OWNER: str(figure)})

    return changed(document, mark)


def own(root, figure, name=None):
    found = root.xpath(f"//*[@{OWNER}=$figure]", figure=str(figure))
    return [one for one in found if name in (None, one.get(NAME))]


def pins_of(root, figure):
    return [one for one in own(root, figure) if one.get(NAME).startswith("pin")]


def tops_of(root, figure):
    """The outermost artwork of a figure, with any fill that was ungrouped from it."""
    artwork = [one for one in own(root, figure) if robot.ITEM not in one.attrib]
    # The group around the paths of a split shape has none of the test's marks.
    parents = dict.fromkeys(one.getparent() for one in artwork)
    artwork += [one for one in parents if '"wrapper"' in one.get("data-sample-spheres-rest", "")]
    artwork.sort(key=list(root.iter()).index)
    return [one for one in artwork if set(artwork).isdisjoint(one.iterancestors())]


class History:
    def __init__(self, seed, editor=None):
        self.chance, self.editor = random.Random(seed), editor
        self.models, self.places, self.figures = {}, {}, iter(range(99))
        self.document = svg(robot.MOTIF + CLIP, robot.PAGE).encode()
        self.is_clipped, self.pose_names = set(), {}
        for _ in range(2):
            self.add_figure()

    def add_figure(self):
        """Draws and rigs another figure, under ids of its own."""
        figure, is_clipped = next(self.figures), self.chance.random() < 0.3
        shoes = robot.SHOES * (self.chance.random() < 0.5) + BADGE * (self.chance.random() < 0.4)
        drawn = marked(robot.drawing(shoes, 'clip-path="url(#crop)"' * is_clipped, CLIP), figure)
        parts = self.chance.choice(["arm", "arm", None])
        cuts = self.chance.choice([None, None, [AROUND_A_LEG]])
        self.models[figure] = marked(robot.rigged(drawn, parts, cuts=cuts), figure)
        self.is_clipped |= {figure} if is_clipped else set()
        self.paste(self.models[figure], figure, figure, 0)

    def free_place(self):
        return self.chance.choice([one for one in PLACES if one not in self.places.values()])

    def paste(self, source, original, figure, place):
        """Pastes a figure that stands at `place` in the source, with its pins and its definitions."""
        self.places[figure] = self.free_place()
        step, source, root = self.places[figure] - place, parse(source), parse(self.document)
        for one in [*tops_of(source, original), *pins_of(source, original)]:
            outer = ",".join(map(str, robot.to_root(one.getparent())))
            root.append(made := robot.twin(one))
            robot.transform([made], f"translate({step.real} {step.imag}) matrix({outer})")
            for part in made.xpath(f"descendant-or-self::*[@{OWNER}]"):
                part.set(OWNER, str(figure))
        self.document = etree.tostring(root)

    def edit(self, change, figure=None):
        """Edits the document, and the model of `figure` too if one is given."""
        self.document = changed(self.document, change)
        if figure is not None:
            self.models[figure] = changed(self.models[figure], change)

    def run(self, figure, job):
        """Runs `job(document, ids)` on the document and on the model. `ids` are by our names."""

        def ids(document):
            return {one.get(NAME): one.get("id") for one in own(parse(document), figure)}

        self.document = job(self.document, ids(self.document))
        self.models[figure] = job(self.models[figure], ids(self.models[figure]))

    def pin(self, figure, near):
        """The name of the pin that is nearest to a place in the model."""
        model = self.models[figure]
        return parse(model).xpath(f"//*[@id=$id]/@{NAME}", id=robot.pin_near(model, near))[0]

    def apply(self, _=None):
        self.document = warp_svg(self.document)
        self.models = {figure: warp_svg(model) for figure, model in self.models.items()}
        due = 0
        for figure, model in self.models.items():
            place = self.places[figure]
            step = (int(place.imag), int(place.real), 0)
            due = np.maximum(due, ndimage.shift(picture(model), step, order=0))
        assert_alike(self.document, due, 0.004)

    def drag(self, figure):
        name = self.pin(figure, self.chance.choice([HAND, FOOT, HEAD]))
        step = (self.chance.uniform(-14, 4), self.chance.uniform(-14, 10))
        self.run(figure, lambda document, ids: warp_svg(document, move={ids[name]: step}))

    def turn(self, figure):
        name, degrees = self.pin(figure, HEAD), self.chance.uniform(-25, 25)
        self.run(figure, lambda document, ids: warp_svg(document, turn={ids[name]: degrees}))

    def restack(self, figure):
        name = self.pin(figure, self.chance.choice([HAND, FOOT]))
        action = self.chance.choice(["front", "back"])
        self.run(figure, lambda document, ids: warp_svg(document, ids=ids[name], action=action))

    def save_and_recall(self, figure):
        """Recalls the pose that the figure had when it last did this, and saves the present one."""
        name, (last, now) = self.pin(figure, KNEE), self.pose_names.get(figure, ("rest", "one"))
        self.pose_names[figure] = (now, "two" if now == "one" else "one")
        self.run(figure, lambda document, ids: warp_svg(document, ids=ids[name], save_pose=now))
        self.run(figure, lambda document, ids: warp_svg(document, ids=ids[name], pose=last))

    def in_the_editor(self, figure):
        name, how = self.pin(figure, FOOT), self.chance.choice(["plant", "release", "flip"])
        step = complex(self.chance.uniform(-14, 4), self.chance.uniform(-14, 0))

        def edit(document, ids):
            visit = Visit(document, ids=ids[name]).do("drag", ids[name], step=step)
            return (
                visit.do("adjust", ids[name], how=how).do("move_joint", ids[name], step=-1j).done()
            )

        self.run(figure, edit)

    def animate(self, figure):
        """A clip that holds the figure's present pose looks like the document, and so does any other figure."""
        self.apply()
        pin = pins_of(parse(self.document), figure)[0].get("id")
        saved = warp_svg(self.document, ids=pin, save_pose="held")
        clip = animate_svg(saved, ids=pin, keys={0: "held", 0.25: "rest", 0.5: "held"}).to_bytes()
        assert wrong(painted(self.document, like=clip), painted(clip)) < 0.004

    def drag_all_pins(self, figure):
        step = (self.chance.uniform(-6, 6), self.chance.uniform(-6, 6))

        def drag(document, ids):
            return warp_svg(document, move={ids[name]: step for name in ids if name[:3] == "pin"})

        self.run(figure, drag)

    def act(self, figure, action):
        name = self.pin(figure, KNEE)
        move = {name: (1, -3)} if action == "rebind" else {}
        self.run(
            figure,
            lambda document, ids: warp_svg(
                document, ids=ids[name], action=action, move={ids[k]: v for k, v in move.items()}
            ),
        )

    def reset(self, figure):
        self.act(figure, "reset")

    def rebind(self, figure):
        self.act(figure, "rebind")

    def free_the_head(self, figure):
        self.rebind(figure)  # A rig without the user's work would be made afresh.
        self.run(
            figure,
            lambda document, ids: sample_svg(
                document,
                "joints",
                ids=[ids[name] for name in ("head", "eye") if name in ids],
                free_selection=True,
            ),
        )
        self.name_new_pins(figure)

    def name_new_pins(self, figure):
        """New pins are made like another, and so have its name."""

        def rename(root):
            seen = set()
            for pin in pins_of(root, figure):
                while pin.get(NAME) in seen:
                    pin.set(NAME, pin.get(NAME) + "+")
                seen.add(pin.get(NAME))

        self.edit(rename, figure)

    def add_pin(self, figure):
        name = self.pin(figure, FOOT)
        spot = robot.middle(self.models[figure], "chest") + complex(
            self.chance.uniform(-12, 12), self.chance.uniform(-25, 25)
        )

        def add(root, place):
            (original,) = own(root, figure, name)
            original.addnext(pin := robot.twin(original))
            at = robot.to_root(pin.getparent()).inverse @ (spot + place)
            pin.attrib.update({"cx": str(at.real), "cy": str(at.imag), "transform": ""})

        self.document = changed(self.document, lambda root: add(root, self.places[figure]))
        self.models[figure] = changed(self.models[figure], lambda root: add(root, 0))
        self.name_new_pins(figure)

    def fill(self, figure):
        if own(parse(self.document), figure, "robot"):
            seed = self.chance.randrange(9)
            more = self.chance.choice([{}, {"palette": "red,blue"}, {"count": 5, "angle_step": 90}])
            self.run(
                figure,
                lambda document, ids: fill_svg(
                    document, container=ids["chest"], motifs="rivet", seed=seed, **FILL, **more
                ),
            )
            # The packer is sensitive to the last digit of the chest, so the copies get no paint.
            self.edit(
                lambda root: [
                    one.set("opacity", "0") for one in root.xpath("//*[@data-sample-spheres-fill]")
                ],
                figure,
            )

    def hide_or_show(self, figure):
        display = self.chance.choice(["none", "inline"])
        names = self.chance.choice([["sleeve", "forearm"], ["left"]])
        self.edit(
            lambda root: [
                one.set("display", display) for name in names for one in own(root, figure, name)
            ],
            figure,
        )

    def delete_object(self, figure):
        name = self.chance.choice(["eye", "left", "forearm"])
        self.edit(
            lambda root: [one.getparent().remove(one) for one in own(root, figure, name)], figure
        )

    def delete_figure(self, figure):
        if len(self.models) > 1:
            self.apply()
            with_pins = self.chance.random() < 0.5
            self.edit(
                lambda root: [
                    one.getparent().remove(one)
                    for one in tops_of(root, figure) + pins_of(root, figure) * with_pins
                ]
            )
            del self.models[figure]

    def rename(self, figure):
        def rename(root):
            for one in self.chance.sample(own(root, figure), 3):
                robot.rename(one)

        self.edit(rename)

    def groups_to_ungroup(self, figure):
        groups = [one for one in own(parse(self.document), figure) if one.tag == SVG + "g"]
        return [
            one.get(NAME)
            for one in groups
            if one.get(NAME) != "robot"
            or not (figure in self.is_clipped or one.xpath(".//*[@data-sample-spheres-fill]"))
        ]

    def ungroup(self, figure):
        if names := self.groups_to_ungroup(figure):
            name = self.chance.choice(names)
            self.edit(lambda root: robot.ungroup(*own(root, figure, name)))

    def group_with_pins(self, figure):
        def group(root):
            elements = [*tops_of(root, figure), *pins_of(root, figure)]
            if not any(one.getparent().get("transform") for one in elements):
                robot.group(elements)

        self.edit(group)

    def move(self, figure):
        place, with_pins = self.free_place(), self.chance.random() < 0.7
        step, self.places[figure] = place - self.places[figure], place
        if not with_pins:
            self.places[figure] -= step
            self.apply()  # Only the pins can tell where a figure with new ids has gone.
            self.places[figure] += step
        self.edit(
            lambda root: robot.transform(
                tops_of(root, figure) + pins_of(root, figure) * with_pins,
                f"translate({step.real} {step.imag})",
            )
        )
        if not with_pins:
            self.apply()

    def copy_of(self, figure):
        """The number of a new figure with the same model."""
        self.apply()
        new = next(self.figures)
        self.models[new] = self.models[figure].replace(
            f'{OWNER}="{figure}"'.encode(), f'{OWNER}="{new}"'.encode()
        )
        self.is_clipped |= {new} if figure in self.is_clipped else set()
        return new

    def duplicate(self, figure):
        if len(self.places) < len(PLACES) - 2:
            new = self.copy_of(figure)
            self.paste(self.document, figure, new, self.places[figure])

    def paste_into_a_new_document(self, _):
        self.apply()
        source, places = self.document, dict(self.places)
        definitions = parse(source).iter(SVG + "clipPath")
        self.document = svg(
            robot.MOTIF + "".join(etree.tostring(one).decode() for one in definitions), robot.PAGE
        )
        self.places = {}
        for figure in self.models:
            self.paste(source, figure, figure, places[figure])

    def in_inkscape(self, figure):
        root = parse(self.document)
        if self.chance.random() < 0.5 and (names := self.groups_to_ungroup(figure)):
            (group,) = own(root, figure, self.chance.choice(names))
            self.document = self.editor.saved(
                self.document, f"select-by-id:{group.get('id')}", "selection-ungroup"
            )
            return
        place, ids = (
            self.free_place(),
            [one.get("id") for one in tops_of(root, figure) + pins_of(root, figure)],
        )
        step, self.places[figure] = place - self.places[figure], place
        self.document = self.editor.moved(
            self.document, ids, step.real, step.imag, plain=self.chance.random() < 0.3
        )

    def tell(self, length):
        steps = [self.drag] * 4 + [self.apply, self.rename, self.ungroup, self.hide_or_show] * 2
        steps += [
            self.turn,
            self.restack,
            *[self.save_and_recall, self.in_the_editor, self.animate] * 2,
            self.drag_all_pins,
            self.reset,
            self.rebind,
            self.free_the_head,
            self.add_pin,
            self.fill,
        ]
        steps += [
            self.delete_object,
            self.delete_figure,
            self.group_with_pins,
            self.move,
            self.duplicate,
        ]
        steps += [self.paste_into_a_new_document] + [self.in_inkscape] * 8 * (
            self.editor is not None
        )
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*(that some pins belong to is gone|holds nothing)")
            for step in [self.apply, self.drag, *self.chance.choices(steps, k=length), self.apply]:
                figure = self.chance.choice(list(self.models))
                print(step.__name__, figure)  # for when it fails
                step(figure)
            for figure in self.models:
                self.reset(figure)
            self.apply()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(24))
def test_only_poses_and_looks_change_the_picture(seed):
    History(seed).tell(12)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("seed", range(100, 104))
def test_also_when_inkscape_does_some_steps(editor, seed):
    History(seed, editor).tell(9)
