//! Points in small blocks of neighbours, for working on them with SIMD.
//!
//! The vector width is chosen at run time. Lanes never mix and nothing is fused, so every width
//! gives the same bits.

use kurbo::{Circle, Point};
use pulp::{Simd, WithSimd};
use wide::f32x4;

use crate::geometry::polyline;

/// The points in a block. They make a whole number of vectors at every width.
pub const LANES: usize = 16;

/// A bit for each point of a block.
pub const ALL_LANES: u32 = (1 << LANES) - 1;

/// The blocks that one word has a bit for.
pub const WORD: usize = u64::BITS as usize;

/// A number for each point of a block.
pub type Lanes = [f32; LANES];

/// What a block's bounding circle is grown by, so that it holds its points in single precision.
const BOUND_MARGIN: f64 = 1e-6;

/// A circle in single precision.
#[derive(Clone, Copy)]
pub struct Site {
    pub x: f32,
    pub y: f32,
    pub radius: f32,
}

impl From<&Circle> for Site {
    fn from(circle: &Circle) -> Self {
        Self { x: circle.center.x as f32, y: circle.center.y as f32, radius: circle.radius as f32 }
    }
}

/// Up to [`LANES`] points, best such as lie close together. Spare lanes repeat the last point.
#[derive(Clone)]
pub struct Block {
    pub x: Lanes,
    pub y: Lanes,
    /// A circle that holds all the points.
    pub bound: Site,
    /// The site to try first. The one that was nearest last time nearly always still is.
    pub hint: usize,
}

/// For each lane, the nearest site and how far outside it the point is.
#[derive(Clone, Copy, Default)]
pub struct Nearest {
    pub site: [u32; LANES],
    pub gap: Lanes,
}

/// A bit for each lane in which `a` is less than `b`.
#[inline(always)]
pub fn less_than(a: &Lanes, b: &Lanes) -> u32 {
    let (a, b) = (a.as_chunks::<4>().0, b.as_chunks::<4>().0);
    let quarter = |i: usize| f32x4::from(a[i]).simd_lt(f32x4::from(b[i])).to_bitmask() << (4 * i);
    quarter(0) | quarter(1) | quarter(2) | quarter(3)
}

/// The places of the bits that are set, from the lowest up.
#[inline(always)]
pub fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (bits != 0).then_some(bits.trailing_zeros() as usize)?;
        bits &= bits - 1;
        Some(lowest)
    })
}

impl Block {
    /// The block of from one to [`LANES`] points.
    pub fn new(points: &[Point]) -> Self {
        let at = |i: usize| points[i.min(points.len() - 1)];
        let centre = polyline::bounds(points.iter().copied()).unwrap_or_default().center();
        let radius2 = points.iter().map(|p| p.distance_squared(centre)).fold(0.0, f64::max);
        Self {
            x: std::array::from_fn(|i| at(i).x as f32),
            y: std::array::from_fn(|i| at(i).y as f32),
            bound: Site::from(&Circle::new(centre, radius2.sqrt() + BOUND_MARGIN)),
            hint: 0,
        }
    }

    /// The point in a lane.
    pub fn point(&self, lane: usize) -> Point {
        Point::new(self.x[lane].into(), self.y[lane].into())
    }

    /// A bit for each point that is farther than `gap` from `p`.
    #[inline]
    pub fn beyond(&self, gap: f64, p: Point) -> u32 {
        let (x, y) = (p.x as f32, p.y as f32);
        let apart = std::array::from_fn(|i| (self.x[i] - x).powi(2) + (self.y[i] - y).powi(2));
        less_than(&[(gap * gap) as f32; LANES], &apart)
    }

    /// Makes the site with this `index` the nearest in each lane where it beats the nearest so far.
    #[inline(always)]
    pub fn offer<S: Simd>(&self, simd: S, index: usize, site: &Site, nearest: &mut Nearest) {
        let (x, y, radius) =
            (simd.splat_f32s(site.x), simd.splat_f32s(site.y), simd.splat_f32s(site.radius));
        let (xs, ys) = (S::as_simd_f32s(&self.x).0, S::as_simd_f32s(&self.y).0);
        let gaps = S::as_mut_simd_f32s(&mut nearest.gap).0;
        let sites = S::as_mut_simd_u32s(&mut nearest.site).0;
        for i in 0..xs.len() {
            let (dx, dy) = (simd.sub_f32s(xs[i], x), simd.sub_f32s(ys[i], y));
            let squared = simd.add_f32s(simd.mul_f32s(dx, dx), simd.mul_f32s(dy, dy));
            let gap = simd.sub_f32s(simd.sqrt_f32s(squared), radius);
            let nearer = simd.less_than_f32s(gap, gaps[i]);
            sites[i] = simd.select_u32s(nearer, simd.splat_u32s(index as u32), sites[i]);
            gaps[i] = simd.select_f32s(nearer, gap, gaps[i]);
        }
    }
}

/// Runs `work` as compiled for the widest vectors that the processor has. That applies to what is
/// inlined into it, so `work` and its loops must be marked for that.
pub fn vectorised<T>(work: impl FnMut() -> T) -> T {
    struct Work<F>(F);

    impl<T, F: FnMut() -> T> WithSimd for Work<F> {
        type Output = T;

        #[inline(always)]
        fn with_simd<S: Simd>(mut self, _: S) -> T {
            self.0()
        }
    }

    pulp::Arch::new().dispatch(Work(work))
}
