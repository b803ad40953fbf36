"""The requests and replies of the core. `rust_core/src/api` says what each field means.

Elements are known by their place in document order.
"""

import base64
from typing import Literal, NewType, TypeAlias, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from .._arrays import Floats

Array = NewType("Array", str)
"""Numbers as their little-endian bytes, in base 64."""

Matrix: TypeAlias = list[float]
"""The six numbers of an SVG matrix."""


def encode(numbers: ArrayLike) -> Array:
    return Array(base64.b64encode(np.asarray(numbers, dtype="<f8").tobytes()).decode())


def decode(array: Array, columns: int = 2) -> Floats:
    return np.frombuffer(base64.b64decode(array), "<f8").astype(np.float64).reshape(-1, columns)


class About(TypedDict):
    version: str
    most_circles: int
    most_depth: int


class Point(TypedDict):
    x: float
    y: float


class Rect(TypedDict):
    x0: float
    y0: float
    x1: float
    y1: float


Renderer: TypeAlias = Literal["inkscape", "web"]


class Source(TypedDict):
    xml: str
    ignored: list[int]
    outlines: list[tuple[int, str, int]]
    imports: dict[str, str]
    renderer: Renderer


class Reading(TypedDict):
    strokes: bool
    fill_holes: bool


class Artwork(TypedDict):
    elements: list[int]
    reading: Reading
    without_backdrop: bool


class Region(TypedDict):
    centre: Point
    size: float
    area: float
    unit_rings: list[Array]
    pixels_per_unit: float


class Found(TypedDict):
    shape: Region
    backdrop: list[int]


class Text(TypedDict):
    kind: Literal["text"]
    font: str
    is_decorated: bool


class Foreign(TypedDict):
    kind: Literal["bitmap", "foreign_object", "external"]


class MaskFilter(TypedDict):
    kind: Literal["mask_filter"]
    primitive: str


class Css(TypedDict):
    kind: Literal["css"]
    property: str


Obstacle: TypeAlias = Text | Foreign | MaskFilter | Css


class Measures(TypedDict):
    overlap: float
    exterior: float
    adjacency: float
    asymmetry: float


class SamplerOptions(TypedDict):
    method: str
    count: int | None
    min_count: int | None
    max_count: int | None
    max_spill: float | None
    count_rule: str
    weights: Measures
    prefer_beads: bool
    spacing: float
    axis_scale: float
    detail: float
    graph: str
    symmetric: bool
    axis: bool


class Fit(TypedDict):
    covered: float
    spill: float
    protrusion: float


class Trial(TypedDict):
    count: int
    cost: float


class Sampled(TypedDict):
    circles: Array
    pins: Array
    edges: list[list[int]]
    measures: Measures
    fit: Fit
    trials: list[Trial]
    mirrors: Array
    axis: list[Array]


class Placement(TypedDict):
    outer: Matrix
    own: Matrix
    centre: Point
    rounding: float


class Landmarks(TypedDict):
    element: int
    points: Array
    extent: float
    rounding: float


class Facts(TypedDict):
    placements: list[Placement]
    landmarks: list[list[Landmarks]]
    sheets: list[tuple[int, list[tuple[str, str]]]]


class PathMotion(TypedDict):
    map: Matrix
    rounding: float
    bounds: Rect


class Armature(TypedDict):
    bones: list[tuple[int, int]]
    turns: list[tuple[int, float]]


class Follow(TypedDict):
    rest: Array
    now: Array
    radii: list[float]
    placed: list[int]
    turns: list[float]
    hinges: list[int]
    bones: list[tuple[int, int]]


class Followed(TypedDict):
    places: Array
    angles: list[float]


class Rig(TypedDict):
    artwork: Artwork
    names: list[str]
    rest: Array
    now: Array
    armature: Armature
    points: Array
    paths: list[tuple[str, Matrix]]


class Origin(TypedDict):
    place: Point
    motion: Matrix
    clearance: float


class Stop(TypedDict):
    path: str
    style: str


class Mesh(TypedDict):
    origin: Point
    rows: list[list[list[Stop]]]


class Server(TypedDict):
    element: int
    mesh: Mesh | None


class Stay(TypedDict):
    kind: Literal["stay"]


class Move(TypedDict):
    kind: Literal["move"]
    transform: Matrix
    motion: Matrix
    offset: Matrix


class Open(TypedDict):
    kind: Literal["open"]
    children: list["Edit"]


class Bend(TypedDict):
    kind: Literal["bend"]
    data: str
    same_nodes: bool
    unfill: bool
    nonzero: bool
    patch: str | None
    marker_path: str | None
    servers: list[Server | None]
    bounds: Rect
    drift: Matrix


class Unlink(TypedDict):
    kind: Literal["unlink"]
    transform: Matrix
    shift: Matrix | None
    original: "Edit"


class Unnest(TypedDict):
    kind: Literal["unnest"]
    transform: Matrix
    content: Matrix
    size: tuple[float, float]
    window: tuple[Rect, Bend] | None
    children: list["Edit"]


class Outline(TypedDict):
    kind: Literal["outline"]
    transform: Matrix
    children: list["Edit"]


class Definition(TypedDict):
    property: Literal["clip-path", "mask", "filter"]
    source: int
    transform: Matrix
    region: Rect | None
    children: list["Edit"]
    definitions: list["Definition"]


class Edit(TypedDict):
    element: int
    change: Stay | Move | Open | Bend | Unlink | Unnest | Outline
    definitions: list[Definition]


class Opening(TypedDict):
    element: int
    definition: Definition
    data: str
    template: int | None


class Posed(TypedDict):
    edits: list[Edit]
    openings: list[Opening]
    notices: list[str]
    backdrop: list[int]
    points: Array
    paths: list[str]


class Named(TypedDict):
    element: int
    name: str


class Appraisal(TypedDict):
    container: int | None
    guides: list[int]
    on_container: list[int]


class Poses(TypedDict):
    at_rest: Array
    poses: list[tuple[Array, float]]


class Motif(TypedDict):
    object: Named
    bent: list[tuple[int, float]]
    share: float
    kept: int


class FillLengths(TypedDict):
    min_size: str | None
    max_size: str | None
    gap: str | None
    margin: str | None


class PackerOptions(TypedDict):
    size_mix: str
    direction: str
    angle: float
    jitter: float
    mirror: bool
    tile: bool
    seed: int


class Fill(TypedDict):
    container: Named
    motifs: list[Motif]
    avoided: list[int]
    kept: list[int]
    guides: list[int]
    lengths: FillLengths
    options: PackerOptions
    wants_outlines: bool


class Placed(TypedDict):
    motif: int
    bend: int | None
    matrix: Matrix
    repeats: list[Point]
    outline: list[Array]


class Filled(TypedDict):
    copies: list[Placed]
    coverage: float
    bounds: Rect
