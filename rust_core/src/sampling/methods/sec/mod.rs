//! `sec`: k-means with smallest enclosing circles, and restarts that leave its poor optima.

mod kmeans;

use kurbo::Circle;
use rayon::prelude::*;

use crate::Result;
use crate::geometry::least_by;
use crate::sampling::methods::cloud::Cloud;
use crate::sampling::methods::cover::Cover;
use crate::sampling::methods::job::{CoverMethod, Job, affordable_steps};
use crate::sampling::methods::start;
use crate::sampling::symmetry::Layout;
use kmeans::KMeans;

/// Independent searches. Their number is fixed, so the result does not depend on the threads.
const SEARCHES: u64 = 2;

/// Circles that each search tries to move.
const MOVES: usize = 12;

/// Rounds of the iteration on the sample points, at most.
const ROUNDS: usize = 10;

/// The work allowed for exact rounds. One costs about a unit for each edge and 20 for each circle.
const EXACT_WORK: usize = 4500;

/// Covers a region with circles of about one size.
pub struct Sec;

impl CoverMethod for Sec {
    fn draft(&self, job: &Job, cloud: &Cloud, count: usize) -> Result<Layout> {
        Ok(draft(job, cloud, count))
    }

    fn solve(&self, job: &Job, cloud: &Cloud, count: usize) -> Result<Layout> {
        solve(job, cloud, count)
    }
}

/// The paper's method on the sample points alone.
///
/// Its start begins on the outline, and can end with circles that straddle two round parts. So a
/// start from the deepest points races it for the first rounds.
pub fn clusters(job: &Job, cloud: &Cloud, count: usize) -> Layout {
    const RACE: usize = 3;
    let mut kmeans = KMeans::new(cloud, job.symmetry);
    let [sorted, deepest] = [&cloud.sorted, &cloud.deepest].map(|points| {
        let mut layout = start::well_separated(cloud, points, job.symmetry, count);
        kmeans.settle(&mut layout, RACE);
        layout
    });
    let mut layout = if cost(job, &deepest) < cost(job, &sorted) { deepest } else { sorted };
    kmeans.settle(&mut layout, ROUNDS - RACE);
    layout
}

/// The paper's method, made to cover the whole region.
pub fn draft(job: &Job, cloud: &Cloud, count: usize) -> Layout {
    let (mut layout, mut cover) =
        (clusters(job, cloud, count), Cover::new(job.region, job.symmetry));
    cover.recentre(&mut layout);
    cover.place_unused(&mut layout, cloud);
    layout
}

/// A smooth stand-in for the largest radius, which also rewards shrinking the others.
///
/// The iteration can end with two circles almost on one spot. That wastes a pin, and counts as
/// much as radii that are a few percent larger.
fn cost(job: &Job, layout: &Layout) -> f64 {
    let circles = job.symmetry.circles(layout);
    let crowded = |(i, a): (usize, &Circle)| {
        circles[..i].iter().any(|b| a.center.distance(b.center) < 0.35 * a.radius.min(b.radius))
    };
    let factor = if circles.iter().enumerate().any(crowded) { 2.0 } else { 1.0 };
    factor * circles.iter().map(|circle| circle.radius.powi(10)).sum::<f64>()
}

/// Moves circles to other places and iterates again, keeping what lowers the [`cost`].
fn search(job: &Job, cloud: &Cloud, mut best: Layout, seed: u64) -> Result<Layout> {
    let count = job.symmetry.count(&best);
    let (mut kmeans, mut random) =
        (KMeans::new(cloud, job.symmetry), fastrand::Rng::with_seed(seed));
    for _ in 0..affordable_steps(MOVES, count) {
        job.cancel.check()?;
        let mut layout = start::with_random_move(&best, cloud, job.symmetry, &mut random);
        kmeans.settle(&mut layout, ROUNDS);
        if cost(job, &layout) < cost(job, &best) {
            best = layout;
        }
    }
    let mut cover = Cover::new(job.region, job.symmetry);
    for _ in 0..(EXACT_WORK / (job.region.tree.edges().len() + 20 * count)).clamp(2, 20) {
        job.cancel.check()?;
        cover.recentre(&mut best);
    }
    cover.place_unused(&mut best, cloud);
    Ok(best)
}

/// The best of the paper's result and a few searches from it.
fn solve(job: &Job, cloud: &Cloud, count: usize) -> Result<Layout> {
    let first = draft(job, cloud, count);
    let searches =
        (0..SEARCHES).into_par_iter().map(|seed| search(job, cloud, first.clone(), seed));
    let found = searches.collect::<Result<Vec<_>>>()?;
    Ok(least_by(found, |layout| cost(job, layout))
        .filter(|l| cost(job, l) < cost(job, &first))
        .unwrap_or(first))
}
