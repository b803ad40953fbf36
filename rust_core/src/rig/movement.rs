//! Noticing that artwork was moved, turned or scaled as a whole.
//!
//! Inkscape may write such a move as a transform, or into the path data. So it is measured, from
//! where the landmarks of the objects were and where they are now.

use kurbo::{Affine, Point};
use serde::{Deserialize, Serialize};

use crate::geometry::best_fit;

/// How far an editor's sums may move a point, as a share of the artwork's size.
const SLACK: f64 = 3e-4;

/// A map that is this close to all landmarks is the true one, and no simpler map is sought.
const EXACT: f64 = SLACK / 100.0;

/// So many of the largest objects have a say. A few can then be edited, and the rest still agree.
pub(super) const WITNESSES: usize = 12;

/// Points on a line fix no affine map. Across it, the map is held to a rotation by this weight,
/// which is too little to matter for any other points.
const HOLD_ACROSS_A_LINE: f64 = 1e-12;

/// Points whose spread across is less than this share of their spread along are on a line.
const ON_A_LINE: f64 = 1e-4;

/// A map that scales areas by less than this cannot be undone.
const FLAT: f64 = 1e-18;

/// A simpler map is preferred while it misses by at most this many times as much as the best.
const AS_GOOD: f64 = 3.0;

/// The landmarks of one object as they were and as they are.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub before: &'a [Point],
    pub now: &'a [Point],
    /// How far rounding may have moved them.
    pub rounding: f64,
}

/// How artwork has been moved, in root units.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Movement {
    pub map: Affine,
    /// The farthest that a landmark is from where the map puts it.
    pub error: f64,
}

impl Movement {
    pub const NONE: Self = Self { map: Affine::IDENTITY, error: 0.0 };
}

/// The factor by which a map makes lengths grow on average.
pub fn scale(map: Affine) -> f64 {
    map.determinant().abs().sqrt()
}

impl Pair<'_> {
    /// The most by which `map` misses a landmark.
    pub fn error(&self, map: Affine) -> f64 {
        if self.before.len() != self.now.len() {
            return f64::INFINITY;
        }
        let misses = self.before.iter().zip(self.now).map(|(&p, &now)| (map * p).distance(now));
        misses.fold(0.0, f64::max)
    }

    /// Whether the object has followed `map`, in artwork of this `size`.
    pub fn follows(&self, map: Affine, size: f64) -> bool {
        self.error(map) < SLACK * size * scale(map) + self.rounding
    }
}

fn are_on_a_line(points: &[Point]) -> bool {
    let spans = || points.iter().map(|&p| p - points[0]);
    let along = spans().max_by(|a, b| a.hypot2().total_cmp(&b.hypot2())).unwrap_or_default();
    spans().all(|span| span.cross(along).abs() <= ON_A_LINE * along.hypot2())
}

/// The best translation, similarity and affine map for some objects, in that order.
pub fn fits(pairs: &[Pair]) -> Vec<Affine> {
    let matches =
        pairs.iter().flat_map(|pair| pair.before.iter().zip(pair.now).map(|(&a, &b)| (a, b, 1.0)));
    let mut fits =
        vec![best_fit::translation(matches.clone()), best_fit::similarity(matches.clone())];
    if !are_on_a_line(&Vec::from_iter(matches.clone().map(|one| one.0))) {
        fits.push(best_fit::affinity(matches, HOLD_ACROSS_A_LINE));
    }
    fits.retain(|fit| fit.is_finite() && fit.determinant().abs() > FLAT);
    fits
}

/// The map that most of the objects have followed, if most have followed one. They are given from
/// the largest down.
pub fn movement(pairs: &[Pair], size: f64) -> Option<Movement> {
    let pairs = &pairs[..pairs.len().min(WITNESSES)];
    let unmoved = pairs.iter().filter(|pair| pair.error(Affine::IDENTITY) < EXACT * size).count();
    if 2 * unmoved >= pairs.len() {
        return (!pairs.is_empty()).then_some(Movement::NONE);
    }
    let followers =
        |map: Affine| Vec::from_iter(pairs.iter().copied().filter(|pair| pair.follows(map, size)));
    let candidates = pairs.iter().flat_map(|&pair| fits(&[pair]));
    let agreed = candidates.map(followers).rev().max_by_key(Vec::len)?;
    if 2 * agreed.len() <= pairs.len() {
        return None;
    }
    let measured = |map: Affine| Movement {
        map,
        error: agreed.iter().map(|pair| pair.error(map)).fold(0.0, f64::max),
    };
    let fits: Vec<Movement> =
        std::iter::once(Affine::IDENTITY).chain(fits(&agreed)).map(measured).collect();
    // The simplest map that is about as good as any, so that a plain move stays a plain move.
    let least = fits.iter().map(|fit| fit.error).fold(f64::MAX, f64::min);
    fits.into_iter().find(|fit| fit.error <= (AS_GOOD * least).max(EXACT * size))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{scribble, seeded};
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn the_map_of_the_majority_is_found(seed: u64, angle in 0.0..6.0, stretch in 0.5..2.0) {
            let map = Affine::rotate(angle).then_scale_non_uniform(stretch, -1.0).then_translate((3.0, 4.0).into());
            let before: Vec<_> = (0..5).map(|i| scribble(seed ^ i, 6)).collect();
            let mut now: Vec<Vec<Point>> = before.iter().map(|own| own.iter().map(|&p| map * p).collect()).collect();
            (now[0], now[3]) = (scribble(!seed, 6), before[3].clone());
            let pairs = Vec::from_iter(before.iter().zip(&now).map(|(before, now)| Pair { before, now, rounding: 0.0 }));
            let found = movement(&pairs, 1.0).unwrap().map.as_coeffs();
            prop_assert!(found.iter().zip(map.as_coeffs()).all(|(a, b)| (a - b).abs() < 1e-8));
            prop_assert_eq!(movement(&pairs[..2], 1.0), None);
        }
    }
}
