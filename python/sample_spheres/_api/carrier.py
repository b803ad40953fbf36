"""Taking a request to the core, and its reply back."""

import json
from typing import Any

from .. import _progress
from .._errors import from_core


def call(name: str, request: object) -> Any:
    """The reply to a call. Its type is for the caller to state."""
    # The core is loaded on first use, so that an effect can start in a Python that cannot load it.
    from .. import _core

    outcome = json.loads(_core.call(json.dumps({name: request}).encode(), _progress.listener.get()))
    if "error" in outcome:
        raise from_core(outcome["error"])
    return outcome["reply"]
