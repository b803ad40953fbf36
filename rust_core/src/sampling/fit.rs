//! How well circles match a region, measured and not assumed.

use std::collections::BinaryHeap;
use std::f64::consts::{SQRT_2, TAU};

use kurbo::{Circle, Point, Rect, Vec2};
use serde::Serialize;

use super::capsule::{self, Capsule};
use crate::Result;
use crate::geometry::circle::crossings;
use crate::geometry::edge_tree::distance2;
use crate::geometry::grid::Polygons;
use crate::geometry::union::{Arc, Union};
use crate::geometry::{Region, polyline, rank};

/// The error of [`Fit::protrusion`] at worst, as a share of the region's size.
const PRECISION: f64 = 1e-3;

/// Shares are rounded to one part in this many. That is coarser than the noise in the areas, so a
/// cover reports that it covers exactly 1, and balls report a spill of exactly 0.
const SHARE_STEPS: f64 = 1e7;

/// Allows for rounding where a circle passes exactly through a vertex, as enclosing circles do.
const ROUNDING_SLACK: f64 = 1e-9;

/// How far along an arc it is tested for lying inside the region. A symmetric ball touches the
/// outline at the middle or at another simple fraction, so this is the golden section.
const PROBE_SHARE: f64 = 0.382;

/// How well circles match a region. For joints, it is their capsules that are measured.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Fit {
    /// The share of the region's area that is in a circle.
    pub covered: f64,
    /// The area of the circles' union outside the region, over the region's area.
    pub spill: f64,
    /// The greatest distance from a point in a circle to the region, in user units.
    pub protrusion: f64,
}

impl Fit {
    /// Measures `circles` against the region that they stand for.
    pub(crate) fn new(region: &Region, circles: &[Circle]) -> Self {
        let (union, shared) = areas(region, circles);
        let capsules: Vec<_> = circles.iter().copied().map(Capsule::round).collect();
        Self::from_areas(region, &capsules, union, shared)
    }

    /// Measures `capsules` against the region. Their areas are those of fine polygons.
    pub(crate) fn of_capsules(region: &Region, capsules: &[Capsule]) -> Result<Self> {
        let area = |polygons: &Polygons| -> f64 {
            polygons.rings().iter().map(|ring| polyline::area(ring)).sum()
        };
        let union = Polygons::positive(&capsule::outlines(capsules))?;
        let shared = union.intersect(&Polygons::positive(&region.rings)?)?;
        Ok(Self::from_areas(region, capsules, area(&union), area(&shared)))
    }

    /// The fit of capsules whose `union` has some area, of which some is `shared` with the region.
    fn from_areas(region: &Region, capsules: &[Capsule], union: f64, shared: f64) -> Self {
        let spill = ((union - shared) / region.area).max(0.0);
        let round = |share: f64| (share * SHARE_STEPS).round() / SHARE_STEPS;
        Self {
            covered: round(shared / region.area).clamp(0.0, 1.0),
            spill: round(spill),
            protrusion: protrusion(region, capsules) * region.frame.size,
        }
    }
}

/// A stretch of one edge of the outline that lies within a circle.
struct Span {
    edge: usize,
    /// Where it begins and ends, from 0 at the edge's start to 1 at its end.
    enter: f64,
    leave: f64,
}

/// The area of the circles' union, and of its intersection with the region.
///
/// Both come from Green's formula, as sums over their boundaries. The intersection is bounded by
/// the outline within the circles and by the exposed arcs within the region.
fn areas(region: &Region, circles: &[Circle]) -> (f64, f64) {
    let mut spans = Vec::new();
    let cuts: Vec<_> =
        circles.iter().map(|circle| cut_outline(region, circle, &mut spans)).collect();
    let (mut union, mut shared) = (0.0, outline_term(region, spans));
    for arc in Union::default().arcs(circles) {
        let circle = &circles[arc.circle];
        union += arc.area(circle);

        // Split the arc where the outline crosses it. Each part is then all inside or all outside.
        let start = arc.from.atan2();
        let direction = |turn| Vec2::from_angle(start + turn);
        let turns = cuts[arc.circle].iter().map(|angle| (angle - start).rem_euclid(TAU));
        let mut turns: Vec<f64> =
            turns.filter(|&turn| turn < arc.angle).chain([0.0, arc.angle]).collect();
        turns.sort_by(f64::total_cmp);
        for pair in turns.windows(2) {
            let (from, to) = (pair[0], pair[1]);
            let angle = to - from;
            let probe = circle.center + circle.radius * direction(from + PROBE_SHARE * angle);
            if region.tree.contains(probe) {
                let part = Arc { from: direction(from), to: direction(to), angle, ..arc };
                shared += part.area(circle);
            }
        }
    }
    (union, shared)
}

/// The angles at which the outline crosses a circle. The stretches within it are added to `spans`.
fn cut_outline(region: &Region, circle: &Circle, spans: &mut Vec<Span>) -> Vec<f64> {
    let reach2 = (circle.radius + ROUNDING_SLACK).powi(2);
    let is_near = |bounds: &Rect| distance2(bounds, circle.center) <= reach2;
    let on_edge = -ROUNDING_SLACK..1.0 + ROUNDING_SLACK;
    let mut angles = Vec::new();
    region.tree.trace(is_near, |line, index| {
        let Some(edge) = index else { return };
        let (enter, leave) = crossings(circle, line.p0, line.p1);
        if enter < leave && enter < on_edge.end && leave > on_edge.start {
            spans.push(Span { edge, enter: enter.clamp(0.0, 1.0), leave: leave.clamp(0.0, 1.0) });
            let cuts = [enter, leave].into_iter().filter(|t| on_edge.contains(t));
            angles.extend(cuts.map(|t| (line.p0.lerp(line.p1, t) - circle.center).atan2()));
        }
    });
    angles
}

