//! Sets of pixels on one small square grid, for questions about a shape as a whole.
//!
//! Whether something is thick, connected or enclosed needs no exact outline, and on pixels the
//! answer does not hang on a sliver or on how the outline was drawn.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{BitAnd, BitOr, Sub};

use kurbo::{Point, Rect};

use super::polyline;

/// Pixels along each side. A finger of a whole figure is then still a few pixels wide.
pub const SIDE: usize = 256;

const WORDS: usize = SIDE * SIDE / 64;

/// A pixel's place, row by row.
pub type Pixel = usize;

pub fn centre(pixel: Pixel) -> Point {
    Point::new((pixel % SIDE) as f64 + 0.5, (pixel / SIDE) as f64 + 0.5)
}

/// The pixel that holds a point, or else the nearest.
pub fn pixel_at(p: Point) -> Pixel {
    (p.y as usize).min(SIDE - 1) * SIDE + (p.x as usize).min(SIDE - 1)
}

/// The eight pixels around one, each with the length of the step to it.
pub fn around(pixel: Pixel) -> impl Iterator<Item = (Pixel, f64)> {
    const STEPS: [(isize, isize); 8] =
        [(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)];
    STEPS.into_iter().filter_map(move |(dx, dy)| {
        let x = (pixel % SIDE).checked_add_signed(dx).filter(|&x| x < SIDE)?;
        let y = (pixel / SIDE).checked_add_signed(dy).filter(|&y| y < SIDE)?;
        Some((y * SIDE + x, if dx * dy == 0 { 1.0 } else { std::f64::consts::SQRT_2 }))
    })
}

/// The pixels whose centres some rings enclose by the even-odd rule, in order.
pub fn inside(rings: &[Vec<Point>]) -> Vec<Pixel> {
    let first_from = |at: f64| (at - 0.5).ceil().clamp(0.0, SIDE as f64) as usize;
    let mut crossings = Vec::new();
    for edge in rings.iter().flat_map(|ring| polyline::edges(ring)) {
        let (a, b) = (edge.p0, edge.p1);
        for row in first_from(a.y.min(b.y))..first_from(a.y.max(b.y)) {
            let x = a.x + (row as f64 + 0.5 - a.y) / (b.y - a.y) * (b.x - a.x);
            crossings.push(row * SIDE + first_from(x));
        }
    }
    crossings.sort_unstable();
    crossings.chunks_exact(2).flat_map(|run| run[0]..run[1]).collect()
}

/// A number for each pixel of a window, and one for all the others.
#[derive(Debug, Clone)]
pub struct Map {
    corner: (usize, usize),
    width: usize,
    values: Vec<f32>,
    outside: f32,
}

impl Map {
    fn new(window: Rect, value: f32) -> Self {
        let window = window.expand().intersect(Rect::new(0.0, 0.0, SIDE as f64, SIDE as f64));
        let (width, height) = (window.width() as usize, window.height() as usize);
        let corner = (window.x0 as usize, window.y0 as usize);
        Self { corner, width, values: vec![value; width * height], outside: value }
    }

    fn place(&self, pixel: Pixel) -> Option<usize> {
        let x = (pixel % SIDE).checked_sub(self.corner.0).filter(|&x| x < self.width)?;
        let place = (pixel / SIDE).checked_sub(self.corner.1)? * self.width + x;
        (place < self.values.len()).then_some(place)
    }

    pub fn get(&self, pixel: Pixel) -> f64 {
        f64::from(self.place(pixel).map_or(self.outside, |place| self.values[place]))
    }

    pub fn at(&self, p: Point) -> f64 {
        self.get(pixel_at(p))
    }

    fn set(&mut self, pixel: Pixel, value: f32) {
        if let Some(place) = self.place(pixel) {
            self.values[place] = value;
        }
    }

    pub fn most(&self) -> f64 {
        f64::from(self.values.iter().copied().fold(0.0, f32::max))
    }

    /// The pixels of the window whose numbers pass a test.
    pub fn passing(&self, test: impl Fn(f64) -> bool) -> Mask {
        let mut mask = Mask::default();
        for (y, row) in self.values.chunks(self.width.max(1)).enumerate() {
            let first = (self.corner.1 + y) * SIDE + self.corner.0;
            let passed = row.iter().enumerate().filter(|one| test(f64::from(*one.1)));
            passed.for_each(|(x, _)| mask.insert(first + x));
        }
        mask
    }

