//! The sample points that stand for a region during a search.

use kurbo::Point;

use super::blocks::{Block, LANES};
use super::sweep::Sweep;
use crate::geometry::{Region, rank};

/// Up to this count, one cloud serves every count. It is where the default scan ends, so that scan
/// builds a single cloud.
pub const SHARED_COUNT: usize = 24;

/// Points on the outline for each circle. It is mostly these that fix an enclosing circle, so they
/// outnumber the others. Found by trial.
const RIM_POINTS_PER_CIRCLE: usize = 14;

/// Points inside the region for each circle. Found by trial.
const INNER_POINTS_PER_CIRCLE: usize = 9;

/// A region with less area gets the grid of one with this much. Line art is all outline, so the
/// grid need not be fine enough to fill it.
const MIN_GRID_AREA: f64 = 0.1;

/// Points on the outline and inside the region, in the orders that the searches need.
pub struct Cloud {
    /// In the order of the blocks.
    pub points: Vec<Point>,
    /// Half of the points by y and then x, as the paper's start takes them.
    pub sorted: Vec<Block>,
    /// Half of the points from the deepest inside to those on the outline.
    pub deepest: Vec<Block>,
    /// The blocks. Each search needs a copy of its own.
    pub sweep: Sweep,
}

/// Seeded points inside the region, about `count` of them.
pub fn interior(region: &Region, count: usize) -> Vec<Point> {
    region.scatter((region.area.max(MIN_GRID_AREA) / count as f64).sqrt())
}

impl Cloud {
    /// Even points on the outline and seeded ones inside, enough for `count` circles.
    pub fn new(region: &Region, count: usize) -> Self {
        let count = count.max(SHARED_COUNT);
        let mut points = interior(region, INNER_POINTS_PER_CIRCLE * count);
        let every_other = |points: &[Point]| {
            Vec::from_iter(points.iter().step_by(2).copied())
                .chunks(LANES)
                .map(Block::new)
                .collect()
        };

        points.sort_by_cached_key(|&p| rank(-region.tree.nearest(p).distance));
        points.extend(region.rim(RIM_POINTS_PER_CIRCLE * count));
        let deepest = every_other(&points);

        points.sort_by(|a, b| a.y.total_cmp(&b.y).then(a.x.total_cmp(&b.x)));
        let sorted = every_other(&points);

        let mut sweep = Sweep::default();
        sweep.add(&mut points);
        Self { points, sorted, deepest, sweep }
    }
}
