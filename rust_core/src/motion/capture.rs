//! What is kept of a BVH file: where each bone of a person points, as that person would say it.
//!
//! That is a few numbers a frame, whatever the file's skeleton, units, axes and rate, so a rig can
//! store it.

use serde::{Deserialize, Serialize};

use super::biped::{Biped, Limb, side_by_name};
use super::bvh::{Bvh, refusal};
use super::space::Vec3;
use crate::geometry::least_by;
use crate::{Result, limits};

/// Samples a second, at most.
const RATE: f64 = 30.0;

/// Numbers are kept as whole thousandths.
const UNIT: f64 = 1000.0;

/// The seconds over which the way that the person faces is averaged. A twist of the hips is quicker
/// and is kept, but walking round a corner is not.
const TURNING: f64 = 0.4;

/// The same for where the person is. A sway is kept, and travel is not.
const TRAVELLING: f64 = 0.8;

/// A T-pose at the start has faded by this second. Until it has, the hands move so many times as
/// fast as they mostly do later on.
const T_POSE: (f64, f64) = (0.2, 3.0);

/// In a T-pose, each half of each arm is at right angles to the spine, to within this cosine.
const LEVEL: f64 = 0.35;

/// The ankles are on the floor for at least this share of the time, and up to this many legs above
/// their lowest.
const ON_THE_FLOOR: (f64, f64) = (0.2, 0.03);

/// If the mean cosine between the spine and the legs is less than this, it is on all fours.
const UPRIGHT: f64 = 0.35;

/// The numbers in a [`Sample`].
const WIDTH: usize = 3 * 12;

