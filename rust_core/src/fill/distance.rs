//! Signed distances on a grid, which answer in a few nanoseconds.

use kurbo::{Point, Rect, Vec2};
use rayon::prelude::*;

/// A distance, and the direction in which it grows.
pub type Slope = (f64, Vec2);

/// Distances at the nodes of a square grid, and bilinear between them.
#[derive(Debug, Clone, Default)]
pub struct DistanceGrid {
    origin: Point,
    /// The side of a cell.
    pub cell: f64,
    per_unit: f64,
    columns: usize,
    /// The greatest coordinates, in cells, that still have a cell around them.
    last: Vec2,
    values: Vec<f32>,
}

/// Keeps a coordinate on the last line of nodes within the cell before that line.
const WITHIN: f64 = 1e-9;

impl DistanceGrid {
    /// A grid over `area` in which every node has one `value`.
    pub fn constant(area: Rect, cell: f64, value: f64) -> Self {
        let nodes = |length: f64| (length / cell - WITHIN).ceil().max(1.0) as usize + 1;
        let (columns, rows) = (nodes(area.width()), nodes(area.height()));
        Self {
            origin: area.origin(),
            cell,
            per_unit: 1.0 / cell,
            columns,
            last: Vec2::new((columns - 1) as f64 - WITHIN, (rows - 1) as f64 - WITHIN),
            values: vec![value as f32; columns * rows],
        }
    }

    /// A grid over `area` with the values of a function.
    pub fn new(area: Rect, cell: f64, distance: impl Fn(Point) -> f64 + Sync) -> Self {
        let mut grid = Self::constant(area, cell, 0.0);
        grid.values.par_chunks_mut(grid.columns).enumerate().for_each(|(row, values)| {
            for (column, value) in values.iter_mut().enumerate() {
                *value =
                    distance(area.origin() + cell * Vec2::new(column as f64, row as f64)) as f32;
            }
        });
        grid
    }

    /// Lowers the nodes within `reach` of `centre` to the values of a function.
    #[inline]
    pub fn lower(&mut self, centre: Point, reach: f64, distance: impl Fn(Point) -> f64) {
        let (middle, reach) = ((centre - self.origin) * self.per_unit, reach * self.per_unit);
        let span = |middle: f64, half: f64, nodes: usize| {
            ((middle - half + 1.0) as usize)..((middle + half + 1.0) as usize).min(nodes)
        };
        for row in span(middle.y, reach, self.values.len() / self.columns) {
            let down = row as f64 - middle.y;
            let half = (reach * reach - down * down).max(0.0).sqrt();
            for column in span(middle.x, half, self.columns) {
                let node = self.origin + self.cell * Vec2::new(column as f64, row as f64);
                let value = &mut self.values[row * self.columns + column];
                *value = value.min(distance(node) as f32);
            }
        }
    }

    /// The distance at `p`. Beyond the grid it is that at the nearest place on it.
    #[inline(always)]
    pub fn at(&self, p: Point) -> Slope {
        let bounded = |value: f64, most: f64| {
            let value = if value > 0.0 { value } else { 0.0 };
            if value < most { value } else { most }
        };
        let x = bounded((p.x - self.origin.x) * self.per_unit, self.last.x);
        let y = bounded((p.y - self.origin.y) * self.per_unit, self.last.y);
        let (column, row) = (x as i32, y as i32);
        let (across, down) = (x - f64::from(column), y - f64::from(row));
        let first = row as usize * self.columns + column as usize;
        let nodes = &self.values[first..first + self.columns + 2];
        let [a, b, c, d] = [0, 1, self.columns, self.columns + 1].map(|i| f64::from(nodes[i]));
        let (upper, lower) = (a + (b - a) * across, c + (d - c) * across);
        let slope = Vec2::new((b - a) + ((d - c) - (b - a)) * down, lower - upper);
        (upper + (lower - upper) * down, slope * self.per_unit)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_plane_is_exact() {
        let grid =
            DistanceGrid::new(Rect::new(-1.0, 0.0, 1.0, 3.0), 0.25, |p| 0.6 * p.x - 0.8 * p.y);
        let (value, slope) = grid.at(Point::new(0.3, 1.7));
        assert!((value + 1.18).abs() < 1e-6 && (slope - Vec2::new(0.6, -0.8)).length() < 1e-5);
    }
}
