//! Carrying a pose over to another rig of the same figure, so that it looks as it did.

use std::collections::BTreeSet;

use kurbo::{Affine, Line, Point};

use super::gestures::least_degrees;
use super::pose::Pose;
use super::reach::turned;
use super::skin::Target;
use crate::geometry::{best_fit, least_by, polyline};
use crate::rig::limbs::Limb;
use crate::rig::{Joint, Rig};

/// A joint that follows is near enough to its place within this share of the figure's size. With
/// less, a slight correction would plant the knees of every pose.
const NEAR_ENOUGH: f64 = 0.015;

/// The same for the direction of a hand, a foot or a head, in degrees.
const TURNED_ENOUGH: f64 = 2.0;

/// A rig of some `size`, and the one that takes its place. Both have the same units.
pub struct Succession<'a> {
    pub old: &'a Rig,
    /// The pose of the old rig in which the new one rests.
    pub baked: &'a Pose,
    pub new: &'a Rig,
    pub size: f64,
}

impl Pose {
    /// Places the joints that do not follow to within `slack` of where they are due. The worst goes
    /// first, since a hand brings its elbow along.
    pub(super) fn meet(&mut self, rig: &Rig, due: &[(usize, Point)], slack: f64) {
        loop {
            let targets = self.targets(rig);
            let miss = |&(joint, place): &(usize, Point)| targets[joint].place.distance(place);
            let is_free = |joint: usize| !self.placed.contains_key(&rig.joints[joint].id);
            let mut off = Vec::from_iter(
                due.iter().copied().filter(|one| miss(one) > slack && is_free(one.0)),
            );
            if off.is_empty() {
                return;
            }
            if self.has_bones {
                off = Vec::from_iter(least_by(off, |one| -miss(one)));
            }
            self.placed.extend(off.iter().map(|&(joint, at)| (rig.joints[joint].id.clone(), at)));
        }
    }
}

