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
use crate::sampling::symmetry::{Layout, Orbit};
use kmeans::KMeans;

/// Independent searches. Their number is fixed, so the result does not depend on the threads.
const SEARCHES: u64 = 2;

/// How many random moves each search tries. Found by trial.
const MOVES: usize = 12;

/// Rounds of the iteration on the sample points, at most. Found by trial.
const ROUNDS: usize = 10;

/// How many of those rounds both starts get, before the worse is dropped. Found by trial.
const RACE_ROUNDS: usize = 3;

/// The work allowed for exact rounds, where each edge of the outline costs one unit in a round.
/// Found by trial.
const EXACT_WORK: usize = 4500;

/// About how many of those units each circle costs in a round.
const WORK_PER_CIRCLE: usize = 20;

/// The fewest exact rounds: one to cover the region, and one to improve on that.
const MIN_EXACT_ROUNDS: usize = 2;

/// The most exact rounds, however cheap they are. Found by trial.
const MAX_EXACT_ROUNDS: usize = 20;

/// The exact rounds end once no centre moves by this share of its radius.
const STILL_SHARE: f64 = 4e-3;

/// The power of the radii that [`cost`] sums. It is high, so that the largest radius leads.
const RADIUS_EXPONENT: i32 = 10;

/// Centres closer than this share of the smaller radius are almost on one spot. Found by trial.
const CROWDED_SHARE: f64 = 0.35;

/// What such a pair multiplies the cost by. It counts as much as radii that are 7% larger.
const CROWDED_PENALTY: f64 = 2.0;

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
    let mut kmeans = KMeans::new(cloud, job.symmetry);
    let [sorted, deepest] = [&cloud.sorted, &cloud.deepest].map(|points| {
        let mut layout = start::well_separated(cloud, points, job.symmetry, count);
        kmeans.settle(&mut layout, RACE_ROUNDS);
        layout
    });
    let mut layout = if cost(job, &deepest) < cost(job, &sorted) { deepest } else { sorted };
    kmeans.settle(&mut layout, ROUNDS - RACE_ROUNDS);
    layout
}

/// The paper's method, made to cover the whole region.
pub fn draft(job: &Job, cloud: &Cloud, count: usize) -> Layout {
    let mut layout = clusters(job, cloud, count);
    let mut cover = Cover::new(job.region, job.symmetry);
    cover.recentre(&mut layout);
    cover.place_unused(&mut layout, cloud);
    layout
}

/// A smooth stand-in for the largest radius, which also rewards shrinking the others.
///
/// The iteration can end with two circles almost on one spot. That wastes a pin, so it costs more.
fn cost(job: &Job, layout: &Layout) -> f64 {
    let circles = job.symmetry.circles(layout);
    let crowded = |(i, a): (usize, &Circle)| {
        circles[..i]
            .iter()
            .any(|b| a.center.distance(b.center) < CROWDED_SHARE * a.radius.min(b.radius))
    };
    let factor = if circles.iter().enumerate().any(crowded) { CROWDED_PENALTY } else { 1.0 };
    factor * circles.iter().map(|circle| circle.radius.powi(RADIUS_EXPONENT)).sum::<f64>()
}

/// Moves circles to other places and iterates again, keeping what lowers the [`cost`].
fn search(job: &Job, cloud: &Cloud, mut best: Layout, seed: u64) -> Result<Layout> {
    let count = job.symmetry.count(&best);
    let mut kmeans = KMeans::new(cloud, job.symmetry);
    let mut random = fastrand::Rng::with_seed(seed);
    for _ in 0..affordable_steps(MOVES, count) {
        job.cancel.check()?;
        let mut layout = start::with_random_move(&best, cloud, job.symmetry, &mut random);
        kmeans.settle(&mut layout, ROUNDS);
        if cost(job, &layout) < cost(job, &best) {
            best = layout;
        }
    }

    // So far only the sample points are covered. The last rounds enclose the region itself.
    let mut cover = Cover::new(job.region, job.symmetry);
    let work_per_round = job.region.tree.edges().len() + WORK_PER_CIRCLE * count;
    for _ in 0..(EXACT_WORK / work_per_round).clamp(MIN_EXACT_ROUNDS, MAX_EXACT_ROUNDS) {
        job.cancel.check()?;
        let before = best.clone();
        cover.recentre(&mut best);
        let is_still = |(a, b): (&Orbit, &Orbit)| {
            a.circle.center.distance(b.circle.center) < STILL_SHARE * b.circle.radius
        };
        if before.iter().zip(&best).all(is_still) {
            break;
        }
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
    let best = least_by(found, |layout| cost(job, layout));
    Ok(best.filter(|best| cost(job, best) < cost(job, &first)).unwrap_or(first))
}
