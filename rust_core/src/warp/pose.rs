//! What the user asks of a rig, and where that puts each of its joints.

use std::collections::{BTreeMap, BTreeSet};

use kurbo::{Affine, Line, Point};
use serde::{Deserialize, Serialize};

use super::bending_ways::Jointed;
use super::skeleton::{self, Goal, Link};
use super::skin::Target;
use crate::geometry::{best_fit, least_by, polyline};
use crate::rig::{BODY, Joint, Rig};

/// Where the placed joints of a rig are, and how they are turned. It is in the rig's own units, and
/// names joints by id. One that the rig does not have is passed over.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Pose {
    pub placed: BTreeMap<String, Point>,
    /// In degrees, clockwise, against the bone that the joint hangs on.
    pub turns: BTreeMap<String, f64>,
    /// With bones, the joints that are not placed follow. Without, they stay at rest.
    pub has_bones: bool,
    /// For a joint of each limb that the user has sent to the front or the back, its level. It
    /// covers all that has a lower one, and the others have 0.
    #[serde(default)]
    pub levels: BTreeMap<String, i32>,
    /// The placed ends whose knee or elbow bends the other way than it would by itself.
    #[serde(default)]
    pub flipped: BTreeSet<String>,
    /// The placed ends that do not turn with their bone, as a foot on the ground does not. Each has
    /// the degrees that count in place of the bone's.
    #[serde(default)]
    pub planted: BTreeMap<String, f64>,
}

/// What each joint of a rig hangs on, and an order in which each comes after that.
pub fn hanging(rig: &Rig) -> (Vec<Link>, Vec<usize>) {
    skeleton::links(&Pose::default().goals(rig), &rig.numbered_bones())
}

impl Pose {
    pub fn is_rest(&self) -> bool {
        self.placed.is_empty() && self.turns.is_empty() && self.levels.is_empty()
    }

    /// Takes it into other units.
    pub fn map(&mut self, map: Affine) {
        self.placed.values_mut().for_each(|place| *place = map * *place);
        self.turns
            .values_mut()
            .chain(self.planted.values_mut())
            .for_each(|degrees| *degrees *= map.determinant().signum());
    }

    /// Drops all that it says of a joint.
    pub fn forget(&mut self, id: &str) {
        self.placed.remove(id);
        self.turns.remove(id);
        self.levels.remove(id);
        self.flipped.remove(id);
        self.planted.remove(id);
    }

    /// The pose that places every joint at its target, and gives the `turned` ones their angles.
    pub fn meeting(rig: &Rig, targets: &[Target], turned: &[usize], has_bones: bool) -> Self {
        let id = |joint: usize| rig.joints[joint].id.clone();
        let placed =
            targets.iter().enumerate().map(|(joint, one)| (id(joint), one.place)).collect();
        let mut pose = Self { placed, has_bones, ..Self::default() };
        let unturned = pose.targets(rig);
        let degrees = |joint: usize| (targets[joint].angle - unturned[joint].angle).to_degrees();
        pose.turns = turned.iter().map(|&joint| (id(joint), degrees(joint))).collect();
        pose
    }

    fn goals(&self, rig: &Rig) -> Vec<Goal> {
        let goals = rig.joints.iter().map(|joint| Goal {
            rest: joint.rest,
            radius: joint.radius,
            placed: self.placed.get(&joint.id).copied(),
            turn: self.turns.get(&joint.id).map_or(0.0, |degrees| degrees.to_radians()),
            is_flipped: self.flipped.contains(&joint.id),
            planted: self.planted.get(&joint.id).map(|degrees| degrees.to_radians()),
            is_hinge: joint.is_hinge,
            is_root: rig.anatomy.as_ref().is_some_and(|anatomy| anatomy.root == joint.id),
        });
        goals.collect()
    }

    /// The place and the angle of each joint, in the rig's own units.
    pub fn targets(&self, rig: &Rig) -> Vec<Target> {
        let goals = self.goals(rig);
        if self.has_bones {
            return skeleton::follow(&goals, &rig.numbered_bones(), &Jointed::all_of(rig));
        }
        let target =
            |goal: &Goal| Target { place: goal.placed.unwrap_or(goal.rest), angle: goal.turn };
        goals.iter().map(target).collect()
    }

    /// The user has moved a posed part by `movement`, in the rig's units. This moves its joints
    /// along, so that the part keeps its shape, and gives the same move for the part at rest.
    pub(super) fn move_part(&mut self, rig: &mut Rig, piece: usize, movement: Affine) -> Affine {
        let hinge = rig.joints_of(piece).find(|&joint| rig.joints[joint].is_hinge);
        let (mut at_rest, before) = (movement, self.targets(rig));
        if let Some(hinge) = hinge.filter(|_| self.has_bones) {
            // The part rides on the nearest bone, and that may be another one afterwards.
            let (targets, rest) = (&before, rig.joints[hinge].rest);
            let bones =
                rig.numbered_bones().into_iter().filter(|bone| rig.joints[bone.0].piece == BODY);
            let lines = |(a, b): (usize, usize)| {
                [
                    Line::new(rig.joints[a].rest, rig.joints[b].rest),
                    Line::new(targets[a].place, targets[b].place),
                ]
            };
            let bones: Vec<[Line; 2]> = bones.map(lines).collect();
            let motion_near = |p: Point, side: usize| {
                let bone = least_by(&bones, |bone| polyline::nearest_on(bone[side], p).distance(p));
                bone.map_or(Affine::IDENTITY, |[rest, now]| {
                    best_fit::motion([(rest.p0, now.p0, 1.0), (rest.p1, now.p1, 1.0)].into_iter())
                })
            };
            let carried = motion_near(rest, 0);
            at_rest = motion_near(movement * carried * rest, 1).inverse() * movement * carried;
        }
        for joint in rig.joints.iter_mut().filter(|joint| joint.piece == piece) {
            joint.rest = at_rest * joint.rest;
            self.placed.entry(joint.id.clone()).and_modify(|place| *place = movement * *place);
        }
        // An elbow of a part that was turned might now choose the other side.
        let after = self.targets(rig);
        for limb in rig.numbered_limbs().iter().filter(|limb| rig.joints[limb[0]].piece == piece) {
            for &joint in &limb[1..limb.len() - 1] {
                let (Joint { id, radius, .. }, due) =
                    (&rig.joints[joint], movement * before[joint].place);
                if after[joint].place.distance(due) > *radius {
                    self.placed.insert(id.clone(), due);
                }
            }
        }
        at_rest
    }
}
