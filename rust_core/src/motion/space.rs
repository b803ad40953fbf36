//! The little of three dimensions that captured motion needs.

use std::ops::{Add, Mul, Sub};

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Vec3(pub [f64; 3]);

impl Vec3 {
    pub const ZERO: Self = Self([0.0; 3]);

    pub fn axis(axis: usize) -> Self {
        Self([0, 1, 2].map(|i| f64::from(i == axis)))
    }

    pub fn dot(self, other: Self) -> f64 {
        (0..3).map(|i| self.0[i] * other.0[i]).sum()
    }

    pub fn cross(self, other: Self) -> Self {
        Self([(1, 2), (2, 0), (0, 1)].map(|(i, k)| self.0[i] * other.0[k] - self.0[k] * other.0[i]))
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    /// Of length 1, unless it has none.
    pub fn unit(self) -> Self {
        if self.length().is_normal() { self * (1.0 / self.length()) } else { Self::ZERO }
    }

    pub fn lerp(self, other: Self, share: f64) -> Self {
        self + (other - self) * share
    }

    pub fn mean(all: impl Iterator<Item = Self>) -> Self {
        let (sum, count) =
            all.fold((Self::ZERO, 0.0), |(sum, count), one| (sum + one, count + 1.0));
        sum * (1.0 / f64::max(count, 1.0))
    }
}

impl Add for Vec3 {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self([0, 1, 2].map(|i| self.0[i] + other.0[i]))
    }
}

impl Sub for Vec3 {
    type Output = Self;

    fn sub(self, other: Self) -> Self {
        Self([0, 1, 2].map(|i| self.0[i] - other.0[i]))
    }
}

impl Mul<f64> for Vec3 {
    type Output = Self;

    fn mul(self, factor: f64) -> Self {
        Self(self.0.map(|own| own * factor))
    }
}

/// A rotation, as where it takes the three axes.
#[derive(Clone, Copy)]
pub struct Turn([Vec3; 3]);

impl Turn {
    pub const NONE: Self =
        Self([Vec3([1.0, 0.0, 0.0]), Vec3([0.0, 1.0, 0.0]), Vec3([0.0, 0.0, 1.0])]);

    pub fn apply(self, v: Vec3) -> Vec3 {
        self.0[0] * v.0[0] + self.0[1] * v.0[1] + self.0[2] * v.0[2]
    }

    /// It, and then a turn about one of the axes as it has left them.
    pub fn then(mut self, axis: usize, angle: f64) -> Self {
        let ((sine, cosine), i, k) = (libm::sincos(angle), (axis + 1) % 3, (axis + 2) % 3);
        let (a, b) = (self.0[i], self.0[k]);
        (self.0[i], self.0[k]) = (a * cosine + b * sine, b * cosine - a * sine);
        self
    }
}
