"""A jointed figure with an arm that is drawn over it, and what a user does to it in an editor."""

import copy
import itertools

import numpy as np
from lxml import etree

from helpers import SVG, by_id, differing, parse, render, svg
from sample_spheres import Shape, sample_svg, warp_svg
from sample_spheres._svg import values

PAGE = 'width="600" height="600" viewBox="0 0 600 600"'
VIEW = (-50, -50, 700, 700)
ITEM = "data-sample-spheres-item"
PEN = 'fill="none" stroke-linecap="round" stroke-linejoin="round"'

ARM = (
    f'<g id="arm"><path id="sleeve" d="M72 62L108 84" stroke="red" stroke-width="12" {PEN}/>'
    f'<path id="forearm" d="M108 84L146 66" stroke="orange" stroke-width="11" {PEN}/></g>'
)
BODY = (
    '<circle id="head" cx="65" cy="28" r="17" fill="teal"/><circle id="eye" cx="72" cy="25" r="3" fill="white"/>'
    '<rect id="chest" x="44" y="42" width="42" height="78" rx="8" fill="navy"/>'
    f'<g id="legs"><path id="left" d="M55 116L40 156L44 196" stroke="blue" stroke-width="14" {PEN}/>'
    f'<path id="right" d="M75 116L94 154L90 196" stroke="blue" stroke-width="14" {PEN}/></g>'
)
SHOES = '<path id="shoes" d="M26 192H52V206H26ZM82 192H108V206H82Z" fill="purple"/>'
MOTIF = '<defs><rect id="rivet" width="8" height="5" fill="yellow"/></defs>'
HAND, FOOT, KNEE, HEAD, HIP = 146 + 66j, 90 + 196j, 94 + 154j, 65 + 28j, 65 + 110j
WAVE, KICK = -25 + 55j, 35 - 30j

_numbers = itertools.count()


def drawing(more="", attributes="", beside=""):
    return svg(f'{MOTIF}<g id="robot" {attributes}>{BODY}{ARM}{more}</g>{beside}', PAGE)


def rigged(document=None, parts="arm", **options):
    return sample_svg(document or drawing(), "joints", ids="robot", parts=parts, **options)


def to_root(element):
    matrix = values.transform(None)
    for up in (element, *element.iterancestors()):
        matrix = values.transform(up.get("transform")) @ matrix
    return matrix


def pin_elements(root):
    return root.xpath(f"//*[starts-with(@{ITEM}, 'pins ')]")


def pins(document):
    """The place of each pin, by id."""
    return {
        pin.get("id"): to_root(pin) @ complex(float(pin.get("cx")), float(pin.get("cy")))
        for pin in pin_elements(parse(document))
    }


def pin_near(document, place):
    places = pins(document)
    return min(places, key=lambda name: abs(places[name] - place))


def drag(document, place, step, **options):
    return warp_svg(document, move={pin_near(document, place): (step.real, step.imag)}, **options)


def reset(document, **options):
    return warp_svg(document, action="reset", **options)


def middle(document, name):
    x0, y0, x1, y1 = Shape.from_svg(document, name).bounds
    return complex(x0 + x1, y0 + y1) / 2


def picture(document):
    """The artwork, wherever it is. Some may have got into the pins layer."""
    root = parse(document)
    for element in root.xpath(f"//*[@{ITEM}]"):
        element.getparent().remove(element)
    etree.strip_attributes(root, "data-sample-spheres")
    return render(etree.tostring(root), VIEW, 700)


def assert_alike(a, b, share=0.002):
    assert (
        differing(*(one if isinstance(one, np.ndarray) else picture(one) for one in (a, b))) < share
    )


def changed(document, change):
    root = parse(document)
    change(root)
    return etree.tostring(root)


def element(xml):
    return parse(svg(xml))[0]


def transform(elements, text):
    for one in elements:
        one.set("transform", f"{text} {one.get('transform', '')}")


def rename(one):
    """As Inkscape does, it updates the connectors."""
    old, new = one.get("id"), f"renamed{next(_numbers)}"
    one.set("id", new)
    for line in one.xpath("//*[@*[starts-with(local-name(), 'connection-')]]"):
        line.attrib.update({key: f"#{new}" for key, value in line.items() if value == f"#{old}"})


def ungroup(group):
    children = [child for child in group if child.tag != SVG + "defs"]
    transform(children, group.get("transform", ""))
    for child in list(group):
        group.addprevious(child)
    group.getparent().remove(group)


def group(elements):
    """As Inkscape does, it puts the new group where the topmost was. Their parents must not move."""
    made = elements[-1].makeelement(SVG + "g", id=f"group{next(_numbers)}")
    elements[-1].addnext(made)
    made.extend(elements)
    return made


def twin(original):
    """A copy in which every id is new."""
    made, suffix = copy.deepcopy(original), f"-{next(_numbers)}"
    inner = set(made.xpath(".//@id"))
    for part in made.iter():
        for name, value in part.items():
            if name == "id" or (name.endswith("href") and value[1:] in inner):
                part.set(name, value + suffix)
            elif value.startswith("url(#") and value[5:-1] in inner:
                part.set(name, f"{value[:-1]}{suffix})")
    return made


def duplicated(document, names, step):
    """With a moved duplicate of these objects and of all pins."""

    def duplicate(root):
        for original in [*(by_id(root, name) for name in names), *pin_elements(root)]:
            original.addnext(made := twin(original))
            transform([made], f"translate({step.real} {step.imag})")

    return changed(document, duplicate)


def pasted(document, names, into, step):
    """The document `into` with these objects and all pins pasted at its top, under new ids."""
    source = parse(document)

    def paste(root):
        for original in [*(by_id(source, name) for name in names), *pin_elements(source)]:
            root.append(made := twin(original))
            transform([made], f"translate({step.real} {step.imag})")

    return changed(into, paste)