impl Succession<'_> {
    /// For each old limb, the new one of its role that ends nearest, if that is within its length.
    fn limb_heirs(&self, base: &[Target]) -> Vec<(Vec<usize>, Vec<usize>)> {
        let new = self.new.numbered_limbs();
        let heir = |(limb, own): (&Limb, Vec<usize>)| {
            let [root, end] = [own[0], own[own.len() - 1]].map(|joint| base[joint].place);
            let gap = |&i: &usize| self.new.joints[new[i][new[i].len() - 1]].rest.distance(end);
            let alike = (0..new.len()).filter(|&i| self.new.limbs()[i].role == limb.role);
            let nearest = least_by(alike, gap).filter(|i| gap(i) < root.distance(end))?;
            Some((own, new[nearest].clone()))
        };
        self.old.limbs().iter().zip(self.old.numbered_limbs()).filter_map(heir).collect()
    }

    /// Where the artwork at a point goes from the `base` to a pose, with the nearest of some bones.
    fn carried_by(bones: &[(usize, usize)], base: &[Target], now: &[Target], p: Point) -> Target {
        let gap = |&(a, b): &(usize, usize)| {
            polyline::nearest_on(Line::new(base[a].place, base[b].place), p).distance(p)
        };
        let along = |joint: usize, weight: f64| (base[joint].place, now[joint].place, weight);
        let motion: Affine = match least_by(bones.iter().copied(), gap) {
            Some((a, b)) => {
                let share = polyline::foot(Line::new(base[a].place, base[b].place), p);
                best_fit::motion([along(a, 1.001 - share), along(b, 0.001 + share)].into_iter())
            }
            None => {
                // Moving least squares: the pins count by their nearness.
                let gaps = Vec::from_iter(base.iter().map(|one| one.place.distance_squared(p)));
                let least = gaps.iter().copied().fold(f64::MAX, f64::min).max(f64::MIN_POSITIVE);
                let weight = |joint: usize| (least / gaps[joint].max(least)).powi(2);
                best_fit::motion((0..base.len()).map(|joint| along(joint, weight(joint))))
            }
        };
        let [cosine, sine, ..] = motion.as_coeffs();
        Target { place: motion * p, angle: libm::atan2(sine, cosine) }
    }

    /// The pose of the new rig that looks as `pose` did. Joints that followed still do if they can.
    pub fn carry(&self, pose: &Pose) -> Pose {
        let Self { old, baked, new, size } = *self;
        if new.joints.is_empty() || (pose.is_rest() && baked.is_rest()) {
            return Pose::default();
        }
        let (base, now) = (baked.targets(old), pose.targets(old));
        let (numbers, new_numbers, limbs) = (old.numbers(), new.numbers(), self.limb_heirs(&base));
        let had_bones = if pose.is_rest() { old.is_jointed } else { pose.has_bones };
        let bones = if had_bones { old.numbered_bones() } else { Vec::new() };

        let due = |(joint, own): (usize, &Joint)| {
            if let Some(&same) = numbers.get(&*own.id) {
                let angle = now[same].angle - base[same].angle;
                let place = now[same].place + turned(own.rest - base[same].place, angle);
                return Target { place, angle };
            }
            let Some((limb, heir)) = limbs.iter().find(|one| one.1.contains(&joint)) else {
                return Self::carried_by(&bones, &base, &now, own.rest);
            };
            let own_bones = limb.windows(2).map(|pair| (pair[0], pair[1])).filter(|_| had_bones);
            let mut target = Self::carried_by(&Vec::from_iter(own_bones), &base, &now, own.rest);
            if let Some(&end) = limb.last().filter(|_| heir.last() == Some(&joint)) {
                target.angle = now[end].angle - base[end].angle;
            }
            target
        };
        let due = Vec::from_iter(new.joints.iter().enumerate().map(due));
        let heir = |id: &String| {
            let joint = *numbers.get(&**id)?;
            let among = match limbs.iter().find(|one| one.0.contains(&joint)) {
                Some((limb, heir)) if limb.last() == Some(&joint) => {
                    heir[heir.len() - 1..].to_vec()
                }
                Some((_, heir)) => heir.clone(),
                None => (0..new.joints.len()).collect(),
            };
            new_numbers.get(&**id).copied().or_else(|| new.nearest(among, base[joint].place))
        };
        let name = |joint: usize| new.joints[joint].id.clone();

        let placed = pose.placed.keys().filter_map(heir).map(|one| (name(one), due[one].place));
        let turn = |id: &String| {
            let [own, gone] = [pose, baked].map(|one| one.turns.get(id).copied().unwrap_or(0.0));
            Some((name(heir(id)?), least_degrees(own - gone))).filter(|one| one.1 != 0.0)
        };
        let turned_ids = BTreeSet::from_iter(pose.turns.keys().chain(baked.turns.keys()));
        let levels = pose.levels.iter().filter_map(|(id, &level)| Some((name(heir(id)?), level)));
        let mut carried = Pose {
            placed: placed.collect(),
            turns: turned_ids.into_iter().filter_map(turn).collect(),
            has_bones: if old.is_jointed == new.is_jointed { had_bones } else { new.is_jointed },
            levels: levels.collect(),
            flipped: pose.flipped.iter().filter_map(heir).map(name).collect(),
            planted: pose
                .planted
                .iter()
                .filter_map(|(id, &own)| Some((name(heir(id)?), own)))
                .collect(),
        };
        let places = Vec::from_iter(due.iter().map(|one| one.place).enumerate());
        carried.meet(new, &places, NEAR_ENOUGH * size);
        if carried.has_bones {
            let (targets, degrees) = (carried.targets(new), new.degrees());
            for end in (0..due.len()).filter(|&joint| degrees[joint] == 1) {
                let miss = least_degrees((due[end].angle - targets[end].angle).to_degrees());
                if miss.abs() > TURNED_ENOUGH {
                    carried.turn(&name(end), miss);
                }
            }
        }
        if carried.is_rest() { Pose::default() } else { carried }
    }
}
