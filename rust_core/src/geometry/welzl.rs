//! The smallest enclosing circle.

use kurbo::{Circle, Point, Vec2};

/// Pivots before the search falls back on a random order. Real inputs need fewer than ten.
pub const PIVOTS: usize = 24;

/// Three points are collinear if the tangent of their angle is below this, which is some tens of
/// times the rounding error.
const COLLINEAR: f64 = 1e-14;

/// A ball holds points up to this share beyond its squared radius. That keeps duplicate and
/// cocircular points from being seen as outside.
const HOLD_SLACK: f64 = 1e-12;

/// The search for the farthest point takes this many at a time. A place among them needs six bits,
/// which cost a hundredth of [`HOLD_SLACK`].
const RUN: usize = 64;

/// A circle near the origin, by its squared radius, and the points that fix it.
#[derive(Clone, Copy)]
pub struct Ball {
    pub centre: Vec2,
    radius2: f64,
    pub support: [Vec2; 3],
}

impl Ball {
    /// The ball of a single point.
    pub fn at(p: Vec2) -> Self {
        Self::across(p, p)
    }

    /// A pivot: unless the ball holds `p`, it becomes the smallest around that and its support.
    /// Tells whether it grew.
    pub fn take(&mut self, p: Vec2) -> bool {
        let grows = !self.holds(p);
        if grows {
            *self = Self::with_rim(&self.support, p);
        }
        grows
    }

    /// The ball that has `a` and `b` at the ends of a diameter.
    fn across(a: Vec2, b: Vec2) -> Self {
        Self { centre: a.lerp(b, 0.5), radius2: (a - b).hypot2() / 4.0, support: [a, b, b] }
    }

    /// The ball that has all three points on its boundary.
    fn through(a: Vec2, b: Vec2, c: Vec2) -> Self {
        let (u, v) = (b - a, c - a);
        let cross = u.cross(v);
        if cross.abs() <= COLLINEAR * u.dot(v).abs() {
            // Only rounding brings collinear points here. The outer two hold the third.
            let wider = |x: Self, y: Self| if y.radius2 > x.radius2 { y } else { x };
            return wider(wider(Self::across(a, b), Self::across(a, c)), Self::across(b, c));
        }
        let offset = (v.hypot2() * u - u.hypot2() * v).turn_90() / (2.0 * cross);
        Self { centre: a + offset, radius2: offset.hypot2(), support: [a, b, c] }
    }

    /// Whether `p` is in the ball or on it.
    fn holds(&self, p: Vec2) -> bool {
        (p - self.centre).hypot2() <= self.radius2 * (1.0 + HOLD_SLACK)
    }

    /// The smallest ball that holds `points` and has `rim` on its boundary.
    fn with_rim(points: &[Vec2], rim: Vec2) -> Self {
        let mut ball = Self::at(rim);
        for (i, &p) in points.iter().enumerate() {
            if !ball.holds(p) {
                ball = Self::across(rim, p);
                for &q in &points[..i] {
                    if !ball.holds(q) {
                        ball = Self::through(rim, p, q);
                    }
                }
            }
        }
        ball
    }
}

/// The point farthest from `origin + centre`, relative to `origin`.
fn farthest(points: &[Point], origin: Point, centre: Vec2) -> Vec2 {
    let (mut best, mut most) = (0, -1.0);
    for (run, points) in points.chunks(RUN).enumerate() {
        let top = greatest_tagged_distance(points, origin, centre);
        if top > most {
            let place = top.to_bits() as usize % RUN;
            (best, most) = (RUN * run + place, top);
        }
    }
    points[best] - origin
}

