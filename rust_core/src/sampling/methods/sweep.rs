//! Finding the points that no circle holds, and the nearest circle to each, a block at a time.

use std::ops::Range;

use kurbo::Point;
use pulp::{Simd, WithSimd};

use super::blocks::{Block, LANES, Lanes, Nearest, Site, WORD, less_than, set_bits};
use crate::geometry::polyline;

/// With more sites than this, runs of this many blocks share a shortlist of them. With fewer,
/// making the list costs more than it saves. Found by trial.
const RUN: usize = 32;

/// What a shortlist's reach is multiplied by, so that rounding leaves out no site that matters.
const SHORTLIST_MARGIN: f32 = 1.001;

/// Reorders `points` as the leaves of a k-d tree, and appends a block for each leaf.
fn pack(points: &mut [Point], blocks: &mut Vec<Block>) {
    let Some(bounds) = polyline::bounds(points.iter().copied()) else { return };
    let key = |p: &Point| if bounds.width() > bounds.height() { p.x } else { p.y };
    points.sort_by(|a, b| key(a).total_cmp(&key(b)));
    if points.len() > LANES {
        // Split near the middle, at a multiple of the lanes, so that only the last block is short.
        let (low, high) = points.split_at_mut(points.len().div_ceil(LANES) / 2 * LANES);
        pack(low, blocks);
        return pack(high, blocks);
    }
    blocks.push(Block::new(points));
}

impl Site {
    /// Whether `other`'s centre is within `slack` of this disc.
    #[inline(always)]
    fn is_near(&self, other: &Site, slack: f32) -> bool {
        let (dx, dy, reach) = (self.x - other.x, self.y - other.y, self.radius + slack);
        dx * dx + dy * dy < reach * reach.abs()
    }
}

/// Up to [`LANES`] sites, arranged to be tested against a block all at once.
#[derive(Clone)]
struct Group {
    x: Lanes,
    y: Lanes,
    radius: Lanes,
    index: [u32; LANES],
}

impl Group {
    /// The lanes that hold no site are near to nothing.
    const EMPTY: Self =
        Self { x: [0.0; LANES], y: [0.0; LANES], radius: [-1e9; LANES], index: [0; LANES] };

    /// A bit for each site but the block's hint that is within `slack` of the block's centre.
    #[inline(always)]
    fn rivals(&self, block: &Block, slack: f32) -> u32 {
        let (mut apart, mut reach) = (Lanes::default(), Lanes::default());
        for i in 0..LANES {
            let (dx, dy) = (self.x[i] - block.bound.x, self.y[i] - block.bound.y);
            let radius = self.radius[i] + slack;
            apart[i] = dx * dx + dy * dy;
            reach[i] = if self.index[i] == block.hint as u32 { 0.0 } else { radius * radius.abs() };
        }
        less_than(&apart, &reach)
    }
}

/// What is known of a block's points.
#[derive(Clone, Default)]
struct Found {
    nearest: Nearest,
    /// The widest gap to the block's hint. It bounds how far away a better site can be.
    widest: f32,
}

/// Finds the nearest sites to the points of some blocks, and is quicker for having done so before.
#[derive(Clone, Default)]
pub struct Sweep {
    blocks: Vec<Block>,
    sites: Vec<Site>,
    /// For each block. It is up to date for the open ones.
    found: Vec<Found>,
    /// The blocks in which a point may be outside all sites.
    open: Vec<usize>,
    shortlist: Vec<Group>,
}

