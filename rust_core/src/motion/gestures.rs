//! The motions of a figure that stays where it is: idle, wave, jump and dance.

use kurbo::Vec2;

use super::body::{Aim, Body, Limb, Moment};
use super::curve::{Table, hermite, looped, smooth, wave as swing};
use super::footing::{Footing, Step};
use crate::geometry::least_by;

/// An arm that is drawn raised by more than so many degrees is the one to wave with.
const HALF_RAISED: f64 = 60.0;

/// A raised arm comes down by at most so many degrees, to keep its hand out of a large face.
const MOST_LOWERED: u8 = 30;

/// The phases at which a jump leaves the ground and meets it again.
const FLIGHT: (f64, f64) = (0.36, 0.68);

/// How deep a jump crouches before and after that, in legs, each with the phase at which it does.
const CROUCHES: [(f64, f64); 2] = [(0.2, 0.25), (0.17, 0.77)];

/// The phases before and after those for which its heels are up, and by how many legs.
const ON_TIPTOE: (f64, f64) = (0.06, 0.07);

/// The degrees by which it swings the arms ahead.
const THROW: Table =
    &[(0.0, 0.0), (0.2, -42.0), (0.5, 138.0), (0.62, 118.0), (0.84, 8.0), (0.93, -5.0)];

/// The sign of x that a body sways along.
fn along(body: &Body) -> f64 {
    if body.ahead == 0.0 { 1.0 } else { body.ahead }
}

/// The degrees by which an arm must come down from its `highest` to be clear of the head.
fn lowering(body: &Body, arm: &Limb, highest: [f64; 2]) -> f64 {
    let clears =
        |&less: &u8| body.is_clear_of_the_head(arm, highest.map(|own| own - f64::from(less)));
    (0..MOST_LOWERED).find(clears).unwrap_or(MOST_LOWERED).into()
}

/// A figure that keeps the pose that it was drawn in, breathes, and shifts its weight by `sway`.
fn at_ease(
    body: &Body,
    amount: f64,
    breath: impl Fn(f64) -> f64,
    sway: impl Fn(f64) -> f64,
) -> Moment {
    let (size, way) = (amount * body.leg.max(0.3 * body.height), amount * along(body));
    let stands = |leg: &Limb| {
        (Aim::Reaching { place: leg.end(), bears: leg.chord().y > 0.0, give: 0.0 }, 0.0)
    };
    let hangs = |_| Aim::Turned([2.2 * amount * breath(0.1), 3.0 * amount * breath(0.2)]);
    let upright = f64::from(!body.is_on_all_fours);
    Moment {
        shift: size * Vec2::new(0.014 * along(body) * sway(0.0), -0.007 * breath(0.0)),
        lean: way * (1.3 * upright * sway(0.08) - 0.4 * body.ahead.abs() * breath(0.0)),
        nod: way * (2.0 * sway(0.2) - 1.2 * breath(0.15)),
        legs: body.legs.iter().map(stands).collect(),
        arms: body.arms.iter().map(hangs).collect(),
        keeps_knees: true,
        flap: 3.0 * amount * breath(0.1),
        ..Moment::default()
    }
}

pub fn idle(body: &Body, _: &Footing, amount: f64, phase: f64) -> Moment {
    let moment = at_ease(body, amount, |lag| swing(2.0 * phase - lag), |lag| swing(phase - lag));
    // The wag comes and goes.
    Moment { wag: (amount * (6.0 + 3.0 * swing(phase)), 3.0 * phase), ..moment }
}

