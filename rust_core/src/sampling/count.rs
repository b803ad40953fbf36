//! Choosing how many circles a cover gets.
//!
//! The count is given, or it is the fewest circles that meet a limit on the spill, or it is the
//! winner of a scan. The scan makes a quick cover for each count of a range and compares their
//! costs. In every case, the count that is chosen then gets the method's full search.
//!
//! If the region is made of beads, they are the cover for their count, however that is chosen.

use std::collections::BTreeMap;
use std::f64::consts::PI;

use kurbo::Circle;
use rayon::prelude::*;
use serde::Serialize;

use super::measures::Measures;
use super::methods::beads::Beads;
use super::methods::cloud::{Cloud, SHARED_COUNT};
use super::methods::job::{CoverMethod, Job};
use super::methods::sec;
use super::options::{CountRule, Options};
use super::symmetry::{Layout, Symmetry};
use crate::geometry::union::Union;
use crate::geometry::{Region, circle, least_by};
use crate::{Cancel, Error, Result};

/// Where the scan ends if nothing says otherwise: about as many pins as anyone poses by hand.
const DEFAULT_MAX_COUNT: usize = 24;

/// Where the scan ends at the latest if only a minimum radius bounds it. A tiny radius would
/// otherwise ask for thousands of covers.
const IMPLIED_MAX_COUNT: usize = 100;

/// Where the search for a spill gives up if no maximum count is given. Each count that it tries
/// takes a full search, so this bounds the wait for a spill that cannot be met.
const SPILL_MAX_COUNT: usize = 256;

/// Up to this count the scan tries every one. Among more circles, one more hardly tells.
const DENSE_SCAN_END: usize = 100;

/// Past [`DENSE_SCAN_END`], each count of the scan exceeds the last by one part in this many.
const STRIDE_DIVISOR: usize = 10;

/// How many counts below the answer of a bisection are also tried. Spill does not fall steadily,
/// since an odd count can suit a symmetric shape worse. Two reach the next count of either parity.
const COUNTS_TO_RECHECK: usize = 2;

/// A measure whose mean over the scan is below this is zero but for rounding. The paper's cost
/// divides by that mean, so it leaves the measure out.
const NEGLIGIBLE_MEAN: f64 = 1e-9;

/// What each circle adds to the balanced cost. It was found by trial on 54 silhouettes, together
/// with the next two numbers, for a median near 14 circles.
const CIRCLE_PRICE: f64 = 0.02;

/// The weight of overlap, adjacency and asymmetry in the balanced cost. They favour few circles
/// whatever the shape, so it is only large enough to break near ties.
const TIE_BREAK_WEIGHT: f64 = 0.06;

/// How much dearer a misfit is for few circles, which cannot bend. Found by trial.
const STIFFNESS_PENALTY: f64 = 2.2;

/// The least share of the circles' area that counts as covered. It keeps a logarithm finite.
const MIN_COVERED_SHARE: f64 = 1e-12;

/// One count of the scan.
#[derive(Debug, Clone, Copy, Serialize)]
#[cfg_attr(test, derive(schemars::JsonSchema))]
pub struct Trial {
    /// The number of circles.
    pub count: usize,
    /// What the rule minimises, or the spill if a spill was asked for.
    pub cost: f64,
}

/// The cover that the options ask for, the symmetry that it has, and the counts that were tried.
///
/// `found` is the region's symmetry. The cover has less if none of the counts suits all of it.
pub fn choose(
    method: &dyn CoverMethod,
    region: &Region,
    found: &Symmetry,
    options: &Options,
    cancel: &Cancel,
) -> Result<(Symmetry, Layout, Vec<Trial>)> {
    let (least, most) = range(region, options);
    let beads = Beads::find(region, found, most, cancel)?.filter(|beads| beads.count() >= least);
    let beads = match beads {
        Some(beads) if options.count.is_some() => {
            return Ok((beads.symmetry, beads.layout, Vec::new()));
        }
        Some(beads) if options.prefer_beads => {
            let (count, measures) = (beads.count(), Measures::new(region, &beads.circles()));
            let trial = Trial { count, cost: balanced_cost(measures, options.weights, count) };
            return Ok((beads.symmetry, beads.layout, vec![trial]));
        }
        beads => beads,
    };

    // A single circle is always on offer, so the larger counts decide on the symmetry.
    let symmetry = symmetry_allowing(found, least.max(2).min(most), most);
    let job = Job { region, symmetry: &symmetry, cancel };
    let covers = Covers { beads: beads.as_ref(), ..Covers::new(job, method) };
    let counts: Vec<usize> = (least..=most).filter(|&count| covers.can_make(count)).collect();
    debug_assert!(!counts.is_empty(), "the symmetry was chosen to allow a count");

    let (count, trials) = match (options.count, options.max_spill) {
        (Some(count), _) => (count, Vec::new()),
        (None, Some(limit)) => covers.fewest(&counts, limit)?,
        (None, None) => {
            let trials = covers.scan(&with_longer_strides(counts, most), options)?;
            let winner = least_by(&trials, |trial| trial.cost);
            (winner.map_or(least, |trial| trial.count), trials)
        }
    };

    if let Some(beads) = covers.beads_numbering(count) {
        return Ok((beads.symmetry.clone(), beads.layout.clone(), trials));
    }
    if count == 1 {
        // One circle must sit on every mirror, so it may need less symmetry than the others had.
        let symmetry = symmetry_allowing(found, 1, 1);
        let covers = Covers::new(Job { region, symmetry: &symmetry, cancel }, method);
        let layout = covers.layout(1, Effort::Full)?;
        return Ok((symmetry, layout, trials));
    }
    let layout = covers.layout(count, Effort::Full)?;
    debug_assert_eq!(symmetry.count(&layout), count);
    Ok((symmetry, layout, trials))
}

