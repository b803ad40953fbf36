//! Bringing a graph to a number of joints that was asked for.

use std::ops::RangeInclusive;

use kurbo::{Circle, Vec2};

use super::joint_graph::JointGraph;
use super::wedge::seated;
use crate::geometry::{Axis, least_by};
use crate::sampling::capsule::Capsule;
use crate::sampling::symmetry::{Orbit, Symmetry};
use crate::{Cancel, Result};

/// The factor by which the detail changes in the search for more or fewer joints.
const DETAIL_STEP: f64 = 1.25;

/// The search stays among these details. Below them no limb is left, and above them joints would go
/// to the flaws of the outline.
const DETAILS: RangeInclusive<f64> = 0.3..=6.0;

/// One pass removes a joint for every this many that are too many. That is one at a time near the
/// goal, and still fast when thousands must go.
const EXCESS_PER_REMOVAL: usize = 8;

/// The graph at the given detail or, if its count is not `allowed`, at the detail that comes
/// nearest.
pub fn graph_near(
    axis: &Axis,
    mut detail: f64,
    allowed: &RangeInclusive<usize>,
    cancel: &Cancel,
) -> Result<JointGraph> {
    let mut graph = JointGraph::along(axis, detail);
    while graph.joints.len() < *allowed.start() && detail < *DETAILS.end() {
        cancel.check()?;
        detail *= DETAIL_STEP;
        graph = JointGraph::along(axis, detail);
    }
    while graph.joints.len() > *allowed.end() && detail > *DETAILS.start() {
        cancel.check()?;
        detail /= DETAIL_STEP;
        let coarser = JointGraph::along(axis, detail);
        // Removing single joints chooses better than adding them does.
        if coarser.joints.len() < *allowed.end() {
            break;
        }
        graph = coarser;
    }
    Ok(graph)
}

/// Removes or adds joints until their count is `allowed`. It returns false if the symmetry rules
/// that out.
pub fn reach(graph: &mut JointGraph, symmetry: &Symmetry, allowed: &RangeInclusive<usize>) -> bool {
    let count = |graph: &JointGraph| symmetry.count(&graph.joints);
    while count(graph) > *allowed.end() {
        remove_least_missed(graph, (count(graph) - allowed.end()).div_ceil(EXCESS_PER_REMOVAL));
    }
    while count(graph) < *allowed.start() {
        if !add_joint(graph, symmetry, allowed.end() - count(graph)) {
            return false;
        }
    }
    true
}

/// Removes up to `most` joints, no two of them neighbours. Each hands its bones to a neighbour.
fn remove_least_missed(graph: &mut JointGraph, most: usize) {
    let neighbours = graph.neighbours();
    // This is roughly the area that the capsules lose or gain if a joint collapses into `target`.
    let loss = |joint: usize, target: usize| {
        let Circle { center, radius } = graph.joints[joint].circle;
        let error = |other: usize| {
            let after = graph.capsule((target, other));
            (after.gap(center) + radius).abs() * (radius + after.length() / 2.0)
        };
        match neighbours[joint][..] {
            [_] => 2.0 * error(target),
            _ => neighbours[joint].iter().filter(|&&n| n != target).map(|&n| error(n)).sum(),
        }
    };
    let cheapest = |joint: usize| {
        let target = least_by(neighbours[joint].iter().copied(), |&target| loss(joint, target));
        let radius = graph.joints[joint].circle.radius;
        (target.map_or(std::f64::consts::PI * radius * radius, |to| loss(joint, to)), joint, target)
    };
    let mut removals: Vec<_> = (0..graph.joints.len()).map(cheapest).collect();
    removals.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut targets: Vec<usize> = (0..graph.joints.len()).collect();
    let mut is_gone = vec![false; graph.joints.len()];
    for &(_, joint, target) in removals.iter().take(most) {
        if !neighbours[joint].iter().any(|&other| is_gone[other]) {
            (is_gone[joint], targets[joint]) = (true, target.unwrap_or(joint));
        }
    }
    graph.bones = graph.bones.iter().map(|&(a, b)| (targets[a], targets[b])).collect();
    graph.remove(&is_gone);
}

/// Adds a joint with at most `room` copies in the middle of the longest bone that allows it, or
/// beside a joint if there are no bones. It returns whether it could.
fn add_joint(graph: &mut JointGraph, symmetry: &Symmetry, room: usize) -> bool {
    let fits = |joint: &Orbit| symmetry.images(joint.seat).len() <= room;
    let new = graph.joints.len();
    if graph.bones.is_empty() {
        let Some(host) = least_by(0..new, |&i| -graph.joints[i].circle.radius) else {
            return false;
        };
        let Circle { center, radius } = graph.joints[host].circle;
        let beside = Circle::new(center + Vec2::new(radius / 2.0, 0.0), radius / 2.0);
        let joint = seated(beside, symmetry, 0.0);
        graph.joints.push(joint);
        graph.bones.push((host, new));
        return fits(&joint);
    }
    let middle = |capsule: Capsule| seated(capsule.at(0.5), symmetry, 0.0);
    let usable = (0..graph.bones.len()).filter(|&i| fits(&middle(graph.capsule(graph.bones[i]))));
    let Some(longest) = least_by(usable, |&i| -graph.capsule(graph.bones[i]).length()) else {
        return false;
    };
    let (a, b) = graph.bones.swap_remove(longest);
    graph.joints.push(middle(graph.capsule((a, b))));
    graph.bones.extend([(a, new), (b, new)]);
    true
}
