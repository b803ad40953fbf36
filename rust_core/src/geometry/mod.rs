//! Plane geometry: regions, circles, exact areas and the medial axis.

pub(crate) mod areas;
mod axis;
pub(crate) mod best_fit;
pub(crate) mod cells;
pub(crate) mod circle;
mod cracks;
pub(crate) mod edge_tree;
pub(crate) mod grid;
pub(crate) mod mesh;
mod order;
pub(crate) mod polyline;
mod prune;
pub(crate) mod raster;
pub(crate) mod region;
pub(crate) mod sets;
mod tolerance;
pub(crate) mod union;
pub(crate) mod welzl;

pub use axis::Axis;
pub use mesh::Mesh;
pub(crate) use order::{least_by, rank};
pub use region::{Frame, Region};
pub use tolerance::TOLERANCE;
pub use welzl::smallest_enclosing_circle;