/// The least and the greatest count to choose from. Explicit counts override what the minimum
/// radius implies.
fn range(region: &Region, options: &Options) -> (usize, usize) {
    if let Some(count) = options.count {
        return (count, count);
    }
    let least = options.min_count.unwrap_or(1);
    let most = match (options.max_count, options.min_radius, options.max_spill) {
        (Some(most), ..) => most,
        // A shape smaller than one such circle gets none by this formula, and so the least.
        (None, Some(radius), _) => {
            ((region.user_area() / (PI * radius * radius)) as usize).min(IMPLIED_MAX_COUNT)
        }
        (None, None, Some(_)) => SPILL_MAX_COUNT,
        (None, None, None) => DEFAULT_MAX_COUNT,
    };
    (least, most.max(least))
}

/// As much of the symmetry that was `found` as allows some count from `least` to `most`.
fn symmetry_allowing(found: &Symmetry, least: usize, most: usize) -> Symmetry {
    let allows = |symmetry: &Symmetry| (least..=most).any(|count| symmetry.can_reach(&[], count));
    found.fallbacks().find(allows).unwrap_or_else(Symmetry::none)
}

/// The counts without those large ones that are close to the one before. `most` is always kept.
fn with_longer_strides(mut counts: Vec<usize>, most: usize) -> Vec<usize> {
    counts.dedup_by(|next, kept| {
        *next > DENSE_SCAN_END && *next < most.min(*kept + *kept / STRIDE_DIVISOR)
    });
    counts
}

/// How hard a method looks for a good cover.
#[derive(Clone, Copy)]
enum Effort {
    /// Enough to compare counts by.
    Draft,
    /// As hard as it can.
    Full,
}

/// Makes covers of one region by one method, for whatever count is asked.
struct Covers<'a> {
    job: Job<'a>,
    method: &'a dyn CoverMethod,
    /// The sample points for all counts up to [`SHARED_COUNT`].
    cloud: Cloud,
    /// The discs that the region is made of, which take the method's place at their count.
    beads: Option<&'a Beads>,
}

impl<'a> Covers<'a> {
    fn new(job: Job<'a>, method: &'a dyn CoverMethod) -> Self {
        Self { job, method, cloud: Cloud::new(job.region, SHARED_COUNT), beads: None }
    }

    /// The region's beads, if there are `count` of them.
    fn beads_numbering(&self, count: usize) -> Option<&Beads> {
        self.beads.filter(|beads| beads.count() == count)
    }

    /// Whether there is a cover by `count` circles.
    fn can_make(&self, count: usize) -> bool {
        count == 1
            || self.job.symmetry.can_reach(&[], count)
            || self.beads_numbering(count).is_some()
    }

    /// A cover by `count` circles, which the symmetry must allow unless it is 1.
    fn layout(&self, count: usize, effort: Effort) -> Result<Layout> {
        let job = &self.job;
        job.cancel.check()?;
        if !job.symmetry.can_reach(&[], count) {
            debug_assert_eq!(count, 1);
            let plain = Job { symmetry: &Symmetry::none(), ..*job };
            return Covers::new(plain, self.method).layout(count, Effort::Draft);
        }
        if count == 1 {
            // The smallest enclosing circle is the best by every method.
            return Ok(sec::draft(job, &self.cloud, 1));
        }
        let denser = (count > SHARED_COUNT).then(|| Cloud::new(job.region, count));
        let cloud = denser.as_ref().unwrap_or(&self.cloud);
        match effort {
            Effort::Draft => self.method.draft(job, cloud, count),
            Effort::Full => self.method.solve(job, cloud, count),
        }
    }

    /// All the circles of a cover by `count` of them.
    fn circles(&self, count: usize, effort: Effort) -> Result<Vec<Circle>> {
        if let Some(beads) = self.beads_numbering(count) {
            return Ok(beads.circles());
        }
        let layout = self.layout(count, effort)?;
        // A single circle may have been placed without the symmetry, and must not be mirrored.
        Ok(if count == 1 { vec![layout[0].circle] } else { self.job.symmetry.circles(&layout) })
    }

