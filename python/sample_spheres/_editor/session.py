"""All that the user has done in the editor. It is kept here, so a page can come and go."""

from collections import deque
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

from .._api import helper
from .._api.messages import RigRecord
from . import animating, pieces, posing, rigging, views
from .patches import Frames
from .requests import Request
from .stage import Stage
from .views import Mode

_UNDO_STEPS = 500
_MODES: tuple[Mode, ...] = ("pose", "rig", "animate")
_ACTIONS = {**posing.ACTIONS, **rigging.ACTIONS, **animating.ACTIONS, "give": pieces.give}

_Result = TypeVar("_Result")


class _State(NamedTuple):
    """It is never changed, so undoing is going back to an earlier one."""

    stage: Stage
    record: RigRecord
    mode: Mode


class Session:
    def __init__(self, stage: Stage, file_name: str | None) -> None:
        self._state, self._file_name = _State(stage, stage.record, "pose"), file_name
        self._frames = Frames()
        self._undone: list[_State] = []
        self._earlier: deque[_State] = deque(maxlen=_UNDO_STEPS)
        stage.binding(stage.puppet(stage.record))  # If it cannot be posed, no page is opened.

    def __enter__(self) -> "Session":
        return self

    def __exit__(self, *error: object) -> None:
        self._surviving(self._state.stage.release)

    @property
    def has_changes(self) -> bool:
        return bool(self._earlier)

    def _surviving(self, work: Callable[[], _Result]) -> _Result:
        """The helper program holds only the binding. If it is stopped, another can go on."""
        try:
            return work()
        except helper.Stopped:
            helper.running.cache_clear()
            self._state.stage.release()
            return work()

    def result(self) -> bytes:
        return self._surviving(lambda: self._state.stage.result(self._state.record))

    def reply(self, request: Request) -> dict[str, Any]:
        """Does what the page asks, and says what it is to show. An error changes nothing."""
        return self._surviving(lambda: self._reply(request))

    def _view(self, state: _State, with_scene: bool) -> dict[str, Any]:
        """Making it is also the test that a state can be drawn."""
        stage, record, mode = state
        puppet = stage.puppet(record)
        view = {"rig": views.rig(stage, puppet, mode)}
        # This is the last that can fail, since each frame that is made must reach the page.
        view["frame"] = views.frame(stage, puppet, mode, self._frames)
        if with_scene or stage is not self._state.stage:
            view["scene"] = {
                "backdrop": stage.backdrop,
                "page": stage.page,
                "figure": stage.source.key,
                "figures": [{"key": key, "name": name} for key, name in stage.figures.items()],
                "file_name": self._file_name,
            }
        return view

    def _next_state(self, request: Request) -> _State:
        stage, record, mode = self._state
        match request.action:
            case "open" | "show":
                return self._state
            case "undo" | "redo":
                steps = self._earlier if request.action == "undo" else self._undone
                return steps[-1] if steps else self._state
            case "mode":
                return _State(stage, record, request.choice("mode", _MODES))
            case "figure":
                key = request.choice("figure", stage.figures)
                stage = Stage(stage.source._replace(content=stage.result(record), key=key))
                return _State(stage, stage.record, mode)
        puppet = stage.puppet(record)
        _ACTIONS[request.choice("action", _ACTIONS)](stage, puppet, request)
        return _State(stage, puppet.record, mode)

    def _go_to(self, state: _State, action: str) -> None:
        last, self._state = self._state, state
        if state.stage is not last.stage:
            last.stage.release()
        if action in ("undo", "redo"):
            back, forth = (self._earlier, self._undone)[:: 1 if action == "undo" else -1]
            if back:
                back.pop()
                forth.append(last)
        elif state.stage is not last.stage or state.record != last.record:
            self._earlier.append(last)
            self._undone.clear()

    def _reply(self, request: Request) -> dict[str, Any]:
        stage, record, mode = self._state
        if request.action == "thumbnail":
            return {"thumbnail": views.thumbnail(stage, stage.puppet(record), request.text("name"))}
        if request.action in ("film", "card"):
            return {"film": animating.film(stage, stage.puppet(record), request)}
        if request.action == "export":
            return {
                "file": animating.exported(stage, stage.puppet(record), self._file_name, request)
            }
        if request.is_trial:
            puppet = stage.puppet({**record, "poses": [], "clip": None})
            _ACTIONS[request.choice("action", ("drag", "turn"))](stage, puppet, request)
            return {"frame": views.frame(stage, puppet, mode, self._frames)}
        if request.action == "open":
            self._frames = Frames()
        state = self._next_state(request)
        view = self._view(state, with_scene=request.action == "open")
        self._go_to(state, request.action)
        history = {"can_undo": bool(self._earlier), "can_redo": bool(self._undone)}
        return {**view, "status": {"mode": state.mode, **history}}
