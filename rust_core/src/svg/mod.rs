//! From an SVG document to the region that it paints.
//!
//! The parsers are the ones under usvg (roxmltree and svgtypes) and under Servo (for CSS), but the tree is resolved
//! here. usvg rounds to `f32`, which loses artwork far from the origin, and it forgets which
//! element a shape came from, which error messages and the warp need to know.

mod artwork;
pub(crate) mod backdrop;
pub(crate) mod bitmap;
mod build;
pub(crate) mod colour;
pub(crate) mod compare;
mod containers;
pub(crate) mod css;
mod cuts;
pub(crate) mod document;
pub(crate) mod excerpts;
mod focus;
pub(crate) mod ink;
pub(crate) mod landmarks;
pub(crate) mod lengths;
mod lines;
mod markers;
pub(crate) mod mesh_gradient;
pub(crate) mod obstacles;
mod page;
pub(crate) mod paint;
mod painted_path;
pub(crate) mod path_data;
pub(crate) mod placement;
mod renderer;
pub(crate) mod rounding;
pub(crate) mod scene;
pub(crate) mod scissors;
pub(crate) mod shading;
mod shapes;
pub(crate) mod stroke;
mod style;
pub(crate) mod subpaths;
pub(crate) mod units;
mod xml;

pub use artwork::Artwork;
pub use build::Arcs;
pub use document::Source;
pub use paint::{Part, Reading};
pub use renderer::Renderer;
pub use scene::Scene;
