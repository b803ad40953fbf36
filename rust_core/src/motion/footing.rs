//! How a body stands at ease, whatever pose it was drawn in. Motions start from there.

use std::collections::BTreeMap;

use kurbo::{Point, Vec2};

use super::body::{Aim, Body, Limb};
use super::curve::smooth;
use crate::rig::Rig;
use crate::warp::Foothold;

/// A foot that is drawn at most this many legs above the lowest is on the ground, only farther off.
const ON_THE_GROUND: f64 = 0.16;

/// So is the foot of an animal's leg that goes down by this share of its length, however high it is.
/// That is how a body looks from a little above.
const PLUMB: f64 = 0.9;

/// A person's far leg may be drawn shorter. Its ground is then up to this many legs higher.
const FAR_GROUND: f64 = 0.025;

/// A foot stands at most this many legs beside its hip: from the front, and on all fours.
const ASTRIDE: (f64, f64) = (0.18, 0.15);

/// A shin that leans by less than the first of these degrees has a flat foot. One that leans by
/// more than the second is in a stride, and has its foot turned along.
const LEADING: (f64, f64) = (12.0, 40.0);

/// The same for a person's leg that trails, whose heel soon comes up.
const TRAILING: (f64, f64) = (8.0, 26.0);

/// In a three-quarter view the hips are apart. The feet come this share of the way to one line.
const IN_LINE: f64 = 0.4;

/// The least and the most degrees by which an arm hangs away from a body that faces us.
const CLEAR_OF_THE_BODY: (f64, f64) = (8.0, 38.0);

/// An arm that is drawn farther out than this is raised, and tells nothing of how it hangs.
const RAISED: f64 = 70.0;

/// From the side, an arm keeps this share of the degrees by which it is drawn ahead or behind, and
/// at most so many. That keeps the two apart in a three-quarter view.
const KEPT_SWING: (f64, f64) = (0.3, 6.0);

/// A leg in the air has this share of its lift for give, and at most so many legs.
const GIVE: (f64, f64) = (0.6, 0.06);

pub struct Footing {
    /// For each leg, where its foot stands, and the degrees by which that is turned to be flat.
    pub feet: Vec<(Point, f64)>,
    /// For each arm, the degrees at which it hangs.
    pub arms: Vec<f64>,
    leg: f64,
    ahead: f64,
}

/// A foot at some time. Lengths are in legs.
#[derive(Default)]
pub struct Step {
    pub ahead: f64,
    pub lift: f64,
    /// The degrees by which its toes are raised.
    pub toes: f64,
    pub bears: bool,
}

impl Footing {
    pub fn of(body: &Body) -> Self {
        let lowest = body.legs.iter().map(|leg| leg.end().y).fold(f64::MIN, f64::max);
        let deepest = |leg: &Limb| leg.root.y + leg.length();

        let foot = |leg: &Limb| {
            let stands = body.is_on_all_fours && leg.chord().y > PLUMB * leg.length();
            let is_down = stands || lowest - leg.end().y <= ON_THE_GROUND * body.leg;
            let height = if is_down { lowest - leg.end().y } else { 0.0 };
            let pair = body.legs.iter().filter(|other| body.is_hind(other) == body.is_hind(leg));
            let shortfall = pair.clone().map(deepest).fold(f64::MIN, f64::max) - deepest(leg);
            let mean = pair.clone().map(|one| one.chord().x).sum::<f64>() / pair.count() as f64;
            let within = |most: f64, aside: f64| aside.clamp(-most * body.leg, most * body.leg);
            let (aside, height) = match (body.ahead == 0.0, body.is_person()) {
                (true, _) => (within(ASTRIDE.0, leg.chord().x), height),
                (false, false) => {
                    (within(ASTRIDE.1, mean), height.max(within(ON_THE_GROUND, shortfall)))
                }
                (false, true) => {
                    (IN_LINE * (body.middle() - leg.root.x), within(FAR_GROUND, shortfall))
                }
            };
            let shin = leg.halves[usize::from(leg.halves[1] != Vec2::ZERO)];
            let lean = leg.degrees(if body.is_person() { shin } else { leg.chord() });
            let is_trailing = lean < 0.0 && body.ahead != 0.0 && body.is_person();
            let (flat, turned) = if is_trailing { TRAILING } else { LEADING };
            let share = if is_down { smooth((lean.abs() - flat) / (turned - flat)) } else { 1.0 };
            (Point::new(leg.root.x + aside, lowest - height), leg.way * lean * share)
        };
        let hanging = |arm: &Limb| match arm.degrees(arm.chord()) {
            drawn if body.ahead != 0.0 => (KEPT_SWING.0 * drawn).clamp(-KEPT_SWING.1, KEPT_SWING.1),
            drawn if drawn.abs() > RAISED => CLEAR_OF_THE_BODY.0.midpoint(CLEAR_OF_THE_BODY.1),
            drawn => drawn.clamp(CLEAR_OF_THE_BODY.0, CLEAR_OF_THE_BODY.1),
        };
        let (feet, arms) = (body.legs.iter().map(foot), body.arms.iter().map(hanging));
        Self { feet: feet.collect(), arms: arms.collect(), leg: body.leg, ahead: body.ahead }
    }

    /// What a leg does for a step. From the front, only the lift of it shows.
    pub fn step(&self, leg: usize, Step { ahead, lift, toes, bears }: Step) -> (Aim, f64) {
        let (place, flat) = self.feet[leg];
        let place = place + self.leg * Vec2::new(self.ahead * ahead, -lift);
        let give = self.leg * (GIVE.0 * lift).min(GIVE.1);
        (Aim::Reaching { place, bears, give }, flat - self.ahead * toes)
    }
}

/// How each foot of a rig stands, by its joint.
pub fn footholds(rig: &Rig) -> BTreeMap<usize, Foothold> {
    let Some(body) = Body::of(rig) else { return BTreeMap::new() };
    let feet = body.legs.iter().zip(Footing::of(&body).feet);
    feet.map(|(leg, (place, flat))| (leg.end_joint(), Foothold { height: place.y, flat })).collect()
}
