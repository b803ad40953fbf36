"""Taking a request to the core, and its reply back: through the module, or else the helper."""

import functools
import json
from collections.abc import Callable
from typing import Any

from .. import _progress
from .._errors import from_core


def through_helper(request: bytes) -> bytes:
    from . import helper

    return helper.running().call(request, _progress.listener.get())


@functools.cache
def chosen() -> Callable[[bytes], bytes]:
    """What carries the calls. With no core at hand in either form, it raises `ImportError`."""
    try:
        from .. import _core
    except ImportError:
        from . import helper

        if not helper.FOLDER.is_dir():
            raise
        return through_helper
    return lambda request: _core.call(request, _progress.listener.get())


def call(name: str, request: object) -> Any:
    """The reply to a call. Its type is for the caller to state."""
    outcome = json.loads(chosen()(json.dumps({name: request}).encode()))
    if "error" in outcome:
        raise from_core(outcome["error"])
    return outcome["reply"]
