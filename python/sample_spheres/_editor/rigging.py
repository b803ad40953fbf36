"""What the page can do to joints and limbs. The pose and the named ones keep their looks."""

from collections.abc import Sequence

from .. import _api
from .._api import arrays, messages
from .._errors import PoseError
from .._plane import Matrix, from_xy, to_xy
from .._rig import record
from .._rig.puppet import BODY, Puppet
from .._sampling.options import DocumentOptions
from .._svg import marks
from .posing import Action, joint_of, nudge
from .requests import Request
from .stage import Stage

_ROLES: "tuple[messages.Role, ...]" = ("head", "arm", "leg", "tail", "wing")
_FACINGS: "tuple[messages.Facing, ...]" = ("left", "right", "front")

_BENT = 0.08
"""A stroke has a knee where it is farthest from its chord, if that is this share of the chord."""


def edit_keeping_the_look(puppet: Puppet, edit: messages.RigEdit) -> None:
    """The core carries named poses over to changed joints, so the present pose is one meanwhile."""
    puppet.record["poses"].append({"name": "", "pose": puppet.pose.copy()})
    puppet.edit([edit])
    puppet.pose.update(puppet.record["poses"].pop()["pose"])


def taken_ids(stage: Stage, puppet: Puppet) -> set[str]:
    return stage.taken_ids | puppet.record["pins"].keys()


def facing_on_page(puppet: Puppet, facing: "messages.Facing") -> "messages.Facing":
    """The same for the rig, given that on the page: a flipped figure looks the other way."""
    if puppet.frame.determinant > 0 or facing == "front":
        return facing
    return "left" if facing == "right" else "right"


def correct(puppet: Puppet, edit: messages.RigEdit) -> None:
    edit_keeping_the_look(puppet, edit)
    puppet.record["is_corrected"] = True


def _move_joint(_: Stage, puppet: Puppet, request: Request) -> None:
    step = to_xy(request.point("step"))
    correct(puppet, {"kind": "move", "id": joint_of(puppet, request), "step": step})


def _remove_joint(_: Stage, puppet: Puppet, request: Request) -> None:
    name, joints = joint_of(puppet, request), puppet.rig["joints"]
    if [one["id"] for one in joints if one["piece"] == BODY] == [name]:
        raise PoseError("the body needs one pin at least; add another before you delete this one")
    correct(puppet, {"kind": "remove", "id": name})
    puppet.disband_parts()


def _remove_limb(_: Stage, puppet: Puppet, request: Request) -> None:
    correct(puppet, {"kind": "remove_limb", "id": joint_of(puppet, request)})
    puppet.disband_parts()


def _add(stage: Stage, puppet: Puppet, at: complex, pose: messages.Pose) -> str:
    """Adds a joint to the artwork that a pose has at a place, and gives its id."""
    held = sorted({joint["piece"] for joint in puppet.rig["joints"]}, reverse=True)
    asked: messages.Addition = {"points": [arrays.of_points([at])], "pieces": held}
    (origin,) = stage.binding(puppet).solve(pose, [asked])["origins"]
    if origin is None or not origin["is_on_artwork"]:
        raise PoseError("that is beside the figure; click on it to add a pin")
    name = next(marks.free_ids(puppet.key, "pin", taken_ids(stage, puppet)))
    rest = to_xy(Matrix(*origin["motion"]).inverse @ at)
    correct(puppet, {"kind": "add", "id": name, "rest": rest, "piece": origin["piece"]})
    return name


def _add_joint(stage: Stage, puppet: Puppet, request: Request) -> None:
    _add(stage, puppet, request.point("at"), record.rest_pose())


def _add_pin(stage: Stage, puppet: Puppet, request: Request) -> None:
    """The same on the pose, where the new pin holds the artwork just as it is."""
    at = request.point("at")
    name = _add(stage, puppet, at, puppet.pose)
    if puppet.is_posed:
        now = from_xy(stage.binding(puppet).solve(puppet.pose)["joints"][-1]["place"])
        nudge(puppet, {"moves": {name: to_xy(at - now)}, "turns": {}})


def _known_marks(puppet: Puppet) -> messages.Marks:
    """The limbs and the cuts of a rig, as if the user had drawn them all."""
    anatomy = puppet.rig["anatomy"]
    if anatomy is None or anatomy["is_silhouette"]:
        return {"limbs": [], "cuts": []}

    def on_page(points: Sequence[messages.Point]) -> list[messages.Point]:
        return [to_xy(puppet.frame @ from_xy(point)) for point in points]

    rests = {joint["id"]: joint["rest"] for joint in puppet.rig["joints"]}
    limbs: list[messages.GivenLimb] = [
        {"role": limb["role"], "joints": on_page([rests[name] for name in limb["joints"]])}
        for limb in anatomy["limbs"]
    ]
    return {"limbs": limbs, "cuts": [*map(on_page, anatomy["cuts"])]}