impl Sweep {
    /// Adds `points`, and puts them in the order of their blocks.
    pub fn add(&mut self, points: &mut [Point]) {
        pack(points, &mut self.blocks);
        self.found.resize(self.blocks.len(), Found::default());
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    /// Calls `visit`, in order, with the blocks in which a point may be outside all `sites`.
    pub fn for_uncovered(
        &mut self,
        sites: impl Iterator<Item = Site>,
        visit: impl FnMut(&[Site], &Block, &Nearest),
    ) {
        self.sites.clear();
        self.sites.extend(sites);
        debug_assert!(!self.sites.is_empty());
        pulp::Arch::new().dispatch(Visit(self, visit));
    }

    /// Lists the blocks that are not wholly in their hint.
    ///
    /// Which those are is hard for a processor to predict. So each test only sets a bit.
    #[inline(always)]
    fn list_open<S: Simd>(&mut self, simd: S) {
        let (sites, last) = (&self.sites[..], self.sites.len() - 1);
        self.open.clear();
        let words = self.blocks.chunks_mut(WORD).zip(self.found.chunks_mut(WORD));
        for (first, (blocks, found)) in (0..).step_by(WORD).zip(words) {
            let (mut doubtful, mut open) = (0, 0);
            for (i, Block { bound, hint, .. }) in blocks.iter_mut().enumerate() {
                *hint = last.min(*hint);
                doubtful |= u64::from(!sites[*hint].is_near(bound, -bound.radius)) << i;
            }
            for i in set_bits(doubtful) {
                let block = &blocks[i];
                let mut nearest = Nearest { site: [0; LANES], gap: [f32::MAX; LANES] };
                block.offer(simd, block.hint, &sites[block.hint], &mut nearest);
                let mut widest = simd.splat_f32s(0.0);
                for &gap in S::as_simd_f32s(&nearest.gap).0 {
                    widest = simd.max_f32s(widest, gap);
                }
                let widest = simd.reduce_max_f32s(widest);
                found[i] = Found { nearest, widest };
                open |= u64::from(widest > 0.0) << i;
            }
            set_bits(open).for_each(|i| self.open.push(first + i));
        }
    }

    /// Sets the shortlist to the sites that could beat the hint of any of these open blocks.
    fn make_shortlist(&mut self, run: Range<usize>) {
        let run = &self.open[run];
        let middle = self.blocks[run[run.len() / 2]].bound;
        // How far from the middle block a site can be and still matter to this block.
        let reach = |&open: &usize| {
            let Site { x, y, radius } = self.blocks[open].bound;
            ((x - middle.x).powi(2) + (y - middle.y).powi(2)).sqrt()
                + radius
                + self.found[open].widest
        };
        let slack = (self.sites.len() > RUN)
            .then(|| SHORTLIST_MARGIN * run.iter().map(reach).fold(0.0, f32::max));
        let matters = |(_, site): &(_, &Site)| slack.is_none_or(|by| site.is_near(&middle, by));
        self.shortlist.clear();
        for (place, (index, site)) in (0..).zip(&self.sites).filter(matters).enumerate() {
            let lane = place % LANES;
            if lane == 0 {
                self.shortlist.push(Group::EMPTY);
            }
            let group = &mut self.shortlist[place / LANES];
            (group.x[lane], group.y[lane]) = (site.x, site.y);
            (group.radius[lane], group.index[lane]) = (site.radius, index);
        }
    }
}

/// The arguments of [`Sweep::for_uncovered`], in the form that is compiled for each vector width.
struct Visit<'a, F>(&'a mut Sweep, F);

impl<F: FnMut(&[Site], &Block, &Nearest)> WithSimd for Visit<'_, F> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(sweep, mut visit) = self;
        sweep.list_open(simd);
        let count = sweep.open.len();
        let run = if sweep.sites.len() > RUN { RUN } else { count.max(1) };
        for first in (0..count).step_by(run) {
            let run = first..count.min(first + run);
            sweep.make_shortlist(run.clone());
            for &open in &sweep.open[run] {
                let (block, found) = (&mut sweep.blocks[open], &mut sweep.found[open]);
                let mut nearest = found.nearest; // A copy can stay in registers.
                for group in &sweep.shortlist {
                    for rival in
                        set_bits(group.rivals(block, block.bound.radius + found.widest).into())
                    {
                        let index = group.index[rival] as usize;
                        block.offer(simd, index, &sweep.sites[index], &mut nearest);
                    }
                }
                found.nearest = nearest;
                block.hint = nearest.site[LANES / 2] as usize;
            }
        }
        for &open in &sweep.open {
            visit(&sweep.sites, &sweep.blocks[open], &sweep.found[open].nearest);
        }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::Circle;

    use super::*;
    use crate::geometry::circle::gap;
    use crate::testing::scribble;

    #[test]
    fn pruning_misses_no_uncovered_point() {
        let (mut points, mut sweep) = (scribble(3, 63 * LANES), Sweep::default());
        sweep.add(&mut points);
        for seed in 0..5 {
            let circles: Vec<_> = scribble(seed / 2, 20 + 10 * seed as usize)
                .iter()
                .map(|&p| Circle::new(p, 0.1 * p.x))
                .collect();
            let least = |&p: &Point| circles.iter().map(|c| gap(c, p)).fold(f64::MAX, f64::min);
            let right: f64 = points.iter().map(least).map(|gap| gap.max(0.0)).sum();
            let mut found = 0.0;
            sweep.for_uncovered(circles.iter().map(Site::from), |_, _, nearest| {
                found += nearest.gap.iter().map(|&gap| f64::from(gap.max(0.0))).sum::<f64>();
            });
            assert!(right > 1.0 && (found - right).abs() < 1e-4);
        }
    }
}
