//! `tight`: unequal circles that cover the region with the least spill.
//!
//! A descent on [`Spill`] finds the nearest optimum. To reach better ones, a random circle is
//! moved to a random place and the descent is repeated. The springs are then stiffened on the
//! exact corners that the circles miss. All loops are bounded by counts, not by the clock.
//!
//! The constants that were found by trial were fitted to the mean spill of 12 circles on 54
//! silhouettes, and then checked on 24 characters and at other counts.

mod search;
mod spill;
mod springs;
mod targets;

use rayon::prelude::*;

use crate::Result;
use crate::geometry::least_by;
use crate::geometry::union::Union;
use crate::sampling::methods::cloud::Cloud;
use crate::sampling::methods::job::{CoverMethod, Job};
use crate::sampling::methods::sec;
use crate::sampling::symmetry::Layout;
use search::Search;
use spill::Spill;

/// The springs' stiffness while exploring. It is soft enough that circles slide past each other,
/// and stiff enough that the ranking of layouts holds later. Found by trial.
const STIFFNESS: f64 = 10.0;

/// Independent searches. Their number is fixed, so the result does not depend on the threads.
const SEARCHES: usize = 2;

/// How many random moves each of them tries. Found by trial.
const MOVES: usize = 160;

/// The random moves of a draft. A scan makes one for each count, so they are few. Found by trial.
const DRAFT_MOVES: usize = 6;

/// The rounds in which a draft is finished. Found by trial.
const DRAFT_ROUNDS: usize = 2;

/// The full search is finished in this many rounds over the count, since each round costs more
/// with more circles. This and its two bounds were found by trial.
const FINISHING_WORK: usize = 2000;

/// The fewest rounds in which the full search is finished.
const MIN_FINISHING_ROUNDS: usize = 4;

/// The most rounds in which the full search is finished.
const MAX_FINISHING_ROUNDS: usize = 10;

/// Covers a region with unequal circles that spill little.
pub struct Tight;

impl CoverMethod for Tight {
    fn draft(&self, job: &Job, cloud: &Cloud, count: usize) -> Result<Layout> {
        let first = sec::clusters(job, cloud, count);
        let mut search = Search::new(job, cloud, objective(job, count), &first, 0);
        search.explore(DRAFT_MOVES)?;
        Ok(search.finish(DRAFT_ROUNDS)?.layout)
    }

    /// This never spills more than the paper's method, which is its start.
    fn solve(&self, job: &Job, cloud: &Cloud, count: usize) -> Result<Layout> {
        let (first, objective) = (sec::draft(job, cloud, count), objective(job, count));
        let rounds = (FINISHING_WORK / count).clamp(MIN_FINISHING_ROUNDS, MAX_FINISHING_ROUNDS);
        let explore = |seed| {
            let mut search = Search::new(job, cloud, objective.clone(), &first, seed);
            search.explore(MOVES).map(|()| search)
        };
        let searches = (0..SEARCHES).into_par_iter().map(explore).collect::<Result<Vec<_>>>()?;
        // Finishing the others too takes a sixth longer, and lowers the mean spill by only 0.2%.
        let leader = least_by(searches, Search::estimated_area).expect("there are searches");
        let cover = leader.finish(rounds)?;
        let first_area = Union::default().area(&job.symmetry.circles(&first));
        Ok(if cover.area < first_area { cover.layout } else { first })
    }
}

/// The function to minimise, with enough points to cover for `count` circles.
fn objective<'a>(job: &'a Job, count: usize) -> Spill<'a> {
    Spill::new(job.symmetry, targets::for_search(job.region, count), STIFFNESS)
}
