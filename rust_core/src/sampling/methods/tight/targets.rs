//! The points that `tight` asks its circles to cover.

use kurbo::{Point, Vec2};

use crate::geometry::{Region, polyline};
use crate::sampling::methods::cloud;

/// Points for each circle, on the outline and as many again inside. With fewer, the search learns
/// to slip gaps between them. Found by trial.
const POINTS_PER_CIRCLE: usize = 90;

/// Fewer circles than this get the points of this many, since the outline keeps its detail.
const MIN_COUNT: usize = 12;

/// Many circles get only this many points, and [`EXTRA_PER_CIRCLE`] for each. That bounds the time
/// of a step. Both were found by trial.
const BASE_POINTS: usize = 6000;

/// See [`BASE_POINTS`].
const EXTRA_PER_CIRCLE: usize = 15;

/// The outline is simplified to within the step between points over this. That keeps its tips,
/// which even steps would miss. Found by trial.
const STEP_PER_TOLERANCE: f64 = 6.0;

/// The points between tips are up to this many steps apart, which leaves room in the budget for
/// the tips. Found by trial.
const STEPS_BETWEEN_TIPS: f64 = 1.5;

/// An outline with very many tips is thinned to this many times its budget.
const MAX_OVER_BUDGET: usize = 2;

/// A point this near the outline lies on it but for rounding.
const ON_OUTLINE: f64 = 1e-9;

/// A patch on the outline has this many points to either side of its middle. Found by trial.
const PATCH_REACH_ALONG: i32 = 4;

/// A patch inside the region is a square with this many points to a side. Found by trial.
const PATCH_SIDE: i32 = 5;

/// The points to cover during a search: the outline's tips and more between, and the inside.
pub fn for_search(region: &Region, count: usize) -> Vec<Point> {
    let budget =
        (POINTS_PER_CIRCLE * count.max(MIN_COUNT)).min(BASE_POINTS + EXTRA_PER_CIRCLE * count);
    let step = region.perimeter / budget as f64;
    let on_ring = |ring: &Vec<Point>| {
        let tips = polyline::simplify_ring(ring, step / STEP_PER_TOLERANCE);
        polyline::subdivide(&tips, STEPS_BETWEEN_TIPS * step)
    };
    let rim: Vec<Point> = region.rings.iter().flat_map(on_ring).collect();
    let thinned = rim.iter().step_by(1 + rim.len() / (MAX_OVER_BUDGET * budget)).copied();
    thinned.chain(cloud::interior(region, budget)).collect()
}

/// Points of the region around `p`, `step` apart. A gap would slide off a single point.
pub fn patch(region: &Region, p: Point, step: f64) -> Vec<Point> {
    let nearest = region.tree.nearest(p);
    if nearest.distance < ON_OUTLINE {
        let along = step * (nearest.edge.p1 - nearest.edge.p0).normalize();
        let on_outline = |i: i32| region.tree.nearest(p + f64::from(i) * along).point;
        return (-PATCH_REACH_ALONG..=PATCH_REACH_ALONG).map(on_outline).collect();
    }
    let from_middle = |i: i32| f64::from(i - PATCH_SIDE / 2);
    (0..PATCH_SIDE * PATCH_SIDE)
        .map(|i| p + step * Vec2::new(from_middle(i % PATCH_SIDE), from_middle(i / PATCH_SIDE)))
        .filter(|&q| region.tree.contains(q))
        .collect()
}
