"""Taking the last pose off figures, and putting a pose on them.

A pose is always made from the artwork at rest, so every change to a posed figure stands between
these two. Each deals with all the figures at once, which keeps the cost linear.
"""

import warnings
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TypeAlias

from .._api import messages
from .._api.binding import Binding, OrError, draw_together
from .._api.recursion import deep_recursion
from .._errors import Notice, PoseError, SampleSpheresError, quoted
from .._plane import Matrix, from_xy
from .._rig import snapshot
from .._rig.puppet import Puppet, store
from .._svg import tree
from .._svg.drawing import Drawing
from . import additions, overlays, pins
from .binding import bound
from .posing import Poser
from .unposing import Space, Unposer

Changed: TypeAlias = Mapping[Puppet, messages.Changes]
"""Some figures, each with what the user has done to it since its last pose."""


class Conflict(PoseError):
    """An edit fits the pose alone, and taking the pose off would lose it."""

    def __init__(self, edit: str) -> None:
        super().__init__(
            f"{edit}; keep the edit with the finish action and sample again, or choose to "
            "discard edits"
        )


class Troubles(Exception):
    """Some rigs cannot be posed. The document is half changed, and must be thrown away."""

    def __init__(self, errors: Mapping[str, SampleSpheresError]) -> None:
        self.errors = errors
        """By key."""


def stop_for(outcomes: Mapping[Puppet, object]) -> None:
    failed = {p.key: one for p, one in outcomes.items() if isinstance(one, SampleSpheresError)}
    if failed:
        raise Troubles(failed)


@contextmanager
def blamed_on(puppet: Puppet, errors: dict[Puppet, object]) -> Iterator[None]:
    """Notes an error as one rig's, so that the work on the others goes on."""
    try:
        yield
    except SampleSpheresError as error:
        errors[puppet] = error


def follow(puppet: Puppet, changes: messages.Changes) -> None:
    """Makes the rig go along with its pieces, and with its graph."""
    puppet.take(changes["rig"], changes["pose"])
    puppet.record["poses"] = changes["poses"]
    overlays.follow_graph(puppet)


def change_joints(puppet: Puppet, added: Sequence[messages.RigEdit]) -> None:
    """Adds joints, and removes those whose pins are gone. With no pins at all, they all stay."""
    gone = [name for name in puppet.record["pins"] if name not in puppet.pins and puppet.pins]
    removed: list[messages.RigEdit] = [{"kind": "remove", "id": name} for name in gone]
    if added or removed:
        overlays.rejoin(puppet, puppet.edit([*added, *removed])["graph"])
        puppet.record["is_corrected"], puppet.has_new_joints = True, bool(added)
        puppet.disband_parts()


def _unpose(drawing: Drawing, puppets: Changed) -> dict[Puppet, object]:
    """Returns the artwork to rest. Gives the first conflict of each rig that has one."""
    unposer, errors = Unposer(drawing, list(puppets)), dict[Puppet, object]()
    for puppet, changes in puppets.items():
        follow(puppet, changes)
        centre = puppet.frame @ from_xy(puppet.rig["joints"][0]["rest"])
        spaces = [
            Space(
                puppet.key, Matrix(*moved["map"]), moved["error"], Matrix(*own), centre, puppet.size
            )
            for moved, own in zip(puppet.movements, changes["at_rest"], strict=True)
        ]
        try:
            if conflicts := unposer.unpose(puppet, spaces):
                errors[puppet] = Conflict(conflicts[0])
        except SampleSpheresError as error:
            errors[puppet] = error
        except (KeyError, TypeError, IndexError, AttributeError, ZeroDivisionError):
            errors[puppet] = PoseError(
                f"the stored rest pose of {quoted(puppet.key)} is damaged; keep the pose by "
                "sampling the artwork again"
            )
    unposer.close_frames({puppet.key for puppet in puppets})
    snapshot.sweep(drawing)
    return errors


def take_off(drawing: Drawing, puppets: Changed, discards_edits: bool) -> None:
    """Returns figures to rest with the user's edits, and gives their rigs the new pins.

    The rigs keep their poses. It raises `Troubles`.
    """
    objects = additions.find(drawing, list(puppets))
    with deep_recursion():
        errors = _unpose(drawing, puppets)
    changed = [one for one in puppets if (one in objects or one.new_pins()) and one not in errors]
    if discards_edits:
        changed += [one for one in puppets if isinstance(errors.get(one), Conflict)]
    added, origins = {}, {}
    left_out = [one.element for own in objects.values() for one in own]
    with bound(drawing, [(one.figure(), one.rig) for one in changed], left_out) as bindings:
        for puppet, binding in zip(changed, bindings, strict=True):
            own, misfits = objects.get(puppet, []), list[additions.Addition]()
            with blamed_on(puppet, errors):
                if isinstance(binding, Binding):
                    added[puppet], origins[puppet] = additions.trace_back(puppet, binding, own)
                    misfits = [one for one, at in origins[puppet].items() if at["is_across_a_bend"]]
                elif not own or puppet.new_pins():
                    raise binding
                elif puppet.is_posed:
                    misfits = own  # Without them, too little is left to tell what the pose was.
                if misfits:
                    name = tree.describe(misfits[0].element)
                    raise Conflict(f"{name} was added or edited across a bend of the pose")
    stop_for({p: e for p, e in errors.items() if not (discards_edits and isinstance(e, Conflict))})
    additions.take_back(drawing, origins)
    for puppet in puppets:
        change_joints(puppet, added.get(puppet, []))


