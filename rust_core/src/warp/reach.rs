//! Bending a chain of bones so that its end meets a target.
//!
//! All its joints straighten or bend further together, each the way that it is bent already, until
//! the chain spans the right distance. It is then aimed. The result depends on the target alone,
//! and not on the way that the user dragged there.

use kurbo::{Affine, Point, Vec2};

/// A joint that is bent by less than this angle counts as straight, and may bend either way.
pub const STRAIGHT: f64 = 0.17;

/// A joint folds no further than this angle, which leaves room for the skin on its inner side.
const MOST_FOLD: f64 = 2.75;

/// Steps in the search for the least bending that is enough, and then halvings of one step.
const STEPS: u32 = 48;
const HALVINGS: u32 = 50;

/// Distances that differ by less than this share are equal.
const SAME: f64 = 1e-9;

pub fn length(v: Vec2) -> f64 {
    v.length_squared().sqrt()
}

/// The angle from one direction to another.
pub fn angle_between(from: Vec2, to: Vec2) -> f64 {
    libm::atan2(from.cross(to), from.dot(to))
}

pub fn turned(v: Vec2, angle: f64) -> Vec2 {
    let (sine, cosine) = libm::sincos(angle);
    v * cosine + v.turn_90() * sine
}

/// The whole length of a chain.
pub fn span(joints: &[Point]) -> f64 {
    joints.windows(2).map(|pair| length(pair[1] - pair[0])).sum()
}

/// The way that a knee or an elbow is known to bend.
#[derive(Debug, Clone, Copy)]
pub struct Way {
    /// The sign of the angle from the bone before it to the one after it.
    pub sign: f64,
    /// A joint that is bent by a greater angle goes on as it is.
    pub unless_bent_by: f64,
    /// Whether the chain first goes over to the other side of its chord.
    pub is_mirrored: bool,
}

struct Chain {
    bones: Vec<Vec2>,
    /// For each inner joint, the change of its angle that straightens it, and the one that folds it.
    changes: Vec<(f64, f64)>,
}

/// The angle at each inner joint of a chain.
fn bends(joints: &[Point]) -> Vec<f64> {
    joints.windows(3).map(|run| angle_between(run[1] - run[0], run[2] - run[1])).collect()
}

/// How much each inner joint folds, up to 1. An elbow does the work, not a wrist, so it is the more
/// the nearer a joint is to the middle.
fn weights(joints: &[Point]) -> Vec<f64> {
    let weight = |i: usize| (span(&joints[..=i]) * span(&joints[i..])).powi(2);
    let all = Vec::from_iter((1..joints.len() - 1).map(weight));
    let most = all.iter().copied().fold(f64::MIN_POSITIVE, f64::max);
    all.iter().map(|weight| weight / most).collect()
}

/// The sign of the angle that each inner joint folds to. `side` is that for a chain that is straight
/// throughout.
fn sides(joints: &[Point], side: f64, way: Option<Way>) -> Vec<f64> {
    let bends = bends(joints);
    // A straight knee bends against the ankle below it.
    let against = bends.last().filter(|last| last.abs() > STRAIGHT).map(|last| -last.signum());
    let sign = |(&bend, weight): (&f64, f64)| match way.filter(|_| weight == 1.0) {
        Some(way) if bend.abs() <= way.unless_bent_by => way.sign,
        _ if bend.abs() > STRAIGHT => bend.signum(),
        _ => against.unwrap_or(side),
    };
    bends.iter().zip(weights(joints)).map(sign).collect()
}

impl Chain {
    fn new(joints: &[Point], sides: &[f64]) -> Self {
        let change = |((bend, weight), side): ((f64, f64), &f64)| {
            (-bend, (side * MOST_FOLD - bend) * weight)
        };
        Self {
            bones: joints.windows(2).map(|pair| pair[1] - pair[0]).collect(),
            changes: bends(joints)
                .into_iter()
                .zip(weights(joints))
                .zip(sides)
                .map(change)
                .collect(),
        }
    }

