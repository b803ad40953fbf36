//! Points in small blocks of neighbours, for finding the nearest circle with SIMD.
//!
//! The vector width is chosen at run time. Lanes never mix and nothing is fused, so every width
//! gives the same bits.

use kurbo::{Circle, Point};
use pulp::{Simd, WithSimd};

use crate::geometry::polyline;

/// The points in a block. They make a whole number of vectors at every width.
pub const LANES: usize = 16;

/// With more sites than this, runs of this many blocks share a shortlist of them. With fewer,
/// making the list costs more than it saves. Found by trial.
const RUN: usize = 32;

/// What a block's bounding circle is grown by, so that it holds its points in single precision.
const BOUND_MARGIN: f64 = 1e-6;

/// What a shortlist's reach is multiplied by, so that rounding leaves out no site that matters.
const SHORTLIST_MARGIN: f32 = 1.001;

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

/// Up to [`LANES`] points that lie close together. Lanes past `len` repeat the last point.
#[derive(Clone)]
pub struct Block {
    pub x: [f32; LANES],
    pub y: [f32; LANES],
    pub len: usize,
    /// A circle that holds all the points.
    bound: Site,
    /// The site to try first. The one that was nearest last time nearly always still is.
    hint: usize,
}

/// For each lane, the nearest site and how far outside it the point is.
pub struct Nearest {
    pub site: [u32; LANES],
    pub gap: [f32; LANES],
}

/// Reorders `points` as the leaves of a k-d tree, and appends a block for each leaf.
pub fn pack(points: &mut [Point], blocks: &mut Vec<Block>) {
    let Some(bounds) = polyline::bounds(points.iter().copied()) else { return };
    let key = |p: &Point| if bounds.width() > bounds.height() { p.x } else { p.y };
    points.sort_by(|a, b| key(a).total_cmp(&key(b)));
    if points.len() > LANES {
        // Split near the middle, at a multiple of the lanes, so that only the last block is short.
        let (low, high) = points.split_at_mut(points.len().div_ceil(LANES) / 2 * LANES);
        pack(low, blocks);
        return pack(high, blocks);
    }
    let at = |i: usize| points[i.min(points.len() - 1)];
    let radius = points.iter().map(|p| p.distance(bounds.center())).fold(0.0, f64::max);
    blocks.push(Block {
        x: std::array::from_fn(|i| at(i).x as f32),
        y: std::array::from_fn(|i| at(i).y as f32),
        len: points.len(),
        bound: Site::from(&Circle::new(bounds.center(), radius + BOUND_MARGIN)),
        hint: 0,
    });
}

impl Block {
    /// Whether the block's centre is within `slack` of the site's disc.
    #[inline(always)]
    fn is_within(&self, site: &Site, slack: f32) -> bool {
        let (dx, dy, reach) = (site.x - self.bound.x, site.y - self.bound.y, site.radius + slack);
        (reach > 0.0) & (dx * dx + dy * dy <= reach * reach)
    }

    /// Makes the site with this `index` the nearest in each lane where it beats the nearest so far.
    #[inline(always)]
    fn offer<S: Simd>(&self, simd: S, index: usize, site: &Site, nearest: &mut Nearest) {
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

    /// The nearest site to each point that no site holds, unless they hold all.
    #[inline(always)]
    fn uncovered<S: Simd>(
        &mut self,
        simd: S,
        sites: &[Site],
        shortlist: &[usize],
    ) -> Option<Nearest> {
        // Most blocks lie wholly within the site that was nearest last time.
        let hint = self.hint.min(sites.len() - 1);
        if self.is_within(&sites[hint], -self.bound.radius) {
            return None;
        }

        // The widest gap to that site bounds how far away a better site can be.
        let mut nearest = Nearest { site: [0; LANES], gap: [f32::MAX; LANES] };
        self.offer(simd, hint, &sites[hint], &mut nearest);
        let mut worst = simd.splat_f32s(0.0);
        for &gap in S::as_simd_f32s(&nearest.gap).0 {
            worst = simd.max_f32s(worst, gap);
        }
        let worst = simd.reduce_max_f32s(worst);
        if worst == 0.0 {
            return None;
        }

        for (index, site) in shortlist.iter().map(|&index| (index, &sites[index])) {
            if (index != hint) & self.is_within(site, self.bound.radius + worst) {
                self.offer(simd, index, site, &mut nearest);
            }
        }
        self.hint = nearest.site[self.len / 2] as usize;
        Some(nearest)
    }
}

/// Sets `near` to the sites that could beat the hint of any block in `run`.
fn shortlist(run: &[Block], sites: &[Site], near: &mut Vec<usize>) {
    let apart = |a: &Site, b: &Site| ((a.x - b.x).powi(2) + (a.y - b.y).powi(2)).sqrt();
    let middle = &run[run.len() / 2];
    // How far from the middle block a site can be and still matter to this block.
    let reach = |Block { bound, hint, .. }: &Block| {
        let hint = &sites[(*hint).min(sites.len() - 1)];
        let worst = (apart(bound, hint) + bound.radius - hint.radius).max(0.0);
        apart(bound, &middle.bound) + bound.radius + worst
    };
    let slack = SHORTLIST_MARGIN * run.iter().map(reach).fold(0.0, f32::max);
    near.clear();
    near.extend((0..sites.len()).filter(|&i| middle.is_within(&sites[i], slack)));
}

/// The arguments of [`for_uncovered`], in the form that is compiled once for each vector width.
struct Sweep<'a, Visit> {
    blocks: &'a mut [Block],
    sites: &'a [Site],
    visit: Visit,
}

impl<Visit: FnMut(&Block, &Nearest)> WithSimd for Sweep<'_, Visit> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(mut self, simd: S) {
        let mut near = Vec::from_iter(0..self.sites.len());
        for run in self.blocks.chunks_mut(RUN) {
            if self.sites.len() > RUN {
                shortlist(run, self.sites, &mut near);
            }
            for block in run {
                if let Some(nearest) = block.uncovered(simd, self.sites, &near) {
                    (self.visit)(block, &nearest);
                }
            }
        }
    }
}

/// Calls `visit` with the blocks in which a point may be outside all `sites`.
pub fn for_uncovered(blocks: &mut [Block], sites: &[Site], visit: impl FnMut(&Block, &Nearest)) {
    debug_assert!(!sites.is_empty());
    pulp::Arch::new().dispatch(Sweep { blocks, sites, visit });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::circle::gap;
    use crate::testing::scribble;

    #[test]
    fn pruning_misses_no_uncovered_point() {
        let (mut points, mut blocks) = (scribble(3, 999), Vec::new());
        pack(&mut points, &mut blocks);
        for seed in 0..5 {
            let circles: Vec<_> = scribble(seed / 2, 20 + 10 * seed as usize)
                .iter()
                .map(|&p| Circle::new(p, 0.1 * p.x))
                .collect();
            let least = |&p: &Point| circles.iter().map(|c| gap(c, p)).fold(f64::MAX, f64::min);
            let right: f64 = points.iter().map(least).map(|gap| gap.max(0.0)).sum();
            let (sites, mut found) = (Vec::from_iter(circles.iter().map(Site::from)), 0.0);
            for_uncovered(&mut blocks, &sites, |block, nearest| {
                found += nearest.gap[..block.len]
                    .iter()
                    .map(|&gap| f64::from(gap.max(0.0)))
                    .sum::<f64>();
            });
            assert!(right > 1.0 && (found - right).abs() < 1e-4);
        }
    }
}
