//! What the user has done to the pins of a rig, and what that makes of its pose.

use std::collections::BTreeMap;

use kurbo::{Affine, Point, Vec2};
use serde::{Deserialize, Serialize};

use super::pose::Pose;
use super::reach::turned;
use crate::geometry::best_fit;
use crate::rig::limbs::Role;
use crate::rig::movement::{Movement, scale};
use crate::rig::{BODY, Rig};
use crate::svg::placement::Placement;

/// A pin has not moved if it is within its rounding of where it was. That is taken to be at least
/// and at most these shares of the artwork's size.
const UNMOVED: (f64, f64) = (1e-6, 2e-3);

/// A pin that is turned by fewer degrees has only been rounded by an editor.
const UNTURNED: f64 = 0.05;

/// Inkscape can turn a pin about a point beside its centre, by up to this share of the size.
const SLIP: f64 = 0.005;

/// Pins were dragged together if their steps agree within this share of the size.
const SAME_STEP: f64 = 1e-4;

/// A place is kept to so many digits of the size, and an angle to so many decimals of a degree. It
/// is then all one how a pin got there.
const DIGITS: (i32, i32) = (8, 6);

/// A placed elbow or knee is let go if holding it would change a bone's length by this share.
const STRETCH: f64 = 0.08;

/// What the user asks of one pin. Places are in root units.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Gesture {
    /// Where it would be if it had not been dragged. A new one is where it was put.
    pub start: Point,
    /// How far it was dragged, if it was.
    pub step: Option<Vec2>,
    /// The degrees by which it was turned, in the rig's own units.
    pub turn: f64,
    /// How far an editor's rounding may have moved it.
    pub slack: f64,
}

/// The gesture of each pin that is there, by id.
pub type Gestures = BTreeMap<String, Gesture>;

fn rounded(value: f64, decimals: i32) -> f64 {
    let scaled = (value * 10f64.powi(decimals)).round() / 10f64.powi(decimals);
    if scaled.is_finite() { scaled + 0.0 } else { value }
}

/// The same direction, from -180 to 180 degrees.
pub fn least_degrees(degrees: f64) -> f64 {
    rounded((degrees + 180.0).rem_euclid(360.0) - 180.0, DIGITS.1)
}

impl Gesture {
    fn is_within(&self, step: Vec2) -> bool {
        step.x.abs().max(step.y.abs()) <= self.slack
    }

    fn place(&self) -> Point {
        self.start + self.step.unwrap_or_default()
    }

    /// Where it is in the units of a rig of some `size`.
    pub fn place_in(&self, rig: &Rig, size: f64) -> Point {
        let (place, decimals) =
            (rig.frame.inverse() * self.place(), DIGITS.0 - size.log10().floor() as i32);
        Point::new(rounded(place.x, decimals), rounded(place.y, decimals))
    }
}

/// The drags and turns of some `pins` since the last pose, which gave each a place and an angle.
/// Pins that were left behind when their piece was moved count as moved with it.
pub fn read(
    (rig, size): (&Rig, f64),
    last: &BTreeMap<String, (f64, f64, f64)>,
    pins: &BTreeMap<String, Placement>,
    movements: &[Movement],
) -> Gestures {
    let size = size * scale(movements[BODY].map * rig.frame);
    let error = movements.iter().map(|one| one.error).fold(0.0, f64::max);
    let untouched = |pin: &Placement| {
        let slack = pin.rounding.clamp(UNMOVED.0 * size, UNMOVED.1 * size) + 3.0 * error;
        Gesture { start: pin.centre, step: None, turn: 0.0, slack }
    };
    let mut gestures: Gestures =
        pins.iter().map(|(id, pin)| (id.clone(), untouched(pin))).collect();
    for (piece, movement) in movements.iter().map(|one| one.map).enumerate() {
        let ids = rig.joints_of(piece).map(|joint| &rig.joints[joint].id);
        let own = Vec::from_iter(ids.filter_map(|id| Some((id, pins.get(id)?, last[id]))));
        let step = |map: Affine, pin: &Placement, (x, y, _)| pin.centre - map * Point::new(x, y);
        // They stayed, or went with the body that a part was moved on, or went with their piece.
        let followers = |map: &Affine| {
            own.iter().filter(|one| gestures[one.0].is_within(step(*map, one.1, one.2))).count()
        };
        let carrier =
            [Affine::IDENTITY, movements[BODY].map, movement].into_iter().max_by_key(followers);
        let carrier = carrier.unwrap_or(movement);
        for (id, pin, was) in own {
            let (gesture, step) =
                (gestures.get_mut(id).expect("it is a pin"), step(carrier, pin, was));
            let shown =
                best_fit::nearest_turn((carrier * rig.frame).inverse() * pin.outer * pin.own);
            // Only a joint shows a direction.
            let turn = least_degrees(shown.atan2().to_degrees() - was.2);
            gesture.turn = if rig.is_jointed && turn.abs() > UNTURNED { turn } else { 0.0 };
            gesture.start = movement * Point::new(was.0, was.1);
            let has_slipped = gesture.turn != 0.0 && step.hypot() < SLIP * size;
            if !(has_slipped || gesture.is_within(step)) {
                gesture.step = Some(best_fit::apply(movement * carrier.inverse(), step));
            }
        }
    }
    gestures
}

impl Pose {
    /// Makes a rig go along with its pieces. Gives how each is to be moved at rest, in root units.
    pub fn follow(&mut self, rig: &mut Rig, movements: &[Movement]) -> Vec<Affine> {
        let (before, whole) = (rig.frame, movements[BODY].map);
        rig.frame = whole * before;
        let at_rest = |(piece, own): (usize, &Movement)| {
            if own.map == whole {
                return whole;
            }
            let in_rig = rig.frame.inverse() * own.map * before;
            let at_rest = self.move_part(rig, piece, in_rig);
            rig.frame * at_rest * before.inverse()
        };
        movements.iter().enumerate().map(at_rest).collect()
    }

