//! From an SVG document to the region that it paints.
//!
//! The parsers are the ones under usvg (roxmltree, svgtypes, simplecss), but the tree is resolved
//! here. usvg rounds to `f32`, which loses artwork far from the origin, and it forgets which
//! element a shape came from, which error messages and the warp need to know.

mod build;
pub(crate) mod cascade;
pub(crate) mod compare;
mod cuts;
pub(crate) mod document;
pub(crate) mod landmarks;
mod markers;
pub(crate) mod mesh_gradient;
pub(crate) mod paint;
pub(crate) mod path_data;
pub(crate) mod placement;
pub(crate) mod rounding;
pub(crate) mod scene;
mod shapes;
pub(crate) mod stroke;
mod style;
pub(crate) mod units;
mod xml;

pub use build::Arcs;
pub use document::Source;
pub use paint::Reading;
pub use scene::Scene;