pub fn wave(body: &Body, _: &Footing, amount: f64, phase: f64) -> Moment {
    let mut moment =
        at_ease(body, amount, |lag| swing(phase - lag), |lag| swing(phase - lag - 0.2));
    let beat = |lag: f64| amount.min(1.5) * swing(3.0 * phase - lag);
    (moment.wag, moment.flap) = ((8.0 * amount, 3.0 * phase), 25.0 + 20.0 * beat(0.0));
    // Otherwise it is the figure's right, or from the side the one ahead, which clears the face.
    let fitness = |arm: &Limb| {
        let raised = (arm.degrees(arm.chord()) - HALF_RAISED).max(0.0);
        raised + arm.root.x / body.height * if body.ahead == 0.0 { -1.0 } else { body.ahead }
    };
    let Some(chosen) = least_by(0..body.arms.len(), |&i| -fitness(&body.arms[i])) else {
        moment.nod += 5.0 * beat(0.1);
        return moment;
    };
    let arm = &body.arms[chosen];
    let degrees = |upper: f64, lower: f64| [98.0 + 6.0 * upper, 152.0 + 23.0 * lower];
    // At the far end of its swing it comes down a quarter as much, to stay well above the shoulder.
    let less = lowering(body, arm, degrees(1.0, 1.0)) * (5.0 + 3.0 * beat(0.1)) / 8.0;
    let headings = degrees(beat(0.0), beat(0.1)).map(|own| arm.heading(own - less));
    moment.arms[chosen] = Aim::Pointed(headings);
    // The body gives way to the arm, and the head leans towards it.
    moment.lean -= arm.way * (2.0 + 0.5 * beat(0.05));
    moment.nod += if body.ahead == 0.0 { 3.0 * arm.way } else { -2.0 * arm.way };
    moment
}

/// Where the feet are for a motion on the spot. From the side they are a little apart.
fn stance(body: &Body, leg: &Limb, apart: f64) -> f64 {
    let mean = body.legs.iter().map(|one| one.end().x).sum::<f64>() / body.legs.len() as f64;
    (body.ahead * (leg.end().x - mean) / body.leg).clamp(-apart, apart)
}

/// How far down the body is while it is on the ground. It leaves that and meets it at the speed of
/// a flight of some `height`.
fn crouching(height: f64, phase: f64) -> f64 {
    let speed = 4.0 * height / (FLIGHT.1 - FLIGHT.0);
    let [(before, gathers), (after, settles)] = CROUCHES;
    // More than three times the mean speed would overshoot.
    let slope = |depth: f64, span: f64| (speed * span).min(3.0 * depth);
    let (push, brake) = (FLIGHT.0 - gathers, settles - FLIGHT.1);
    match phase.rem_euclid(1.0) {
        at if at < gathers => before * smooth(at / gathers),
        at if at < FLIGHT.0 => {
            hermite((before, 0.0), (0.0, -slope(before, push)), (at - gathers) / push)
        }
        at if at < FLIGHT.1 => 0.0,
        at if at < settles => {
            hermite((0.0, slope(after, brake)), (after, 0.0), (at - FLIGHT.1) / brake)
        }
        at => after * smooth((1.0 - at) / (1.0 - settles)),
    }
}

