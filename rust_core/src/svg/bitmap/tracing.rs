//! The outlines of what is opaque in a bitmap, or of what is dark, by marching squares.

use std::collections::BTreeMap;

use kurbo::{Point, Rect, Vec2};

use super::decoding::Pixels;
use crate::geometry::polyline;
use crate::svg::colour::{self, Rgba};

/// A larger bitmap is reduced to at most this many cells along a side before it is traced.
const MOST_CELLS: usize = 1024;

/// The outline strays from the traced one by this share of a cell, which takes out most steps. In a
/// small bitmap, it strays by no more than the second share of the side.
const SMOOTHING: (f64, f64) = (0.3, 0.003);

/// A bitmap of up to so many pixels a side, with no soft edge, is pixel art, whose steps are meant.
const PIXEL_ART: usize = 64;

/// Marching squares cuts each corner by half a cell, so a pixel of that is this many cells wide.
const CELLS_PER_PIXEL: usize = 8;

/// A speck or a pinhole with less than this share of the bitmap's area is noise.
const SPECK: f64 = 2e-5;

/// A bitmap is its whole rectangle if no pixel is less opaque than this.
const OPAQUE: u8 = 250;

/// A bitmap is a cut-out if more than this share of it is mostly clear, not counting its outermost
/// pixels. An export often has a soft last row, and a screenshot round corners.
const CLEAR: f64 = 0.001;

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
        let values = sums.into_iter().map(|(sum, count)| sum / count).collect();
        let cells = Self { columns, rows, values };
        if cells.is_pixel_art() { cells.divided(CELLS_PER_PIXEL) } else { cells }
    }

    fn is_pixel_art(&self) -> bool {
        let mut others = self.values.iter().filter(|&&value| value != self.values[0]);
        let second = others.next();
        self.columns.max(self.rows) <= PIXEL_ART && others.all(|value| Some(value) == second)
    }

    /// With each cell cut into so many `parts` along each side.
    fn divided(&self, parts: usize) -> Self {
        let (columns, rows) = (self.columns * parts, self.rows * parts);
        let value =
            |i: usize| self.values[i / columns / parts * self.columns + i % columns / parts];
        Self { columns, rows, values: (0..columns * rows).map(value).collect() }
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
        let smoothing = SMOOTHING.0.min(SMOOTHING.1 * self.columns.max(self.rows) as f64);
        let in_pixels = |ring: Vec<Point>| {
            let simple = polyline::simplify_ring(&ring, smoothing);
            let ring = if simple.len() > 2 { simple } else { ring };
            ring.into_iter().map(|p| Point::new(p.x * cell.x, p.y * cell.y)).collect()
        };
        large.map(in_pixels).collect()
    }
}

impl Pixels {
    pub fn is_cut_out(&self) -> bool {
        let (width, height, pixels) = (self.width, self.height, self.rgba.as_chunks::<4>().0);
        let inner = (1..height - 1).flat_map(|y| (1..width - 1).map(move |x| y * width + x));
        let clear = inner.filter(|&i| pixels[i][3] <= u8::MAX / 2).count();
        clear as f64 > CLEAR * pixels.len() as f64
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
        if self.rgba.as_chunks::<4>().0.iter().all(|pixel| pixel[3] >= OPAQUE) {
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
        let cells = Cells::of(self, |pixel| {
            let [red, green, blue, opacity] = pixel.map(|own| f64::from(own) / 255.0);
            (opacity * (1.0 - colour::lightness([red, green, blue]))) as f32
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
