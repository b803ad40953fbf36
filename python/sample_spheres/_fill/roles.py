"""Which object is the container, and which are motifs, guides and objects to avoid."""

from dataclasses import dataclass
from typing import Any

from .. import _api
from .._errors import InputError, OptionError, quoted
from .._svg import layers, marks, tree
from .._svg.drawing import Drawing, id_list
from .._svg.tree import Element
from .options import FillOptions


@dataclass(frozen=True)
class Roles:
    """Objects by id."""

    container: str
    motifs: list[str]
    guides: list[str]
    avoid: list[str]


def _record(group: Element) -> dict[str, Any]:
    record = marks.read_record(group, marks.FILL)
    lists = [record.get(name) for name in ("motifs", "guides", "avoid")]
    if not all(isinstance(ids, list) for ids in lists) or not all(
        isinstance(name, str) for ids in lists for name in (*(ids or ()), record.get("container"))
    ):
        raise InputError(
            f"the {marks.FILL} attribute of {tree.describe(group)} is damaged; remove it"
        )
    return record


def _is_live(group: Element) -> bool:
    """A duplicate of a fill has another id than its record says, and is plain artwork."""
    return marks.FILL in group.attrib and _record(group).get("group") == group.get("id")


def last_fill(drawing: Drawing, container: str) -> Element | None:
    """The group that the last fill of a container made."""
    groups = filter(_is_live, tree.having(drawing.root, marks.FILL))
    return next((group for group in groups if _record(group)["container"] == container), None)


def _element(drawing: Drawing, name: str) -> Element:
    (element,) = drawing.select([name])
    return element


def _from_selection(drawing: Drawing, options: FillOptions, given: Roles) -> Roles:
    """Adds the selected objects to the roles that were `given`. A fill stands for its container."""
    container, selected = given.container, []
    for name in id_list(options.ids):
        element = _element(drawing, name)
        fill = next(filter(_is_live, (element, *element.iterancestors())), None)
        if fill is not None and _record(fill)["container"] in drawing.by_id:
            container = container or _record(fill)["container"]
        elif layers.is_artwork(element) and name not in (
            *given.motifs,
            *given.guides,
            *given.avoid,
        ):
            selected.append(element)
    if not selected:
        return Roles(container, given.motifs, given.guides, given.avoid)
    numbers = drawing.numbered(selected)
    chosen = {"largest": None, "bottom": min(numbers), "first": numbers[0]}[options.container_by]
    if container:
        chosen = drawing.numbers[_element(drawing, container)]
    has_guides = options.direction == "guides"
    found = drawing.read(lambda source: _api.appraise(source, numbers, chosen, has_guides), [])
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
    )


def _check(drawing: Drawing, roles: Roles, group: Element | None) -> None:
    container = _element(drawing, roles.container)
    if not layers.is_artwork(container) or container is drawing.root:
        raise InputError(f"{tree.describe(container)} cannot be filled; choose a shape or a group")
    for name in (*roles.motifs, *roles.guides, *roles.avoid):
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


def cast(drawing: Drawing, options: FillOptions) -> Roles:
    """The roles from the options, from the selection, and else from the container's last fill."""
    given = Roles(
        options.container or "",
        id_list(options.motifs),
        id_list(options.guides),
        id_list(options.avoid),
    )
    roles = _from_selection(drawing, options, given)
    if not roles.container:
        raise OptionError(
            "there is no container; select a shape and its motifs, or give --container"
        )
    group = last_fill(drawing, roles.container)
    if not roles.motifs and group is not None:
        last = {
            name: [one for one in _record(group)[name] if one in drawing.by_id]
            for name in ("motifs", "guides", "avoid")
        }
        roles = Roles(
            roles.container,
            last["motifs"],
            roles.guides or last["guides"],
            roles.avoid or last["avoid"],
        )
    _check(drawing, roles, group)
    if not roles.motifs:
        raise OptionError(
            f"there is no motif to fill {quoted(roles.container)} with; select some together with "
            "it, or give --motif"
        )
    return roles
