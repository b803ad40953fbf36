//! The points of a cloud, each with the centre that is nearest to it.
//!
//! The searches put an index in place of the last bits of a squared distance. So a plain minimum
//! or maximum, which needs no branches, finds the index too.

use kurbo::{Circle, Point};
use pulp::{Simd, WithSimd};
use wide::u32x4;

use crate::sampling::methods::blocks::{ALL_LANES, Block, LANES, Site, WORD, set_bits};
use crate::sampling::methods::cloud::Cloud;
use crate::sampling::methods::sweep::Sweep;

/// Up to this many centres, trying them all for every block is quicker than choosing among them.
/// It is a power of two, so that an index takes the last few bits of a distance.
const FEW_CENTRES: usize = 32;

/// The radius of a site that stands for a bare centre. It is negative so that the site holds no
/// point, and every block is visited.
const BARE_CENTRE_RADIUS: f32 = -1e-6;

/// The search for the farthest point takes a word of blocks at a time. A place among their points
/// needs ten bits, which leaves a distance good to six parts in 100,000.
const PLACES: u32 = (WORD * LANES) as u32;

/// The circle of each point of a block.
type Owners = [u32; LANES];

/// Shares a cloud out among some circles, and is quicker for having done so before.
pub struct Clusters {
    sweep: Sweep,
    sites: Vec<Site>,
    owners: Vec<Owners>,
    earlier_owners: Vec<Owners>,
    /// For each circle, a few words with a bit for each block that it has points of.
    blocks: Vec<u64>,
}

/// A bit for each lane in which the two differ.
#[inline(always)]
fn differences(a: &Owners, b: &Owners) -> u32 {
    let (a, b) = (a.as_chunks::<4>().0, b.as_chunks::<4>().0);
    let same = |i: usize| u32x4::from(a[i]).simd_eq(u32x4::from(b[i])).to_bitmask() << (4 * i);
    (same(0) | same(1) | same(2) | same(3)) ^ ALL_LANES
}

/// Appends the nearest of a few sites to the owners, for each point of the blocks.
struct AmongFew<'a>(&'a [Site], &'a [Block], &'a mut Vec<Owners>);

impl WithSimd for AmongFew<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(sites, blocks, owners) = self;
        let leading_bits = simd.splat_f32s(f32::from_bits(!(FEW_CENTRES as u32 - 1)));
        for block in blocks {
            let (xs, ys) = (S::as_simd_f32s(&block.x).0, S::as_simd_f32s(&block.y).0);
            let mut least = [f32::MAX; LANES];
            for (index, site) in (0..).zip(sites) {
                let (x, y) = (simd.splat_f32s(site.x), simd.splat_f32s(site.y));
                let tag = simd.splat_f32s(f32::from_bits(index));
                for (i, least) in S::as_mut_simd_f32s(&mut least).0.iter_mut().enumerate() {
                    let (dx, dy) = (simd.sub_f32s(xs[i], x), simd.sub_f32s(ys[i], y));
                    let squared = simd.add_f32s(simd.mul_f32s(dx, dx), simd.mul_f32s(dy, dy));
                    let rounded = simd.and_f32s(squared, leading_bits);
                    *least = simd.min_f32s(*least, simd.or_f32s(rounded, tag));
                }
            }
            let mut nearest = Owners::default();
            for (nearest, least) in nearest.iter_mut().zip(least) {
                *nearest = least.to_bits() % FEW_CENTRES as u32;
            }
            owners.push(nearest);
        }
    }
}

impl Clusters {
    /// At first, all the points are those of the first circle.
    pub fn new(cloud: &Cloud) -> Self {
        let all = cloud.sweep.blocks();
        Self {
            sweep: cloud.sweep.clone(),
            sites: Vec::new(),
            owners: vec![Owners::default(); all.len()],
            earlier_owners: Vec::with_capacity(all.len()),
            blocks: all.chunks(WORD).map(|word| u64::MAX >> (WORD - word.len())).collect(),
        }
    }

    /// How many words each circle has for its blocks.
    fn words(&self) -> usize {
        self.owners.len().div_ceil(WORD)
    }