    /// Turns each number that is not 0 into the distance to the nearest 0. Distances are found
    /// along the columns, and then across them as far as a nearer one can lie.
    fn into_distances(mut self) -> Self {
        let (width, values) = (self.width.max(1), &mut self.values);
        for i in width..values.len() {
            values[i] = values[i].min(values[i - width] + 1.0);
        }
        for i in (width..values.len()).rev() {
            values[i - width] = values[i - width].min(values[i] + 1.0);
        }
        let mut squares = vec![0.0; width];
        for row in values.chunks_mut(width) {
            squares.iter_mut().zip(&*row).for_each(|(square, value)| *square = value * value);
            row.copy_from_slice(&squares);
            let farthest = squares.iter().copied().fold(0.0, f32::max).sqrt() as usize;
            for shift in 1..=farthest.min(width - 1) {
                let across = (shift * shift) as f32;
                let nearer = |(own, other): (&mut f32, &f32)| *own = own.min(other + across);
                row.iter_mut().zip(&squares[shift..]).for_each(nearer);
                row[shift..].iter_mut().zip(&squares).for_each(nearer);
            }
            row.iter_mut().for_each(|value| *value = value.sqrt());
        }
        self
    }
}

/// The radius of the largest disc about each of some pixels that holds no others. Pixels beyond
/// the grid count as others only from one pixel outside the window on.
pub fn depths(pixels: impl Iterator<Item = Pixel> + Clone) -> Map {
    let mut map = Map::new(bounds(pixels.clone()).inflate(1.0, 1.0), 0.0);
    pixels.for_each(|pixel| map.set(pixel, SIDE as f32));
    map.into_distances()
}

/// The box around some pixels.
pub fn bounds(pixels: impl Iterator<Item = Pixel>) -> Rect {
    let (mut low, mut high) = ((SIDE, SIDE), (0, 0));
    for (x, y) in pixels.map(|pixel| (pixel % SIDE, pixel / SIDE)) {
        (low, high) = ((low.0.min(x), low.1.min(y)), (high.0.max(x + 1), high.1.max(y + 1)));
    }
    Rect::new(low.0.min(high.0) as f64, low.1.min(high.1) as f64, high.0 as f64, high.1 as f64)
}

/// The mean of some pixels' centres.
pub fn centroid(pixels: impl Iterator<Item = Pixel>) -> Point {
    let add = |(sum, count): (Point, f64), pixel| (sum + centre(pixel).to_vec2(), count + 1.0);
    let (sum, count) = pixels.fold((Point::ZERO, 0.0), add);
    (sum.to_vec2() / count.max(1.0)).to_point()
}

/// A set of pixels.
#[derive(Debug, Clone, PartialEq)]
pub struct Mask(Box<[u64; WORDS]>);

impl Default for Mask {
    fn default() -> Self {
        Self(Box::new([0; WORDS]))
    }
}

impl Extend<Pixel> for Mask {
    fn extend<I: IntoIterator<Item = Pixel>>(&mut self, pixels: I) {
        pixels.into_iter().for_each(|pixel| self.insert(pixel));
    }
}

impl FromIterator<Pixel> for Mask {
    fn from_iter<I: IntoIterator<Item = Pixel>>(pixels: I) -> Self {
        let mut mask = Self::default();
        mask.extend(pixels);
        mask
    }
}

impl BitOr for &Mask {
    type Output = Mask;
    fn bitor(self, other: Self) -> Mask {
        self.combined(other, |a, b| a | b)
    }
}

impl BitAnd for &Mask {
    type Output = Mask;
    fn bitand(self, other: Self) -> Mask {
        self.combined(other, |a, b| a & b)
    }
}

impl Sub for &Mask {
    type Output = Mask;
    fn sub(self, other: Self) -> Mask {
        self.combined(other, |a, b| a & !b)
    }
}

/// The cheapest ways within a mask from some of its pixels to all that are connected with them.
pub struct Ways {
    /// Infinite where there is no way.
    pub costs: Map,
    /// The pixels that were reached, the cheapest first.
    pub order: Vec<Pixel>,
}

impl Ways {
    /// The way from a pixel that was reached back to where it began.
    pub fn back_from(&self, end: Pixel) -> Vec<Pixel> {
        let before = |&pixel: &Pixel| {
            let slope = |&(other, step): &(Pixel, f64)| {
                (self.costs.get(other) - self.costs.get(pixel)) / step
            };
            let downhill = super::least_by(around(pixel), slope)?;
            (slope(&downhill) < 0.0).then_some(downhill.0)
        };
        std::iter::successors(Some(end), before).collect()
    }
}

