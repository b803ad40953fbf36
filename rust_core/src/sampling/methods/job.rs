//! What a covering method is given, and what it must be able to do.

use super::cloud::{Cloud, SHARED_COUNT};
use crate::geometry::Region;
use crate::sampling::symmetry::{Layout, Symmetry};
use crate::{Cancel, Result};

/// What the covering methods work on.
#[derive(Clone, Copy)]
pub struct Job<'a> {
    /// The region to cover.
    pub region: &'a Region,
    /// The symmetry that the cover must have.
    pub symmetry: &'a Symmetry,
    /// Long loops poll this.
    pub cancel: &'a Cancel,
}

/// A way to cover a region with a given number of circles.
///
/// The count is at least two, and is one that the job's symmetry allows.
pub trait CoverMethod: Sync {
    /// A quick cover, which is good enough to compare counts by.
    fn draft(&self, job: &Job, cloud: &Cloud, count: usize) -> Result<Layout>;

    /// The best cover that the method can find.
    fn solve(&self, job: &Job, cloud: &Cloud, count: usize) -> Result<Layout>;
}

/// How many of its usual `steps` a search may take with `count` circles.
///
/// Each step costs more as circles are added, so a search with many circles takes fewer.
pub fn affordable_steps(steps: usize, count: usize) -> usize {
    steps * SHARED_COUNT / count.max(SHARED_COUNT)
}