    /// Gives each point to the nearest centre, and tells of each circle that won or lost a point,
    /// perhaps repeatedly.
    pub fn assign(&mut self, circles: &[Circle], mut tell: impl FnMut(usize)) {
        let words = self.words();
        let Self { sweep, sites, owners, earlier_owners, blocks } = self;
        sites.clear();
        sites.extend(circles.iter().map(|one| Site { radius: BARE_CENTRE_RADIUS, ..one.into() }));
        std::mem::swap(owners, earlier_owners);
        owners.clear();
        if sites.len() <= FEW_CENTRES {
            pulp::Arch::new().dispatch(AmongFew(sites, sweep.blocks(), owners));
        } else {
            sweep.for_uncovered(sites.iter().copied(), |_, _, nearest| owners.push(nearest.site));
        }
        debug_assert_eq!(owners.len(), sweep.blocks().len());

        blocks.resize(blocks.len().max(words * circles.len()), 0);
        for (block, (old, new)) in earlier_owners.iter().zip(owners).enumerate() {
            let (word, place, mut left) = (block / WORD, block % WORD, differences(old, new));
            while left != 0 {
                let lane = left.trailing_zeros() as usize;
                let (from, to) = (old[lane], new[lane]);
                let has_left = differences(new, &[from; LANES]) == ALL_LANES;
                blocks[words * from as usize + word] &= !(u64::from(has_left) << place);
                blocks[words * to as usize + word] |= 1 << place;
                tell(from as usize);
                tell(to as usize);
                left &= differences(old, &[from; LANES]) | differences(new, &[to; LANES]);
            }
        }
    }

    /// The circle that has the point with this index.
    pub fn owner(&self, point: usize) -> usize {
        self.owners[point / LANES][point % LANES] as usize
    }

    /// The index and the place of the point of a circle that is farthest from `from`.
    #[inline(always)]
    pub fn farthest(&self, circle: usize, from: Point) -> Option<(usize, Point)> {
        let (blocks, from) = (self.sweep.blocks(), Site::from(&Circle::new(from, 0.0)));
        let (mut best, mut most) = (None, 0);
        let words = &self.blocks[self.words() * circle..][..self.words()];
        for (first, &word) in (0..).step_by(WORD).zip(words).filter(|(_, word)| **word != 0) {
            let mut tops = [0; LANES];
            for place in set_bits(word) {
                let (block, owners) = (&blocks[first + place], &self.owners[first + place]);
                for lane in 0..LANES {
                    let (dx, dy) = (block.x[lane] - from.x, block.y[lane] - from.y);
                    let rounded = (dx * dx + dy * dy).to_bits() & !(PLACES - 1);
                    let bits = rounded | (place * LANES + lane) as u32;
                    tops[lane] =
                        tops[lane].max(if owners[lane] == circle as u32 { bits } else { 0 });
                }
            }
            let top = tops.into_iter().fold(0, u32::max);
            if top >= most {
                (best, most) = (Some(first * LANES + (top % PLACES) as usize), top);
            }
        }
        best.map(|point| (point, blocks[point / LANES].point(point % LANES)))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::least_by;
    use crate::testing::{region_of, scribble};

    #[test]
    fn owners_and_farthest_points_match_brute_force() {
        let cloud = Cloud::new(&region_of(&[scribble(7, 9)]), 50);
        let (points, mut clusters) = (&cloud.points, Clusters::new(&cloud));
        for count in [1, 2, 7, FEW_CENTRES, FEW_CENTRES + 1, 90] {
            let at = |p: &Point| Circle::new((p.x - 0.5, p.y - 0.5), 0.0);
            let circles = Vec::from_iter(scribble(count as u64, count).iter().map(at));
            clusters.assign(&circles, |_| ());
            let owner = |p: &Point| least_by(0..count, |&i| circles[i].center.distance(*p));
            assert!((0..points.len()).all(|i| Some(clusters.owner(i)) == owner(&points[i])));
            for circle in 0..count {
                let from = Point::new(0.1, -0.2);
                let own = points.iter().filter(|p| owner(p) == Some(circle));
                let right = own.map(|p| p.distance(from)).fold(0.0, f64::max);
                let found = clusters.farthest(circle, from).map_or(0.0, |(_, p)| p.distance(from));
                assert!((found - right).abs() < 1e-4, "{found} against {right}");
            }
        }
    }
}
