//! Changing a rig and its pose as the user has.

use std::collections::BTreeMap;

use kurbo::{Affine, Point, Vec2};
use serde::{Deserialize, Serialize};

use super::record::RigRecord;
use crate::rig::Rig;
use crate::rig::movement::Movement;
use crate::svg::placement::Placement;
use crate::warp::Pose;
use crate::warp::gestures::{self, Gesture, Gestures};

/// What the user has done to a figure and its pins since the last pose.
#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct ReadPins {
    record: RigRecord,
    /// The pins that are there, by id.
    pins: BTreeMap<String, Placement>,
    /// How each piece has been moved.
    movements: Vec<Movement>,
    /// What the options add: steps in root units, and degrees clockwise on the page.
    moves: BTreeMap<String, Vec2>,
    turns: BTreeMap<String, f64>,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Changes {
    gestures: BTreeMap<String, Gesture>,
    /// The rig and its last pose, after they have gone along with the pieces.
    rig: Rig,
    pose: Pose,
    /// How each piece is to be moved at rest.
    at_rest: Vec<Affine>,
}

impl ReadPins {
    pub fn run(self) -> Changes {
        let RigRecord { mut rig, mut pose, size, pins: last, .. } = self.record;
        let mut gestures = gestures::read((&rig, size), &last, &self.pins, &self.movements);
        let at_rest = pose.follow(&mut rig, &self.movements);
        for (id, gesture) in &mut gestures {
            if let Some(&step) = self.moves.get(id) {
                *gesture.step.get_or_insert_default() += step;
            }
            gesture.turn += rig.frame.determinant().signum() * self.turns.get(id).unwrap_or(&0.0);
        }
        Changes { gestures, rig, pose, at_rest }
    }
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum RigEdit {
    Remove {
        id: String,
    },
    /// A joint that rests at a place in root units. Without a piece, it gets its neighbour's.
    Add {
        id: String,
        rest: Point,
        piece: Option<usize>,
    },
    /// The pins ask for another pose.
    Pose {
        gestures: Gestures,
        has_bones: bool,
    },
    /// The limb that has this joint goes in front of all else, or behind it.
    Restack {
        id: String,
        to_front: bool,
    },
    /// Each joint rests where its pin is. One without a pin rests where the last pose left it.
    Rebind {
        gestures: Gestures,
    },
}

/// Makes some edits to a rig and its pose, in order.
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
    /// The pairs of joints that its graph joins: the bones, and where each part hangs.
    graph: Vec<(usize, usize)>,
}

impl EditRig {
    pub fn run(self) -> EditedRig {
        let RigRecord { mut rig, mut pose, size, .. } = self.record;
        for edit in self.edits {
            match edit {
                RigEdit::Remove { id } => {
                    rig.remove(&id);
                    pose.placed.remove(&id);
                    pose.turns.remove(&id);
                    pose.levels.remove(&id);
                }
                RigEdit::Add { id, rest, piece } => rig.add(id, rig.frame.inverse() * rest, piece),
                RigEdit::Pose { gestures, has_bones } => {
                    pose.add((&rig, size), &gestures, has_bones)
                }
                RigEdit::Restack { id, to_front } => pose.restack(&rig, &id, to_front),
                RigEdit::Rebind { gestures } => {
                    // The paths that a cut has made are objects of their own from now on.
                    if !(pose.placed.is_empty() && pose.turns.is_empty()) {
                        rig.anatomy.iter_mut().for_each(|anatomy| anatomy.cuts.clear());
                    }
                    for (i, last) in std::mem::take(&mut pose).targets(&rig).into_iter().enumerate()
                    {
                        let gesture = gestures.get(&rig.joints[i].id);
                        rig.joints[i].rest =
                            gesture.map_or(last.place, |one| one.place_in(&rig, size));
                        rig.joints[i].is_on_paint &= gesture.is_none_or(|one| one.step.is_none());
                    }
                }
            }
        }
        EditedRig { graph: [rig.numbered_bones(), rig.links()].concat(), rig, pose }
    }
}
