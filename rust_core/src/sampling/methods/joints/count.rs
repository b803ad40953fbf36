//! Bringing a rig to a number of joints that was asked for.

use std::ops::RangeInclusive;

use kurbo::{Circle, Vec2};

use super::rig::Rig;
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

/// The rig at the given detail or, if its count is not `allowed`, at the detail that comes nearest.
pub fn rig_near(
    axis: &Axis,
    mut detail: f64,
    allowed: &RangeInclusive<usize>,
    cancel: &Cancel,
) -> Result<Rig> {
    let mut rig = Rig::along(axis, detail);
    while rig.joints.len() < *allowed.start() && detail < *DETAILS.end() {
        cancel.check()?;
        detail *= DETAIL_STEP;
        rig = Rig::along(axis, detail);
    }
    while rig.joints.len() > *allowed.end() && detail > *DETAILS.start() {
        cancel.check()?;
        detail /= DETAIL_STEP;
        let coarser = Rig::along(axis, detail);
        // Removing single joints chooses better than adding them does.
        if coarser.joints.len() < *allowed.end() {
            break;
        }
        rig = coarser;
    }
    Ok(rig)
}

/// Removes or adds joints until their count is `allowed`. It returns false if the symmetry rules
/// that out.
pub fn reach(rig: &mut Rig, symmetry: &Symmetry, allowed: &RangeInclusive<usize>) -> bool {
    let count = |rig: &Rig| symmetry.count(&rig.joints);
    while count(rig) > *allowed.end() {
        remove_least_missed(rig, (count(rig) - allowed.end()).div_ceil(EXCESS_PER_REMOVAL));
    }
    while count(rig) < *allowed.start() {
        if !add_joint(rig, symmetry, allowed.end() - count(rig)) {
            return false;
        }
    }
    true
}

/// Removes up to `most` joints, no two of them neighbours. Each hands its bones to a neighbour.
fn remove_least_missed(rig: &mut Rig, most: usize) {
    let neighbours = rig.neighbours();
    // This is roughly the area that the capsules lose or gain if a joint gives way to its heir.
    let loss = |joint: usize, heir: usize| {
        let Circle { center, radius } = rig.joints[joint].circle;
        let stray = |other: usize| {
            let after = rig.capsule((heir, other));
            (after.gap(center) + radius).abs() * (radius + after.length() / 2.0)
        };
        match neighbours[joint][..] {
            [_] => 2.0 * stray(heir),
            _ => neighbours[joint].iter().filter(|&&n| n != heir).map(|&n| stray(n)).sum(),
        }
    };
    let cheapest = |joint: usize| {
        let heir = least_by(neighbours[joint].iter().copied(), |&heir| loss(joint, heir));
        let radius = rig.joints[joint].circle.radius;
        (heir.map_or(std::f64::consts::PI * radius * radius, |heir| loss(joint, heir)), joint, heir)
    };
    let mut removals: Vec<_> = (0..rig.joints.len()).map(cheapest).collect();
    removals.sort_by(|a, b| a.0.total_cmp(&b.0));

    let mut heirs: Vec<usize> = (0..rig.joints.len()).collect();
    let mut is_gone = vec![false; rig.joints.len()];
    for &(_, joint, heir) in removals.iter().take(most) {
        if !neighbours[joint].iter().any(|&other| is_gone[other]) {
            (is_gone[joint], heirs[joint]) = (true, heir.unwrap_or(joint));
        }
    }
    rig.bones = rig.bones.iter().map(|&(a, b)| (heirs[a], heirs[b])).collect();
    rig.remove(&is_gone);
}

/// Adds a joint with at most `room` copies in the middle of the longest bone that allows it, or
/// beside a joint if there are no bones. It returns whether it could.
fn add_joint(rig: &mut Rig, symmetry: &Symmetry, room: usize) -> bool {
    let fits = |joint: &Orbit| symmetry.images(joint.seat).len() <= room;
    let new = rig.joints.len();
    if rig.bones.is_empty() {
        let Some(host) = least_by(0..new, |&i| -rig.joints[i].circle.radius) else { return false };
        let Circle { center, radius } = rig.joints[host].circle;
        let beside = Circle::new(center + Vec2::new(radius / 2.0, 0.0), radius / 2.0);
        let joint = seated(beside, symmetry, 0.0);
        rig.joints.push(joint);
        rig.bones.push((host, new));
        return fits(&joint);
    }
    let middle = |capsule: Capsule| seated(capsule.at(0.5), symmetry, 0.0);
    let usable = (0..rig.bones.len()).filter(|&i| fits(&middle(rig.capsule(rig.bones[i]))));
    let Some(longest) = least_by(usable, |&i| -rig.capsule(rig.bones[i]).length()) else {
        return false;
    };
    let (a, b) = rig.bones.swap_remove(longest);
    rig.joints.push(middle(rig.capsule((a, b))));
    rig.bones.extend([(a, new), (b, new)]);
    true
}
