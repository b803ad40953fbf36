//! Shapes and settings that the unit tests share.

use kurbo::{Point, Vec2};
use proptest::test_runner::{Config, RngSeed};

use crate::{Cancel, Region};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(2020), failure_persistence: None, ..Config::default() }
}

pub fn rectangle(x0: f64, y0: f64, x1: f64, y1: f64) -> Vec<Point> {
    [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from).to_vec()
}

pub fn polygon(x: f64, y: f64, radius: f64, sides: u32) -> Vec<Point> {
    let angle = |i| std::f64::consts::TAU * f64::from(i) / f64::from(sides);
    (0..sides).map(|i| Point::new(x, y) + radius * Vec2::from_angle(angle(i))).collect()
}

pub fn disc(x: f64, y: f64, radius: f64) -> Vec<Point> {
    polygon(x, y, radius, 180)
}

/// A ring through random points of the unit square. It crosses itself.
pub fn scribble(seed: u64, points: usize) -> Vec<Point> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..points).map(|_| Point::new(random.f64(), random.f64())).collect()
}

/// What the rings enclose by the even-odd rule.
pub fn region_of(rings: &[Vec<Point>]) -> Region {
    Region::from_polygons(&[rings.to_vec()], true, &Cancel::default()).unwrap()
}
