//! The poses between keys.

use serde::{Deserialize, Serialize};

use super::curve::{mix, smooth};
use super::knee;
use super::stance::{Hinge, Stance, Tree, least};
use crate::geometry::polyline;
use crate::rig::Rig;
use crate::warp::{Jointed, Pose, Target, angle_between};

/// A hand or a foot stays where it is if two keys have it within this share of the rig's size.
const SAME_PLACE: f64 = 0.01;

/// Two keys are the same if no joint differs by more than this, in that size or in radians.
const SAME_KEY: f64 = 1e-6;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Easing {
    /// It starts from each key and stops at the next gently.
    Smooth,
    Linear,
}

struct Key<'a> {
    time: f64,
    pose: &'a Pose,
    targets: Vec<Target>,
}

pub struct Keys<'a> {
    rig: &'a Rig,
    tree: Tree,
    size: f64,
    /// At least one, in order of time.
    keys: Vec<Key<'a>>,
    easing: Easing,
    has_bones: bool,
    /// The joints that any key turns. They hold the artwork throughout, or it would jump.
    turned: Vec<usize>,
    /// The limbs, or the runs of bones that lead to an end.
    chains: Vec<Vec<usize>>,
    limbs: Vec<Jointed>,
}

/// It mixes them by the shorter way.
fn mix_angles(from: f64, to: f64, share: f64) -> f64 {
    from + share * least(to - from)
}

impl<'a> Keys<'a> {
    pub fn new(rig: &'a Rig, mut poses: Vec<(f64, &'a Pose)>, easing: Easing) -> Self {
        poses.sort_by(|a, b| a.0.total_cmp(&b.0));
        let key = |(time, pose): (f64, &'a Pose)| Key { time, pose, targets: pose.targets(rig) };
        let keys = Vec::from_iter(poses.into_iter().map(key));
        let is_turned = |&joint: &usize| {
            let id = &rig.joints[joint].id;
            keys.iter().any(|Key { pose, .. }| {
                pose.turns.contains_key(id) || (pose.has_bones && pose.planted.contains_key(id))
            })
        };
        let (tree, degrees) = (Tree::of(rig), rig.degrees());
        let hangs_together = |chain: &Vec<usize>| {
            chain.len() > 1 && chain.windows(2).all(|pair| tree.parent(pair[1]) == Some(pair[0]))
        };
        let to_an_end = |end: usize| {
            let mut chain = rig.limb_at(end);
            if chain[0] == end {
                chain.reverse();
            }
            // A run without a branch goes through the root, and hangs from there.
            let root = chain.iter().position(|&joint| tree.parent(joint).is_none());
            chain.split_off(root.unwrap_or(0))
        };
        let ends = (0..degrees.len()).filter(|&joint| degrees[joint] == 1);
        let posed = keys.iter().map(|key| key.pose).find(|pose| !pose.is_rest());
        Self {
            rig,
            size: polyline::bounds(tree.rests.iter().copied())
                .unwrap_or_default()
                .size()
                .max_side(),
            easing,
            has_bones: posed.map_or(rig.is_jointed, |pose| pose.has_bones),
            turned: (0..rig.joints.len()).filter(is_turned).collect(),
            chains: ends.map(to_an_end).filter(hangs_together).collect(),
            limbs: Jointed::all_of(rig),
            tree,
            keys,
        }
    }

    pub fn seconds(&self) -> f64 {
        self.keys[self.keys.len() - 1].time
    }

    /// Whether it ends as it begins.
    pub fn loops(&self) -> bool {
        let (first, last) = (&self.keys[0], &self.keys[self.keys.len() - 1]);
        let is_same = |(a, b): (&Target, &Target)| {
            a.place.distance(b.place) <= SAME_KEY * self.size
                && least(a.angle - b.angle).abs() <= SAME_KEY
        };
        first.pose.levels == last.pose.levels
            && first.targets.iter().zip(&last.targets).all(is_same)
    }

    /// The angle between a knee's two bones at rest. A shoulder or a hip has none.
    fn bend_at_rest(&self, joint: usize) -> Option<f64> {
        let inner = self.chains.iter().find(|chain| chain[2.min(chain.len())..].contains(&joint));
        let before = self.tree.bone(inner.and(self.tree.parent(joint))?)?;
        Some(angle_between(before, self.tree.bone(joint)?))
    }

    fn blended(&self, from: &Key, to: &Key, share: f64) -> Stance<'_> {
        let [mut stance, other] = [from, to].map(|key| Stance::of(&self.tree, &key.targets));
        for (joint, (a, b)) in stance.hinges.iter_mut().zip(other.hinges).enumerate() {
            // A knee goes from one side to the other by straightening, never through its thigh.
            let swing = match self.bend_at_rest(joint) {
                Some(bend) => mix(least(a.swing + bend), least(b.swing + bend), share) - bend,
                None => mix_angles(a.swing, b.swing, share),
            };
            *a = Hinge {
                swing,
                stretch: mix(a.stretch, b.stretch, share),
                slide: a.slide.lerp(b.slide, share),
                turn: mix_angles(a.turn, b.turn, share),
            };
        }
        stance
    }

    /// Bends each limb whose end is planted in both keys, or stays put, to meet that end.
    fn keep_feet(&self, stance: &mut Stance, (from, to): (&Key, &Key), share: f64) {
        for chain in &self.chains {
            let end = chain[chain.len() - 1];
            let (a, b, id) = (from.targets[end], to.targets[end], &self.rig.joints[end].id);
            let planted = [from, to].map(|key| key.pose.planted.contains_key(id));
            let stays = a.place.distance(b.place) < SAME_PLACE * self.size
                && (chain.len() > 2 || planted.contains(&true));
            if !(stays || planted == [true, true]) {
                continue;
            }
            let [first, last, blended] = [&from.targets, &to.targets, &stance.targets()]
                .map(|all| Vec::from_iter(chain.iter().map(|&joint| all[joint].place)));
            let limb = self.limbs.iter().find(|limb| limb.joints == *chain);
            let usual = limb.and_then(|limb| limb.way(&first, b.place, 0.0)).map(|way| way.sign);
            let reached = knee::keeping_the_foot(blended, [&first, &last], usual, share);
            for (bone, ends) in chain.windows(2).zip(reached.windows(2)) {
                stance.span(bone, ends[1] - ends[0]);
            }
            stance.hold_at(end, mix_angles(a.angle, b.angle, share));
        }
    }

    pub fn at(&self, time: f64) -> Pose {
        let next = self.keys.partition_point(|key| key.time <= time);
        let from = &self.keys[next.saturating_sub(1)];
        let to = &self.keys[next.min(self.keys.len() - 1)];
        let share =
            if to.time > from.time { (time - from.time) / (to.time - from.time) } else { 0.0 };
        let share = if self.easing == Easing::Smooth { smooth(share) } else { share };
        let targets = if share == 0.0 {
            from.targets.clone()
        } else if self.has_bones {
            let mut stance = self.blended(from, to, share);
            self.keep_feet(&mut stance, (from, to), share);
            stance.targets()
        } else {
            let between = |(a, b): (&Target, &Target)| Target {
                place: a.place.lerp(b.place, share),
                angle: mix_angles(a.angle, b.angle, share),
            };
            from.targets.iter().zip(&to.targets).map(between).collect()
        };
        let levels = if share < 0.5 { from } else { to }.pose.levels.clone();
        Pose { levels, ..Pose::meeting(self.rig, &targets, &self.turned, self.has_bones) }
    }
}
