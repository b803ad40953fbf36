//! Making a graph symmetric, by keeping what lies in one wedge between two mirrors.
//!
//! Such a wedge is a fundamental domain of the symmetry group.

use kurbo::{Circle, Point, Vec2};

use super::joint_graph::JointGraph;
use crate::geometry::least_by;
use crate::sampling::graph;
use crate::sampling::symmetry::{Orbit, Seat, Symmetry};

/// A joint moves onto a mirror that is within this share of its radius.
const SNAP_SHARE: f64 = 0.6;

/// A point that is this close to a mirror is on it, but for rounding.
const ON_MIRROR: f64 = 1e-9;

/// The end of a limb must have a symmetric joint within its radius and this much more. Otherwise
/// the limb has no mirror image, and the symmetry would lose it.
const END_SLACK: f64 = 0.03;

/// Symmetry may multiply the number of joints by this at most. A ring has more mirrors than bends.
const MAX_GROWTH: f64 = 1.7;

/// The part of `plain` that stands for all of it under the symmetry, if there is one.
pub fn fold(plain: &JointGraph, symmetry: &Symmetry) -> Option<JointGraph> {
    let mirrors: Vec<_> = symmetry.mirrors().collect();
    let Some(centre) = mirrors.first().map(|line| line.midpoint()) else {
        return Some(plain.clone());
    };
    let mut snapped = plain.clone();
    for joint in &mut snapped.joints {
        *joint = seated(joint.circle, symmetry, SNAP_SHARE * joint.circle.radius);
    }
    let forwards = mirrors.iter().map(|line| line.p1 - line.p0);
    let rays: Vec<Vec2> = forwards.clone().chain(forwards.map(|ray| -ray)).collect();
    let folds = (0..rays.len()).map(|i| {
        let inwards = [rays[i].turn_90(), -rays[(i + 1) % rays.len()].turn_90()];
        clip(&snapped, symmetry, centre, inwards)
    });
    let faithful = folds.filter(|graph| stands_for(&graph.unfolded(symmetry), plain));
    least_by(faithful, |graph| symmetry.count(&graph.joints) as f64)
}

/// The circle on the seat with the fewest copies that is within `reach` of it.
pub fn seated(circle: Circle, symmetry: &Symmetry, reach: f64) -> Orbit {
    let place = |seat| symmetry.project(seat, circle.center);
    let is_near = |&seat: &Seat| (place(seat) - circle.center).length() <= reach.max(ON_MIRROR);
    let seat = symmetry.seats(circle.center).find(is_near).unwrap_or(Seat::Free);
    Orbit { circle: Circle::new(place(seat), circle.radius), seat }
}

/// What lies in the wedge at `centre` whose sides have these `inwards` normals. A bone that leaves
/// the wedge ends in a new joint on the mirror.
fn clip(graph: &JointGraph, symmetry: &Symmetry, centre: Point, inwards: [Vec2; 2]) -> JointGraph {
    let depths = |joint: usize| {
        let depths = inwards.map(|normal| normal.dot(graph.joints[joint].circle.center - centre));
        depths.map(|depth| if depth.abs() < ON_MIRROR { 0.0 } else { depth })
    };
    let (mut kept, mut numbers) = (JointGraph::default(), vec![None; graph.joints.len()]);
    for (i, &joint) in graph.joints.iter().enumerate() {
        if depths(i).iter().all(|&depth| depth >= 0.0) {
            numbers[i] = Some(kept.joints.len());
            kept.joints.push(joint);
        }
    }
    for &(a, b) in &graph.bones {
        let (mut enter, mut leave) = (0f64, 1f64);
        for (at_a, at_b) in depths(a).into_iter().zip(depths(b)) {
            match (at_a < 0.0, at_b < 0.0) {
                (true, true) => leave = 0.0,
                (true, false) => enter = enter.max(at_a / (at_a - at_b)),
                (false, true) => leave = leave.min(at_a / (at_a - at_b)),
                (false, false) => {}
            }
        }
        if leave - enter > ON_MIRROR {
            let [from, to] = [(a, enter), (b, leave)].map(|(joint, share)| {
                numbers[joint].unwrap_or_else(|| {
                    kept.joints.push(seated(graph.capsule((a, b)).at(share), symmetry, 0.0));
                    kept.joints.len() - 1
                })
            });
            kept.bones.push((from, to));
        }
    }
    JointGraph { bones: graph::sorted(kept.bones), ..kept }
}

/// Whether a `symmetric` graph has the parts, loops and limbs of the `plain` one, and few more
/// joints.
fn stands_for(symmetric: &JointGraph, plain: &JointGraph) -> bool {
    let is_kept = |end: Circle| {
        let is_near =
            |joint: &Orbit| (joint.circle.center - end.center).length() <= end.radius + END_SLACK;
        symmetric.joints.iter().any(is_near)
    };
    let mut ends = plain.joints.iter().zip(plain.neighbours()).filter(|(_, n)| n.len() < 2);
    symmetric.parts_and_loops() == plain.parts_and_loops()
        && symmetric.joints.len() as f64 <= MAX_GROWTH * plain.joints.len() as f64
        && ends.all(|(end, _)| is_kept(end.circle))
}
