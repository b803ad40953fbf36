//! The outlines of what is opaque in a bitmap, or of what is dark, by marching squares.

use std::collections::BTreeMap;

use kurbo::{Point, Rect, Vec2};

use super::decoding::Pixels;
use crate::geometry::polyline;
use crate::svg::colour::{self, Rgba};

/// A larger bitmap is reduced to at most this many cells along a side before it is traced.
const MOST_CELLS: usize = 1024;

/// The outline strays from the traced one by this share of a cell, which takes out most steps.
const SMOOTHING: f64 = 0.3;

/// A speck or a pinhole with less than this share of the bitmap's area is noise.
const SPECK: f64 = 2e-5;

/// A bitmap has transparency if any pixel is less opaque than this.
const OPAQUE: u8 = 250;

/// Tones that differ by less than this share are one.
const LEAST_CONTRAST: f32 = 0.1;

/// A value for each cell of a bitmap, from 0 to 1.
struct Cells {
    columns: usize,
    rows: usize,
    values: Vec<f32>,
}

impl Cells {
    fn of(pixels: &Pixels, value: fn([u8; 4]) -> f32) -> Self {
        let side = pixels.width.max(pixels.height).div_ceil(MOST_CELLS);
        let (columns, rows) = (pixels.width.div_ceil(side), pixels.height.div_ceil(side));
        let mut sums = vec![(0.0, 0.0); columns * rows];
        for (y, row) in pixels.rgba.as_chunks().0.chunks(pixels.width).enumerate() {
            let cells = &mut sums[y * rows / pixels.height * columns..];
            for (x, &pixel) in row.iter().enumerate() {
                let cell = &mut cells[x * columns / pixels.width];
                *cell = (cell.0 + value(pixel), cell.1 + 1.0);
            }
        }
        Self { columns, rows, values: sums.into_iter().map(|(sum, count)| sum / count).collect() }
    }

    /// The rings around the cells that are above a `level`, in cells. They are to be filled
    /// even-odd. Cells that touch at a corner are joined.
    fn rings(&self, level: f32) -> Vec<Vec<Point>> {
        type Node = (isize, isize);
        let value = |(x, y): Node| {
            let is_within =
                (0..self.columns as isize).contains(&x) && (0..self.rows as isize).contains(&y);
            is_within.then(|| self.values[y as usize * self.columns + x as usize])
        };
        let is_in = |node: Node| value(node).is_some_and(|own| own > level);
        // A crossing lies between a node that is in and one that is not. Each leads to the next.
        let mut next = BTreeMap::<(Node, Node), (Node, Node)>::new();
        for y in -1..self.rows as isize {
            for x in -1..self.columns as isize {
                let corners = [(x, y), (x + 1, y), (x + 1, y + 1), (x, y + 1)];
                let (inside, at) = (corners.map(is_in), |i: usize| corners[i % 4]);
                for from in (0..4).filter(|&i| inside[i] && !inside[(i + 1) % 4]) {
                    let to = (from + 2..).find(|&i| inside[i % 4]).expect("it comes round");
                    next.insert((at(from), at(from + 1)), (at(to), at(to - 1)));
                }
            }
        }
        let place = |(inner, outer): (Node, Node)| {
            let share = value(inner).zip(value(outer)).map_or(0.5, |(a, b)| (a - level) / (a - b));
            let centre = |(x, y): Node| Point::new(x as f64 + 0.5, y as f64 + 0.5);
            centre(inner).lerp(centre(outer), share.into())
        };
        let mut rings = Vec::new();
        while let Some((first, second)) = next.pop_first() {
            let others = std::iter::successors(Some(second), |crossing| next.remove(crossing));
            rings.push(others.map(place).collect());
            debug_assert!(!next.contains_key(&first));
        }
        rings
    }

    /// The same in `pixels`, smoothed and without noise.
    fn outline(&self, level: f32, pixels: &Pixels) -> Vec<Vec<Point>> {
        let cell = Vec2::new(
            pixels.width as f64 / self.columns as f64,
            pixels.height as f64 / self.rows as f64,
        );
        let least = SPECK * self.values.len() as f64;
        let large = self.rings(level).into_iter().filter(|ring| polyline::area(ring).abs() > least);
        let in_pixels = |ring: Vec<Point>| {
            let simple = polyline::simplify_ring(&ring, SMOOTHING);
            let ring = if simple.len() > 2 { simple } else { ring };
            ring.into_iter().map(|p| Point::new(p.x * cell.x, p.y * cell.y)).collect()
        };
        large.map(in_pixels).collect()
    }
}

impl Pixels {
    pub fn is_opaque(&self) -> bool {
        self.rgba.as_chunks::<4>().0.iter().all(|pixel| pixel[3] >= OPAQUE)
    }

    /// The mean of what is seen.
    pub fn tint(&self) -> Rgba {
        let mut sums = [0_u64; 4];
        for &[red, green, blue, alpha] in self.rgba.as_chunks().0 {
            let terms = [red, green, blue, u8::MAX];
            (0..4).for_each(|i| sums[i] += u64::from(terms[i]) * u64::from(alpha));
        }
        sums.map(|sum| sum as f64 / sums[3].max(1) as f64)
    }

    /// Around what is at least half as opaque as the most opaque.
    pub fn opaque_part(&self) -> Vec<Vec<Point>> {
        if self.is_opaque() {
            let Rect { x1, y1, .. } = Rect::new(0.0, 0.0, self.width as f64, self.height as f64);
            return vec![[(0.0, 0.0), (x1, 0.0), (x1, y1), (0.0, y1)].map(Point::from).to_vec()];
        }
        let cells = Cells::of(self, |pixel| f32::from(pixel[3]) / 255.0);
        cells.outline(cells.values.iter().copied().fold(0.0, f32::max) / 2.0, self)
    }

    /// Around what is darker than halfway between the mean of the dark and that of the light. That
    /// is Ridler and Calvard's threshold, which suits grey paper and pale ink too.
    pub fn dark_part(&self) -> Vec<Vec<Point>> {
        /// The threshold hardly moves after so many rounds.
        const ROUNDS: usize = 10;
        let cells = Cells::of(self, |[red, green, blue, _]| {
            1.0 - colour::lightness([red, green, blue].map(|own| f64::from(own) / 255.0)) as f32
        });
        let values = || cells.values.iter().copied();
        let (low, high) = (values().fold(1.0, f32::min), values().fold(0.0, f32::max));
        if high - low < LEAST_CONTRAST {
            return self.opaque_part();
        }
        let mut level = low.midpoint(high);
        for _ in 0..ROUNDS {
            let mut sums = [(0.0, 0.0); 2];
            for value in values() {
                let own = &mut sums[usize::from(value > level)];
                *own = (own.0 + f64::from(value), own.1 + 1.0);
            }
            level = (sums[0].0 / sums[0].1).midpoint(sums[1].0 / sums[1].1) as f32;
        }
        cells.outline(level, self)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::seeded;
    use proptest::prelude::*;

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn the_rings_hold_just_the_cells_that_are_above_the_level(seed: u64) {
            let mut random = fastrand::Rng::with_seed(seed);
            let cells = Cells { columns: 7, rows: 5, values: (0..35).map(|_| random.f32()).collect() };
            let rings = cells.rings(0.5);
            for (i, &value) in cells.values.iter().enumerate() {
                let centre = Point::new((i % 7) as f64 + 0.5, (i / 7) as f64 + 0.5);
                let around = rings.iter().filter(|ring| polyline::encloses(ring, centre)).count();
                prop_assert_eq!(around % 2 == 1, value > 0.5);
            }
        }
    }
}
