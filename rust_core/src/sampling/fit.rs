//! How well circles match a region, measured and not assumed.

use std::collections::BinaryHeap;
use std::f64::consts::{SQRT_2, TAU};

use kurbo::{Circle, Point, Vec2};
use serde::Serialize;

use crate::geometry::circle::crossings;
use crate::geometry::edge_tree::distance2;
use crate::geometry::union::{Arc, Union};
use crate::geometry::{Region, rank};

/// The error of [`Fit::protrusion`] at worst, as a share of the region's size.
const PRECISION: f64 = 1e-3;

/// How well circles match a region.
#[derive(Debug, Clone, Copy, Serialize)]
pub struct Fit {
    /// The share of the region's area that is in a circle.
    pub covered: f64,
    /// The area of the circles' union outside the region, over the region's area.
    pub spill: f64,
    /// The greatest distance from a point in a circle to the region, in user units.
    pub protrusion: f64,
}

impl Fit {
    pub(crate) fn new(region: &Region, circles: &[Circle]) -> Self {
        let (union, shared) = areas(region, circles);
        let spill = ((union - shared) / region.area).max(0.0);
        // Rounded, so that a cover reports 1 and balls report no spill, as they have.
        let round = |share: f64| (share * 1e7).round() / 1e7;
        Self {
            covered: round(shared / region.area).clamp(0.0, 1.0),
            spill: round(spill),
            protrusion: protrusion(region, circles) * region.frame.size,
        }
    }
}

/// The area of the union, and of its intersection with the region. The intersection is bounded
/// by the outline within the circles and the exposed arcs within the region.
fn areas(region: &Region, circles: &[Circle]) -> (f64, f64) {
    let (mut spans, mut cuts) = (Vec::new(), vec![Vec::new(); circles.len()]);
    for (circle, cuts) in circles.iter().zip(&mut cuts) {
        let near = |b: &kurbo::Rect| distance2(b, circle.center) <= (circle.radius + 1e-9).powi(2);
        region.tree.trace(near, |edge, index| {
            let Some(index) = index else { return };
            let (enter, leave) = crossings(circle, edge.p0, edge.p1);
            if enter < leave && enter < 1.0 + 1e-9 && leave > -1e-9 {
                spans.push((index, enter.clamp(0.0, 1.0), leave.clamp(0.0, 1.0)));
                let on_edge =
                    [enter, leave].into_iter().filter(|t| (-1e-9..1.0 + 1e-9).contains(t));
                cuts.extend(on_edge.map(|t| (edge.p0.lerp(edge.p1, t) - circle.center).atan2()));
            }
        });
    }
    spans.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
    let (mut union, mut shared) = (0.0, 0.0);
    for spans in spans.chunk_by(|a, b| a.0 == b.0) {
        let (edge, mut done) = (region.tree.edges()[spans[0].0], 0f64);
        for &(_, enter, leave) in spans {
            shared += (leave - enter.max(done)).max(0.0)
                * edge.p0.to_vec2().cross(edge.p1.to_vec2())
                / 2.0;
            done = done.max(leave);
        }
    }
    for arc in Union::default().arcs(circles) {
        let (circle, start) = (&circles[arc.circle], arc.from.atan2());
        union += arc.area(circle);
        let turns = cuts[arc.circle].iter().map(|angle| (angle - start).rem_euclid(TAU));
        let mut turns: Vec<f64> =
            turns.filter(|&turn| turn < arc.angle).chain([0.0, arc.angle]).collect();
        turns.sort_by(f64::total_cmp);
        for pair in turns.windows(2) {
            let (angle, at) = (pair[1] - pair[0], |turn| Vec2::from_angle(start + turn));
            // Off the middle, where a symmetric ball would touch the outline.
            if region.tree.contains(circle.center + circle.radius * at(pair[0] + 0.382 * angle)) {
                shared += Arc { from: at(pair[0]), to: at(pair[1]), angle, ..*arc }.area(circle);
            }
        }
    }
    (union, shared)
}

/// Branch and bound over squares. The farthest point may be within a circle, over a hole.
fn protrusion(region: &Region, circles: &[Circle]) -> f64 {
    let (mut best, mut squares, mut queue) = (0f64, Vec::new(), BinaryHeap::new());
    let mut pending: Vec<_> =
        circles.iter().map(|circle| (circle, circle.center, circle.radius, f64::MAX)).collect();
    loop {
        for (circle, middle, half, bound) in pending.drain(..) {
            let (offset, reach) = (middle - circle.center, SQRT_2 * half);
            if offset.hypot() - reach < circle.radius {
                // Projecting onto the disc brings the point no farther from any point in it.
                let p: Point = circle.center + offset * (circle.radius / offset.hypot()).min(1.0);
                let outside = -region.clearance(p);
                best = best.max(outside);
                let bound =
                    bound.min(outside + reach.min(circle.radius + p.distance(circle.center)));
                queue.push((rank(bound), squares.len()));
                squares.push((circle, middle, half / 2.0, bound));
            }
        }
        let next = queue.pop().map(|(_, square)| squares[square]);
        let Some((circle, middle, half, bound)) = next.filter(|square| square.3 > best + PRECISION)
        else {
            return best;
        };
        let corners = [(-half, -half), (half, -half), (-half, half), (half, half)];
        pending.extend(corners.map(|corner| (circle, middle + Vec2::from(corner), half, bound)));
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
