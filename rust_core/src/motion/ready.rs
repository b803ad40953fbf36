//! The ready motions, and how any body is stood on the ground for them.
//!
//! Their numbers were found by trial, from strips of frames of people and animals. Lengths are in
//! legs, and angles in degrees.

use kurbo::Point;
use serde::{Deserialize, Serialize};

use super::body::{Aim, Body, Limb, Moment};
use super::footing::Footing;
use super::{gaits, gestures};
use crate::warp::Pose;

/// The phases at which a loop is tried, to find how low the body must be.
const TRIED_PHASES: u32 = 96;

/// A leg straightens to this share of its length. Beyond that its knee would snap.
const STRAIGHTEST: f64 = 0.993;

/// The same in a run, whose feet come down fast.
const STRAIGHTEST_RUNNING: f64 = 0.975;

/// Rounds of smoothing the height of a walk. They spread it over about a twentieth of the loop.
const SMOOTHING: usize = 30;

/// An animal's leg straightens by this share of its length more than its straightest is drawn.
const MORE_THAN_DRAWN: f64 = 0.07;

/// A lifted foot stays below its hip by the first of these shares of its leg, and by the second more
/// than the leg can fold to. Any nearer, the knee would whirl round as the foot passes.
const CLEARANCE: (f64, f64) = (0.3, 0.15);

/// However low the hip is, a foot may be lifted by so many legs.
const LEAST_LIFT: f64 = 0.08;

/// The greater this power, the later a lift begins to give way to its limit.
const LATE: f64 = 6.0;

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
#[serde(rename_all = "snake_case")]
pub enum Motion {
    Idle,
    Walk,
    Run,
    Wave,
    Jump,
    Dance,
}

impl Motion {
    pub const ALL: [Self; 6] =
        [Self::Idle, Self::Walk, Self::Run, Self::Wave, Self::Jump, Self::Dance];

    /// Of one loop. Each is a whole number of frames at 12 and at 24 a second.
    pub fn seconds(self, body: &Body) -> f64 {
        match self {
            Self::Idle => 3.0,
            Self::Walk if body.is_on_all_fours => 7.0 / 6.0,
            Self::Walk => 1.0,
            Self::Run => 0.75,
            Self::Wave | Self::Jump => 1.5,
            Self::Dance => 2.0,
        }
    }
}

/// A ready motion, fitted to a body.
pub struct Ready<'a> {
    body: Body<'a>,
    motion: Motion,
    amount: f64,
    footing: Footing,
    /// At even steps of the loop, how much lower the body is than the motion says, so that each
    /// foot that bears it reaches the ground.
    drops: Vec<f64>,
}

/// A smooth loop that is nowhere less than some `needs`, and follows them as closely as that
/// allows.
fn envelope(needs: &[f64]) -> Vec<f64> {
    let (mut drops, count) = (needs.to_vec(), needs.len());
    for round in 0..2 * SMOOTHING {
        let mean =
            |i: usize| (drops[(i + count - 1) % count] + drops[i] + drops[(i + 1) % count]) / 3.0;
        drops = (0..count)
            .map(|i| if round < SMOOTHING { mean(i).max(needs[i]) } else { mean(i) })
            .collect();
    }
    let short = needs.iter().zip(&drops).map(|(need, drop)| need - drop).fold(0.0, f64::max);
    drops.iter().map(|drop| drop + short).collect()
}

impl<'a> Ready<'a> {
    pub fn new(body: Body<'a>, motion: Motion, amount: f64) -> Self {
        let mut ready =
            Self { footing: Footing::of(&body), body, motion, amount, drops: vec![0.0] };
        let phases = (0..TRIED_PHASES).map(|i| f64::from(i) / f64::from(TRIED_PHASES));
        let needs = Vec::from_iter(phases.map(|phase| ready.needed_drop(&ready.moment(phase))));
        let most = needs.iter().flatten().copied().reduce(f64::max).unwrap_or(0.0);
        // A walk vaults over each leg in turn, however long that is drawn.
        ready.drops = match motion {
            Motion::Walk => {
                envelope(&Vec::from_iter(needs.iter().map(|need| need.unwrap_or(most))))
            }
            _ => vec![most],
        };
        ready
    }

    /// How far a leg may reach.
    fn reach(&self, leg: &Limb, moment: &Moment) -> f64 {
        let most = if self.motion == Motion::Run { STRAIGHTEST_RUNNING } else { STRAIGHTEST };
        let (drawn, straight) = (leg.chord().length(), most * leg.length());
        match (moment.keeps_knees, self.body.is_person()) {
            (true, _) => drawn.min(straight),
            (false, true) => straight,
            (false, false) => {
                let shares = self.body.legs.iter().map(|own| own.chord().length() / own.length());
                straight.min((shares.fold(0.0, f64::max) + MORE_THAN_DRAWN) * leg.length())
            }
        }
    }

    /// How much lower the body must be for the legs that bear it, if any do.
    fn needed_drop(&self, moment: &Moment) -> Option<f64> {
        let drop = |((leg, (aim, _)), [hip, _]): ((&Limb, &(Aim, f64)), [Point; 2])| {
            let Aim::Reaching { place, bears: true, .. } = *aim else { return None };
            let (span, reach) = (place - hip, self.reach(leg, moment));
            Some(span.y - (reach * reach - span.x * span.x).max(0.0).sqrt())
        };
        let legs = self.body.legs.iter().zip(&moment.legs);
        legs.zip(self.body.hips_and_feet(moment)).filter_map(drop).reduce(f64::max)
    }

    /// Lowers each foot that a stride would lift too near to its hip.
    fn clear_the_hips(&self, moment: &mut Moment) {
        for (i, [hip, _]) in self.body.hips_and_feet(moment).into_iter().enumerate() {
            let Aim::Reaching { place, .. } = &mut moment.legs[i].0 else { continue };
            let (leg, ground) = (&self.body.legs[i], self.footing.feet[i].0.y);
            let folded = (leg.halves[0].length() - leg.halves[1].length()).abs();
            // A leg of one bone has no knee.
            let folded = if folded < leg.length() { folded } else { 0.0 };
            let nearest = (CLEARANCE.0 * leg.length()).max(folded + CLEARANCE.1 * leg.length());
            let room = (ground - hip.y - nearest).max(LEAST_LIFT * self.body.leg);
            let lift = ground - place.y;
            place.y = ground - lift / (1.0 + (lift / room).powf(LATE)).powf(1.0 / LATE);
        }
    }

    fn moment(&self, phase: f64) -> Moment {
        let make = match self.motion {
            Motion::Idle => gestures::idle,
            Motion::Walk => gaits::walk,
            Motion::Run => gaits::run,
            Motion::Wave => gestures::wave,
            Motion::Jump => gestures::jump,
            Motion::Dance => gestures::dance,
        };
        let mut moment = make(&self.body, &self.footing, self.amount, phase.rem_euclid(1.0));
        let place = phase.rem_euclid(1.0) * self.drops.len() as f64;
        let [before, after] =
            [0, 1].map(|step| self.drops[(place as usize + step) % self.drops.len()]);
        moment.shift.y += before + (after - before) * place.fract();
        if matches!(self.motion, Motion::Walk | Motion::Run) && self.body.ahead != 0.0 {
            self.clear_the_hips(&mut moment);
        }
        moment
    }

    pub fn seconds(&self) -> f64 {
        self.motion.seconds(&self.body)
    }

    pub fn at(&self, phase: f64) -> Pose {
        self.body.pose(&self.moment(phase))
    }
}
