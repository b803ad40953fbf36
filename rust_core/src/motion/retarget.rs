//! Giving a flat figure the motion of a captured person.
//!
//! A bone that points at us has no direction in the picture, and would whirl as it passes. So each
//! limb is seen from the angle that shows it best, and no bone turns faster than a real one can.

use kurbo::Vec2;

use super::body::{Aim, Body, Limb, Moment, SHORTEST};
use super::capture::{Capture, Sample};
use super::curve::smooth;
use super::footing::Footing;
use super::space::Vec3;
use super::stance::least;
use crate::geometry::least_by;
use crate::warp::Pose;

/// The most degrees that a bone turns in a second.
const FASTEST: f64 = 700.0;

/// How much of what points at us may be shown sideways, with the cost of each. The cost keeps the
/// plain view unless that loses a bone, and prefers ahead and outwards to behind and inwards.
const SLANTS: [(f64, f64); 7] = [
    (0.0, 0.0),
    (0.5, 0.001),
    (1.0, 0.002),
    (1.6, 0.004),
    (-0.5, 0.003),
    (-1.0, 0.006),
    (-1.6, 0.012),
];

/// From the side, where bones keep their lengths, one that shows less than this is being lost.
const PLAIN_TO_SEE: f64 = 0.85;

/// Skeletons differ in how their spine and neck lean at ease. Up to so many degrees of the mean
/// lean are put down to that.
const AT_EASE: (f64, f64) = (10.0, 30.0);

/// The pelvis takes this share of the spine's lean.
const PELVIS: f64 = 0.35;

/// A shin is kicked out somewhere between these degrees from the upright.
const KICK: (f64, f64) = (20.0, 70.0);

/// The degrees that a tail swings, and the wags in a second.
const WAG: (f64, f64) = (6.0, 0.8);

/// A value at each sample.
struct Track(Vec<f64>);

impl Track {
    /// Some angles in degrees, without jumps of a whole turn, nor steps of more than `most`.
    fn of_angles(angles: impl Iterator<Item = f64>, most: f64) -> Self {
        let mut forwards: Vec<f64> = Vec::new();
        for angle in angles {
            let last = forwards.last().copied().unwrap_or(angle);
            forwards.push(last + least((angle - last).to_radians()).to_degrees());
        }
        // One pass lags and the other leads, so their mean keeps the time.
        let mut backwards = forwards.clone();
        for (i, k) in (1..forwards.len()).map(|i| (i, forwards.len() - 1 - i)).collect::<Vec<_>>() {
            forwards[i] = forwards[i].clamp(forwards[i - 1] - most, forwards[i - 1] + most);
            backwards[k] = backwards[k].clamp(backwards[k + 1] - most, backwards[k + 1] + most);
        }
        Self(forwards.iter().zip(backwards).map(|(a, b)| a.midpoint(b)).collect())
    }

    /// The same less their mean, or less `most` if that is smaller.
    fn centred(self, most: f64) -> Self {
        let mean = (self.0.iter().sum::<f64>() / self.0.len() as f64).clamp(-most, most);
        Self(self.0.iter().map(|value| value - mean).collect())
    }

    /// The value at a share of the way from the first sample to the last.
    fn at(&self, share: f64) -> f64 {
        let (last, place) = (self.0.len() - 1, share * (self.0.len() - 1) as f64);
        let [before, after] = [place.floor(), place.ceil()].map(|i| self.0[last.min(i as usize)]);
        before + (after - before) * place.fract()
    }
}

/// For each half of a limb, its degrees from hanging down and its length.
type Halves = [(Track, Track); 2];

pub struct Retargeted<'a> {
    body: Body<'a>,
    footing: Footing,
    pub seconds: f64,
    lean: Track,
    nod: Track,
    arms: Vec<Halves>,
    /// With the degrees by which the toes are raised.
    legs: Vec<(Halves, Track)>,
    /// In legs: how far the feet are along x, and above the ground.
    feet: [Track; 2],
}

