//! An affine map as transforms that all players can play: two scalings, and a rigid motion.
//!
//! A radial gradient or a pattern on a bent shape is stretched along with it. Neither SMIL in
//! WebKit nor Lottie can animate its matrix, so the whole shape is drawn in a space that is
//! stretched.

use kurbo::{Affine, Point, Vec2};

use super::Frames;
use crate::geometry::best_fit;

/// A map that squashes anything to less than this share is not played so.
const FLATTEST: f64 = 0.1;

#[derive(Clone)]
pub struct Stretch {
    pub centre: Point,
    /// About that: first along the two diagonals, and then along x and y.
    pub scalings: Frames<[Vec2; 2]>,
}

impl Stretch {
    /// The stretch and the rigid motion after it that make up some `maps`. Unlike the axes of a
    /// singular value decomposition, these do not swing round where a map is nearly rigid.
    pub fn of(maps: &[Affine], centre: Point) -> Option<(Self, Frames<Affine>)> {
        let split = |&map: &Affine| {
            let [a, b, c, d, ..] = map.as_coeffs();
            // Turned back by this angle, its two rows have their terms in the same ratio.
            let turn = Vec2::from_angle(
                Vec2::new(a * a - b * b - c * c + d * d, 2.0 * (a * b - c * d)).atan2() / 2.0,
            );
            let turn = best_fit::turning(turn * turn.dot(best_fit::nearest_turn(map)).signum());
            let [a, b, c, d, ..] = (turn.inverse() * map).as_coeffs();
            let shear = (b + c) / (a + d);
            let scalings = [Vec2::new(1.0 + shear, 1.0 - shear), Vec2::new(a, d)];
            let is_sound = scalings.iter().all(|own| own.x > FLATTEST && own.y > FLATTEST);
            is_sound.then(|| (scalings, best_fit::through(turn, centre, map * centre)))
        };
        let (scalings, motions) = maps.iter().map(split).collect::<Option<_>>()?;
        Some((Self { centre, scalings }, motions))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;
    use std::f64::consts::FRAC_PI_4;

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn the_parts_give_the_map(angle in -3.1..3.1f64, skew in -0.5..0.5f64, x in 0.6..1.6f64) {
            let map = Affine::skew(skew, 0.0).then_scale_non_uniform(x, 1.0).then_rotate(angle);
            let (Stretch { scalings, .. }, motions) = Stretch::of(&[map], Point::ZERO).unwrap();
            let [diagonal, upright] = scalings[0].map(|v| Affine::scale_non_uniform(v.x, v.y));
            let turn = Affine::rotate(FRAC_PI_4);
            let made = (motions[0] * upright * turn * diagonal * turn.inverse()).as_coeffs();
            prop_assert!(made.iter().zip(map.as_coeffs()).all(|(a, b)| (a - b).abs() < 1e-9));
        }
    }
}
