//! Choosing the frames that a player needs, so that it can make up the others.
//!
//! Between two keys a player goes straight, at a pace that an easing curve gives. That curve is
//! fitted too, so a limb that starts and stops gently needs no more keys than its arc does.

use kurbo::{Affine, BezPath, PathEl, Point, Rect, Vec2};

use super::numbers::{Precision, SHARES};
use crate::geometry::best_fit;
use crate::motion::Timing;
use crate::svg::path_data;
use crate::warp::film::{self, Layer, Stretch, at};

/// The heights of an easing curve's handles that give an even pace. They stand at these times too.
pub const EVEN: [f64; 2] = [1.0 / 3.0, 2.0 / 3.0];

/// Between keys, a node or a handle may be off by so many tolerances. It is passing by then, and a
/// curve strays less than its handles do.
const IN_PASSING: f64 = 2.0;

/// The points of a key are on a grid of about this share of the tolerance.
const GRAIN: f64 = 0.45;

/// How firmly a fitted easing keeps to that, where one frame between two keys leaves it free.
const STEADYING: f64 = 1e-4;

/// How firmly a pivot keeps to the middle of what turns about it, in squared radians.
const CENTRING: f64 = 1e-4;

pub struct Key {
    /// The key at the very end has the number of frames.
    pub frame: usize,
    /// The frame whose value it has.
    pub value: usize,
    /// Towards the next key.
    pub easing: [f64; 2],
}

fn bernstein(t: f64) -> [f64; 3] {
    [3.0 * t * (1.0 - t) * (1.0 - t), 3.0 * t * t * (1.0 - t), t * t * t]
}

/// The easing by which going straight from the first of some values to the last meets all of them.
fn easing(values: &[&[f64]], tolerance: f64) -> Option<[f64; 2]> {
    let (from, steps) = (values[0], values.len() - 1);
    let chord = Vec::from_iter(values[steps].iter().zip(from).map(|(to, from)| to - from));
    let inner = || {
        (1..steps)
            .map(|i| (bernstein(i as f64 / steps as f64), values[i].iter().zip(from).zip(&chord)))
    };
    let fits = |&[a, b]: &[f64; 2]| {
        inner().all(|(basis, mut all)| {
            let share = a * basis[0] + b * basis[1] + basis[2];
            all.all(|((own, from), chord)| (own - from - share * chord).abs() <= tolerance)
        })
    };
    let fitted = || {
        let length = chord.iter().map(|own| own * own).sum::<f64>().max(f64::MIN_POSITIVE);
        // The normal equations of a least-squares problem in the two heights.
        let (mut aa, mut ab, mut bb, mut pull) =
            (STEADYING, 0.0, STEADYING, STEADYING * Vec2::new(EVEN[0], EVEN[1]));
        for ([a, b, c], all) in inner() {
            let share = all.map(|((own, from), chord)| (own - from) * chord).sum::<f64>() / length;
            (aa, ab, bb, pull) =
                (aa + a * a, ab + a * b, bb + b * b, pull + (share - c) * Vec2::new(a, b));
        }
        // SMIL allows no handle outside the unit square.
        let heights = [bb * pull.x - ab * pull.y, aa * pull.y - ab * pull.x];
        heights.map(|own| {
            SHARES.steps((own / (aa * bb - ab * ab)).clamp(0.0, 1.0)) as f64
                / SHARES.steps(1.0) as f64
        })
    };
    Some(EVEN).filter(fits).or_else(|| Some(fitted()).filter(fits))
}