/// The `bones` of one limb through time, as the figure shows them.
fn seen(bones: &[[Vec3; 2]], is_left: bool, is_front: bool, most: f64) -> Halves {
    // How far towards the limb's way a bone goes, and how far down. The depth counts by its square,
    // so an arm that hangs a little off the body is left as it is.
    let shown = |Vec3([ahead, left, up]): Vec3, slant: f64| {
        let outwards = if is_left { left } else { -left };
        let (across, depth) = if is_front { (outwards, ahead) } else { (ahead, outwards) };
        Vec2::new(across + slant * depth * depth.abs(), -up)
    };
    let needed = if is_front { SHORTEST } else { PLAIN_TO_SEE };
    let loss = |&(slant, cost): &(f64, f64)| {
        let lost =
            bones.iter().flatten().map(|&bone| (needed - shown(bone, slant).length()).max(0.0));
        cost + lost.map(|lost| lost * lost).sum::<f64>() / bones.len() as f64
    };
    let slant = least_by(SLANTS, loss).map_or(0.0, |best| best.0);
    [0, 1].map(|half| {
        let all = || bones.iter().map(|own| shown(own[half], slant));
        let length = |bone: Vec2| if is_front { bone.length().clamp(SHORTEST, 1.0) } else { 1.0 };
        let angles = all().map(|bone| libm::atan2(bone.x, bone.y).to_degrees());
        (Track::of_angles(angles, most), Track(all().map(length).collect()))
    })
}

impl<'a> Retargeted<'a> {
    pub fn new(body: Body<'a>, capture: &Capture) -> Self {
        let (samples, is_front) = (capture.samples(), body.ahead == 0.0);
        let most = FASTEST * capture.seconds / (samples.len() - 1).max(1) as f64;
        let along_x =
            |Vec3([ahead, left, _]): Vec3| if is_front { left } else { body.ahead * ahead };
        let leaning = |bone: fn(&Sample) -> Vec3| {
            let degrees = |bone: Vec3| libm::atan2(along_x(bone), bone.0[2]).to_degrees();
            Track::of_angles(samples.iter().map(bone).map(degrees), most / 2.0)
        };
        let halves = |limb: &Limb, pair: fn(&Sample) -> [[Vec3; 2]; 2]| {
            let bones =
                Vec::from_iter(samples.iter().map(|one| pair(one)[usize::from(!limb.is_left)]));
            seen(&bones, limb.is_left, is_front, most)
        };
        let toes = |leg: &Limb| {
            let angles = samples.iter().map(|one| one.toes[usize::from(!leg.is_left)].to_degrees());
            Track::of_angles(angles, most)
        };
        let feet = samples.iter().map(|one| (along_x(one.feet), one.feet.0[2])).unzip();
        Self {
            seconds: capture.seconds,
            lean: leaning(|one| one.spine).centred(AT_EASE.0),
            nod: leaning(|one| one.head).centred(AT_EASE.1),
            arms: body.arms.iter().map(|arm| halves(arm, |one| one.arms)).collect(),
            legs: body.legs.iter().map(|leg| (halves(leg, |one| one.legs), toes(leg))).collect(),
            feet: <[Vec<f64>; 2]>::from(feet).map(Track),
            footing: Footing::of(&body),
            body,
        }
    }

    pub fn at(&self, time: f64) -> Pose {
        let Self { body, footing, .. } = self;
        let share = if time < self.seconds { time / self.seconds } else { 1.0 };
        let pointed = |limb: &Limb, halves: &Halves| {
            Aim::Pointed(
                [0, 1].map(|i| halves[i].1.at(share) * limb.heading(halves[i].0.at(share))),
            )
        };
        let leg = |(i, leg): (usize, &Limb)| {
            let ((halves, toes), (_, flat)) = (&self.legs[i], footing.feet[i]);
            // From the front, a foot that is kicked out turns with its shin.
            let shin = if body.ahead == 0.0 { halves[1].0.at(share) } else { 0.0 };
            let kicked = leg.way * shin * smooth((shin.abs() - KICK.0) / (KICK.1 - KICK.0));
            (pointed(leg, halves), flat - body.ahead * toes.at(share) - kicked)
        };
        let mut moment = Moment {
            tilt: PELVIS * self.lean.at(share),
            lean: (1.0 - PELVIS) * self.lean.at(share),
            nod: self.nod.at(share),
            arms: body.arms.iter().zip(&self.arms).map(|(arm, own)| pointed(arm, own)).collect(),
            legs: body.legs.iter().enumerate().map(leg).collect(),
            wag: (WAG.0, WAG.1 * time),
            ..Moment::default()
        };
        // Its legs are not the person's, so it is its feet that are put where the person's are.
        moment.shift = body.leg * Vec2::new(self.feet[0].at(share), -self.feet[1].at(share));
        let mut depths = Vec::new();
        let feet = body.hips_and_feet(&Moment { shift: Vec2::ZERO, ..moment.clone() });
        for ((leg, [_, foot]), (ground, _)) in body.legs.iter().zip(feet).zip(&footing.feet) {
            moment.shift.x -= (foot.x - leg.root.x) / body.legs.len() as f64;
            depths.push(foot.y - ground.y);
        }
        moment.shift.y -= depths.into_iter().reduce(f64::max).unwrap_or(0.0);
        body.pose(&moment)
    }
}
