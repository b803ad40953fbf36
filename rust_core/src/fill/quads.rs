//! Circles in fours, which every processor that we build for can work on at once.
//!
//! Only operations that are rounded exactly are used, and sums are taken in a fixed order. So the
//! results are the same everywhere.

use std::cmp::Reverse;

use kurbo::{Circle, Point, Shape, Vec2};
use wide::f32x4;

use crate::geometry::least_by;

/// The radius of a circle that fills up the last quad. It overlaps nothing.
const NOTHING: f32 = -1e9;

#[inline(always)]
pub fn all(value: f64) -> f32x4 {
    f32x4::splat(value as f32)
}

/// Four points, or four directions.
#[derive(Clone, Copy)]
pub struct Points {
    pub x: f32x4,
    pub y: f32x4,
}

impl Points {
    #[inline(always)]
    pub fn all(v: Vec2) -> Self {
        Self { x: all(v.x), y: all(v.y) }
    }

    /// Turned and scaled, as by a product of complex numbers.
    #[inline(always)]
    pub fn times(self, by: Self) -> Self {
        Self { x: self.x * by.x - self.y * by.y, y: self.x * by.y + self.y * by.x }
    }

    #[inline(always)]
    pub fn plus(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y }
    }

    #[inline(always)]
    pub fn scaled(self, by: f32x4) -> Self {
        Self { x: self.x * by, y: self.y * by }
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> f32x4 {
        self.x * other.x + self.y * other.y
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> f32x4 {
        self.x * other.y - self.y * other.x
    }

    pub fn get(self, lane: usize) -> Point {
        Point::new(self.x.as_array()[lane].into(), self.y.as_array()[lane].into())
    }
}

/// Four distances, and the directions in which they grow.
#[derive(Clone, Copy)]
pub struct Slopes {
    pub distance: f32x4,
    pub away: Points,
}

impl Slopes {
    /// Puts a better value into each lane that a `mask` has.
    #[inline(always)]
    pub fn refine(&mut self, mask: f32x4, better: impl Fn(usize) -> (f64, Vec2)) {
        for lane in (0..4).filter(|lane| mask.to_bitmask() >> lane & 1 == 1) {
            let (distance, away) = better(lane);
            self.distance.as_mut_array()[lane] = distance as f32;
            self.away.x.as_mut_array()[lane] = away.x as f32;
            self.away.y.as_mut_array()[lane] = away.y as f32;
        }
    }
}

#[derive(Clone, Copy)]
pub struct Quad {
    pub centre: Points,
    pub radius: f32x4,
}

/// Some circles in quads, and a circle around each of those.
#[derive(Clone)]
pub struct Cluster {
    pub quads: Vec<Quad>,
    pub bounds: Vec<Quad>,
}

impl Cluster {
    /// The circles of a quad lie close together, so that most quads can be passed over whole.
    pub fn new(mut left: Vec<Circle>) -> Self {
        let (mut ordered, mut bounds) = (Vec::new(), Vec::new());
        let extent = |from: Point, circle: &Circle| circle.center.distance(from) + circle.radius;
        while let Some(first) =
            least_by(&left, |one| -extent(Point::ZERO, one)).map(|one| one.center)
        {
            left.sort_by_cached_key(|one| Reverse(extent(first, one).to_bits()));
            let few = left.split_off(left.len().saturating_sub(4));
            let boxes = few.iter().map(Shape::bounding_box);
            let middle = boxes.reduce(|a, b| a.union(b)).unwrap_or_default().center();
            bounds.push(Circle::new(
                middle,
                few.iter().map(|one| extent(middle, one)).fold(0.0, f64::max),
            ));
            ordered.extend(few);
        }
        Self { quads: of(&ordered), bounds: of(&bounds) }
    }
}

pub fn of(circles: &[Circle]) -> Vec<Quad> {
    let quad = |few: &[Circle]| {
        let lanes = |of: fn(&Circle) -> f64, filler: f32| {
            f32x4::from_array(std::array::from_fn(|i| {
                few.get(i).map_or(filler, |own| of(own) as f32)
            }))
        };
        let centre =
            Points { x: lanes(|own| own.center.x, 0.0), y: lanes(|own| own.center.y, 0.0) };
        Quad { centre, radius: lanes(|own| own.radius, NOTHING) }
    };
    circles.chunks(4).map(quad).collect()
}

/// The sum of the lanes of each of four vectors.
#[inline(always)]
pub fn totals(vectors: [f32x4; 4]) -> [f32; 4] {
    let [a, b, c, d] = f32x4::transpose(vectors);
    ((a + b) + (c + d)).to_array()
}
