//! The edits that give a pose to artwork. The caller makes them in its own tree.
//!
//! Elements are numbered in document order. Within an edit that makes a copy, the numbers are
//! those of the originals, and stand for their counterparts in the copy.

use kurbo::{Affine, Point, Rect};
use serde::Serialize;

/// What happens to one element.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Edit {
    pub element: usize,
    pub change: Change,
    /// The clip, mask and filter that it needs copies of.
    pub definitions: Vec<Definition>,
    /// For a part, the path data of a clip that hides of it what its figure's clip did at rest.
    pub crop: Option<String>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Change {
    /// It stays as it is.
    Stay,
    /// It gets a new transform.
    Move(Move),
    /// It is a group whose children go their own ways.
    Open { children: Vec<Edit> },
    /// It becomes a path with new data.
    Bend(Box<Bend>),
    /// It becomes several paths, from the bottom up.
    Split { shards: Vec<Shard> },
    /// It is a clone, and becomes a group with this `transform` around a copy of its original.
    /// Where the clone's offset does not move its clip, the copy needs that `shift` by itself.
    Unlink { transform: Affine, shift: Option<Affine>, original: Box<Edit> },
    /// It is a nested `<svg>` or a symbol, and becomes a plain group.
    Unnest(Box<Unnest>),
    /// It is text, and becomes a group with this `transform` around its outline.
    Outline { transform: Affine, children: Vec<Edit> },
}

/// The new transform is `motion`, then the one at rest, then `offset`, multiplied in that order.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Move {
    pub transform: Affine,
    /// The rigid motion, in the space that its transform maps into.
    pub motion: Affine,
    /// For a clone, what cancels the motion of its original.
    pub offset: Affine,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Bend {
    pub data: String,
    /// Whether it has the nodes that it had, in their order.
    pub same_nodes: bool,
    /// Whether it was straight and so showed none of its fill, which must not appear now.
    pub unfill: bool,
    /// Whether `data` must be filled by the non-zero rule, so that overlaps stay painted.
    pub nonzero: bool,
    /// The fill that `data` leaves out where the pose folds over, as a path to put below it.
    pub patch: Option<String>,
    /// If added nodes would get markers, a path with the old nodes to carry the markers instead.
    pub marker_path: Option<String>,
    /// The gradients or patterns of its fill and its stroke.
    pub servers: [Option<Server>; 2],
    /// Its box at rest, in its own space.
    pub bounds: Rect,
    /// The affine map, in its own space, that comes nearest to the warp.
    pub drift: Affine,
}

/// One of the paths that a shape becomes.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Shard {
    pub bend: Bend,
    pub painted: Painted,
    /// The path data of a clip that leaves out what a limb covers of it.
    pub crop: Option<String>,
}

/// Which of its shape's paints a shard has.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Painted {
    Whole,
    Fill,
    Stroke,
    /// It is an outline that the shape lacks where it was cut. The colour is RGBA, from 0 to 1.
    Seam {
        colour: [f64; 4],
        width: f64,
    },
}

/// A gradient or a pattern.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Server {
    pub element: usize,
    /// For a mesh gradient, the mesh that follows the pose.
    pub mesh: Option<Mesh>,
}

/// A mesh gradient in user space: rows of patches, each with the stops that SVG asks of it.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Mesh {
    pub origin: Point,
    pub rows: Vec<Vec<Vec<Stop>>>,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Stop {
    pub path: String,
    pub style: String,
}

#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Unnest {
    /// The group's own transform.
    pub transform: Affine,
    /// The transform that its children need as well.
    pub content: Affine,
    /// What percentages among its children refer to.
    pub size: [f64; 2],
    /// The rectangle that it is clipped to, and what becomes of that.
    pub window: Option<(Rect, Bend)>,
    pub children: Vec<Edit>,
}

/// A property that names a definition.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "kebab-case")]
pub enum Property {
    ClipPath,
    Mask,
    Filter,
}

/// A private copy of a definition, in user space.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Definition {
    pub property: Property,
    pub source: usize,
    /// The transform that its content needs.
    pub transform: Affine,
    /// The region of a mask or a filter.
    pub region: Option<Rect>,
    pub children: Vec<Edit>,
    /// Its own clip and mask.
    pub definitions: Vec<Definition>,
    /// A path to add to its content, which lets the parts of a figure through.
    pub room: Option<String>,
}

/// Room for posed artwork in the clip or mask of a group around it, which is not posed itself.
#[derive(Debug, Clone, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Opening {
    /// The group.
    pub element: usize,
    pub definition: Definition,
    /// The path to add to the copy.
    pub data: String,
    /// In a mask, the shape whose paint that path takes.
    pub template: Option<usize>,
}
