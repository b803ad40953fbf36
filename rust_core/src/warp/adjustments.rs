//! Changes to a pose that no drag of a pin can make: planting, releasing, flipping and resetting.

use super::gestures::least_degrees;
use super::pose::Pose;
use super::reach::angle_between;
use super::skin::Target;
use crate::rig::Rig;

/// A knee is on one side of its leg if it is this share of the leg's length off the line.
const OFF_THE_LINE: f64 = 1e-6;

impl Pose {
    /// Places a joint where it is.
    fn hold(&mut self, rig: &Rig, joint: usize) -> Target {
        self.has_bones |= self.is_rest() && rig.is_jointed;
        let target = self.targets(rig)[joint];
        self.placed.insert(rig.joints[joint].id.clone(), target.place);
        target
    }

    /// Makes a joint stay where it is, whatever the body does. An end keeps its direction too.
    pub fn plant(&mut self, rig: &Rig, joint: usize) {
        let (id, target) = (&rig.joints[joint].id, self.hold(rig, joint));
        if rig.degrees()[joint] == 1 {
            let turn = self.turns.get(id).unwrap_or(&0.0);
            self.planted.insert(id.clone(), least_degrees(target.angle.to_degrees() - turn));
        }
    }

    /// Makes a joint go with the body again. Its limb keeps its bend, as turns of its joints.
    pub fn release(&mut self, rig: &Rig, joint: usize) {
        let (before, limb, degrees) = (self.targets(rig), rig.limb_at(joint), rig.degrees());
        let freed = &limb[..=limb.iter().position(|&one| one == joint).unwrap_or(0)];
        for &one in freed.iter().filter(|&&one| one == joint || one != limb[0]) {
            self.placed.remove(&rig.joints[one].id);
            self.flipped.remove(&rig.joints[one].id);
        }
        // A turn of a joint with several branches would turn them all.
        for bone in freed.windows(2).filter(|bone| degrees[bone[0]] <= 2) {
            let [now, due] =
                [&self.targets(rig), &before].map(|all| all[bone[1]].place - all[bone[0]].place);
            self.turn(&rig.joints[bone[0]].id, angle_between(now, due).to_degrees());
        }
        if self.planted.remove(&rig.joints[joint].id).is_some() {
            let miss = before[joint].angle - self.targets(rig)[joint].angle;
            self.turn(&rig.joints[joint].id, miss.to_degrees());
        }
    }

    /// The side that the knee of a limb is on, as 1 or -1. A straight limb has 0.
    pub(super) fn knee_side(&self, rig: &Rig, limb: &[usize]) -> f64 {
        let targets = self.targets(rig);
        let from_root = |i: usize| targets[limb[i]].place - targets[limb[0]].place;
        let [chord, bone] = [limb.len() - 1, limb.len() / 2].map(from_root);
        let off = chord.cross(bone) / chord.length_squared();
        if off.abs() > OFF_THE_LINE { off.signum() } else { 0.0 }
    }

    /// Bends the knee or the elbow of a joint's limb the other way, now and when it is dragged on.
    pub fn flip(&mut self, rig: &Rig, joint: usize) {
        let limb = rig.limb_at(joint);
        let [_, ref inner @ .., end] = limb[..] else { return };
        if inner.is_empty() {
            return;
        }
        let before = self.knee_side(rig, &limb);
        self.hold(rig, end);
        inner.iter().for_each(|&one| _ = self.placed.remove(&rig.joints[one].id));
        let has_gone_over = self.knee_side(rig, &limb) * before < 0.0;
        if !has_gone_over && !self.flipped.remove(&rig.joints[end].id) {
            self.flipped.insert(rig.joints[end].id.clone());
        }
    }

    /// Takes back all that was done to a joint's limb.
    pub fn reset_limb(&mut self, rig: &Rig, joint: usize) {
        let degrees = rig.degrees();
        let own = rig.limb_at(joint).into_iter().filter(|&one| one == joint || degrees[one] <= 2);
        own.for_each(|one| self.forget(&rig.joints[one].id));
        if self.is_rest() {
            *self = Self::default();
        }
    }
}
