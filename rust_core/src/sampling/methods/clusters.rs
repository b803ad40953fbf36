//! The points of a cloud, each with the centre that is nearest to it.
//!
//! The searches put an index in place of the last bits of a squared distance. So a plain minimum
//! or maximum, which needs no branches, finds the index too.

use kurbo::{Circle, Point};
use pulp::{Simd, WithSimd};
use wide::u32x4;

use crate::sampling::methods::blocks::{ALL_LANES, Block, LANES, Site};
use crate::sampling::methods::cloud::Cloud;
use crate::sampling::methods::sweep::Sweep;

/// Up to this many centres, trying them all for every block is quicker than choosing among them.
/// It is a power of two, so that an index takes the last few bits of a distance.
const FEW_CENTRES: usize = 32;

/// The radius of a site that stands for a bare centre. It is negative so that the site holds no
/// point, and every block is visited.
const BARE_CENTRE_RADIUS: f32 = -1e-6;

/// The search for the farthest point takes this many blocks at a time. A place among their points
/// needs eight bits, which leaves a distance good to two parts in 100,000.
const RUN: usize = 16;

/// The circle of each point of a block.
type Owners = [u32; LANES];

/// Shares a cloud out among some circles, and is quicker for having done so before.
pub struct Clusters {
    sweep: Sweep,
    sites: Vec<Site>,
    owners: Vec<Owners>,
    earlier_owners: Vec<Owners>,
    /// For each circle, the blocks that it has points of.
    blocks: Vec<Vec<usize>>,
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
    pub fn new(cloud: &Cloud) -> Self {
        Self {
            sweep: cloud.sweep.clone(),
            sites: Vec::new(),
            owners: Vec::new(),
            earlier_owners: Vec::new(),
            blocks: Vec::new(),
        }
    }

    /// Gives each point to the nearest centre.
    pub fn assign(&mut self, circles: &[Circle]) {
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

        blocks.resize_with(circles.len(), Vec::new);
        blocks.iter_mut().for_each(Vec::clear);
        for (block, owners) in owners.iter().enumerate() {
            let mut left = ALL_LANES;
            while left != 0 {
                let circle = owners[left.trailing_zeros() as usize];
                blocks[circle as usize].push(block);
                left &= differences(owners, &[circle; LANES]);
            }
        }
    }

    /// Tells of each circle that won or lost a point in the last assignment, perhaps repeatedly.
    pub fn for_changed(&self, mut tell: impl FnMut(usize)) {
        for (old, new) in self.earlier_owners.iter().zip(&self.owners) {
            let mut left = differences(old, new);
            while left != 0 {
                let (from, to) =
                    (old[left.trailing_zeros() as usize], new[left.trailing_zeros() as usize]);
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
        for run in self.blocks[circle].chunks(RUN) {
            let mut tops = [0; LANES];
            for (first, &index) in (0..).step_by(LANES).zip(run) {
                let (block, owners) = (&blocks[index], &self.owners[index]);
                for lane in 0..LANES {
                    let (dx, dy) = (block.x[lane] - from.x, block.y[lane] - from.y);
                    let rounded = (dx * dx + dy * dy).to_bits() & !((RUN * LANES) as u32 - 1);
                    let bits = rounded | (first + lane as u32);
                    tops[lane] =
                        tops[lane].max(if owners[lane] == circle as u32 { bits } else { 0 });
                }
            }
            let top = tops.into_iter().fold(0, u32::max);
            if top >= most {
                (best, most) = (Some((run[top as usize / LANES % RUN], top as usize % LANES)), top);
            }
        }
        let (index, lane) = best?;
        Some((index * LANES + lane, blocks[index].point(lane)))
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
            clusters.assign(&circles);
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
