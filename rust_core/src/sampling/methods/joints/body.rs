//! The region without the specks and the small holes that deserve no joints.

use std::borrow::Cow;

use kurbo::Point;

use super::limbs::shortest_limb;
use crate::Result;
use crate::geometry::grid::Polygons;
use crate::geometry::{Region, polyline};

/// At detail 1, a hole is closed if it has less than this share of the region's area. That closes
/// eyes and buttons, and leaves the gap between a body and an arm that rests on its hip.
const SMALL_HOLE: f64 = 0.015;

/// At detail 1, a part that is too short for a limb is a speck if it has less than this share of
/// the largest part's area. A drawing that is all dots therefore keeps them.
const SPECK: f64 = 0.03;

/// What the bones have to stand for, in the region's frame.
pub fn of(region: &Region, detail: f64) -> Result<Cow<'_, Region>> {
    let largest = region.rings.iter().map(|ring| polyline::area(ring)).fold(0.0, f64::max);
    // A low detail closes no more holes, because bones would then cross them in plain sight.
    let fineness = detail.max(1.0) * detail.max(1.0);
    let matters = |ring: &&Vec<Point>| {
        let area = polyline::area(ring);
        if area < 0.0 {
            return -area >= SMALL_HOLE * region.area / fineness;
        }
        let length = polyline::bounds(ring.iter().copied()).map_or(0.0, |b| b.size().max_side());
        length >= shortest_limb(detail) || area >= SPECK * largest.min(region.area) / fineness
    };
    let kept: Vec<Vec<Point>> = region.rings.iter().filter(matters).cloned().collect();
    if kept.len() == region.rings.len() {
        return Ok(Cow::Borrowed(region));
    }
    // Filling the rings again merges an island with the closed hole around it.
    let rings = Polygons::positive(&kept)?.rings();
    Ok(if rings.is_empty() {
        Cow::Borrowed(region)
    } else {
        Cow::Owned(Region::from_parts(region.frame, rings))
    })
}