    /// The bones when it is bent by `amount`, from -1 for straight to 1 for folded.
    fn bent(&self, amount: f64) -> impl Iterator<Item = Vec2> + '_ {
        let changes = self.changes.iter().map(move |&(straighten, fold)| {
            amount.abs() * if amount < 0.0 { straighten } else { fold }
        });
        let angles = std::iter::once(0.0).chain(changes).scan(0.0, |sum, change| {
            *sum += change;
            Some(*sum)
        });
        self.bones.iter().zip(angles).map(|(&bone, angle)| turned(bone, angle))
    }

    fn chord(&self, amount: f64) -> Vec2 {
        self.bent(amount).fold(Vec2::ZERO, |sum, bone| sum + bone)
    }

    /// The least bending that spans `distance`, or else that which comes closest.
    fn amount_for(&self, distance: f64) -> f64 {
        let excess = |amount: f64| length(self.chord(amount)) - distance;
        if excess(0.0).abs() <= SAME * distance {
            return 0.0;
        }
        let way = excess(0.0).signum();
        let amounts = (1..=STEPS).map(|step| way * f64::from(step) / f64::from(STEPS));
        let Some(mut enough) = amounts.clone().find(|&amount| way * excess(amount) <= 0.0) else {
            return crate::geometry::least_by(amounts, |&amount| excess(amount).abs())
                .unwrap_or(way);
        };
        let mut too_little = enough - way / f64::from(STEPS);
        for _ in 0..HALVINGS {
            let middle = too_little.midpoint(enough);
            *if way * excess(middle) <= 0.0 { &mut enough } else { &mut too_little } = middle;
        }
        enough
    }
}

/// The `joints` of a chain whose first stays and whose last is at `target`. Its bones change their
/// lengths only if no bending gets there.
pub fn reach(joints: &[Point], target: Point, way: Option<Way>) -> Vec<Point> {
    let (start, wanted) = (joints[0], target - joints[0]);
    if let Some(way) = way.filter(|way| way.is_mirrored) {
        let mirror = Affine::reflect(start, joints[joints.len() - 1] - start);
        let mirrored = Vec::from_iter(joints.iter().map(|&joint| mirror * joint));
        return reach(&mirrored, target, Some(Way { is_mirrored: false, ..way }));
    }
    // A straight limb bends towards where its end is taken, so that the elbow trails.
    let side = (joints[joints.len() - 1] - start).cross(wanted).signum();
    reach_by(joints, target, &sides(joints, side, way))
}

/// The same, with the side that each inner joint folds to. One between -1 and 1 folds less far.
pub fn reach_by(joints: &[Point], target: Point, sides: &[f64]) -> Vec<Point> {
    let (start, wanted, chain) = (joints[0], target - joints[0], Chain::new(joints, sides));
    let amount = chain.amount_for(length(wanted));
    let chord = chain.chord(amount);
    let (aim, stretch) =
        (angle_between(chord, wanted), length(wanted) / length(chord).max(f64::MIN_POSITIVE));
    let mut reached = vec![start];
    for bone in chain.bent(amount) {
        reached.push(reached[reached.len() - 1] + turned(bone, aim) * stretch);
    }
    reached[joints.len() - 1] = target;
    reached
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn two_bones_follow_the_law_of_cosines_and_keep_their_side() {
        let arm = [(0.0, 0.0), (3.0, 4.0), (6.0, 0.0)].map(Point::from);
        assert!(reach(&arm, Point::new(8.0, 0.0), None)[1].distance(Point::new(4.0, 3.0)) < 1e-9);
        assert!(reach(&arm, Point::new(0.0, 6.0), None)[1].distance(Point::new(-4.0, 3.0)) < 1e-9);
        assert!(reach(&arm, Point::new(20.0, 0.0), None)[1].distance(Point::new(10.0, 0.0)) < 1e-9);
    }
}