/// The keys for some numbers in each frame. There are none if the first frame will do for all.
pub fn keys(values: &[Vec<f64>], tolerance: f64, timing: Timing) -> Vec<Key> {
    let is_first =
        |own: &Vec<f64>| own.iter().zip(&values[0]).all(|(a, b)| (a - b).abs() <= tolerance);
    if values.iter().all(is_first) {
        return Vec::new();
    }
    let last = timing.frames;
    let value = |frame: usize| {
        if frame < last {
            frame
        } else if timing.loops {
            0
        } else {
            last - 1
        }
    };
    let all = Vec::from_iter((0..=last).map(|frame| &at(values, value(frame))[..]));
    let (mut keys, mut from) = (Vec::new(), 0);
    while from < last {
        // The step is doubled until it fails, and then the gap is halved.
        let (mut good, mut bad) = ((from + 1, EVEN), last + 1);
        while good.0 + 1 < bad {
            let to = if bad > last { (2 * good.0 - from).min(last) } else { good.0.midpoint(bad) };
            match easing(&all[from..=to], tolerance) {
                Some(easing) => good = (to, easing),
                None => bad = to,
            }
        }
        keys.push(Key { frame: from, value: from, easing: good.1 });
        from = good.0;
    }
    keys.push(Key { frame: last, value: value(last), easing: EVEN });
    keys
}

/// The keys for the outlines of a shape.
pub fn of_outlines(outlines: &[BezPath], tolerance: f64, timing: Timing) -> Vec<Key> {
    let numbers = |path: &BezPath| {
        path.elements().iter().flat_map(path_data::points).flat_map(|p| [p.x, p.y]).collect()
    };
    keys(&Vec::from_iter(outlines.iter().map(numbers)), IN_PASSING * tolerance, timing)
}

/// An outline as it is written, and its precision. The points of one that has `keys` are
/// put on a grid, so that the file compresses better.
pub fn spelt(outline: &BezPath, keys: &[Key], tolerance: f64) -> (BezPath, Precision) {
    let precision = Precision::within(tolerance, keys.is_empty());
    let step = 0.1f64.powi(precision.0 as i32);
    let grain =
        if keys.is_empty() { step } else { step * (GRAIN * tolerance / step).round().max(1.0) };
    let snap = |p: Point| (grain * (p.to_vec2() / grain).round()).to_point();
    let own = |element: PathEl| match element {
        PathEl::MoveTo(p) => PathEl::MoveTo(snap(p)),
        PathEl::LineTo(p) => PathEl::LineTo(snap(p)),
        PathEl::QuadTo(a, p) => PathEl::QuadTo(snap(a), snap(p)),
        PathEl::CurveTo(a, b, p) => PathEl::CurveTo(snap(a), snap(b), snap(p)),
        PathEl::ClosePath => element,
    };
    (outline.iter().map(own).collect(), precision)
}

/// The times, in frames, at which something is shown or hidden. Each is halfway between two frames.
pub fn switches(shown: &[bool], timing: Timing) -> Vec<(f64, bool)> {
    let all = Vec::from_iter(shown.iter().copied().chain(timing.loops.then_some(shown[0])));
    let changes =
        (1..all.len()).filter(|&i| all[i] != all[i - 1]).map(|i| (i as f64 - 0.5, all[i]));
    std::iter::once((0.0, shown[0])).chain(changes).collect()
}

/// The two scalings of a stretch in each frame, the diagonal one first, and how far off each may be
/// for the `stretched` layers to be within a tolerance.
pub fn scalings(
    stretch: &Stretch,
    stretched: &[Layer],
    tolerance: f64,
) -> ([Vec<Vec<f64>>; 2], f64) {
    let reach = film::bounds(stretched).unwrap_or_default().size().max_side() + tolerance;
    let each = |scaling: usize| {
        stretch.scalings.iter().map(|own| vec![own[scaling].x, own[scaling].y]).collect()
    };
    ([each(0), each(1)], tolerance / reach)
}

/// A rigid motion in each frame, as a turn about a pivot and then a shift.
pub struct Carriage {
    /// The point that moves least, such as the shoulder of an arm.
    pub pivot: Point,
    pub shifts: Vec<Vec<f64>>,
    pub degrees: Vec<Vec<f64>>,
    /// How far off those may be, for what is carried to be within a tolerance.
    pub tolerances: [f64; 2],
    /// Its own. One that has turned right round at its end cannot go on to its start.
    pub timing: Timing,
}

