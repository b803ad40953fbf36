//! Changing a rig and its poses as the user has.

use std::collections::BTreeMap;

use kurbo::{Affine, Point, Vec2};
use serde::{Deserialize, Serialize};

use super::record::{NamedPose, RigRecord};
use crate::motion;
use crate::rig::Rig;
use crate::rig::movement::{Movement, scale};
use crate::svg::placement::Placement;
use crate::warp::gestures::{self, Gesture, Gestures};
use crate::warp::{Pose, Succession};

/// Steps in root units, and degrees clockwise on the page, for the joints with some ids.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Nudges {
    moves: BTreeMap<String, Vec2>,
    turns: BTreeMap<String, f64>,
}

impl Nudges {
    fn add_to(&self, gestures: &mut Gestures, rig: &Rig) {
        for (id, gesture) in gestures {
            if let Some(&step) = self.moves.get(id) {
                *gesture.step.get_or_insert_default() += step;
            }
            gesture.turn += rig.frame.determinant().signum() * self.turns.get(id).unwrap_or(&0.0);
        }
    }
}

/// Makes named poses look as they did, if the joints or the rest shape have changed.
fn carry(poses: &mut [NamedPose], change: &Succession) {
    let Succession { old, baked, new, .. } = *change;
    let rests = |rig: &Rig| Vec::from_iter(rig.joints.iter().map(|one| one.rest));
    if !(baked.is_rest() && rests(old) == rests(new) && old.bones == new.bones) {
        poses.iter_mut().for_each(|named| named.pose = change.carry(&named.pose));
    }
}

/// What the user has done to a figure and its pins since the last pose.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ReadPins {
    record: RigRecord,
    /// The pins that are there, by id.
    pins: BTreeMap<String, Placement>,
    /// How each piece has been moved.
    movements: Vec<Movement>,
    /// What the options add.
    nudges: Nudges,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Changes {
    gestures: BTreeMap<String, Gesture>,
    /// The rig and its poses, after they have gone along with the pieces.
    rig: Rig,
    pose: Pose,
    poses: Vec<NamedPose>,
    /// How each piece is to be moved at rest.
    at_rest: Vec<Affine>,
}

impl ReadPins {
    pub fn run(self) -> Changes {
        let RigRecord { mut rig, mut pose, mut poses, size, pins: last, .. } = self.record;
        let mut gestures = gestures::read((&rig, size), &last, &self.pins, &self.movements);
        let old = &rig.clone();
        let at_rest = pose.follow(&mut rig, &self.movements);
        carry(&mut poses, &Succession { old, baked: &Pose::default(), new: &rig, size });
        self.nudges.add_to(&mut gestures, &rig);
        Changes { gestures, rig, pose, poses, at_rest }
    }
}

/// What can be done to the limb of a joint in a pose.
#[derive(Clone, Copy, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Adjustment {
    Plant,
    Release,
    Flip,
    Reset,
}

/// Places are in root units.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum RigEdit {
    Remove {
        id: String,
    },
    /// The limb that has this joint goes, with the loops that cut it free.
    RemoveLimb {
        id: String,
    },
    /// The loops around a place go.
    RemoveCuts {
        at: Point,
    },
    /// Without a piece, the new joint gets its neighbour's.
    Add {
        id: String,
        rest: Point,
        piece: Option<usize>,
    },
    /// A joint rests at another place.
    Move {
        id: String,
        step: Vec2,
    },
    /// Each joint rests where its pin is. One without a pin rests where the last pose left it.
    Rebind {
        gestures: Gestures,
    },
    /// It takes the new limbs and cuts of a fresh rig, whose ids are not among its own.
    Graft {
        fresh: Rig,
    },
    /// Another rig takes its place, at rest. If the pose `is_baked`, that is what the fresh one rests in.
    Replace {
        fresh: Rig,
        is_baked: bool,
    },
    /// Its own units become the root's.
    Reframe,
    /// The pins ask for another pose.
    Pose {
        gestures: Gestures,
        has_bones: bool,
    },
    /// The same for pins that stand where the pose has their joints.
    Nudge {
        nudges: Nudges,
        has_bones: bool,
    },
    /// The limb that has this joint goes in front of all else, or behind it.
    Restack {
        id: String,
        to_front: bool,
    },
    Adjust {
        id: String,
        how: Adjustment,
    },
    Mirror,
}

