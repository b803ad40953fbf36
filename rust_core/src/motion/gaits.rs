//! Walking and running on the spot, on two legs or on four.
//!
//! A foot that is down goes back at an even speed, the same for all feet. So a figure that is moved
//! ahead at that speed does not slide.

use kurbo::Vec2;

use super::body::{Aim, Body, Limb, Moment};
use super::curve::{Table, hermite, looped, wave};
use super::footing::{Footing, Step};

/// However great the amount, a stride is at most this many legs long.
const LONGEST_STRIDE: f64 = 1.05;

/// A figure whose legs are less than this share of its height waddles, the more the shorter they
/// are.
const STUBBY: f64 = 0.45;

/// A foot that is lifted by less than so many legs must be in reach, as one that is down is.
const NEARLY_DOWN: f64 = 0.04;

/// An animal's legs are bent already, and cannot fold for a greater amount of running.
const MOST_FOR_ANIMALS: f64 = 1.25;

/// What one foot does in a loop, which begins as it lands.
struct Footfall {
    /// The share of the loop for which it is down.
    duty: f64,
    /// How far it goes back meanwhile, and how far ahead of its hip the middle of that is.
    stride: f64,
    middle: f64,
    lift: Table,
    toes: Table,
}

const WALK: Footfall = Footfall {
    duty: 0.6,
    stride: 0.72,
    middle: -0.06,
    lift: &[(0.0, 0.0), (0.38, 0.0), (0.52, 0.03), (0.62, 0.1), (0.72, 0.145), (0.86, 0.06)],
    toes: &[(0.0, 14.0), (0.1, 0.0), (0.38, 0.0), (0.52, -12.0), (0.66, -40.0), (0.86, -6.0)],
};

const RUN: Footfall = Footfall {
    duty: 0.33,
    stride: 0.72,
    middle: -0.08,
    lift: &[(0.0, 0.0), (0.18, 0.0), (0.33, 0.09), (0.55, 0.44), (0.72, 0.36), (0.88, 0.14)],
    toes: &[(0.0, 6.0), (0.07, 0.0), (0.18, 0.0), (0.33, -36.0), (0.55, -88.0), (0.8, -18.0)],
};

const WALK_ON_FOUR: Footfall = Footfall {
    duty: 0.66,
    stride: 0.62,
    middle: 0.0,
    lift: &[(0.0, 0.0), (0.6, 0.0), (0.68, 0.03), (0.8, 0.15), (0.93, 0.06)],
    toes: &[(0.0, 6.0), (0.08, 0.0), (0.56, 0.0), (0.78, -48.0), (0.92, -8.0)],
};

const GALLOP: Footfall = Footfall {
    duty: 0.3,
    stride: 0.7,
    middle: 0.0,
    lift: &[(0.0, 0.0), (0.25, 0.0), (0.36, 0.08), (0.62, 0.32), (0.86, 0.2)],
    toes: &[(0.0, 10.0), (0.08, 0.0), (0.22, 0.0), (0.52, -80.0), (0.86, 8.0)],
};

/// From the front a stride does not show, so the knees come higher. A foot lands flat.
const MARCH: Table = &[(0.0, 0.0), (0.52, 0.0), (0.76, 0.2)];

impl Footfall {
    fn step(&self, amount: f64, phase: f64) -> Step {
        let (phase, stride) = (phase.rem_euclid(1.0), (amount * self.stride).min(LONGEST_STRIDE));
        let ahead = if phase < self.duty {
            0.5 - phase / self.duty
        } else {
            // It leaves the ground, and meets it again, at the ground's own speed.
            let speed = -(1.0 - self.duty) / self.duty;
            hermite((-0.5, speed), (0.5, speed), (phase - self.duty) / (1.0 - self.duty))
        };
        let [lift, toes] =
            [self.lift, self.toes].map(|table| amount.min(1.5) * looped(table, phase));
        Step {
            ahead: stride * ahead + self.middle,
            lift,
            toes,
            bears: phase < self.duty || lift < NEARLY_DOWN,
        }
    }
}