def _rig_again(stage: Stage, puppet: Puppet, drawn: messages.Marks) -> None:
    """Takes what is new from a fresh rig. A figure that has no limbs yet takes all of that."""
    anatomy, is_drawn_on = puppet.rig["anatomy"], any(drawn.values())
    is_replaced = anatomy is None or (anatomy["is_silhouette"] and is_drawn_on)
    if is_replaced:
        puppet.record["parts"] = [ids for ids in puppet.record["parts"] if ids]
    figure: messages.Figure = puppet.figure() if is_replaced else {**puppet.figure(), "parts": []}
    is_facing_kept = anatomy is not None and (anatomy["is_facing_given"] or not is_replaced)
    hints: messages.Hints = {
        "auto_parts": anatomy is None or anatomy["auto_parts"],
        "facing": facing_on_page(puppet, anatomy["facing"]) if anatomy and is_facing_kept else None,
        "marks": drawn,
        "earlier": _known_marks(puppet),
    }
    sampling = DocumentOptions("joints").sampling()
    (found,) = stage.drawing.read(
        lambda source: _api.rig_figures(
            {"source": source, "figures": [figure], "hints": [hints], "sampling": sampling}
        ),
        [figure["artwork"]],
    )
    if is_drawn_on and found["rig"]["anatomy"] is None:
        raise PoseError("no limb can be told there; draw it on the figure, from its root outwards")
    fresh = record.new([], [], puppet.reading, stage.drawing.renderer, 1, found["rig"], [])
    names = marks.free_ids(puppet.key, "pin", taken_ids(stage, puppet))
    record.rename_joints(fresh, dict(zip(fresh["pins"], names, strict=False)))
    if is_replaced:
        edit_keeping_the_look(puppet, {"kind": "replace", "fresh": fresh["rig"], "is_baked": False})
        puppet.record["circles"] = []
    else:
        edit_keeping_the_look(puppet, {"kind": "graft", "fresh": fresh["rig"]})
        puppet.disband_parts()


def _joints_of_stroke(points: list[complex]) -> list[complex]:
    """The root, the knee and the end of a stroke whose points are evenly spaced."""
    root, *inner, end = points

    def off_the_chord(point: complex) -> float:
        return abs(((point - root) * (end - root).conjugate()).imag)

    if not inner:
        return points
    knee = max(inner, key=off_the_chord)
    is_bent = off_the_chord(knee) > _BENT * abs(end - root) ** 2
    return [root, knee if is_bent else inner[len(inner) // 2], end]


def _draw_limb(stage: Stage, puppet: Puppet, request: Request) -> None:
    role, points = request.choice("role", _ROLES), request.points("points", 2)
    joints = [points[0], points[-1]] if role == "head" else _joints_of_stroke(points)
    _rig_again(
        stage, puppet, {"limbs": [{"role": role, "joints": [*map(to_xy, joints)]}], "cuts": []}
    )


def _cut(stage: Stage, puppet: Puppet, request: Request) -> None:
    _rig_again(stage, puppet, {"limbs": [], "cuts": [[*map(to_xy, request.points("points", 3))]]})


def _remove_cut(_: Stage, puppet: Puppet, request: Request) -> None:
    before = _known_marks(puppet)["cuts"]
    puppet.edit([{"kind": "remove_cuts", "at": to_xy(request.point("at"))}])
    if _known_marks(puppet)["cuts"] == before:
        raise PoseError("there is no loop there to remove; drag around a limb to draw one")


def _face(stage: Stage, puppet: Puppet, request: Request) -> None:
    if (anatomy := puppet.rig["anatomy"]) is None:
        raise PoseError("a figure without limbs faces no way; draw a limb first")
    anatomy["facing"] = facing_on_page(puppet, request.choice("facing", _FACINGS))
    anatomy["is_facing_given"] = True
    _rig_again(stage, puppet, {"limbs": [], "cuts": []})  # That tells its left from its right.


ACTIONS: dict[str, Action] = {
    "move_joint": _move_joint,
    "remove_joint": _remove_joint,
    "remove_limb": _remove_limb,
    "add_joint": _add_joint,
    "add_pin": _add_pin,
    "draw_limb": _draw_limb,
    "cut": _cut,
    "remove_cut": _remove_cut,
    "face": _face,
}
