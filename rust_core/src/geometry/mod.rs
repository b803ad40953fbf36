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
pub(crate) mod polyline;
mod prune;
pub(crate) mod region;
pub(crate) mod sets;
pub(crate) mod union;
mod welzl;

pub use axis::Axis;
pub use mesh::Mesh;
pub use region::{Frame, Region};
pub use welzl::smallest_enclosing_circle;

/// How far a region's outline may stray from the true curves, as a share of its size.
pub const TOLERANCE: f64 = 1e-4;

/// The item with the least `key`; the first of equals.
pub(crate) fn least_by<T>(
    items: impl IntoIterator<Item = T>,
    mut key: impl FnMut(&T) -> f64,
) -> Option<T> {
    let keyed = items.into_iter().map(|item| (key(&item), item));
    keyed.min_by(|a, b| a.0.total_cmp(&b.0)).map(|(_, item)| item)
}

/// An integer that sorts as `value` does, for heaps.
pub(crate) fn rank(value: f64) -> i64 {
    let bits = value.to_bits() as i64;
    bits ^ (((bits >> 63) as u64) >> 1) as i64
}
