//! Tapered capsules, which are what a circle sweeps as it moves and grows into another.

use std::f64::consts::TAU;

use kurbo::{Circle, Point, Vec2};

/// A circle is drawn with this many sides, which puts its area off by less than 0.1%.
const SIDES: usize = 96;

/// The convex hull of two circles.
#[derive(Debug, Clone, Copy)]
pub struct Capsule {
    pub from: Circle,
    pub to: Circle,
}

impl Capsule {
    /// The capsule that is just one circle.
    pub fn round(circle: Circle) -> Self {
        Self { from: circle, to: circle }
    }

    /// The distance between the centres of the ends.
    pub fn length(&self) -> f64 {
        (self.to.center - self.from.center).length()
    }

    /// The circle at a `share` of the way, from 0 to 1.
    pub fn at(&self, share: f64) -> Circle {
        let radius = self.from.radius + share * (self.to.radius - self.from.radius);
        Circle::new(self.from.center.lerp(self.to.center, share), radius)
    }

    /// The share of the way to the circle that `p` is least outside of, or deepest in.
    pub fn share_nearest(&self, p: Point) -> f64 {
        let (along, offset) = (self.to.center - self.from.center, p - self.from.center);
        let growth = self.to.radius - self.from.radius;
        let side2 = along.hypot2() - growth * growth;
        if side2 <= 0.0 {
            // One end holds the other, and so the whole capsule.
            return if growth > 0.0 { 1.0 } else { 0.0 };
        }
        // The sides slant, which shifts the nearest circle towards the larger end.
        let shift = along.cross(offset).abs() * growth / side2.sqrt();
        ((along.dot(offset) + shift) / along.hypot2()).clamp(0.0, 1.0)
    }

    /// How far `p` is outside the capsule; negative inside.
    pub fn gap(&self, p: Point) -> f64 {
        let circle = self.at(self.share_nearest(p));
        (p - circle.center).length() - circle.radius
    }
}

/// For each capsule, a ring of positive area that follows its outline.
pub fn outlines(capsules: &[Capsule]) -> Vec<Vec<Point>> {
    let direction = |i: usize| {
        let (sin, cos) = libm::sincos(TAU * i as f64 / SIDES as f64);
        Vec2::new(cos, sin)
    };
    let directions: Vec<Vec2> = (0..=SIDES).map(direction).collect();
    let outline = |capsule: &Capsule| {
        let corner = |end: Circle, i: usize| end.center + end.radius * directions[i];
        let mut ring = Vec::new();
        for i in 0..SIDES {
            // Each side is taken from the end that lies farther out in its direction.
            let outwards = directions[i] + directions[i + 1];
            let lead = outwards.dot(corner(capsule.to, i) - corner(capsule.from, i));
            let end = if lead > 0.0 { capsule.to } else { capsule.from };
            ring.extend([corner(end, i), corner(end, i + 1)]);
        }
        ring.dedup();
        ring
    };
    capsules.iter().map(outline).collect()
}
