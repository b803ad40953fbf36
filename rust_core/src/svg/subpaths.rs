//! Which subpaths of a path can be drawn apart from the others, and look the same.

use std::sync::Arc;

use kurbo::{BezPath, ParamCurve, PathEl, Shape};

use super::path_data::{self, Outline};
use super::scene::Path;
use crate::geometry::sets::Sets;

/// A path with more subpaths is a texture or a tracing, and pairing them all would take too long.
const MOST: usize = 400;

/// The points of a subpath that are tested for lying in another.
const WITNESSES: usize = 8;

/// The numbers of a shape's subpaths, in groups such that a hole is with what it is cut out of.
pub fn separable(shape: &Path) -> Vec<Vec<usize>> {
    let closed =
        |subpath: &[PathEl]| BezPath::from_iter(subpath.iter().copied().chain([PathEl::ClosePath]));
    let count = path_data::subpaths(&shape.outline.path).count();
    if shape.has_markers || !(2..=MOST).contains(&count) {
        return vec![(0..count).collect()];
    }
    let mut sets = Sets::new(count);
    if shape.fill.is_some() {
        let rings = Vec::from_iter(path_data::subpaths(&shape.outline.path).map(closed));
        let facts = Vec::from_iter(rings.iter().map(|ring| (ring.bounding_box(), ring.area())));
        let reaches_into = |a: usize, b: usize| {
            let segments = Vec::from_iter(rings[a].segments());
            let mut witnesses = segments.iter().step_by(1 + segments.len() / WITNESSES);
            witnesses.any(|segment| rings[b].winding(segment.eval(0.5)) != 0)
        };
        for (a, b) in (0..count).flat_map(|b| (0..b).map(move |a| (a, b))) {
            let may_cancel = shape.even_odd || facts[a].1 * facts[b].1 < 0.0;
            let (small, large) = if facts[a].1.abs() < facts[b].1.abs() { (a, b) } else { (b, a) };
            if may_cancel && facts[a].0.overlaps(facts[b].0) && reaches_into(small, large) {
                sets.join(a, b);
            }
        }
    }
    let (labels, mut numbers) = (sets.labels(), Vec::from_iter(0..count));
    numbers.sort_by_key(|&subpath| labels[subpath]);
    numbers.chunk_by(|&a, &b| labels[a] == labels[b]).map(<[usize]>::to_vec).collect()
}

/// The same shape with another outline.
pub fn redrawn(shape: &Path, path: BezPath) -> Path {
    Path { outline: Arc::new(Outline { path, within_arcs: Vec::new() }), ..shape.clone() }
}

/// The shape with only the subpaths that have these sorted numbers.
pub fn only(shape: &Path, numbers: &[usize]) -> Path {
    let all = path_data::subpaths(&shape.outline.path).enumerate();
    let kept = all.filter(|one| numbers.binary_search(&one.0).is_ok());
    redrawn(shape, kept.flat_map(|one| one.1).copied().collect())
}