/// The left leg lands at phase 0, and the right half a loop later.
fn own_phase(limb: &Limb, phase: f64) -> f64 {
    if limb.is_left { phase } else { phase - 0.5 }
}

fn legs(body: &Body, footing: &Footing, step: impl Fn(&Limb) -> Step) -> Vec<(Aim, f64)> {
    body.legs.iter().enumerate().map(|(i, leg)| footing.step(i, step(leg))).collect()
}

/// `halves` is given how far ahead the upper arm is, from -1 to 1, and the same for the forearm,
/// which is a little later. It gives the degrees of each from where the arm hangs, and its length.
fn arms(
    body: &Body,
    footing: &Footing,
    phase: f64,
    halves: impl Fn(f64, f64) -> [(f64, f64); 2],
) -> Vec<Aim> {
    let aim = |(arm, hanging): (&Limb, &f64)| {
        // It is farthest back as the leg on its side is farthest ahead.
        let [upper, lower] = [0.02, -0.06].map(|lead| -wave(own_phase(arm, phase) + lead));
        Aim::Pointed(
            halves(upper, lower).map(|(turn, length)| length * arm.heading(hanging + turn)),
        )
    };
    body.arms.iter().zip(&footing.arms).map(aim).collect()
}

/// What a walk or a run that comes towards us has: the weight goes over the foot that is down.
fn towards_us(body: &Body, amount: f64, over_the_left: f64, phase: f64) -> Moment {
    let waddle = (1.0 - body.leg / (STUBBY * body.height)).max(0.0);
    let sway = amount * wave(phase - over_the_left);
    Moment {
        shift: Vec2::new(0.035 * body.leg * sway, 0.0),
        tilt: (7.0 * waddle - 1.5) * sway,
        lean: 3.0 * sway,
        nod: (1.5 + 5.0 * waddle) * amount * wave(phase - over_the_left - 0.1),
        wag: (9.0 * amount, phase - over_the_left - 0.25),
        ..Moment::default()
    }
}

pub fn walk(body: &Body, footing: &Footing, amount: f64, phase: f64) -> Moment {
    // The body is lowest just after each foot lands. The head and a tail feel that later.
    let bob = |lag: f64| wave(2.0 * (phase - 0.015 - lag));
    if body.ahead == 0.0 {
        let step = |leg: &Limb| {
            let lift = looped(MARCH, own_phase(leg, phase));
            Step { lift: amount.min(1.5) * lift, bears: lift == 0.0, ..Step::default() }
        };
        let halves = |upper: f64, lower: f64| {
            let (upper, lower) = (amount * upper, amount * lower);
            [(1.0 - 4.0 * upper, 0.97), (-7.0 - 13.0 * lower, 0.9 - 0.09 * lower.min(1.0))]
        };
        let mut moment = towards_us(body, amount, 0.27, phase);
        moment.shift.y = 0.018 * amount * body.leg * bob(0.0);
        let (legs, arms) = (legs(body, footing, step), arms(body, footing, phase, halves));
        return Moment { legs, arms, ..moment };
    }
    let halves = |upper: f64, lower: f64| {
        let swing = 23.0 * amount * upper - 3.0;
        [(swing, 1.0), (swing + 8.0 + 13.0 * amount * (1.0 + lower), 1.0)]
    };
    let (arms, ahead) = (arms(body, footing, phase, halves), body.ahead * amount);
    if body.is_on_all_fours {
        // Hind, fore, hind, fore: each forefoot lands a quarter of a loop after the one behind it.
        let step = |leg: &Limb| {
            WALK_ON_FOUR.step(amount, own_phase(leg, phase) - 0.25 * f64::from(!body.is_hind(leg)))
        };
        return Moment {
            shift: Vec2::new(0.0, 0.014 * amount * body.leg * bob(0.05)),
            tilt: -0.8 * ahead * bob(0.05),
            nod: 2.5 * ahead * bob(0.36),
            legs: legs(body, footing, step),
            arms,
            wag: (6.0 * amount, phase),
            ..Moment::default()
        };
    }
    let stride = (amount * WALK.stride).min(LONGEST_STRIDE);
    Moment {
        shift: body.leg * Vec2::new(0.008 * ahead * bob(0.1), 0.046 * stride * stride * bob(0.0)),
        tilt: ahead,
        lean: ahead * (2.0 + bob(0.06)),
        nod: ahead * (1.0 + 1.6 * bob(0.15)),
        legs: legs(body, footing, |leg| WALK.step(amount, own_phase(leg, phase))),
        arms,
        wag: (5.0 * ahead, 2.0 * phase - 0.25),
        flap: 2.0 * amount * bob(0.1),
        ..Moment::default()
    }
}

