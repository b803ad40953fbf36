//! The mirror image of a pose.
//!
//! Seen from the front, left and right trade places about the figure's middle. Seen from the side,
//! the near limbs and the far ones trade their poses, which gives the other half of a stride.

use std::collections::BTreeMap;

use kurbo::{Point, Vec2};

use super::gestures::least_degrees;
use super::pose::Pose;
use super::reach::length;
use crate::geometry::polyline;
use crate::rig::Rig;
use crate::rig::limbs::{Facing, Limb, Role};

/// A joint that follows is at its mirrored place within this share of the figure's size.
const NEAR_ENOUGH: f64 = 0.004;

/// How a foot stands on the ground, whether or not it is drawn so.
#[derive(Clone, Copy)]
pub struct Foothold {
    /// The y of its joint.
    pub height: f64,
    /// The degrees by which it is turned to be flat.
    pub flat: f64,
}

/// Each limb that has a twin on the other side, with that twin.
fn twin_limbs(rig: &Rig) -> Vec<(Vec<usize>, Vec<usize>)> {
    let (limbs, numbered) = (rig.limbs(), rig.numbered_limbs());
    let has_four_legs = limbs.iter().filter(|limb| limb.role == Role::Leg).count() > 2;
    let kind =
        |limb: &Limb| (limb.role, has_four_legs && limb.role == Role::Leg && rig.is_hind(limb));
    let twin = |own: usize| {
        let alike = |&other: &usize| kind(&limbs[other]) == kind(&limbs[own]);
        let [a, b] = Vec::from_iter((0..limbs.len()).filter(alike))[..] else { return None };
        Some((numbered[own].clone(), numbered[a + b - own].clone()))
    };
    (0..limbs.len()).filter_map(twin).collect()
}

/// The joint at the same share of another chain.
fn counterpart(index: usize, own: &[usize], other: &[usize]) -> usize {
    (index * (other.len() - 1) + (own.len() - 1) / 2) / (own.len() - 1)
}

/// For each joint, the one whose part it takes.
fn twins(rig: &Rig, limbs: &[(Vec<usize>, Vec<usize>)]) -> Vec<usize> {
    let mut twins = Vec::from_iter(0..rig.joints.len());
    if rig.anatomy.is_none() {
        let middle = polyline::bounds(rig.joints.iter().map(|one| one.rest)).unwrap_or_default();
        for (twin, joint) in twins.iter_mut().zip(&rig.joints) {
            let across = Point::new(2.0 * middle.center().x - joint.rest.x, joint.rest.y);
            *twin = rig.nearest(0..rig.joints.len(), across).unwrap_or(*twin);
        }
    }
    for (own, other) in limbs {
        (0..own.len()).for_each(|i| twins[own[i]] = other[counterpart(i, own, other)]);
    }
    twins
}

impl Pose {
    /// Its mirror image, for a rig of some `size`. The `footholds` are by the joint of each foot.
    pub fn mirrored(&self, rig: &Rig, size: f64, footholds: &BTreeMap<usize, Foothold>) -> Self {
        let is_front = rig.anatomy.as_ref().is_none_or(|own| own.facing == Facing::Front);
        let sign = if is_front { -1.0 } else { 1.0 };
        let reflected = |v: Vec2| Vec2::new(sign * v.x, v.y);
        let (limbs, before) = (twin_limbs(rig), self.targets(rig));

        let has_bones = if self.is_rest() { rig.is_jointed } else { self.has_bones };
        let mut pose = Self { has_bones, ..Self::default() };
        for (joint, twin) in rig.joints.iter().zip(twins(rig, &limbs)) {
            let (id, twin) = (|| joint.id.clone(), &rig.joints[twin]);
            let step = self.placed.get(&twin.id).map(|&place| reflected(place - twin.rest));
            pose.placed.extend(step.map(|step| (id(), joint.rest + step)));
            pose.turns.extend(self.turns.get(&twin.id).map(|degrees| (id(), sign * degrees)));
            pose.flipped.extend(self.flipped.get(&twin.id).map(|_| id()));
            pose.planted.extend(self.planted.get(&twin.id).map(|degrees| (id(), sign * degrees)));
            // From the side, the near limb is still the near one.
            let level = self.levels.get(if is_front { &twin.id } else { &joint.id });
            pose.levels.extend(level.map(|&level| (id(), level)));
        }

        // Twins are seldom drawn alike, so each takes the directions of the other's bones.
        let (after, mut due) = (pose.targets(rig), Vec::new());
        let rest = |a: usize, b: usize| length(rig.joints[b].rest - rig.joints[a].rest);
        for (own, other) in &limbs {
            let shares = (0..own.len()).map(|i| (own[i], other[counterpart(i, own, other)]));
            let mut pairs = Vec::from_iter(shares);
            pairs.reverse();
            pairs.dedup_by_key(|pair| pair.1);
            pairs.reverse();
            let mut place = after[pairs[0].0].place;
            for bone in pairs.windows(2) {
                let [(a, from), (b, to)] = [bone[0], bone[1]];
                let scale = rest(a, b) / rest(from, to).max(f64::MIN_POSITIVE);
                place += reflected(before[to].place - before[from].place) * scale;
                pose.placed.entry(rig.joints[b].id.clone()).and_modify(|own| *own = place);
                due.push((b, place));
            }
            // A planted foot goes by the ground instead, and its knee follows.
            let [foot, twin] = [own, other].map(|limb| limb[limb.len() - 1]);
            let (id, holds) =
                (&rig.joints[foot].id, footholds.get(&foot).zip(footholds.get(&twin)));
            if let Some(((ours, theirs), kept)) = holds.zip(pose.planted.get_mut(id)) {
                *kept = least_degrees(*kept + ours.flat - sign * theirs.flat);
                let lift = theirs.height - before[twin].place.y;
                pose.placed.insert(id.clone(), Point::new(place.x, ours.height - lift));
                due.retain(|one| !own.contains(&one.0));
                if sign * self.knee_side(rig, other) * pose.knee_side(rig, own) < 0.0 {
                    pose.flip(rig, foot);
                }
            }
        }
        pose.meet(rig, &due, NEAR_ENOUGH * size);
        if pose.is_rest() { Self::default() } else { pose }
    }
}
