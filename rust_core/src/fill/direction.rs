//! The direction field: which way the top of a copy points at each place.
//!
//! Angles are clockwise on the page, and 0 is upright.

use std::f64::consts::{PI, TAU};

use kurbo::{Line, Point, Rect, Vec2};
use rayon::prelude::*;

use super::distance::DistanceGrid;
use crate::geometry::polyline;

/// Points along the guides that directions are blended from.
const GUIDE_POINTS: usize = 700;

/// Cells across the container. The field is smooth, and needs no more.
const CELLS: f64 = 128.0;

/// The turn of the field under a copy is measured this share of its size before and behind it.
const HALF_CHORD: f64 = 0.35;

pub enum Field {
    /// Copies may point anywhere.
    Free,
    Upright,
    AwayFrom(Point),
    /// The x and y of the mean tangent, and of the mean tangent with its angle doubled.
    Along(Box<[DistanceGrid; 4]>),
}

/// `angle` as the nearest to 0 of all that point the same way.
pub fn least_turn(angle: f64) -> f64 {
    (angle + PI).rem_euclid(TAU) - PI
}

fn angle_of(direction: Vec2) -> f64 {
    libm::atan2(direction.x, -direction.y)
}

impl Field {
    /// The field that runs along `edges`, and blends them smoothly within `area`.
    ///
    /// A tangent counts by the inverse fourth power of its distance. Tangents with doubled angles
    /// give the line, so that guides which run opposite ways do not cancel. The plain mean then
    /// picks the way along that line.
    pub fn along(edges: &[Line], area: Rect) -> Self {
        let (points, cell) = (polyline::resample(edges, GUIDE_POINTS), 1.0 / CELLS);
        let mean = |p: Point| {
            let (mut sums, mut total) = ([0.0; 4], 0.0);
            for &(at, Vec2 { x, y }) in &points {
                let square = p.distance_squared(at) + cell * cell;
                let weight = 1.0 / (square * square);
                let terms = [x, y, x * x - y * y, 2.0 * x * y];
                sums = std::array::from_fn(|i| sums[i] + weight * terms[i]);
                total += weight;
            }
            sums.map(|sum| sum / total)
        };
        let side = CELLS as usize + 2;
        let node =
            |i: usize| area.origin() + cell * Vec2::new((i % side) as f64, (i / side) as f64);
        let means: Vec<[f64; 4]> =
            (0..side * side).into_par_iter().map(|i| mean(node(i))).collect();
        let number = |p: Point| {
            let place = ((p - area.origin()) / cell).round();
            place.y as usize * side + place.x as usize
        };
        Self::Along(Box::new(
            [0, 1, 2, 3].map(|k| DistanceGrid::new(area, cell, |p| means[number(p)][k])),
        ))
    }

    /// The angle of the field at `p`, unless it is free.
    pub fn at(&self, p: Point) -> Option<f64> {
        match self {
            Self::Free => None,
            Self::Upright => Some(0.0),
            Self::AwayFrom(centre) => Some(angle_of(p - *centre)),
            Self::Along(grids) => {
                let [x, y, doubled_x, doubled_y] = [0, 1, 2, 3].map(|k| grids[k].at(p).0);
                let (sine, cosine) = libm::sincos(libm::atan2(doubled_y, doubled_x) / 2.0);
                Some(angle_of(Vec2::new(cosine, sine) * (cosine * x + sine * y).signum()))
            }
        }
    }

    /// The angle through which the field turns along a copy that points at `angle`. Only a field
    /// with curved lines has any that a copy should follow.
    pub fn curl(&self, p: Point, angle: f64, size: f64) -> Option<f64> {
        if !matches!(self, Self::Along(_)) {
            return None;
        }
        let (sine, cosine) = libm::sincos(angle);
        let step = Vec2::new(sine, -cosine) * HALF_CHORD * size;
        // The lines matter here, not the way along them.
        let turn = least_turn(2.0 * (self.at(p + step)? - self.at(p - step)?)) / 2.0;
        Some(turn / (2.0 * HALF_CHORD))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::disc;

    #[test]
    fn a_circular_guide_gives_its_tangents_and_its_curvature() {
        let edges = Vec::from_iter(polyline::edges(&disc(0.0, 0.0, 0.4)));
        let field = Field::along(&edges, Rect::new(-0.5, -0.5, 0.5, 0.5));
        // With y downwards this guide runs clockwise, so at the top it points right.
        let top = Point::new(0.0, -0.3);
        assert!((field.at(top).unwrap() - PI / 2.0).abs() < 0.01);
        assert!((field.curl(top, PI / 2.0, 0.06).unwrap() - 0.06 / 0.3).abs() < 0.01);
    }
}
