//! A pose as the angles of its bones.

use std::f64::consts::{PI, TAU};

use kurbo::{Point, Vec2};

use crate::rig::Rig;
use crate::warp::{Link, Target, angle_between, hanging, turned};

/// The same angle between a half turn back and a half turn on.
pub fn least(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

/// The joints of a rig as they hang on each other.
pub struct Tree {
    pub rests: Vec<Point>,
    pub links: Vec<Link>,
    /// Every joint comes after the one that it hangs on.
    pub order: Vec<usize>,
}

impl Tree {
    pub fn of(rig: &Rig) -> Self {
        let (links, order) = hanging(rig);
        Self { rests: rig.joints.iter().map(|joint| joint.rest).collect(), links, order }
    }

    pub fn parent(&self, joint: usize) -> Option<usize> {
        match self.links[joint] {
            Link::None => None,
            Link::Bone(parent) | Link::Rides(parent) => Some(parent),
        }
    }

    /// The bone that ends at a joint, at rest. A root has none, and nor has a joint on its parent.
    pub fn bone(&self, joint: usize) -> Option<Vec2> {
        let Link::Bone(parent) = self.links[joint] else { return None };
        Some(self.rests[joint] - self.rests[parent]).filter(|bone| bone.hypot2() > 0.0)
    }
}

/// How a joint stands to the one that it hangs on. Angles are clockwise.
#[derive(Debug, Clone, Copy)]
pub struct Hinge {
    /// The turn of its bone against its parent's bone. For a root, that of all that hangs on it.
    pub swing: f64,
    /// The length of its bone, where 1 is that at rest.
    pub stretch: f64,
    /// How far it is off the end of that. It is how a joint without a bone moves.
    pub slide: Vec2,
    /// The turn of the artwork at it against its bone.
    pub turn: f64,
}

const AT_REST: Hinge = Hinge { swing: 0.0, stretch: 1.0, slide: Vec2::ZERO, turn: 0.0 };

#[derive(Clone)]
pub struct Stance<'a> {
    pub tree: &'a Tree,
    pub hinges: Vec<Hinge>,
}

impl<'a> Stance<'a> {
    pub fn at_rest(tree: &'a Tree) -> Self {
        Self { tree, hinges: vec![AT_REST; tree.rests.len()] }
    }

    /// The one that has these [`targets`](Self::targets).
    pub fn of(tree: &'a Tree, targets: &[Target]) -> Self {
        let (mut stance, mut angles) = (Self::at_rest(tree), vec![0.0; targets.len()]);
        for &joint in &tree.order {
            let (hinge, Target { place, angle }) = (&mut stance.hinges[joint], targets[joint]);
            let Some(parent) = tree.parent(joint) else {
                (hinge.swing, hinge.slide, angles[joint]) =
                    (angle, place - tree.rests[joint], angle);
                continue;
            };
            let now = turned(place - targets[parent].place, -angles[parent]);
            match tree.bone(joint) {
                Some(bone) => {
                    hinge.swing = angle_between(bone, now);
                    hinge.stretch = now.length() / bone.length();
                }
                None => hinge.slide = now - (tree.rests[joint] - tree.rests[parent]),
            }
            angles[joint] = angles[parent] + hinge.swing;
            hinge.turn = least(angle - angles[joint]);
        }
        stance
    }

    /// The place of each joint, and the angle by which the artwork at it is turned.
    pub fn targets(&self) -> Vec<Target> {
        let rests = &self.tree.rests;
        let mut targets = Vec::from_iter(rests.iter().map(|&place| Target { place, angle: 0.0 }));
        for &joint in &self.tree.order {
            let Hinge { swing, stretch, slide, .. } = self.hinges[joint];
            targets[joint] = match self.tree.parent(joint) {
                None => Target { place: rests[joint] + slide, angle: swing },
                Some(parent) => {
                    let angle = targets[parent].angle + swing;
                    let bone = stretch * (rests[joint] - rests[parent]) + slide;
                    Target { place: targets[parent].place + turned(bone, angle), angle }
                }
            };
        }
        targets.iter_mut().zip(&self.hinges).for_each(|(target, hinge)| target.angle += hinge.turn);
        targets
    }

    /// Turns and scales a run of joints as one about its first, so that it spans `chord`.
    pub fn span(&mut self, run: &[usize], chord: Vec2) {
        let targets = self.targets();
        let now = targets[run[run.len() - 1]].place - targets[run[0]].place;
        if now.hypot2() > 0.0 {
            self.hinges[run[1]].swing += angle_between(now, chord);
            let scale = chord.length() / now.length();
            run[1..].iter().for_each(|&joint| self.hinges[joint].stretch *= scale);
        }
    }

    /// Gives the artwork at a joint an `angle`, however its bone is turned.
    pub fn hold_at(&mut self, joint: usize, angle: f64) {
        self.hinges[joint].turn += angle - self.targets()[joint].angle;
    }
}