def check_path_effects_around(puppet: Puppet) -> None:
    for group in (up for top in puppet.artwork() for up in top.iterancestors()):
        if group.get(snapshot.PATH_EFFECT):
            raise PoseError(
                f"the path effect of {tree.describe(group)} would redraw the posed artwork in it; "
                "sample that whole group instead"
            )


def _note_contacts(puppet: Puppet, binding: Binding, touched: Collection[str]) -> None:
    for joint, contact in zip(puppet.rig["joints"], binding.contacts, strict=True):
        joint["is_on_paint"] |= contact == "on_paint"
        if contact == "lost" and joint["id"] in touched and puppet.is_posed:
            message = f"pin {joint['id']} holds nothing, since the artwork there is hidden or gone"
            warnings.warn(message, Notice, stacklevel=1)


def _draw(drawing: Drawing, changed: Changed) -> dict[Puppet, messages.Drawn]:
    """The edits for the figures that are posed. One that has new joints is bound to test those."""
    puppets = [one for one in changed if one.is_posed or one.has_new_joints]
    errors, asked = dict[Puppet, object](), dict[Puppet, messages.ToDraw]()
    with bound(drawing, [(one.figure(), one.rig) for one in puppets]) as bindings:
        for puppet, binding in zip(puppets, bindings, strict=True):
            with blamed_on(puppet, errors):
                if not isinstance(binding, Binding):
                    raise binding
                _note_contacts(puppet, binding, pins.touched(changed[puppet]))
                if puppet.is_posed:
                    check_path_effects_around(puppet)
                    points, paths = overlays.centres(puppet), overlays.paths(puppet)
                    asked[puppet] = {
                        "handle": binding.handle,
                        "pose": puppet.pose,
                        "points": points,
                        "paths": paths,
                    }
        drawn: dict[Puppet, OrError[messages.Drawn]] = dict(
            zip(asked, draw_together([*asked.values()]), strict=True)
        )
    stop_for({**errors, **drawn})
    return {puppet: one for puppet, one in drawn.items() if isinstance(one, dict)}


def put_on(drawing: Drawing, puppets: Changed) -> None:
    """Gives figures at rest the poses of their rigs, and stores the rigs. It raises `Troubles`."""
    drawing.changed()
    drawn, errors = _draw(drawing, puppets), dict[Puppet, object]()
    with deep_recursion():
        poser = Poser(drawing)
        for puppet, own in drawn.items():
            poser.pose(puppet.key, own)
            for notice in own["notices"]:
                warnings.warn(f"in posing {quoted(puppet.key)}, {notice}", Notice, stacklevel=1)
        facts = poser.close([(one.record["ids"], one.reading) for one in puppets])
    for puppet, landmarks in zip(puppets, facts.landmarks, strict=True):
        puppet.placements = facts.placements  # A group that holds pins may have come to rest.
        with blamed_on(puppet, errors):
            joints = drawn[puppet]["joints"] if puppet in drawn else pins.at_rest(puppet)
            pins.write(puppet, joints, puppets[puppet])
            overlays.redraw(puppet, drawn.get(puppet))
        puppet.remember(landmarks)
    stop_for(errors)
    store(drawing, list(puppets))
    drawing.changed()


def bring_to_rest(drawing: Drawing, puppet: Puppet) -> Changed:
    """Takes the pose off one figure, and gives its rig the pose that its pins ask for."""
    drawing.renderer = puppet.record["renderer"]
    changed = {puppet: pins.read(puppet, {}, {})}
    try:
        take_off(drawing, changed, discards_edits=False)
    except Troubles as troubles:
        raise troubles.errors[puppet.key] from None
    if puppet.pins:
        pins.update_pose(puppet, changed[puppet], puppet.has_bones)
    return changed


@contextmanager
def at_rest(drawing: Drawing, puppet: Puppet) -> Iterator[None]:
    """Lets other work be done on a figure at rest, and then poses it as its pins say."""
    own_renderer = drawing.renderer
    try:
        changed = bring_to_rest(drawing, puppet)
        drawing.renderer = own_renderer
        yield
        drawing.renderer = puppet.record["renderer"]
        put_on(drawing, changed)
    except Troubles as troubles:
        raise troubles.errors[puppet.key] from None
    finally:
        drawing.renderer = own_renderer