/// The greatest squared distance of up to [`RUN`] points from `origin + centre`.
///
/// Each distance has its last bits replaced by its point's place in the run. So a plain maximum,
/// which needs no branches, finds the place too.
#[inline(always)]
fn greatest_tagged_distance(points: &[Point], origin: Point, centre: Vec2) -> f64 {
    debug_assert!(points.len() <= RUN);
    let tagged = |p: Point, place: usize| {
        let bits = ((p - origin) - centre).hypot2().to_bits();
        f64::from_bits(bits & !(RUN as u64 - 1) | place as u64)
    };
    // Unlike `f64::max`, this takes no care of NaN, and so is a single instruction.
    let larger = |a: f64, b: f64| if a > b { a } else { b };
    // Four maxima that do not wait for each other can be kept in one vector.
    let (fours, rest) = points.as_chunks::<4>();
    let mut lanes = [0.0; 4];
    for (i, four) in fours.iter().enumerate() {
        lanes = std::array::from_fn(|lane| larger(lanes[lane], tagged(four[lane], 4 * i + lane)));
    }
    let rest = rest.iter().enumerate().map(|(i, &p)| tagged(p, 4 * fours.len() + i));
    rest.fold(larger(larger(lanes[0], lanes[1]), larger(lanes[2], lanes[3])), larger)
}

/// Welzl's algorithm with its recursion unrolled, on a seeded shuffle.
fn in_random_order(points: &[Point], origin: Point) -> Ball {
    let mut points: Vec<Vec2> = points.iter().map(|&p| p - origin).collect();
    fastrand::Rng::with_seed(0).shuffle(&mut points);
    let mut ball = Ball::at(points[0]);
    for (i, &p) in points.iter().enumerate() {
        if !ball.holds(p) {
            ball = Ball::with_rim(&points[..i], p);
        }
    }
    ball
}

/// The smallest circle that holds all `points`, or `None` if there are none.
///
/// This is Welzl's algorithm with Gärtner's pivoting: each pass adds the farthest point to the
/// three that fix the circle, so only hull points ever enter the recursion. If a fixed number of
/// passes does not settle it, the randomised form finishes, so the expected time is linear on
/// every input. The radius is the measured distance to the farthest point.
pub fn smallest_enclosing_circle(points: &[Point]) -> Option<Circle> {
    // Working relative to a point keeps the precision when all of them are far from zero.
    let origin = *points.first()?;
    let circle =
        |ball: Ball, far: Vec2| Circle::new(origin + ball.centre, (far - ball.centre).hypot());
    let mut ball = Ball::at(Vec2::ZERO);
    for _ in 0..PIVOTS {
        let far = farthest(points, origin, ball.centre);
        if !ball.take(far) {
            return Some(circle(ball, far));
        }
    }
    let ball = in_random_order(points, origin);
    Some(circle(ball, farthest(points, origin, ball.centre)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    fn brute_force(points: &[Point]) -> f64 {
        let mut best = f64::INFINITY;
        for a in points.iter().map(|p| p.to_vec2()) {
            for b in points.iter().map(|p| p.to_vec2()) {
                for c in points.iter().map(|p| p.to_vec2()) {
                    let centre = Ball::through(a, b, c).centre;
                    best = best.min((farthest(points, Point::ZERO, centre) - centre).hypot());
                }
            }
        }
        best
    }

    proptest! {
        #![proptest_config(seeded(200))]

        /// A small lattice is full of duplicate, collinear and cocircular points.
        #[test]
        fn matches_brute_force(cells in prop::collection::vec((-4..5, -4..5), 1..14)) {
            let points: Vec<_> =
                cells.iter().map(|&(x, y)| Point::new(0.1 * f64::from(x), 0.1 * f64::from(y))).collect();
            let right = brute_force(&points);
            prop_assert!((smallest_enclosing_circle(&points).unwrap().radius - right).abs() < 1e-9);
            prop_assert!((in_random_order(&points, points[0]).radius2.sqrt() - right).abs() < 1e-9);
        }
    }

    #[test]
    fn many_cocircular_points_far_from_the_origin() {
        let centre = Point::new(1e7, -1e7);
        let points: Vec<_> =
            (0..200_000).map(|i| centre + 3.0 * Vec2::from_angle(f64::from(i) * 1e-4)).collect();
        let circle = smallest_enclosing_circle(&points).unwrap();
        assert!((circle.radius - 3.0).abs() < 1e-7 && circle.center.distance(centre) < 1e-6);
    }

    #[test]
    fn no_points_have_no_circle() {
        assert_eq!(smallest_enclosing_circle(&[]), None);
    }
}
