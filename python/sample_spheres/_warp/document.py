"""Pose, reset and finish."""

import numpy as np

from .. import _arrays, _core
from .._arrays import Floats
from .._errors import OptionError, PoseError, quoted
from .._options import WarpOptions
from .._rig import anchors as placement
from .._rig.rig import Rig, is_pin, pin_position, put_pin
from .._svg import layers
from .._svg.drawing import Drawing, id_list
from .._svg.tree import Element
from . import definitions
from . import unposing as rest
from .posing import Poser


def _rigs(drawing: Drawing) -> list[Rig]:
    rigs = {
        key: Rig.read(drawing, layer, key, record)
        for layer in layers.find(drawing, "pins")
        for key, record in layers.index(layer).items()
    }
    if not rigs:
        raise PoseError("there are no pins; sample the artwork first, with the pins layer on")
    return list(rigs.values())


def _chosen(drawing: Drawing, rigs: list[Rig], ids: list[str]) -> list[Rig]:
    """The rigs of the artwork and the pins with these ids, or all of them."""
    if not ids:
        return rigs
    drawing.select(ids)
    elements = [drawing.by_id[name] for name in ids]
    keys = {*layers.results_touching(drawing, elements)}
    keys.update(key for element in elements for key in layers.keys_of(element))
    if chosen := [rig for rig in rigs if rig.key in keys]:
        return chosen
    raise PoseError(f"{quoted(ids[0])} has no pins; sample it first, or select nothing to pose all")


def _adopt_strays(drawing: Drawing, rigs: list[Rig]) -> None:
    """Gives each circle that the user drew in the pins layer to the nearest artwork's rig."""
    drawn = (element for layer in layers.find(drawing, "pins") for element in layer.iter("*"))
    strays = [pin for pin in drawn if is_pin(pin) and layers.ITEM not in pin.attrib]
    present = [rig for rig in rigs if not rig.missing()]
    if strays and present:
        regions = [drawing.region(rig.artwork(), rig.reading) for rig in present]
        for pin in strays:
            clearances = [region.clearance(*pin_position(drawing, pin)) for region in regions]
            pin.set(layers.ITEM, f"pins {present[int(np.argmax(clearances))].key}")


def _named_pins(rig: Rig) -> dict[str, Element]:
    pins: dict[str, Element] = {}
    for pin in rig.pin_elements():
        if not pin.get("id") or pin.get("id") in pins:
            pin.set("id", rig.drawing.fresh_id(f"{rig.key}-pin"))
        pins[pin.attrib["id"]] = pin
    return pins


def _steps(rigs: list[Rig], options: WarpOptions) -> dict[str, Floats]:
    if not options.move:
        return {}
    known = {pin.get("id") for rig in rigs for pin in rig.pin_elements()}
    steps = {}
    for name, step in options.move.items():
        if name not in known:
            example = f", such as {min(filter(None, known))}" if any(known) else ""
            raise OptionError(f"no pin has the id {quoted(name)}; give the id of a pin{example}")
        steps[name] = _arrays.points([step], f"the move of {quoted(name)}")[0]
    return steps


def _pose(rig: Rig, steps: dict[str, Floats], options: WarpOptions) -> None:
    drawing, pins = rig.drawing, _named_pins(rig)
    if not pins and options.action == "pose":
        raise PoseError(
            f"the pins of {quoted(rig.key)} are gone; draw some in the pins layer, or sample again"
        )
    now = {name: pin_position(drawing, pin) for name, pin in pins.items()}
    movement = placement.movement(drawing, rig.artwork(), rig.anchors, rig.size)
    rig.frame = movement @ rig.frame
    known = list(rig.pins)
    kept = [name for name in known if name in pins]

    def are_as(posed: bool) -> bool:
        places = np.reshape([now[name] for name in kept], (-1, 2))
        is_near = np.allclose(places, rig.places(kept, posed), rtol=0, atol=1e-6 * rig.size)
        return is_near and steps.keys().isdisjoint(pins)

    if options.action == "finish" and are_as(posed=True):
        return
    is_untouched = len(kept) == len(known) == len(pins) and np.array_equal(movement, np.eye(3))
    if is_untouched and are_as(posed=True) and are_as(posed=False):
        return  # at rest, so a document of many rigs is not read again for each

    restorer = rest.Restorer(drawing, rig.artwork(), movement, rig.size)
    if not options.discard_edits:
        restorer.check_unedited()
    restorer.restore()
    region = drawing.region(rig.artwork(), rig.reading)

    if added := [name for name in pins if name not in rig.pins]:
        # A new pin holds the spot that the last pose had brought under it.
        last = _core.Field(region, known, rig.places(known, False), rig.places(known, True))
        for name in added:
            rig.remember(name, np.array(last.unmap(*now[name])), now[name])
    names = list(pins) or known
    at_rest = rig.places(names, posed=False)
    for name, place in zip(names, at_rest, strict=True):
        if options.action == "reset" or name in steps:
            now[name] = place if options.action == "reset" else now[name] + steps[name]
            if name in pins:
                put_pin(drawing, pins[name], now[name], rig.size)
                now[name] = pin_position(drawing, pins[name])  # as it was rounded

    field = _core.Field(region, names, at_rest, np.array([now[name] for name in names]))
    if options.action != "reset":
        Poser(drawing, rig.ids, field).pose()
    rig.redraw(field, {name: now[name] for name in pins})
    rig.pins = {}
    for name, place in zip(names, at_rest, strict=True):
        rig.remember(name, place, now[name])
    drawing.changed()
    rig.save()


def _check_apart(drawing: Drawing, rigs: list[Rig]) -> None:
    """Two rigs on one object would each undo the other's pose."""
    owners = {top: rig for rig in rigs for top in drawing.select(rig.ids, missing_ok=True)}
    for top, rig in owners.items():
        if other := next((owners[up] for up in top.iterancestors() if up in owners), None):
            raise PoseError(
                f"the rigs {quoted(other.key)} and {quoted(rig.key)} share artwork; "
                "sample just one of them again"
            )


def perform(drawing: Drawing, options: WarpOptions) -> None:
    """Carries out the action on the rigs that the options choose."""
    everyone = _rigs(drawing)
    _adopt_strays(drawing, everyone)
    rigs = _chosen(drawing, everyone, id_list(options.ids))
    steps = _steps(rigs, options)
    if options.action != "finish":
        _check_apart(drawing, everyone)
    for rig in rigs:
        if options.action != "finish" or not rig.missing():
            _pose(rig, steps, options)
    if options.action == "finish":
        for rig in rigs:
            rest.forget(drawing.select(rig.ids, missing_ok=True))
        layers.remove(drawing, {rig.key for rig in rigs})
        if len(rigs) == len(everyone):
            definitions.release(drawing)