    /// The cost of each count under the options' rule.
    fn scan(&self, counts: &[usize], options: &Options) -> Result<Vec<Trial>> {
        let region = self.job.region;
        let measure = |&count: &usize| {
            let circles = self.circles(count, Effort::Draft)?;
            Ok((Measures::new(region, &circles), circles.iter().map(circle::area).sum::<f64>()))
        };
        // Large counts take far longer than small ones, so each count is a task of its own.
        let drafts = counts.par_iter().with_max_len(1).map(measure).collect::<Result<Vec<_>>>()?;
        let means: [f64; 4] = std::array::from_fn(|i| {
            let values = drafts.iter().map(|(measures, _)| measures.to_array()[i]);
            values.sum::<f64>() / drafts.len() as f64
        });
        let trial = |(&count, &(measures, total_area)): (&usize, &(Measures, f64))| {
            let cost = match options.count_rule {
                CountRule::Balanced => balanced_cost(measures, options.weights, count),
                CountRule::Paper => paper_cost(measures, options.weights, means),
                CountRule::Area => total_area / region.area,
            };
            Trial { count, cost }
        };
        Ok(counts.iter().zip(&drafts).map(trial).collect())
    }

    /// The spill of the best cover by `count` circles.
    fn spill(&self, count: usize) -> Result<f64> {
        let circles = self.circles(count, Effort::Full)?;
        Ok(Union::default().area(&circles) / self.job.region.area - 1.0)
    }

    /// The fewest of `counts` that spill at most `limit`, and the spills that were found.
    fn fewest(&self, counts: &[usize], limit: f64) -> Result<(usize, Vec<Trial>)> {
        // More circles than there are beads spill more, so the search must not step past those.
        let enough =
            self.beads.filter(|beads| beads.spill <= limit).map_or(usize::MAX, Beads::count);
        let counts = &counts[..counts.partition_point(|&count| count <= enough)];
        let mut spills = BTreeMap::new();
        let first = first_passing(counts.len(), |index| {
            let count = counts[index];
            let spill = match spills.get(&count) {
                Some(&known) => known,
                None => self.spill(count)?,
            };
            spills.insert(count, spill);
            Ok(spill <= limit)
        })?;
        let Some(index) = first else {
            let (count, spill) = least_by(spills, |&(_, spill)| spill).unwrap_or_default();
            return Err(Error::Option(format!(
                "no count up to {} meets a spill of {limit}: the least is {spill:.3}, with \
                 {count} circles; raise the maximum spill or the maximum count",
                counts[counts.len() - 1]
            )));
        };
        let trials = spills.into_iter().map(|(count, cost)| Trial { count, cost }).collect();
        Ok((counts[index], trials))
    }
}

/// The first index below `len` that `passes`, for a costly test that mostly goes on passing once
/// it has passed. It is `None` if the search reaches the last index and that fails too.
fn first_passing(
    len: usize,
    mut passes: impl FnMut(usize) -> Result<bool>,
) -> Result<Option<usize>> {
    // Double `high` until it passes. `low` is the first index that is not known to fail.
    let (mut low, mut high, last) = (0, 0, len - 1);
    while !passes(high)? {
        if high == last {
            return Ok(None);
        }
        (low, high) = (high + 1, last.min(2 * high + 2));
    }
    // Bisect between the two.
    while low < high {
        let middle = (low + high) / 2;
        if passes(middle)? { high = middle } else { low = middle + 1 }
    }
    // Walk down for as long as one of the next few indices passes too.
    let mut step = 1;
    while step <= high.min(COUNTS_TO_RECHECK) {
        if passes(high - step)? {
            (high, step) = (high - step, 1);
        } else {
            step += 1;
        }
    }
    Ok(Some(high))
}

/// The weighted sum of the measures, each divided by its mean over the scan.
fn paper_cost(measures: Measures, weights: Measures, means: [f64; 4]) -> f64 {
    let terms = measures.to_array().into_iter().zip(weights.to_array()).zip(means);
    terms
        .filter(|&(_, mean)| mean > NEGLIGIBLE_MEAN)
        .map(|((measure, weight), mean)| weight * measure / mean)
        .sum()
}

/// The default cost.
///
/// One circle has no overlap and no adjacency, so under the paper's cost it nearly always wins.
/// Here those only break near ties. The exterior leads, as the logarithm of circle area over
/// covered area, and is traded against a price on each circle.
fn balanced_cost(measures: Measures, weights: Measures, count: usize) -> f64 {
    let count = count as f64;
    // A few circles cannot bend, and so should win only where they fit really well. Circles that
    // lie on top of each other count as one.
    let stiffness = 1.0 + STIFFNESS_PENALTY * (1.0 + measures.overlap) / count;
    let misfit = -(1.0 - measures.exterior).max(MIN_COVERED_SHARE).ln() * stiffness;
    let others = weights.overlap * measures.overlap
        + weights.adjacency * measures.adjacency
        + weights.asymmetry * measures.asymmetry;
    weights.exterior * misfit + TIE_BREAK_WEIGHT * others + CIRCLE_PRICE * count
}