/// Makes some edits to a rig and its pose, in order. The named poses keep their looks.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct EditRig {
    record: RigRecord,
    edits: Vec<RigEdit>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct EditedRig {
    rig: Rig,
    pose: Pose,
    poses: Vec<NamedPose>,
    /// The pairs of joints that its graph joins: the bones, and where each part hangs.
    graph: Vec<(usize, usize)>,
    /// What its joints are called, by id.
    labels: BTreeMap<String, String>,
}

/// Makes a pose the rest shape, and gives it.
fn rebind((rig, size): (&mut Rig, f64), pose: Pose, gestures: &Gestures) -> Pose {
    // The paths that a cut has made are objects of their own now, and a gift has left its place.
    for anatomy in
        rig.anatomy.iter_mut().filter(|_| !(pose.placed.is_empty() && pose.turns.is_empty()))
    {
        (anatomy.cuts, anatomy.gifts) = Default::default();
    }
    for (i, last) in pose.targets(rig).into_iter().enumerate() {
        let gesture = gestures.get(&rig.joints[i].id);
        rig.joints[i].rest = gesture.map_or(last.place, |one| one.place_in(rig, size));
        rig.joints[i].is_on_paint &= gesture.is_none_or(|one| one.step.is_none());
    }
    pose
}

fn adjust(pose: &mut Pose, rig: &Rig, id: &str, how: Adjustment) {
    let Some(&joint) = rig.numbers().get(id) else { return };
    match how {
        Adjustment::Plant => pose.plant(rig, joint),
        Adjustment::Release => pose.release(rig, joint),
        Adjustment::Flip => pose.flip(rig, joint),
        Adjustment::Reset => pose.reset_limb(rig, joint),
    }
}

impl EditRig {
    pub fn run(self) -> EditedRig {
        let RigRecord { mut rig, mut pose, mut poses, mut size, .. } = self.record;
        let (mut old, mut baked) = (rig.clone(), Pose::default());
        for edit in self.edits {
            match edit {
                RigEdit::Remove { id } => {
                    rig.remove(&id);
                    pose.forget(&id);
                }
                RigEdit::RemoveLimb { id } => {
                    rig.remove_limb(&id).iter().for_each(|gone| pose.forget(gone))
                }
                RigEdit::RemoveCuts { at } => rig.remove_cuts_around(rig.frame.inverse() * at),
                RigEdit::Add { id, rest, piece } => rig.add(id, rig.frame.inverse() * rest, piece),
                RigEdit::Move { id, step } => {
                    for joint in rig.joints.iter_mut().filter(|joint| joint.id == id) {
                        joint.rest = rig.frame.inverse() * (rig.frame * joint.rest + step);
                        joint.is_on_paint = false;
                    }
                }
                RigEdit::Rebind { gestures } => {
                    baked = rebind((&mut rig, size), std::mem::take(&mut pose), &gestures)
                }
                RigEdit::Graft { fresh } => rig.graft(&fresh.in_units_of(rig.frame)),
                RigEdit::Replace { fresh, is_baked } => {
                    let last = std::mem::take(&mut pose);
                    baked = if is_baked { last } else { baked };
                    rig = fresh.in_units_of(rig.frame);
                    let both = rig.anatomy.as_mut().zip(old.anatomy.as_ref());
                    if let Some((new, old)) = both.filter(|_| baked.is_rest()) {
                        new.gifts.clone_from(&old.gifts);
                    }
                }
                RigEdit::Reframe => {
                    let all = poses
                        .iter_mut()
                        .map(|named| &mut named.pose)
                        .chain([&mut pose, &mut baked]);
                    all.for_each(|own| own.map(rig.frame));
                    size *= scale(rig.frame);
                    [old, rig] = [old, rig].map(|own| own.in_units_of(Affine::IDENTITY));
                }
                RigEdit::Pose { gestures, has_bones } => {
                    pose.add((&rig, size), &gestures, has_bones)
                }
                RigEdit::Nudge { nudges, has_bones } => {
                    let mut gestures = pose.untouched(&rig, size);
                    nudges.add_to(&mut gestures, &rig);
                    pose.add((&rig, size), &gestures, has_bones)
                }
                RigEdit::Restack { id, to_front } => {
                    pose.has_bones |= pose.is_rest() && rig.is_jointed;
                    pose.restack(&rig, &id, to_front)
                }
                RigEdit::Adjust { id, how } => adjust(&mut pose, &rig, &id, how),
                RigEdit::Mirror => pose = pose.mirrored(&rig, size, &motion::footholds(&rig)),
            }
        }
        carry(&mut poses, &Succession { old: &old, baked: &baked, new: &rig, size });
        let graph = [rig.numbered_bones(), rig.links()].concat();
        EditedRig { graph, labels: rig.labels(), rig, pose, poses }
    }
}