/// A person at one time. Vectors have what is ahead, what is to the left, and what is up.
#[derive(Clone, Copy)]
pub struct Sample {
    pub spine: Vec3,
    pub head: Vec3,
    /// The left and the right, each with the direction of its two halves.
    pub arms: [[Vec3; 2]; 2],
    pub legs: [[Vec3; 2]; 2],
    /// In legs: where the middle of the feet is, and how far the lower is above the floor.
    pub feet: Vec3,
    /// The angle by which the toes of each foot are raised.
    pub toes: [f64; 2],
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Capture {
    /// Of its file.
    name: String,
    pub(super) seconds: f64,
    /// At even steps from the start to the end.
    samples: Vec<Vec<i16>>,
}

/// For each value, that of the line which best fits those around it. Unlike their mean, that is
/// right at the ends of a walk too. `width` is the standard deviation of the weights, in steps.
fn trend(values: &[Vec3], width: f64) -> Vec<Vec3> {
    let at = |i: usize| {
        let reach = (3.0 * width).min(values.len() as f64) as usize;
        let (mut moments, mut sums) = ([0.0; 3], [Vec3::ZERO; 2]);
        for (k, &value) in
            values.iter().enumerate().take(i + reach + 1).skip(i.saturating_sub(reach))
        {
            let x = k as f64 - i as f64;
            let weight = (-0.5 * (x / width).powi(2)).exp();
            moments = [moments[0] + weight, moments[1] + weight * x, moments[2] + weight * x * x];
            sums = [sums[0] + value * weight, sums[1] + value * (weight * x)];
        }
        let determinant = moments[0] * moments[2] - moments[1] * moments[1];
        let fitted = (sums[0] * moments[2] - sums[1] * moments[1]) * (1.0 / determinant);
        if determinant.is_normal() { fitted } else { values[i] }
    };
    (0..values.len()).map(at).collect()
}

/// The value that this share of some are below.
fn quantile(values: impl Iterator<Item = f64>, share: f64) -> f64 {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.get((share * values.len() as f64) as usize).copied().unwrap_or(0.0)
}

fn halves(limb: Limb, places: &[Vec3]) -> [Vec3; 2] {
    [0, 1].map(|half| places[limb.joints[half + 1]] - places[limb.joints[half]])
}

/// The middle between the roots, the knees or the ends of a pair.
fn middle(pair: [Limb; 2], joint: usize, places: &[Vec3]) -> Vec3 {
    places[pair[0].joints[joint]].lerp(places[pair[1].joints[joint]], 0.5)
}

fn spine(biped: &Biped, places: &[Vec3]) -> Vec3 {
    (middle(biped.arms, 0, places) - middle(biped.legs, 0, places)).unit()
}

/// The first frame after any T-pose that was put before the motion.
fn first_frame(bvh: &Bvh, biped: &Biped) -> usize {
    let start = bvh.places(0);
    let is_level = |half: Vec3| half.unit().dot(spine(biped, &start)).abs() < LEVEL;
    if !biped.arms.iter().flat_map(|&arm| halves(arm, &start)).all(is_level) {
        return 0;
    }
    let hands = |frame: usize| {
        let places = bvh.places(frame);
        biped.arms.map(|arm| places[arm.joints[2]])
    };
    let speed = |frame: usize| {
        hands(frame - 1).into_iter().zip(hands(frame)).map(|(a, b)| (b - a).length()).sum::<f64>()
    };
    // A few dozen frames tell enough, however many there are.
    let spread = |frames: usize| (1..frames).step_by(1 + frames / 64);
    let usual = quantile(spread(bvh.frames).map(speed), 0.8);
    let fading = ((T_POSE.0 / bvh.step) as usize).saturating_add(2).min(bvh.frames);
    spread(fading).rfind(|&frame| speed(frame) > T_POSE.1 * usual).unwrap_or(0)
}

/// Puts the left of each pair first, and gives the direction that is up.
fn orient(bvh: &Bvh, biped: &mut Biped, frames: &[Vec<Vec3>]) -> Result<Vec3> {
    let mean = |of: &dyn Fn(&[Vec3]) -> Vec3| Vec3::mean(frames.iter().map(|places| of(places)));
    let legs =
        |places: &[Vec3]| (middle(biped.legs, 0, places) - middle(biped.legs, 2, places)).unit();
    let stretch = frames.iter().map(|places| spine(biped, places).dot(legs(places))).sum::<f64>();
    let hanging =
        |places: &[Vec3]| (middle(biped.arms, 0, places) - middle(biped.arms, 2, places)).unit();
    if stretch < UPRIGHT * frames.len() as f64 && mean(&legs).dot(mean(&hanging)) > 1.0 - UPRIGHT {
        return Err(refusal(
            "is of something on all fours, and not of a biped",
            "choose one of a person",
        ));
    }
    let upright = mean(&|places| spine(biped, places) + legs(places));
    let axis = least_by(0..3, |&axis| -upright.0[axis].abs()).unwrap_or(1);
    let up = Vec3::axis(axis) * upright.0[axis].signum();

    let across =
        |pair: [Limb; 2], places: &[Vec3]| places[pair[0].joints[0]] - places[pair[1].joints[0]];
    // Knees and toes point ahead.
    let agreement = |places: &Vec<Vec3>| {
        let ahead = biped.legs.map(|leg| {
            let [thigh, shin] = halves(leg, places).map(Vec3::unit);
            thigh - shin + (places[leg.tip] - places[leg.joints[2]]).unit()
        });
        across(biped.legs, places).unit().cross(up).dot(ahead[0] + ahead[1])
    };
    let is_left_first = match biped.legs.map(|leg| side_by_name(&bvh.joints[leg.joints[0]])) {
        [Some(first), Some(second)] if first != second => first,
        _ => frames.iter().map(agreement).sum::<f64>() >= 0.0,
    };
    if !is_left_first {
        biped.legs.reverse();
    }
    let alike = |places: &Vec<Vec3>| across(biped.arms, places).dot(across(biped.legs, places));
    if frames.iter().map(alike).sum::<f64>() < 0.0 {
        biped.arms.reverse();
    }
    Ok(up)
}

fn samples(biped: &Biped, frames: &[Vec<Vec3>], up: Vec3, rate: f64) -> Vec<Sample> {
    let each =
        |of: &dyn Fn(&[Vec3]) -> Vec3| Vec::from_iter(frames.iter().map(|places| of(places)));
    let leftwards = each(&|places| {
        let across =
            |pair: [Limb; 2]| (places[pair[0].joints[0]] - places[pair[1].joints[0]]).unit();
        across(biped.arms) + across(biped.legs)
    });
    let lefts = trend(&leftwards, TURNING * rate);
    let homes = trend(&each(&|places| middle(biped.legs, 0, places)), TRAVELLING * rate);
    let leg: f64 = halves(biped.legs[0], &frames[0]).map(Vec3::length).iter().sum();
    let height = |leg: Limb, places: &[Vec3]| places[leg.joints[2]].dot(up);
    let lower =
        |places: &Vec<Vec3>| height(biped.legs[0], places).min(height(biped.legs[1], places));
    let floor = quantile(frames.iter().map(lower), ON_THE_FLOOR.0) + ON_THE_FLOOR.1 * leg;

    let pitch = |leg: Limb, places: &[Vec3]| {
        (places[leg.tip] - places[leg.joints[2]]).unit().dot(up).clamp(-1.0, 1.0).asin()
    };
    // A foot is flat when it is lowest.
    let flat = biped.legs.map(|own| {
        let low = quantile(frames.iter().map(|places| height(own, places)), ON_THE_FLOOR.0);
        let down = frames.iter().filter(|places| height(own, places) <= low);
        quantile(down.map(|places| pitch(own, places)), 0.5)
    });
    let sample = |((places, left), home): ((&Vec<Vec3>, Vec3), Vec3)| {
        let ahead = left.cross(up).unit();
        let own = |v: Vec3| Vec3([v.dot(ahead), v.dot(up.cross(ahead)), v.dot(up)]);
        let pair =
            |pair: [Limb; 2]| pair.map(|limb| halves(limb, places).map(|half| own(half.unit())));
        let mut feet = own(middle(biped.legs, 2, places) - home);
        feet.0[2] = (lower(places) - floor).max(0.0);
        let spine = spine(biped, places);
        Sample {
            spine: own(spine),
            head: own(biped.head.map_or(spine, |[neck, top]| (places[top] - places[neck]).unit())),
            arms: pair(biped.arms),
            legs: pair(biped.legs),
            feet: feet * (1.0 / leg),
            toes: [0, 1].map(|side| pitch(biped.legs[side], places) - flat[side]),
        }
    };
    frames.iter().zip(lefts).zip(homes).map(sample).collect()
}

impl Capture {
    pub fn read(name: String, text: &str) -> Result<Self> {
        let bvh = Bvh::parse(text)?;
        let mut biped = Biped::find(&bvh.joints, &bvh.places(bvh.frames - 1))?;
        let (first, last) = (first_frame(&bvh, &biped), bvh.frames - 1);
        let seconds = last as f64 * bvh.step;
        let steps = ((seconds * RATE).round() as usize).clamp(last.min(1), last);
        let between_frames = |step: usize| {
            let at = (step as f64 / steps.max(1) as f64 * last as f64).max(first as f64);
            let [before, after] =
                [at.floor(), at.ceil()].map(|frame| bvh.places(last.min(frame as usize)));
            Vec::from_iter(before.into_iter().zip(after).map(|(a, b)| a.lerp(b, at.fract())))
        };
        let frames = Vec::from_iter((0..=steps).map(between_frames));
        let up = orient(&bvh, &mut biped, &frames)?;
        let row = |Sample { spine, head, arms, legs, feet, toes }| {
            let limbs = [arms, legs].into_iter().flatten().flatten();
            let vectors =
                [spine, head, feet, Vec3([toes[0], toes[1], 0.0])].into_iter().chain(limbs);
            vectors.flat_map(|one| one.0).map(|number| (UNIT * number).round() as i16).collect()
        };
        let rate = if seconds > 0.0 { steps as f64 / seconds } else { RATE };
        let samples = samples(&biped, &frames, up, rate).into_iter().map(row).collect();
        Ok(Self { name, seconds, samples })
    }

