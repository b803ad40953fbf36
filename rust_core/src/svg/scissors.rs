//! Cutting a shape along the outline of an area, and keeping its curves as curves.

use std::collections::HashMap;

use kurbo::{Affine, BezPath, ParamCurve, PathEl, PathSeg, Point};

use super::path_data;
use super::scene::Path;
use super::subpaths::redrawn;
use crate::Result;
use crate::geometry::edge_tree::EdgeTree;
use crate::geometry::grid::{self, Polygons};

/// Curves are followed in steps of about this share of the size.
const STEP: f64 = 0.003;

/// The most steps on one segment, which may run far outside the artwork.
const MOST_STEPS: f64 = 600.0;

/// Halvings of a step, to find where a stroke crosses the cut.
const HALVINGS: usize = 12;

fn parameters(segment: PathSeg) -> impl Iterator<Item = f64> {
    let hull = segment.to_cubic();
    let length = hull.p0.distance(hull.p1) + hull.p1.distance(hull.p2) + hull.p2.distance(hull.p3);
    let steps = (length / STEP).clamp(2.0, MOST_STEPS) as u32;
    (0..=steps).map(move |i| f64::from(i) / f64::from(steps))
}

fn append(path: &mut BezPath, segment: PathSeg) {
    if path.current_position().is_none_or(|at| at.distance(segment.start()) > 1e-9) {
        path.move_to(segment.start());
    }
    path.push(segment.as_path_el());
}

/// The stretches of a path whose points pass a test. A subpath that passes whole stays as it is.
pub fn stretches(path: &BezPath, passes: impl Fn(Point) -> bool) -> BezPath {
    let mut kept = BezPath::new();
    for subpath in path_data::subpaths(path) {
        let (mut own, mut is_whole) = (BezPath::new(), subpath[0].end_point().is_some_and(&passes));
        for segment in kurbo::segments(subpath.iter().copied()) {
            let (mut from, mut before) = (passes(segment.start()).then_some(0.0), 0.0);
            for t in parameters(segment).skip(1) {
                if passes(segment.eval(t)) != from.is_some() {
                    let halve = |(low, high): (f64, f64), _| {
                        let middle = low.midpoint(high);
                        let is_before = passes(segment.eval(middle)) == from.is_some();
                        if is_before { (middle, high) } else { (low, middle) }
                    };
                    let (crossing, _) = (0..HALVINGS).fold((before, t), halve);
                    match from.take() {
                        Some(start) => append(&mut own, segment.subsegment(start..crossing)),
                        None => from = Some(crossing),
                    }
                    is_whole = false;
                }
                before = t;
            }
            from.into_iter().for_each(|start| append(&mut own, segment.subsegment(start..1.0)));
        }
        kept.extend(if is_whole { subpath } else { own.elements() }.iter().copied());
    }
    kept
}

/// What a path fills after a `change`, for the non-zero rule. Where the outline is still the
/// path's own, it has the path's curves.
fn refilled(
    path: &BezPath,
    even_odd: bool,
    change: impl Fn(&Polygons) -> Result<Polygons>,
) -> Result<BezPath> {
    let (mut segments, mut rings) = (Vec::new(), Vec::new());
    let mut origins = HashMap::<_, Vec<(usize, f64)>>::new();
    for subpath in path_data::subpaths(path) {
        let mut ring = Vec::new();
        for segment in kurbo::segments(subpath.iter().copied().chain([PathEl::ClosePath])) {
            let is_line = matches!(segment, PathSeg::Line(_));
            for t in parameters(segment).filter(|&t| !is_line || t == 0.0 || t == 1.0) {
                ring.push(segment.eval(t));
                origins.entry(grid::node(segment.eval(t))).or_default().push((segments.len(), t));
            }
            segments.push(segment);
        }
        rings.push(ring);
    }
    // The segment that an edge of the result lies along, and between which parameters.
    let origin = |a: Point, b: Point| {
        let (starts, ends) = (origins.get(&grid::node(a))?, origins.get(&grid::node(b))?);
        let pairs = starts.iter().flat_map(|&start| ends.iter().map(move |&end| (start, end)));
        let is_along = |&((i, s), (k, t)): &((usize, f64), (usize, f64))| {
            i == k && segments[i].eval(s.midpoint(t)).distance(a.midpoint(b)) < STEP / 4.0
        };
        pairs.into_iter().find(is_along).map(|((i, s), (_, t))| (i, s, t))
    };
    let mut result = BezPath::new();
    for ring in change(&Polygons::fill(&rings, even_odd)?)?.rings() {
        let edges = ring.iter().zip(ring.iter().cycle().skip(1));
        let edges = Vec::from_iter(edges.map(|(&a, &b)| (b, origin(a, b))));
        result.move_to(ring[0]);
        for run in
            edges.chunk_by(|a, b| a.1.zip(b.1).is_some_and(|(a, b)| a.0 == b.0 && a.2 == b.1))
        {
            match (run[0].1, run[run.len() - 1]) {
                (Some((i, from, _)), (_, Some((.., to)))) => {
                    result.push(segments[i].subsegment(from..to).as_path_el())
                }
                (_, (end, _)) => result.line_to(end),
            }
        }
        result.close_path();
    }
    Ok(result)
}

/// A shape's fill after a `change` in the unit frame, as a shape without a stroke.
pub fn fill(
    shape: &Path,
    to_unit: Affine,
    change: impl Fn(&Polygons) -> Result<Polygons>,
) -> Result<Option<Path>> {
    if shape.fill.is_none() {
        return Ok(None);
    }
    let path =
        to_unit.inverse() * refilled(&(to_unit * &shape.outline.path), shape.even_odd, change)?;
    Ok((!path.is_empty()).then(|| Path { stroke: None, even_odd: false, ..redrawn(shape, path) }))
}

/// A shape's stroke within an area of the unit frame, or outside it, as a shape without a fill.
pub fn stroke(shape: &Path, to_unit: Affine, area: &Polygons, within: bool) -> Option<Path> {
    let tree = shape.stroke.map(|_| EdgeTree::new(&area.rings()))?;
    let path = stretches(&(to_unit * &shape.outline.path), |p| tree.contains(p) == within);
    (!path.is_empty()).then(|| Path { fill: None, ..redrawn(shape, to_unit.inverse() * path) })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::rectangle;
    use kurbo::{Circle, Shape};
    use std::f64::consts::PI;

    #[test]
    fn half_a_disc_keeps_its_arcs() {
        let disc = Circle::new((0.0, 0.0), 0.4).to_path(1e-6);
        let right = Polygons::fill(&[rectangle(0.0, -1.0, 1.0, 1.0)], false).unwrap();
        let half = refilled(&disc, false, |whole| whole.intersect(&right)).unwrap();
        assert!((half.area() - PI * 0.08).abs() < 1e-5, "{}", half.area());
        assert!(half.segments().count() <= disc.segments().count() + 2);
        let arc = stretches(&disc, |p| p.x > 0.2);
        assert!((arc.perimeter(1e-9) - 0.4 * 2.0 * PI / 3.0).abs() < 1e-4);
    }
}
