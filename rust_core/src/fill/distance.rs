//! Signed distances on a grid, which answer in a few nanoseconds.

use kurbo::{Point, Rect, Vec2};
use rayon::prelude::*;
use wide::f32x4;

use super::quads::{Points, Slopes, all};

/// A distance, and the direction in which it grows.
pub type Slope = (f64, Vec2);

/// Values at the nodes of a square grid, row by row.
#[derive(Debug, Clone)]
pub struct Nodes {
    pub origin: Point,
    /// The side of a cell.
    pub cell: f64,
    pub columns: usize,
    pub values: Vec<f32>,
}

/// Distances at the nodes of a square grid, and bilinear between them.
#[derive(Debug, Clone)]
pub struct DistanceGrid {
    origin: Point,
    /// The side of a cell.
    pub cell: f64,
    per_unit: f64,
    columns: usize,
    /// The greatest coordinates, in cells, that still have a cell around them.
    last: Vec2,
    /// Each node with the one below it, so that the corners of a cell are read at once.
    pairs: Vec<[f32; 2]>,
}

/// Keeps a coordinate on the last line of nodes within the cell before that line. It is large
/// enough to show in an `f32`, on grids of up to 4,000 cells across.
const WITHIN: f64 = 5e-4;

impl Nodes {
    /// A grid over `area` in which every node has one `value`.
    pub fn constant(area: Rect, cell: f64, value: f64) -> Self {
        let nodes = |length: f64| (length / cell - WITHIN).ceil().max(1.0) as usize + 1;
        let (columns, rows) = (nodes(area.width()), nodes(area.height()));
        Self { origin: area.origin(), cell, columns, values: vec![value as f32; columns * rows] }
    }

    /// A grid over `area` with the values of a function.
    pub fn new(area: Rect, cell: f64, value_at: &(dyn Fn(Point) -> f64 + Sync)) -> Self {
        let mut grid = Self::constant(area, cell, 0.0);
        grid.values.par_chunks_mut(grid.columns).enumerate().for_each(|(row, values)| {
            for (column, value) in values.iter_mut().enumerate() {
                *value =
                    value_at(area.origin() + cell * Vec2::new(column as f64, row as f64)) as f32;
            }
        });
        grid
    }

    /// Lowers the nodes within `reach` of `centre` to the values of a function, which is given
    /// their offsets from that centre. A few nodes beyond may be lowered too.
    #[inline(always)]
    pub fn lower(&mut self, centre: Point, reach: f64, distance: impl Fn(Points) -> f32x4) {
        let (middle, reach) = ((centre - self.origin) / self.cell, reach / self.cell);
        let span = |middle: f64, half: f64, nodes: usize| {
            ((middle - half + 1.0) as usize)..((middle + half + 1.0) as usize).min(nodes)
        };
        let (columns, cell) = (self.columns, all(self.cell));
        for row in span(middle.y, reach, self.values.len() / columns) {
            let down = row as f64 - middle.y;
            let half = (reach * reach - down * down).max(0.0).sqrt();
            for column in span(middle.x, half, columns).step_by(4) {
                let column = column.min(columns - 4);
                let across =
                    all(column as f64 - middle.x) + f32x4::from_array([0.0, 1.0, 2.0, 3.0]);
                let nodes: &mut [f32; 4] = self.values[row * columns + column..]
                    .first_chunk_mut()
                    .expect("it is in a row");
                let lowered = distance(Points { x: across, y: all(down) }.scaled(cell));
                *nodes = f32x4::from_array(*nodes).fast_min(lowered).to_array();
            }
        }
    }
}

impl From<Nodes> for DistanceGrid {
    fn from(Nodes { origin, cell, columns, values }: Nodes) -> Self {
        let rows = values.len() / columns;
        let last = Vec2::new((columns - 1) as f64 - WITHIN, (rows - 1) as f64 - WITHIN);
        let pairs = values.iter().zip(&values[columns..]).map(|(&own, &below)| [own, below]);
        Self { origin, cell, per_unit: 1.0 / cell, columns, last, pairs: pairs.collect() }
    }
}

impl DistanceGrid {
    /// A grid over `area` with the values of a function.
    pub fn new(area: Rect, cell: f64, distance: impl Fn(Point) -> f64 + Sync) -> Self {
        Nodes::new(area, cell, &distance).into()
    }

    /// The two left corners of a cell and then the two right ones, each from the top.
    #[inline(always)]
    fn corners(&self, cell: u32) -> [f32; 4] {
        let (all, first) = (self.pairs.as_flattened(), 2 * cell as usize);
        all[first..first + 4].try_into().expect("there are four")
    }

    /// The same as [`Self::at`], for four offsets from one `centre`.
    #[inline(always)]
    pub fn around(&self, centre: Point, offsets: Points) -> Slopes {
        let per_unit = all(self.per_unit);
        let Points { x, y } =
            offsets.scaled(per_unit).plus(Points::all((centre - self.origin) * self.per_unit));
        let bounded = |value: f32x4, most: f64| value.fast_max(f32x4::ZERO).fast_min(all(most));
        let (x, y) = (bounded(x, self.last.x), bounded(y, self.last.y));
        let [left, top] = [x, y].map(|own| own.fast_trunc_int().round_float());
        let first = (top * all(self.columns as f64) + left).fast_trunc_int().to_array();
        let corners = |lane: usize| f32x4::from_array(self.corners(first[lane] as u32));
        let [a, c, b, d] = f32x4::transpose([corners(0), corners(1), corners(2), corners(3)]);
        let (across, down) = (x - left, y - top);
        let (upper, lower) = (a + (b - a) * across, c + (d - c) * across);
        let slope = Points { x: (b - a) + ((d - c) - (b - a)) * down, y: lower - upper };
        Slopes { distance: upper + (lower - upper) * down, away: slope.scaled(per_unit) }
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
        let [a, c, b, d] = self.corners((row * self.columns as i32 + column) as u32).map(f64::from);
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

    #[test]
    fn four_at_once_are_as_one_by_one_even_far_off_the_grid() {
        let grid = DistanceGrid::new(Rect::new(-1.0, 0.0, 1.0, 3.0), 0.1, |p| p.x * p.y);
        let x = f32x4::from_array([0.03, -9.0, 1e30, 0.77]);
        let (centre, offsets) = (Point::new(0.1, 1.0), Points { x, y: -x });
        let found = grid.around(centre, offsets);
        for lane in 0..4 {
            let (value, slope) = grid.at(centre + offsets.get(lane).to_vec2());
            assert!((f64::from(found.distance.as_array()[lane]) - value).abs() < 1e-5);
            assert!((found.away.get(lane).to_vec2() - slope).length() < 1e-4);
        }
    }
}