    /// Turns a joint on by some degrees, in the rig's own units.
    pub(super) fn turn(&mut self, id: &str, degrees: f64) {
        let turn = least_degrees(self.turns.remove(id).unwrap_or(0.0) + degrees);
        self.turns.extend((turn.abs() > UNTURNED).then(|| (id.into(), turn)));
    }

    /// The gestures of pins that stand in this pose, untouched.
    pub fn untouched(&self, rig: &Rig, size: f64) -> Gestures {
        let slack = UNMOVED.0 * size * scale(rig.frame);
        let at = |place| Gesture { start: rig.frame * place, step: None, turn: 0.0, slack };
        let joints = rig.joints.iter().zip(self.targets(rig));
        joints.map(|(joint, target)| (joint.id.clone(), at(target.place))).collect()
    }

    /// Adds some gestures to the pose of a rig of some `size`. Each pin must have its joint by now.
    pub fn add(&mut self, (rig, size): (&Rig, f64), gestures: &Gestures, has_bones: bool) {
        let steps = Vec::from_iter(gestures.values().filter_map(|one| one.step));
        let bones_at = |id: &String| rig.bones.iter().filter(|(a, b)| a == id || b == id).count();
        // If the whole figure was dragged by its pins, its elbows and knees still follow afterwards.
        let is_dragged_as_one = steps.len() == gestures.len()
            && steps
                .iter()
                .all(|&step| (step - steps[0]).hypot() < SAME_STEP * size * scale(rig.frame))
            && gestures.keys().any(|id| bones_at(id) != 2);

        let (mut is_at_rest, placed_before) = (true, self.placed.clone());
        for (joint, gesture) in
            rig.joints.iter().filter_map(|one| Some((one, gestures.get(&one.id)?)))
        {
            let (id, was_placed) = (&joint.id, self.placed.contains_key(&joint.id));
            let is_dragged = gesture.step.is_some() && !(is_dragged_as_one && bones_at(id) == 2);
            // Without bones nothing follows, so a pin that is new or has followed until now is placed.
            if was_placed || is_dragged || !has_bones {
                if !gesture.is_within(gesture.place() - rig.frame * joint.rest) {
                    is_at_rest = false;
                    if gesture.step.is_some() || !was_placed {
                        self.placed.insert(id.clone(), gesture.place_in(rig, size));
                    }
                } else if has_bones {
                    self.placed.insert(id.clone(), joint.rest);
                } else {
                    self.placed.remove(id);
                }
            }
            self.turn(id, gesture.turn);
        }
        self.has_bones = has_bones;
        if has_bones {
            self.ease_limbs(rig, gestures, &placed_before);
        }
        let has_settings =
            !(self.levels.is_empty() && self.flipped.is_empty() && self.planted.is_empty());
        if is_at_rest && self.turns.is_empty() && !has_settings {
            *self = Self::default();
        }
    }

    /// A placed head that was just turned by some `degrees` goes round its neck instead.
    fn nod(&mut self, head: &str, neck: Point, degrees: f64) {
        self.turn(head, -degrees);
        if let Some(place) = self.placed.get_mut(head) {
            *place = neck + turned(*place - neck, degrees.to_radians());
        }
        if let Some(kept) = self.planted.get_mut(head) {
            *kept = least_degrees(*kept + degrees);
        }
    }

    /// Lets go of an elbow that a dragged hand would stretch the arm from, and keeps a head on its
    /// neck, whichever of dragging and turning came first.
    fn ease_limbs(
        &mut self,
        rig: &Rig,
        gestures: &Gestures,
        placed_before: &BTreeMap<String, Point>,
    ) {
        let is_dragged = |id: &String| gestures.get(id).is_some_and(|one| one.step.is_some());
        for (limb, joints) in rig.limbs().iter().zip(rig.numbered_limbs()) {
            let [_, inner @ .., end] = &limb.joints[..] else { continue };
            if limb.role == Role::Head && self.placed.contains_key(end) {
                if let Some(gesture) = gestures.get(end).filter(|one| one.turn != 0.0) {
                    self.nod(end, self.targets(rig)[joints[joints.len() - 2]].place, gesture.turn);
                }
                if !placed_before.contains_key(end) {
                    // Its earlier turn took it round the neck, so its new place has that in it.
                    self.turns.remove(end);
                }
            } else if is_dragged(end) {
                for id in inner.iter().rev().filter(|id| !is_dragged(id)) {
                    let targets = self.targets(rig);
                    let [.., before, last] = joints[..] else { break };
                    let now = targets[before].place.distance(targets[last].place);
                    if (now / rig.joints[before].rest.distance(rig.joints[last].rest) - 1.0).abs()
                        > STRETCH
                    {
                        self.placed.remove(id);
                    }
                }
            }
        }
    }

    /// Sends the limb of a joint in front of all others, or behind them.
    pub fn restack(&mut self, rig: &Rig, id: &String, to_front: bool) {
        let Some(limb) = rig.limbs().iter().find(|limb| limb.joints.contains(id)) else { return };
        self.levels.retain(|id, _| !limb.joints.contains(id));
        let levels = self.levels.values().copied().chain([0]);
        let level = if to_front {
            levels.max().map(|top| top.saturating_add(1))
        } else {
            levels.min().map(|low| low.saturating_sub(1))
        };
        self.levels.extend(limb.joints.last().cloned().zip(level));
    }
}
