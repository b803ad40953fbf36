//! From an SVG document to the region that it paints.
//!
//! The parsers are the ones under usvg (roxmltree, svgtypes, simplecss), but the tree is resolved
//! here. usvg rounds to `f32`, which loses artwork far from the origin, and it forgets which
//! element a shape came from, which error messages and the warp need to know.

mod build;
mod cascade;
mod cuts;
mod document;
pub(crate) mod landmarks;
mod markers;
pub(crate) mod paint;
pub(crate) mod path_data;
pub(crate) mod scene;
mod shapes;
pub(crate) mod stroke;
mod style;
pub(crate) mod units;

pub use paint::Reading;
pub use scene::Scene;
