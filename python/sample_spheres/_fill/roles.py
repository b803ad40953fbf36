"""Which object is the container, and which are motifs, guides, the picture and objects to avoid."""

import warnings
from dataclasses import dataclass, replace

from .. import _api
from .._errors import InputError, Notice, OptionError, quoted
from .._svg import layers, tree
from .._svg.drawing import Drawing, id_list
from .._svg.tree import SVG, Element
from .options import FillOptions
from .records import Fills, Record


@dataclass(frozen=True)
class Roles:
    """Objects by id."""

    container: str
    motifs: list[str]
    guides: list[str]
    avoid: list[str]
    picture: str | None


@dataclass(frozen=True)
class Assignment:
    """The roles in this run, and what it takes over from the container's last fill."""

    roles: Roles
    last: Record | None
    present_ids: dict[str, str]
    """Of the last fill's objects, by the ids in its record."""
    shares: dict[str, float]
    """Of the motifs, if they are taken over."""


def _element(drawing: Drawing, name: str) -> Element:
    (element,) = drawing.select([name])
    return element


def _picture(
    drawing: Drawing, selected: list[Element], container: str, bitmaps: list[Element]
) -> str | None:
    """The one among some objects that lies under the container."""
    found = _api.find_picture(
        {
            "source": drawing.source(),
            "selected": drawing.numbered(selected),
            "container": drawing.numbers[_element(drawing, container)] if container else None,
            "bitmaps": drawing.numbered(bitmaps),
        }
    )
    return None if found is None else drawing.own_id(drawing.elements[found])


def _unselected_picture(drawing: Drawing, roles: Roles, last: str | None) -> str:
    """That of the `last` fill, or else a bitmap under the container, or else the container."""
    bitmaps = [one for one in drawing.root.iter(SVG + "image") if one.get("id") not in roles.motifs]
    return last or _picture(drawing, [], roles.container, bitmaps) or roles.container


def _from_selection(drawing: Drawing, fills: Fills, options: FillOptions, given: Roles) -> Roles:
    """Adds the selected objects to the roles that were `given`. A fill stands for its container."""
    container, selected = given.container, []
    for name in id_list(options.ids):
        element = _element(drawing, name)
        fill = fills.around(element)
        if fill is not None and (filled := fills.container_of(fill)):
            container = container or filled
        elif layers.is_artwork(element) and name not in (
            *given.motifs,
            *given.guides,
            *given.avoid,
            given.picture,
        ):
            selected.append(element)
    if selected and options.needs_picture and not given.picture:
        given = replace(given, picture=_picture(drawing, selected, container, []))
        selected = [one for one in selected if one.get("id") != given.picture]
    if not selected:
        return replace(given, container=container)
    numbers = drawing.numbered(selected)
    chosen = {"largest": None, "bottom": min(numbers), "first": numbers[0]}[options.container_by]
    if container:
        chosen = drawing.numbers[_element(drawing, container)]
    has_guides = options.direction == "guides"
    found = drawing.read(lambda source: _api.appraise(source, numbers, chosen, has_guides), [])
    if not container and found["container"] is not None:
        orphan = fills.originals.get(drawing.elements[found["container"]])
        if orphan is not None:
            raise InputError(
                f"{tree.describe(orphan.element)} is the fill of {quoted(orphan.container)}, which "
                "is gone; give its container that id again, or select another shape"
            )
    guides = found["guides"]
    avoid = found["on_container"] if options.avoid_on_container else []
    motifs = [one for one in numbers if one not in (*guides, *avoid)]

    def named(numbers: list[int]) -> list[str]:
        # The order of the selection must not change the arrangement.
        return [
            drawing.elements[one].attrib["id"]
            for one in sorted(set(numbers))
            if one != found["container"]
        ]

    return Roles(
        "" if found["container"] is None else drawing.elements[found["container"]].attrib["id"],
        given.motifs + named(motifs),
        given.guides + named(guides),
        given.avoid + named(avoid),
        given.picture,
    )


def _check(drawing: Drawing, roles: Roles, group: Element | None) -> None:
    container = drawing.by_id[roles.container]
    for name in filter(None, (*roles.motifs, *roles.guides, *roles.avoid, roles.picture)):
        element = _element(drawing, name)
        if group is not None and group in (element, *element.iterancestors()):
            raise OptionError(
                f"{quoted(name)} is part of the fill that this run replaces; move it out of that "
                "group"
            )
        holders = [*container.iterancestors(), *(() if group is None else group.iterancestors())]
        if element in holders:
            raise OptionError(
                f"{quoted(name)} holds the container or its fill; choose the objects in it instead"
            )
    for name in roles.motifs:
        if tree.tag(drawing.by_id[name]) not in tree.GRAPHICS:
            raise InputError(
                f"{tree.describe(drawing.by_id[name])} is not drawn by itself; place it on the "
                "canvas, and choose that"
            )


def _taken_over(roles: Roles, last: Record, present_ids: dict[str, str]) -> Roles:
    """`roles` with the motifs of the last fill, and its other objects where none are given."""

    def found(names: list[str]) -> list[str]:
        for name in names:
            if name not in present_ids:
                notice = f"{quoted(name)} of the last fill was not found, and is left out"
                warnings.warn(notice, Notice, stacklevel=1)
        return id_list([present_ids[name] for name in names if name in present_ids])

    return replace(
        roles,
        motifs=found(last.motifs),
        guides=roles.guides or found(last.guides),
        avoid=roles.avoid or found(last.avoid),
    )


def assign(drawing: Drawing, fills: Fills, options: FillOptions) -> Assignment:
    """The roles from the options, from the selection, and else from the container's last fill."""
    given = Roles(
        options.container or "",
        id_list(options.motifs),
        id_list(options.guides),
        id_list(options.avoid),
        options.picture,
    )
    roles = _from_selection(drawing, fills, options, given)
    if not roles.container:
        raise OptionError(
            "there is no container; select a shape and its motifs, or give --container"
        )
    container = _element(drawing, roles.container)
    if not layers.is_artwork(container) or container is drawing.root:
        raise InputError(f"{tree.describe(container)} cannot be filled; choose a shape or a group")
    last = fills.last_of(roles.container, [*roles.motifs, *roles.guides, *roles.avoid])
    present_ids, shares = {} if last is None else fills.present_ids(last), {}
    if last is not None and not roles.motifs:
        roles = _taken_over(roles, last, present_ids)
        shares = {present_ids[old]: one for old, one in last.shares.items() if old in present_ids}
    if options.needs_picture and not roles.picture:
        earlier = present_ids.get(last.picture or "") if last else None
        roles = replace(roles, picture=_unselected_picture(drawing, roles, earlier))
    _check(drawing, roles, None if last is None else last.element)
    if not roles.motifs:
        raise OptionError(
            f"there is no motif to fill {quoted(roles.container)} with; select some together with "
            "it, or give --motif"
        )
    return Assignment(roles, last, present_ids, shares)