    pub(super) fn is_sound(&self) -> bool {
        (0.0..=limits::CAPTURED_SECONDS).contains(&self.seconds)
            && !self.samples.is_empty()
            && self.samples.iter().all(|row| row.len() == WIDTH)
    }

    pub(super) fn samples(&self) -> Vec<Sample> {
        let sample = |row: &Vec<i16>| {
            let vector = |i: usize| Vec3([0, 1, 2].map(|k| f64::from(row[3 * i + k]) / UNIT));
            let pair =
                |first: usize| [0, 2].map(|side| [0, 1].map(|half| vector(first + side + half)));
            let [spine, head, feet, Vec3([left, right, _])] = [0, 1, 2, 3].map(vector);
            Sample { spine, head, feet, toes: [left, right], arms: pair(4), legs: pair(8) }
        };
        self.samples.iter().map(sample).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn person() -> String {
        let joint = |name: &str, offset: &str, inner: &str| {
            format!(
                "JOINT {name} {{ OFFSET {offset} CHANNELS 3 Zrotation Xrotation \
                 Yrotation {inner} }}\n"
            )
        };
        let limb = |names: [&str; 3], root: String| {
            let end = joint(names[2], "0 -4 0", "End Site { OFFSET 0 0 1 }");
            joint(names[0], &root, &joint(names[1], "0 -4 0", &end))
        };
        let pair = |names, y: u32| [1, -1].map(|x| limb(names, format!("{x} {y} 0"))).concat();
        let chest = joint("chest", "0 5 0", &pair(["arm", "elbow", "hand"], 1));
        let rows = String::from_iter((0..6).map(|i| format!("{i} ").repeat(3 * 14) + "\n"));
        let root = joint("hips", "0 0 0", &(pair(["hip", "knee", "foot"], 0) + &chest));
        format!(
            "HIERARCHY\nROOT{}MOTION\nFrames: 6\nFrame Time: 0.1\n{rows}",
            &root["JOINT".len()..]
        )
    }

    #[test]
    fn a_file_that_is_cut_anywhere_is_refused() {
        let text = person();
        assert!((Capture::read(String::new(), &text).unwrap().seconds - 0.5).abs() < 1e-9);
        for end in 0..text.trim_end().len() {
            assert!(Capture::read(String::new(), &text[..end]).is_err(), "{end}");
        }
    }

    const WORDS: [&str; 20] = [
        "",
        "{",
        "}",
        "} }",
        "JOINT",
        "ROOT",
        "End Site {",
        "OFFSET",
        "CHANNELS",
        "MOTION",
        "Xposition",
        "é",
        "0",
        "1",
        "-1",
        "1e11",
        "1e-300",
        "NaN",
        "inf",
        "99999999999",
    ];

    proptest! {
        #![proptest_config(seeded(20_000))]

        #[test]
        fn a_garbled_file_gives_a_sound_capture_or_one_line(
            changes in prop::collection::vec((any::<prop::sample::Index>(), 0..WORDS.len()), 1..4),
        ) {
            let text = person();
            let mut words = Vec::from_iter(text.split_whitespace());
            for (place, word) in changes {
                *place.get_mut(&mut words) = WORDS[word];
            }
            match Capture::read(String::new(), &words.join(" ")) {
                Ok(capture) => prop_assert!(capture.is_sound()),
                Err(error) => prop_assert!(error.to_string().lines().count() == 1),
            }
        }
    }
}