impl Carriage {
    pub fn new(motions: &[Affine], carried: Rect, tolerance: f64, timing: Timing) -> Self {
        let (middle, count) = (carried.center(), motions.len() as f64);
        let turns = Vec::from_iter(motions.iter().map(|&motion| best_fit::nearest_turn(motion)));
        let mean_turn = turns.iter().copied().sum::<Vec2>() / count;
        let (mut pull, mut weight) = (Vec2::ZERO, CENTRING * count);
        for (&motion, turn) in motions.iter().zip(turns.iter().map(|&turn| turn - mean_turn)) {
            let place = (motion * middle).to_vec2();
            (pull, weight) =
                (pull - Vec2::new(turn.dot(place), turn.cross(place)), weight + turn.hypot2());
        }
        let pivot = middle + pull / weight;
        let mut degrees: Vec<Vec<f64>> = Vec::new();
        for own in turns.iter().map(|turn| turn.atan2().to_degrees()) {
            let last = degrees.last().map_or(own, |last| last[0]);
            degrees.push(vec![own + 360.0 * ((last - own) / 360.0).round()]);
        }
        let reach = pivot.distance(middle) + carried.size().to_vec2().hypot() / 2.0 + tolerance;
        let loops = timing.loops && (degrees[degrees.len() - 1][0] - degrees[0][0]).abs() < 180.0;
        Self {
            pivot,
            shifts: motions
                .iter()
                .map(|&motion| motion * pivot - pivot)
                .map(|v| vec![v.x, v.y])
                .collect(),
            degrees,
            tolerances: [tolerance / 2.0, (tolerance / 2.0 / reach).to_degrees()],
            timing: Timing { loops, ..timing },
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use proptest::prelude::*;

    const TIMING: Timing = Timing { frames: 40, fps: 24, loops: true };

    /// What a player shows at a frame.
    fn played(keys: &[Key], values: &[Vec<f64>], frame: usize) -> f64 {
        let next = keys.partition_point(|key| key.frame <= frame);
        let (from, to) = (&keys[next - 1], &keys[next]);
        let [a, b, c] = bernstein((frame - from.frame) as f64 / (to.frame - from.frame) as f64);
        let share = a * from.easing[0] + b * from.easing[1] + c;
        values[from.value][0] * (1.0 - share) + values[to.value][0] * share
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(32))]

        #[test]
        fn every_frame_is_met_within_the_tolerance(beats in 1.0..9.0f64, size in 1.0..50.0f64) {
            let wave = |i: u32| vec![size * (beats * f64::from(i) / 20.0).sin()];
            let values = Vec::from_iter((0..40).map(wave));
            let keys = keys(&values, 0.1, TIMING);
            let miss = |frame: usize| (played(&keys, &values, frame) - values[frame][0]).abs();
            prop_assert!((0..40).all(|frame| miss(frame) <= 0.1 + 1e-9));
        }
    }

    #[test]
    fn an_eased_move_there_and_back_has_three_keys() {
        let eased = |t: f64| 90.0 * t * t * (3.0 - 2.0 * t);
        let values =
            Vec::from_iter((0..40).map(|i| vec![eased(1.0 - (f64::from(i) / 20.0 - 1.0).abs())]));
        assert_eq!(
            Vec::from_iter(keys(&values, 0.05, TIMING).iter().map(|key| key.frame)),
            [0, 20, 40]
        );
        assert!(keys(&vec![vec![3.0]; 40], 0.05, TIMING).is_empty());
    }

    #[test]
    fn the_pivot_of_a_swing_is_its_hinge() {
        let hinge = Point::new(30.0, -20.0);
        let motions =
            Vec::from_iter((0..40).map(|i| Affine::rotate_about(f64::from(i) / 30.0, hinge)));
        let carriage = Carriage::new(&motions, Rect::new(30.0, 0.0, 50.0, 90.0), 0.1, TIMING);
        assert!(
            carriage.pivot.distance(hinge) < 0.1 && keys(&carriage.shifts, 0.2, TIMING).is_empty()
        );
    }
}
