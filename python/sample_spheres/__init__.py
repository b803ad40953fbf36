"""Turns vector artwork into a few well-placed circles, puppet pins and a graph.

>>> import sample_spheres
>>> shape = sample_spheres.Shape.from_path_data("M 0,0 H 40 V 10 H 0 Z")
>>> sample_spheres.sample(shape, count=4).circles.shape
(4, 3)
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from ._errors import InputError, LimitError, OptionError, PoseError, SampleSpheresError

if TYPE_CHECKING:
    from ._animate.animation import Animation, animate_svg
    from ._fill.document import fill_svg
    from ._sampling.document import sample_svg
    from ._sampling.enclosing import smallest_enclosing_circle
    from ._sampling.result import Fit, Measures, Result, sample
    from ._shape import Shape
    from ._warp.document import warp_svg
    from ._warp.field import Warp

    __version__: str

__all__ = [
    "Animation",
    "Fit",
    "InputError",
    "LimitError",
    "Measures",
    "OptionError",
    "PoseError",
    "Result",
    "SampleSpheresError",
    "Shape",
    "Warp",
    "animate_svg",
    "fill_svg",
    "sample",
    "sample_svg",
    "smallest_enclosing_circle",
    "warp_svg",
]

# Names load on first use, so the effects can import the package where the core cannot be loaded,
# and on Python 3.8.
_HOMES = {
    "Animation": "_animate.animation",
    "animate_svg": "_animate.animation",
    "Fit": "_sampling.result",
    "Measures": "_sampling.result",
    "Result": "_sampling.result",
    "sample": "_sampling.result",
    "Shape": "_shape",
    "Warp": "_warp.field",
    "smallest_enclosing_circle": "_sampling.enclosing",
    "sample_svg": "_sampling.document",
    "fill_svg": "_fill.document",
    "warp_svg": "_warp.document",
    "__version__": "_core",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in _HOMES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_HOMES[name]}", __name__), name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