pub fn jump(body: &Body, footing: &Footing, amount: f64, phase: f64) -> Moment {
    let aloft = ((phase - FLIGHT.0) / (FLIGHT.1 - FLIGHT.0)).clamp(0.0, 1.0);
    let arc = 4.0 * aloft * (1.0 - aloft);
    let peak = (0.2 * body.height / body.leg).max(0.4);
    let height = amount * arc * peak;
    let fall = amount.min(1.5) * crouching(peak, phase);
    // The trunk and the head bow with it, but come up gently.
    let crouch = |lag: f64| amount.min(1.5) * crouching(0.0, phase - lag);
    let step = |(i, leg): (usize, &Limb)| {
        let (ahead, tuck) = (stance(body, leg, 0.06) - 0.06 * arc, 0.14 * arc * arc);
        // It leaves the ground from its toes, and lands on them.
        let near = |at: f64| smooth(1.0 - (phase - at).abs() / ON_TIPTOE.0);
        let tiptoe = near(FLIGHT.0).max(near(FLIGHT.1));
        let (tuck, toes) =
            (tuck + ON_TIPTOE.1 * tiptoe, -30.0 * if arc > 0.0 { 1.0 } else { tiptoe });
        footing.step(i, Step { ahead, lift: height + tuck, toes, bears: arc == 0.0 })
    };
    let arm = |(arm, hanging): (&Limb, &f64)| {
        let throw = |lag: f64| match amount.min(1.15) * looped(THROW, phase - lag) {
            degrees if body.ahead != 0.0 => hanging + degrees,
            // From the front, the swing back hardly shows.
            degrees => hanging + degrees * if degrees < 0.0 { 0.15 } else { 1.0 - hanging / 140.0 },
        };
        let later = if arm.is_left { 0.0 } else { 0.012 * body.ahead.abs() };
        let bend = if body.ahead == 0.0 { 0.12 * throw(0.0) } else { 22.0 };
        Aim::Pointed([arm.heading(throw(later)), arm.heading(throw(later + 0.02) + bend)])
    };
    Moment {
        shift: body.leg * Vec2::new(-0.4 * body.ahead * crouch(0.0), fall - height),
        tilt: body.ahead * 45.0 * crouch(0.0),
        lean: body.ahead * (65.0 * crouch(0.01) - 4.0 * arc),
        nod: body.ahead * (60.0 * crouch(0.04) - 7.0 * arc),
        legs: body.legs.iter().enumerate().map(step).collect(),
        arms: body.arms.iter().zip(&footing.arms).map(arm).collect(),
        wag: (-12.0 * amount * along(body), 2.0 * phase - 0.8),
        flap: 50.0 * arc,
        ..Moment::default()
    }
}

/// Four beats. The hips go from side to side on each, and each arm is up for two.
pub fn dance(body: &Body, footing: &Footing, amount: f64, phase: f64) -> Moment {
    let beat = |lag: f64| swing(4.0 * phase - lag);
    let sway = |lag: f64| amount * along(body) * swing(2.0 * phase - lag);
    let side = |limb: &Limb| if limb.is_left { 1.0 } else { -1.0 };
    let step = |(i, leg): (usize, &Limb)| {
        // The foot that the weight has left comes up.
        let free = (-side(leg) * swing(2.0 * phase)).max(0.0).powi(2) * amount.min(1.5);
        let ahead = body.ahead.abs() * 0.13 * side(leg);
        footing.step(i, Step { ahead, lift: 0.11 * free, toes: -24.0 * free, bears: true })
    };
    let arm = |(arm, hanging): (&Limb, &f64)| {
        let up = |lag: f64| smooth(0.5 + 0.62 * side(arm) * swing(phase - 0.125 - lag));
        let (low, rise, bend_at_the_top) = (hanging + 14.0, 88.0, 50.0);
        let rise = rise - lowering(body, arm, [low + rise, low + rise + bend_at_the_top]);
        let upper = low + amount.min(1.3) * (rise * up(0.0) - 9.0 * beat(0.05));
        let bend = 76.0 - 36.0 * up(0.03) + 17.0 * amount.min(1.3) * beat(0.15);
        Aim::Pointed([arm.heading(upper), arm.heading(upper + bend)])
    };
    Moment {
        shift: body.leg * Vec2::new(0.085 * sway(0.0), 0.04 * amount * beat(0.0)),
        tilt: -3.5 * sway(0.0),
        lean: -2.5 * sway(0.12) + 2.0 * body.ahead * amount * beat(0.1),
        nod: 5.0 * sway(0.2) + 4.0 * body.ahead * amount * beat(0.2),
        legs: body.legs.iter().enumerate().map(step).collect(),
        arms: body.arms.iter().zip(&footing.arms).map(arm).collect(),
        wag: (14.0 * amount, 2.0 * phase - 0.2),
        flap: amount * (20.0 + 16.0 * beat(0.15)),
        ..Moment::default()
    }
}