impl Mask {
    fn combined(&self, other: &Self, rule: impl Fn(u64, u64) -> u64) -> Self {
        let mut mask = self.clone();
        mask.0.iter_mut().zip(other.0.iter()).for_each(|(a, &b)| *a = rule(*a, b));
        mask
    }

    pub fn insert(&mut self, pixel: Pixel) {
        self.0[pixel / 64] |= 1 << (pixel % 64);
    }

    fn remove(&mut self, pixel: Pixel) {
        self.0[pixel / 64] &= !(1 << (pixel % 64));
    }

    pub fn has(&self, pixel: Pixel) -> bool {
        self.0[pixel / 64] >> (pixel % 64) & 1 == 1
    }

    pub fn holds(&self, p: Point) -> bool {
        self.has(pixel_at(p))
    }

    pub fn area(&self) -> f64 {
        f64::from(self.0.iter().map(|word| word.count_ones()).sum::<u32>())
    }

    pub fn is_empty(&self) -> bool {
        self.0.iter().all(|&word| word == 0)
    }

    pub fn pixels(&self) -> impl Iterator<Item = Pixel> + Clone + '_ {
        self.0.iter().enumerate().filter(|one| *one.1 != 0).flat_map(|(i, &word)| {
            let fewer = |&bits: &u64| Some(bits & (bits - 1)).filter(|&left| left != 0);
            std::iter::successors(Some(word), fewer)
                .map(move |bits| i * 64 + bits.trailing_zeros() as usize)
        })
    }

    /// Those of its pixels whose centres pass a test.
    pub fn such_that(&self, test: impl Fn(Point) -> bool) -> Self {
        self.pixels().filter(|&pixel| test(centre(pixel))).collect()
    }

    pub fn bounds(&self) -> Rect {
        bounds(self.pixels())
    }

    pub fn depths(&self) -> Map {
        depths(self.pixels())
    }

    /// The share of its pixels whose mirror images in the upright line at `x` are in it too.
    pub fn symmetry(&self, x: f64) -> f64 {
        self.such_that(|p| self.holds(Point::new(2.0 * x - p.x, p.y))).area() / self.area()
    }

    /// The pixel that is nearest to a point.
    pub fn nearest(&self, p: Point) -> Option<Pixel> {
        if self.holds(p) {
            return Some(pixel_at(p));
        }
        super::least_by(self.pixels(), |&pixel| centre(pixel).distance_squared(p))
    }

    /// All that is within `radius` of it.
    pub fn grown(&self, radius: f64) -> Self {
        let mut map = Map::new(self.bounds().inflate(radius, radius), radius as f32 + 1.0);
        self.pixels().for_each(|pixel| map.set(pixel, 0.0));
        map.into_distances().passing(|distance| distance <= radius)
    }

    /// All that is farther than `radius` from its outside.
    pub fn shrunk(&self, radius: f64) -> Self {
        self.depths().passing(|depth| depth > radius)
    }

    /// What is left where it is thick enough for a disc of `radius`.
    pub fn opened(&self, radius: f64) -> Self {
        self.shrunk(radius).grown(radius)
    }

    /// With the gaps filled that are too narrow for a disc of `radius`.
    pub fn closed(&self, radius: f64) -> Self {
        self.grown(radius).shrunk(radius)
    }

    /// Takes the connected part that holds `start` out, and gives it. Pixels connect at their
    /// corners if `by_corners`.
    fn take_part(&mut self, start: Pixel, by_corners: bool) -> Vec<Pixel> {
        let (mut part, mut next) = (vec![start], 0);
        self.remove(start);
        while let Some(&pixel) = part.get(next) {
            for (other, step) in around(pixel) {
                if self.has(other) && (by_corners || step == 1.0) {
                    self.remove(other);
                    part.push(other);
                }
            }
            next += 1;
        }
        part
    }

    fn split(&self, by_corners: bool) -> Vec<Vec<Pixel>> {
        let mut left = self.clone();
        let part = |pixel| left.has(pixel).then(|| left.take_part(pixel, by_corners));
        let mut parts = Vec::from_iter(self.pixels().filter_map(part));
        parts.sort_by_key(|part| Reverse(part.len()));
        parts
    }

    /// Its connected parts, the largest first.
    pub fn parts(&self) -> Vec<Vec<Pixel>> {
        self.split(true)
    }

    /// The same, where a line of pixels that touch at their corners divides two.
    pub fn cells(&self) -> Vec<Vec<Pixel>> {
        self.split(false)
    }

    /// Its pixels that have another beside them.
    pub fn rim(&self) -> Self {
        self - &self.shrunk(1.0)
    }

    /// The connected part that is nearest to a point.
    pub fn part_at(&self, p: Point) -> Self {
        let part = self.nearest(p).map(|start| self.clone().take_part(start, true));
        part.into_iter().flatten().collect()
    }

    /// The connected parts of what it encloses, the largest first.
    pub fn holes(&self) -> Vec<Vec<Pixel>> {
        let window = self.bounds();
        let mut holes = (&Map::new(window, 0.0).passing(|_| true) - self).cells();
        let within = window.inflate(-1.0, -1.0);
        holes.retain(|hole| hole.iter().all(|&pixel| within.contains(centre(pixel))));
        holes
    }

    pub fn without_holes(&self) -> Self {
        self | &self.holes().into_iter().flatten().collect()
    }

    /// The ways from `starts`, where a step costs its length times the `price` of its pixel.
    pub fn ways(
        &self,
        starts: impl IntoIterator<Item = Pixel>,
        price: impl Fn(Pixel) -> f64,
    ) -> Ways {
        let (mut costs, mut order) = (Map::new(self.bounds(), f32::INFINITY), Vec::new());
        // The bits of a float that is not negative are in the order of its value.
        let mut queue: BinaryHeap<_> = starts.into_iter().map(|one| Reverse((0, one))).collect();
        queue.iter().for_each(|&Reverse((_, start))| costs.set(start, 0.0));
        while let Some(Reverse((bits, pixel))) = queue.pop() {
            let cost = f64::from(f32::from_bits(bits));
            if cost > costs.get(pixel) {
                continue;
            }
            order.push(pixel);
            for (other, step) in around(pixel).filter(|one| self.has(one.0)) {
                let onwards = (cost + step * price(other)) as f32;
                if f64::from(onwards) < costs.get(other) {
                    costs.set(other, onwards);
                    queue.push(Reverse((onwards.to_bits(), other)));
                }
            }
        }
        Ways { costs, order }
    }

    /// A rectangle for each run of pixels in a row.
    pub fn runs(&self) -> Vec<Vec<Point>> {
        let pixels = Vec::from_iter(self.pixels());
        let rectangle = |run: &[Pixel]| {
            let Rect { x0, y0, x1, y1 } = bounds(run.iter().copied());
            [(x0, y0), (x1, y0), (x1, y1), (x0, y1)].map(Point::from).to_vec()
        };
        pixels.chunk_by(|&a, &b| b == a + 1 && b % SIDE != 0).map(rectangle).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{rectangle, scribble};

    fn mask_of(rings: &[Vec<Point>]) -> Mask {
        inside(rings).into_iter().collect()
    }

    #[test]
    fn depths_and_growth_agree_with_brute_force() {
        for seed in 0..4 {
            let spread = |p: &Point| Point::new(100.0 + 40.0 * p.x, 90.0 + 40.0 * p.y);
            let mask = mask_of(&[scribble(seed, 7).iter().map(spread).collect()]);
            let (depths, grown) = (mask.depths(), mask.grown(3.5));
            let window = Map::new(mask.bounds().inflate(5.0, 5.0), 0.0).passing(|_| true);
            let outside = &window - &mask;
            for pixel in window.pixels() {
                let to = |set: &Mask| {
                    centre(set.nearest(centre(pixel)).unwrap()).distance(centre(pixel))
                };
                assert!((depths.get(pixel) - to(&outside)).abs() < 1e-4);
                assert_eq!(grown.has(pixel), to(&mask) <= 3.5);
            }
        }
    }

    #[test]
    fn a_frame_has_one_hole_and_the_way_goes_round_it() {
        let frame =
            mask_of(&[rectangle(10.0, 10.0, 40.0, 40.0), rectangle(11.0, 11.0, 39.0, 39.0)]);
        assert_eq!((frame.area(), frame.parts().len()), (116.0, 1));
        assert_eq!(Vec::from_iter(frame.holes().iter().map(Vec::len)), [28 * 28]);
        assert_eq!(mask_of(&frame.runs()), frame);
        let ways = frame.ways([pixel_at((10.0, 10.0).into())], |_| 1.0);
        let opposite = pixel_at((39.0, 39.0).into());
        assert!((ways.costs.get(opposite) - 56.0 - 2f64.sqrt()).abs() < 1e-4);
        assert_eq!(ways.back_from(opposite).len(), 58);
    }
}
