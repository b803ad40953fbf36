"""The bones of a rig, its parts, and what the user has done to its joints."""

from collections.abc import Iterable, Mapping
from dataclasses import asdict, dataclass, field
from typing import Any, TypeAlias

import numpy as np

from .._arrays import Floats
from .._svg import layers, tree
from .._svg.tree import Element

Bone: TypeAlias = tuple[str, str]

_ON_BONE = (0.1, 0.3)
"""A new pin splits a bone if it is at least this share of the length from either end, and at most
that share beside it. Otherwise it gets a new bone from the nearest joint."""


@dataclass
class Part:
    """Objects that have their own mesh and bones, and hang from one joint."""

    ids: list[str]
    pins: list[str]
    """The first is the joint that it hangs from."""


@dataclass
class Skeleton:
    """Pins are known by id. Angles are in degrees, clockwise, as the rig was sampled."""

    is_jointed: bool = False
    """Whether the joints method made the rig."""
    is_on: bool = False
    """Whether the last pose used the bones."""
    bones: list[Bone] = field(default_factory=list)
    parts: list[Part] = field(default_factory=list)
    placed: list[str] = field(default_factory=list)
    """The pins that the user has put somewhere. The others follow."""
    turns: dict[str, float] = field(default_factory=dict)
    """How far the user has turned pins."""
    angles: dict[str, float] = field(default_factory=dict)
    """How far the artwork at each pin is turned in all, which is what the pin shows."""

    def record(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value}

    @classmethod
    def from_record(cls, record: Mapping[str, Any]) -> "Skeleton":
        def names(items: Iterable[object]) -> list[str]:
            return [str(name) for name in items]

        def degrees(name: str) -> dict[str, float]:
            angles = {pin: float(angle) for pin, angle in record.get(name, {}).items()}
            if not np.isfinite([*angles.values()]).all():
                raise ValueError(name)
            return angles

        return cls(
            bool(record.get("is_jointed")),
            bool(record.get("is_on")),
            [(str(a), str(b)) for a, b in record.get("bones", ())],
            [Part(names(part["ids"]), names(part["pins"])) for part in record.get("parts", ())],
            names(record.get("placed", ())),
            degrees("turns"),
            degrees("angles"),
        )

    def rest(self) -> None:
        self.is_on, self.placed, self.turns, self.angles = False, [], {}, {}

    def rename(self, pins: Mapping[str, str]) -> None:
        """Gives the pins new ids, and drops those that get none."""
        self.bones = [(pins[a], pins[b]) for a, b in self.bones if a in pins and b in pins]
        self.placed = [pins[name] for name in self.placed if name in pins]
        self.turns = {pins[name]: turn for name, turn in self.turns.items() if name in pins}
        self.angles = {pins[name]: angle for name, angle in self.angles.items() if name in pins}
        for part in self.parts:
            part.pins = [pins[name] for name in part.pins if name in pins]
        self.parts = [part for part in self.parts if part.pins]

    def mend(self, before: Mapping[str, Floats], now: Mapping[str, Floats]) -> None:
        """Fits the bones to pins that were deleted or added. Each map has the places of pins."""
        for gone in (name for name in before if name not in now):
            self._bridge(gone, {**before, **now})
        known = {name: place for name, place in now.items() if name in before}
        self.rename({name: name for name in known})
        for new in (name for name in now if name not in before):
            if known and (self.bones or self.is_jointed):
                self._attach(new, now[new], known)
            known[new] = now[new]

    def _bridge(self, gone: str, places: Mapping[str, Floats]) -> None:
        """The nearest neighbour of a deleted pin takes over its bones."""
        others = [b if a == gone else a for a, b in self.bones if gone in (a, b)]
        others = [name for name in others if name in places]
        self.bones = [bone for bone in self.bones if gone not in bone]
        if others:
            heir = min(others, key=lambda name: np.hypot(*(places[name] - places[gone])))
            joined = {frozenset(bone) for bone in self.bones}
            self.bones += [
                (heir, one) for one in others if one != heir and {heir, one} not in joined
            ]
            for part in self.parts:
                part.pins = list(dict.fromkeys(heir if one == gone else one for one in part.pins))

    def _attach(self, new: str, place: Floats, places: Mapping[str, Floats]) -> None:
        joint = min(places, key=lambda name: np.hypot(*(places[name] - place)))
        least, split = float(np.hypot(*(places[joint] - place))), None
        for a, b in self.bones:
            start, end, at = (complex(*point) for point in (places[a], places[b], place))
            local = (at - start) / (end - start) if end != start else 0j
            is_on = _ON_BONE[0] < local.real < 1 - _ON_BONE[0] and abs(local.imag) < _ON_BONE[1]
            if is_on and abs(local.imag * (end - start)) < least:
                least, split, joint = abs(local.imag * (end - start)), (a, b), a
        self.bones = [bone for bone in self.bones if bone != split]
        self.bones += [(other, new) for other in split or [joint]]
        for part in self.parts:
            part.pins += [new] if joint in part.pins else []


def without(artwork: Iterable[Element], parts: set[Element]) -> list[Element]:
    """The outermost objects of some artwork that are no part and hold none."""
    holders = {up for part in parts for up in part.iterancestors()}
    found = []
    for element in artwork:
        if element in holders:
            found += without(filter(layers.is_artwork, tree.children(element)), parts)
        elif element not in parts:
            found.append(element)
    return found