/// What the outline within the circles adds to Green's formula. Spans that overlap count once.
fn outline_term(region: &Region, mut spans: Vec<Span>) -> f64 {
    spans.sort_by(|a, b| a.edge.cmp(&b.edge).then(a.enter.total_cmp(&b.enter)));
    let mut sum = 0.0;
    for spans in spans.chunk_by(|a, b| a.edge == b.edge) {
        let edge = region.tree.edges()[spans[0].edge];
        let mut counted_to = 0f64;
        for span in spans {
            let new_share = (span.leave - span.enter.max(counted_to)).max(0.0);
            sum += new_share * edge.p0.to_vec2().cross(edge.p1.to_vec2()) / 2.0;
            counted_to = counted_to.max(span.leave);
        }
    }
    sum
}

/// A square in which to look for the point of a capsule that is farthest from the region.
#[derive(Clone, Copy)]
struct Square<'a> {
    capsule: &'a Capsule,
    middle: Point,
    half_side: f64,
    /// No point that is in both the square and the capsule is farther from the region than this.
    bound: f64,
}

impl Square<'_> {
    /// The square that just holds a capsule.
    fn around(capsule: &Capsule) -> Square<'_> {
        let half_side = capsule.length() / 2.0 + capsule.from.radius.max(capsule.to.radius);
        Square { capsule, middle: capsule.at(0.5).center, half_side, bound: f64::MAX }
    }

    fn quarters(self) -> [Self; 4] {
        let half = self.half_side / 2.0;
        [(-half, -half), (half, -half), (-half, half), (half, half)].map(|offset| Self {
            middle: self.middle + Vec2::from(offset),
            half_side: half,
            ..self
        })
    }

    /// Measures how far outside the region one point of the capsule is, and tightens the bound by
    /// it. It is `None` if the square misses the capsule.
    fn probe(&mut self, region: &Region) -> Option<f64> {
        let Circle { center, radius } = self.capsule.at(self.capsule.share_nearest(self.middle));
        let (offset, half_diagonal) = (self.middle - center, SQRT_2 * self.half_side);
        (offset.hypot() - half_diagonal < radius).then(|| {
            // Projecting the middle onto the capsule brings it no farther from any point in that.
            let p = center + offset * (radius / offset.hypot()).min(1.0);
            let outside = -region.clearance(p);
            // The distance to the region grows no faster than a point moves.
            let farthest = |end: Circle| end.radius + p.distance(end.center);
            let reach =
                half_diagonal.min(farthest(self.capsule.from).max(farthest(self.capsule.to)));
            self.bound = self.bound.min(outside + reach);
            outside
        })
    }
}

/// The greatest distance from a point in a capsule to the region.
///
/// That point may be within a capsule, over a hole, so the rims alone do not tell. This is a branch
/// and bound: the square with the highest bound is quartered until none can beat the best point.
fn protrusion(region: &Region, capsules: &[Capsule]) -> f64 {
    let (mut best, mut squares, mut queue) = (0f64, Vec::new(), BinaryHeap::new());
    let mut pending: Vec<Square> = capsules.iter().map(Square::around).collect();
    loop {
        for mut square in pending.drain(..) {
            if let Some(outside) = square.probe(region) {
                best = best.max(outside);
                queue.push((rank(square.bound), squares.len()));
                squares.push(square);
            }
        }
        match queue.pop().map(|(_, index)| squares[index]) {
            Some(square) if square.bound > best + PRECISION => pending.extend(square.quarters()),
            _ => return best,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{rectangle, region_of};
    use std::f64::consts::PI;

    #[test]
    fn closed_forms_on_a_square_and_a_frame() {
        let outer = rectangle(0.0, 0.0, 2.0, 2.0);
        let square = region_of(std::slice::from_ref(&outer));
        let (inner, around) =
            (Circle::new((0.0, 0.0), 0.5), Circle::new((0.0, 0.0), 0.5f64.sqrt()));
        let frame = region_of(&[outer, rectangle(0.2, 0.2, 1.8, 1.8)]);
        for (region, circle, right) in [
            (&square, inner, [PI / 4.0, 0.0, 0.0]),
            (&square, around, [1.0, PI / 2.0 - 1.0, SQRT_2 - 1.0]),
            (&square, Circle::new((0.5, 0.5), 0.5), [PI / 16.0, 3.0 * PI / 16.0, 1.0]),
            (&frame, around, [1.0, PI / 0.72 - 1.0, 0.8]),
        ] {
            let fit = Fit::new(region, &[circle, circle]);
            assert!(
                (fit.covered - right[0]).abs() < 1e-5 && (fit.spill - right[1]).abs() < 1e-5,
                "{fit:?}"
            );
            assert!((fit.protrusion - right[2]).abs() < 2.0 * PRECISION, "{fit:?}");
        }
    }
}
