//! How a tile repeats.

use kurbo::{Point, Rect, Vec2};

use super::options::Repeat;

/// A copy is repeated over at most so many tiles to each side, however far its shadow falls.
const FARTHEST: f64 = 4.0;

#[derive(Clone)]
pub struct Tiling {
    /// The container's box.
    pub bounds: Rect,
    /// None if it is no tile.
    pub repeat: Option<Repeat>,
    /// The steps from the tile to itself and to those around it.
    pub shifts: Vec<Vec2>,
}

impl Tiling {
    pub fn new(bounds: Rect, repeat: Option<Repeat>) -> Self {
        let mut tiling = Self { bounds, repeat, shifts: Vec::new() };
        let around = bounds.inflate(0.75 * bounds.width(), 0.75 * bounds.height());
        tiling.shifts = tiling.steps(bounds, around);
        tiling
    }

    /// How far a column of tiles lies below the first.
    fn drop(&self, column: f64) -> f64 {
        let share = if self.repeat == Some(Repeat::HalfDrop) { 0.5 } else { 0.0 };
        column * share * self.bounds.height()
    }

    /// The place in the tile that `p` stands for.
    pub fn wrapped(&self, p: Point) -> Point {
        if self.repeat.is_none() {
            return p;
        }
        let (Vec2 { x, y }, size) = (p - self.bounds.origin(), self.bounds.size());
        let y = y - self.drop(x.div_euclid(size.width));
        self.bounds.origin() + Vec2::new(x.rem_euclid(size.width), y.rem_euclid(size.height))
    }

    /// The least rectangle that repeats in plain rows and columns, as an SVG pattern does.
    pub fn pattern(&self) -> Rect {
        let columns = if self.repeat == Some(Repeat::HalfDrop) { 2.0 } else { 1.0 };
        self.bounds.with_size((columns * self.bounds.width(), self.bounds.height()))
    }

    /// No step, and then those that bring a repeat of some `object` into a `window`.
    pub fn steps(&self, object: Rect, window: Rect) -> Vec<Vec2> {
        let (size, mut steps) = (self.bounds.size(), vec![Vec2::ZERO]);
        let range = |low: f64, high: f64, side: f64| {
            (low / side).ceil().max(-FARTHEST) as i32..=(high / side).floor().min(FARTHEST) as i32
        };
        if self.repeat.is_some() {
            for column in range(window.x0 - object.x1, window.x1 - object.x0, size.width) {
                let (x, y) = (f64::from(column) * size.width, self.drop(column.into()));
                let rows = range(window.y0 - object.y1 - y, window.y1 - object.y0 - y, size.height);
                let others = rows.filter(|&row| (column, row) != (0, 0));
                steps.extend(others.map(|row| Vec2::new(x, y + f64::from(row) * size.height)));
            }
        }
        steps
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_step_of_a_half_drop_leads_back_to_the_same_place() {
        let tiling = Tiling::new(Rect::new(1.0, 2.0, 5.0, 4.0), Some(Repeat::HalfDrop));
        let p = Point::new(2.0, 2.5);
        assert_eq!(tiling.shifts.len(), 11);
        assert!(tiling.shifts.contains(&Vec2::new(4.0, -1.0)));
        assert!(tiling.shifts.iter().all(|&shift| tiling.wrapped(p + shift) == p));
    }
}
