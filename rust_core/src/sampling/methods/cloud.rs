//! The sample points that stand for a region during a search.

use kurbo::{Circle, Point};

use super::blocks::{self, Block, Site};
use crate::geometry::{Region, rank};

/// Up to this count, one cloud serves every count.
pub const SHARED_COUNT: usize = 24;

pub struct Cloud {
    /// In the order of the blocks.
    pub points: Vec<Point>,
    /// Half of the points by y and then x, as the paper's start takes them.
    pub sorted: Vec<Point>,
    /// Half of the points from the deepest inside to those on the outline.
    pub deepest: Vec<Point>,
    blocks: Vec<Block>,
}

/// Finds the nearest centre to each point of a cloud, and is quicker for having done so before.
pub struct Assigner {
    blocks: Vec<Block>,
    sites: Vec<Site>,
    owners: Vec<u32>,
}

/// Seeded points inside the region, about `count` of them.
pub fn interior(region: &Region, count: usize) -> Vec<Point> {
    // Line art is all outline, so the grid need not be fine enough to fill it.
    region.scatter((region.area.max(0.1) / count as f64).sqrt())
}

impl Cloud {
    /// Even points on the outline and seeded ones inside, enough for `count` circles.
    pub fn new(region: &Region, count: usize) -> Self {
        let count = count.max(SHARED_COUNT);
        let (rim, mut points) = (region.rim(14 * count), interior(region, 9 * count));
        points.sort_by_cached_key(|&p| rank(-region.tree.nearest(p).distance));
        points.extend(rim);
        let deepest = points.iter().step_by(2).copied().collect();
        points.sort_by(|a, b| a.y.total_cmp(&b.y).then(a.x.total_cmp(&b.x)));
        let (sorted, mut blocks) = (points.iter().step_by(2).copied().collect(), Vec::new());
        blocks::pack(&mut points, &mut blocks);
        Self { points, sorted, deepest, blocks }
    }

    pub fn assigner(&self) -> Assigner {
        Assigner { blocks: self.blocks.clone(), sites: Vec::new(), owners: Vec::new() }
    }
}

impl Assigner {
    /// The index of the nearest centre for each of the cloud's points.
    pub fn owners(&mut self, circles: &[Circle]) -> &[u32] {
        // With a negative radius a site holds no point, so every block is visited.
        self.sites.clear();
        self.sites.extend(circles.iter().map(|circle| Site { radius: -1e-6, ..circle.into() }));
        self.owners.clear();
        blocks::for_uncovered(&mut self.blocks, &self.sites, |block, nearest| {
            self.owners.extend_from_slice(&nearest.site[..block.len]);
        });
        &self.owners
    }
}
