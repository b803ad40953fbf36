//! Moving and resizing the joints so that their capsules follow the outline.
//!
//! In each round, points of the outline pull on the capsule that is nearest to them, and each joint
//! takes a damped Gauss–Newton step. The pulls are weighted so that the sum of the gaps is made
//! least, and not that of their squares. That sum is the area by which capsules and shape differ.

use kurbo::{Circle, Line, Point, Rect, Vec2};

use super::joint_graph::{JointGraph, is_on_artwork};
use crate::geometry::{Region, least_by, polyline};
use crate::sampling::symmetry::{Seat, Symmetry};

/// The points on the outline. A figure's joint gets a few dozen.
const POINTS: usize = 500;

/// More rounds than this gain less than half a percent of fit.
const ROUNDS: usize = 10;

/// Gaps below this all pull as springs of one stiffness, which keeps the weights finite.
const SMALL_GAP: f64 = 0.003;

/// The share of a joint's stiffness that resists any move. It keeps the middle joint of a straight
/// limb from sliding along it.
const DAMPING: f64 = 0.05;

/// A joint stays within this share of its first radius from its place on the axis.
const MAX_SHIFT: f64 = 0.7;

/// It also stays within this share of its shortest bone, so that two joints never run together.
const MAX_SHORTENING: f64 = 0.2;

/// A joint's radius stays within this factor of its first one.
const MAX_RESIZE: f64 = 2.0;

/// A joint keeps this share of its first radius from the outline, so that it looks well inside.
const MIN_CLEARANCE: f64 = 0.5;

/// The normal equations for a joint's move in x, y and radius.
#[derive(Clone, Copy, Default)]
struct Pull {
    stiffness: [[f64; 3]; 3],
    force: [f64; 3],
}

impl Pull {
    /// Adds a point that lies `gap` beyond the capsule in the direction `outwards`.
    fn add(&mut self, outwards: Vec2, gap: f64, weight: f64) {
        let slope = [outwards.x, outwards.y, 1.0];
        for i in 0..3 {
            self.force[i] += weight * gap * slope[i];
            (0..3).for_each(|j| self.stiffness[i][j] += weight * slope[i] * slope[j]);
        }
    }

    /// The move of the centre and the change of the radius, unless nothing pulls.
    fn step(mut self) -> Option<(Vec2, f64)> {
        let damping = DAMPING * self.stiffness[2][2];
        (0..3).for_each(|i| self.stiffness[i][i] += damping);
        let determinant = |[a, b, c]: [[f64; 3]; 3]| {
            a[0] * (b[1] * c[2] - b[2] * c[1]) - a[1] * (b[0] * c[2] - b[2] * c[0])
                + a[2] * (b[0] * c[1] - b[1] * c[0])
        };
        // This is Cramer's rule.
        let [x, y, radius] = [0, 1, 2].map(|i| {
            let mut replaced = self.stiffness;
            replaced[i] = self.force;
            determinant(replaced) / determinant(self.stiffness)
        });
        (x + y + radius).is_finite().then_some((Vec2::new(x, y), radius))
    }
}

/// Fits the capsules to the `body`, while joints stay on the `region` and bones inside the body.
pub fn fit_to_outline(graph: &mut JointGraph, region: &Region, body: &Region, symmetry: &Symmetry) {
    let (start, neighbours, rim) =
        (graph.joints.clone(), graph.neighbours(), rim(body, graph, symmetry));
    let leash = |i: usize| {
        let lengths = neighbours[i].iter().map(|&other| graph.capsule((i, other)).length());
        lengths
            .map(|length| MAX_SHORTENING * length)
            .fold(MAX_SHIFT * start[i].circle.radius, f64::min)
    };
    let leashes: Vec<f64> = (0..start.len()).map(leash).collect();
    for _ in 0..ROUNDS {
        for (i, pull) in pulls(graph, &rim, symmetry).into_iter().enumerate() {
            let Some((shift, growth)) = pull.step() else { continue };
            let (first, seat, now) = (start[i].circle, start[i].seat, graph.joints[i].circle);
            let away = now.center + shift - first.center;
            let place = first.center + away * (leashes[i] / away.length()).min(1.0);
            let stays_inside = |&other: &usize| {
                !crosses_outline(body, Line::new(place, graph.joints[other].circle.center))
            };
            let may_move = is_on_artwork(region, symmetry, seat, place)
                && body.tree.nearest(place).distance >= MIN_CLEARANCE * first.radius
                && neighbours[i].iter().all(stays_inside);
            let (place, growth) = if may_move {
                (place, growth)
            } else {
                (now.center, pull.force[2] / pull.stiffness[2][2])
            };
            let (least, most) = (first.radius / MAX_RESIZE, first.radius * MAX_RESIZE);
            graph.joints[i].circle = Circle::new(place, (now.radius + growth).clamp(least, most));
        }
    }
}

/// Points of the outline with their outward normals, each mapped to the side that the graph is on.
fn rim(body: &Region, graph: &JointGraph, symmetry: &Symmetry) -> Vec<(Point, Vec2)> {
    // Any point inside the wedge tells which image of a point lies in the wedge: the nearest one.
    let sum: Vec2 = graph.joints.iter().map(|joint| joint.circle.center.to_vec2()).sum();
    let inside = (sum / graph.joints.len() as f64).to_point();
    let with_normal = |(p, tangent): (Point, Vec2)| {
        let outside = p - tangent.turn_90();
        let maps = symmetry.images(Seat::Free).iter().copied();
        let map = least_by(maps, |&map| (map * p).distance_squared(inside))?;
        Some((map * p, map * outside - map * p))
    };
    polyline::resample(body.tree.edges(), POINTS).into_iter().filter_map(with_normal).collect()
}

/// How the points of the `rim` pull on each joint.
fn pulls(graph: &JointGraph, rim: &[(Point, Vec2)], symmetry: &Symmetry) -> Vec<Pull> {
    let pieces: Vec<_> =
        graph.pieces().into_iter().map(|ends| (ends, graph.capsule(ends))).collect();
    let mut pulls = vec![Pull::default(); graph.joints.len()];
    for &(p, normal) in rim {
        let Some(&((a, b), capsule)) = least_by(&pieces, |piece| piece.1.gap(p)) else { break };
        let share = capsule.share_nearest(p);
        let offset = p - capsule.at(share).center;
        let (outwards, gap) = (offset / offset.length(), capsule.gap(p));
        // A point counts by how much of the capsule it faces, so the sides of a hair do not pull.
        let facing = outwards.dot(normal);
        if facing > 0.0 {
            let weight = facing / gap.abs().max(SMALL_GAP);
            for (joint, part) in [(a, 1.0 - share), (b, share)] {
                let free = symmetry.slide(graph.joints[joint].seat, outwards);
                pulls[joint].add(free, gap, part * weight);
            }
        }
    }
    pulls
}

fn crosses_outline(body: &Region, bone: Line) -> bool {
    let bounds = Rect::from_points(bone.p0, bone.p1);
    let parts = |line: Line, other: Line| {
        let side = |p: Point| (line.p1 - line.p0).cross(p - line.p0) > 0.0;
        side(other.p0) != side(other.p1)
    };
    let mut crosses = false;
    body.tree.trace(
        |near| near.overlaps(bounds),
        |edge, index| crosses |= index.is_some() && parts(bone, edge) && parts(edge, bone),
    );
    crosses
}