pub fn run(body: &Body, footing: &Footing, amount: f64, phase: f64) -> Moment {
    let amount = if body.is_person() { amount } else { amount.min(MOST_FOR_ANIMALS) };
    // The body is lowest over each foot, and highest in the flight between them.
    let bob = |lag: f64| wave(2.0 * (phase - 0.14 - lag));
    let (fall, ahead) = (0.04 * amount * body.leg * bob(0.0), body.ahead * amount);
    let step = |leg: &Limb| RUN.step(amount, own_phase(leg, phase));
    if body.ahead == 0.0 {
        let lower_step = |leg: &Limb| Step { lift: 0.8 * step(leg).lift, ..step(leg) };
        let halves = |upper: f64, lower: f64| {
            let (upper, lower) = (amount.min(1.5) * upper, amount.min(1.5) * lower);
            [(12.0 - 8.0 * upper, 0.9), (-72.0 - 40.0 * lower, 0.74)]
        };
        let mut moment = towards_us(body, amount, 0.16, phase);
        moment.shift.y = fall;
        let (legs, arms) = (legs(body, footing, lower_step), arms(body, footing, phase, halves));
        return Moment { legs, arms, ..moment };
    }
    let halves = |upper: f64, lower: f64| {
        let swing = 40.0 * amount.min(1.5) * upper - 10.0;
        [(swing, 1.0), (swing + 84.0 + 14.0 * lower, 1.0)]
    };
    let arms = arms(body, footing, phase + 0.08, halves);
    if body.is_on_all_fours {
        // The hind feet land one after the other, then the forefeet, and then all are in the air.
        let step = |leg: &Limb| {
            let late = 0.42 * f64::from(!body.is_hind(leg)) + 0.12 * f64::from(leg.is_left);
            GALLOP.step(amount, phase - late)
        };
        // It rocks about its middle: nose up as the hind legs push, and down over the forelegs.
        let tilt = -4.0 * ahead * wave(phase - 0.14);
        let rocking = tilt.to_radians() * (body.pelvis().x - body.middle());
        return Moment {
            shift: Vec2::new(0.0, rocking + 0.06 * amount * body.leg * wave(phase - 0.42)),
            tilt,
            nod: ahead * (3.0 - 5.0 * wave(phase - 0.24)),
            legs: legs(body, footing, step),
            arms,
            wag: (12.0 * ahead, phase - 0.62),
            flap: 14.0 * amount * (1.0 + wave(phase)),
            ..Moment::default()
        };
    }
    Moment {
        shift: Vec2::new(0.0, fall),
        tilt: 5.0 * ahead,
        lean: ahead * (6.0 + 1.5 * bob(0.04)),
        nod: ahead * (3.0 + 2.5 * bob(0.12)),
        legs: legs(body, footing, step),
        arms,
        wag: (8.0 * ahead, 2.0 * phase - 0.5),
        flap: amount * (14.0 + 12.0 * bob(0.1)),
        ..Moment::default()
    }
}
