"""Which objects are the figures to sample, and which are their parts."""

from collections.abc import Sequence

from .._errors import OptionError, quoted
from .._rig.puppet import Puppet
from .._svg import layers, tree
from .._svg.drawing import Drawing
from .._svg.tree import Element


def overlap(first: list[Element], second: list[Element]) -> bool:
    """Whether any object of the one list is, holds or lies in one of the other."""
    return any(tree.lies_in(one, first) for one in second) or any(
        tree.lies_in(one, second) for one in first
    )


def puppet_of_selection(
    drawing: Drawing, puppets: Sequence[Puppet], ids: list[str]
) -> Puppet | None:
    """The rigged figure that the selected objects are in."""
    if not ids:
        raise OptionError("nothing is selected to be a part; select an arm, say, within its figure")
    touched = layers.results_touching(drawing, drawing.select(ids))
    return next((one for one in puppets if one.key in touched), None)


def figure_of_selection(
    drawing: Drawing, puppet: Puppet | None, ids: list[str]
) -> tuple[list[str], list[list[str]]]:
    """The figure that the selected objects are in, and its parts with the selection as one more."""
    selected = drawing.select(ids)
    if puppet is not None:
        earlier = zip(puppet.record["parts"], puppet.parts(), strict=True)
        apart = [own for own, tops in earlier if tops and not overlap(tops, selected)]
        return list(puppet.record["ids"]), [*apart, ids]
    return figure_around(drawing, selected[0]), [ids]


def figure_around(drawing: Drawing, element: Element) -> list[str]:
    """The outermost group around an object without a rig, or else the whole drawing."""
    groups = [up for up in element.iterancestors() if tree.tag(up) == "g" and not tree.is_layer(up)]
    return [groups[-1].get("id") or drawing.give_id(groups[-1], "figure")] if groups else []


def by_figure(
    drawing: Drawing, figures: list[list[str]], parts: list[list[str]]
) -> list[list[list[str]]]:
    """The parts of each figure. If there is one figure, a part beside it joins it."""
    found: list[list[list[str]]] = [[] for _ in figures]
    for i, ids in enumerate(parts):
        objects = drawing.select(ids)
        if any(overlap(objects, drawing.select(other)) for other in parts[:i]):
            raise OptionError(
                f"the part {quoted(ids[0])} holds or lies in another; choose separate objects"
            )
        owner = next(
            (k for k, own in enumerate(figures) if tree.lies_in(objects[0], drawing.select(own))),
            0 if len(figures) == 1 else None,
        )
        if owner is None:
            raise OptionError(
                f"the part {quoted(ids[0])} is in none of the figures; group it with one"
            )
        artwork = drawing.select(figures[owner])
        figures[owner] += [name for name in ids if not tree.lies_in(drawing.by_id[name], artwork)]
        found[owner].append(ids)
    return found
